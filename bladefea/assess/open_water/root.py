"""The blade inside the root section: its strength (CG-0039 Sec.1 [1.1]) and its fillet (Sec.5 [1])."""

import numpy as np

from bladefea.assess.open_water.by_fe import FeStress
from bladefea.assess.open_water.inputs import Inputs
from bladefea.assess.open_water.sections import PROOF_OF_THICKNESS, Section
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, Check, at_least, at_most, not_assessed
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.results.open_water import Fillet
from bladefea.rules import open_water as rule
from bladefea.working import Working

_INNER = "CG-0039 Sec.1 [1.1]"
_FILLET = "CG-0039 Sec.5 [1]"
_RADIUS_ID = "open-water.fillet_radius"
_RADIUS_TITLE = "Root fillet: radius"
# The allowable stress is negative where the centrifugal stress alone uses up the strength. A limit must be positive.
_LEAST_ALLOWABLE_MPA = 1e-6
# The weakest inner section is sought among so many, from the hub to the root section.
_INNER_SECTIONS = 51
# A fillet that the case does not give would end about this far outside the hub, in r/R.
_FILLET_REACH = (0.05, 0.1)


def root_findings(blade: Blade, given: Inputs, work: Working, fe: FeStress) -> tuple[Findings, Fillet]:
    """`work` is that of the root section. It must hold t_req, S_req, S_required and sigma_allowed."""
    fillet_checks, fillet = _fillet_findings(blade, given, work, fe)
    return _inner_findings(blade, given.root, work) + fillet_checks, fillet


def _fillet_findings(blade: Blade, given: Inputs, work: Working, fe: FeStress) -> tuple[Findings, Fillet]:
    """The guideline limits the local stress, and accepts a large enough radius as proof. One of them decides."""
    required_mm = work["t_req"].value
    radius = work.given("R_fillet", blade.root_fillet_mm, "mm", "the fillet's radius", "blade.root_fillet_mm")
    least = rule.FILLET_RADIUS * required_mm
    work.step("R_min", f"{rule.FILLET_RADIUS} * t_req", least, "mm", _FILLET, remark="the least radius")
    if not radius:
        why = f"blade.root_fillet_mm is 0; a radius of {least:.1f} mm would pass"
        warning = f"The root fillet is not assessed in open water: {why} ({_FILLET})."
        findings = Findings(
            checks=[not_assessed(_RADIUS_ID, _RADIUS_TITLE, _FILLET, why)],
            warnings=[warning, *_weak_outside_root(blade, given.root, required_mm)],
        )
        return findings, Fillet(radius_mm=radius, required_radius_mm=least)
    by_radius = given.table.fillet_by == "radius"
    radius_check = at_least(
        _RADIUS_ID,
        _RADIUS_TITLE,
        _FILLET,
        work,
        "R_fillet",
        "R_min",
        "dimension",
        required=by_radius,
        note=f"{rule.FILLET_RADIUS:.0%} of the required root thickness, {required_mm:.1f} mm",
        also=PROOF_OF_THICKNESS,
    )
    stress_check = _fillet_stress_check(work, fe.up_to(given.root.r), required=not by_radius)
    fillet = Fillet(
        radius_mm=radius, required_radius_mm=least, fe_stress_MPa=stress_check.value, allowable_MPa=stress_check.limit
    )
    assumptions = defaults_used(given.table, "open_water", "fillet_by")
    return Findings(checks=[radius_check, stress_check], assumptions=assumptions), fillet


def _fillet_stress_check(work: Working, peak_MPa: float, required: bool) -> Check:
    allowable = work["sigma_allowed"].value
    work.given("sigma_FE", peak_MPa, "MPa", "the largest principal stress from the hub to the root section, by FE")
    positive = "sigma_allowed" if allowable >= _LEAST_ALLOWABLE_MPA else f"max(sigma_allowed, {_LEAST_ALLOWABLE_MPA})"
    limit = rule.FILLET_STRESS * max(allowable, _LEAST_ALLOWABLE_MPA)
    work.step("sigma_limit", f"{rule.FILLET_STRESS} * {positive}", limit, "MPa", _FILLET)
    note = f"by FE; {rule.FILLET_STRESS:g} times the root section's allowable stress, {allowable:.1f} MPa"
    id = "open-water.fillet_stress"
    title = "Root fillet: local stress"
    return at_most(id, title, _FILLET, work, "sigma_FE", "sigma_limit", "stress", required=required, note=note)


def _weak_outside_root(blade: Blade, root: Section, required_mm: float) -> list[str]:
    """Without a fillet radius the root section lies at the hub, where the sections may include the fillet's metal."""
    if root.t < required_mm:
        return []
    radii = root.r + np.array(_FILLET_REACH)
    radii = radii[radii < 0.6 - 1e-9]
    strength = rule.bending_strength(blade.chord_mm(radii) / 1000, blade.max_thickness_mm(radii), radii)
    shares = strength / rule.bending_strength(root.C, required_mm, root.r)
    for r, share in zip(radii, shares, strict=True):
        if share < 1:
            return [
                f"The root section is taken at r/R {root.r:g}, since blade.root_fillet_mm is 0. If the real fillet "
                f"ends further out, the root may fail: at r/R {r:.2f} the blade has {share:.0%} of the required "
                f"bending strength ({_INNER}). Give the sections without the fillet, and its radius."
            ]
    return []


def _inner_findings(blade: Blade, root: Section, work: Working) -> Findings:
    if root.r - blade.hub_r_R < 1e-9:
        return Findings()
    required_mm = work["t_req"].value
    radii = np.linspace(blade.hub_r_R, root.r, _INNER_SECTIONS)
    chords = blade.chord_mm(radii) / 1000
    thicknesses = blade.max_thickness_mm(radii)
    strengths = rule.bending_strength(chords, thicknesses, radii)
    weakest = int(np.argmin(strengths))

    r = work.given("r_inner", radii[weakest], "", "r/R of the weakest section from the hub to the root section")
    C = work.given("C_inner", chords[weakest], "m", "the chord of that section")
    t = work.given("t_inner", thicknesses[weakest], "mm", "the largest thickness of that section")
    remark = "in proportion to the force at 0.7R that the weakest section carries"
    formula = "C_inner * t_inner^2 / (0.7 - r_inner)"
    strength = work.step("B_inner", formula, strengths[weakest], "m mm2", _INNER, remark=remark)
    needed = rule.bending_strength(root.C, required_mm, root.r)
    remark = "the same for the root section at its required thickness"
    work.step("B_req", "C_root * t_req^2 / (0.7 - r_root)", needed, "m mm2", _INNER, remark=remark)
    work.step("ratio", "B_inner / B_req", strength / needed, "", _INNER)
    work.given("ratio_min", 1.0, "", "an inner section must be at least as strong as the root section", _INNER)

    share = strength / rule.bending_strength(root.C, root.t, root.r)
    check = at_least(
        "open-water.inner_sections",
        "Sections inside the root section: bending strength",
        _INNER,
        work,
        "ratio",
        "ratio_min",
        "other",
        note=f"C t^2 / (0.7 - r) at r/R {r:.3f} (C {C:.4f} m, t {t:.1f} mm) over the root section's at "
        f"its required {required_mm:.1f} mm; {share:.3f} of the root section's as drawn",
        also=PROOF_OF_THICKNESS,
    )
    reading = Assumption(
        "strength inside the root section", "that of the required root section", f"a reading of {_INNER}"
    )
    warnings = []
    if check.status == "pass" and share < 1 - 1e-6:
        warnings.append(
            f"The section at r/R {r:.3f} has {share:.1%} of the root section's bending strength. It exceeds "
            f"the required strength, but would fail if {_INNER} is read to mean the root as drawn."
        )
    return Findings(checks=[check], assumptions=[reading], warnings=warnings)
