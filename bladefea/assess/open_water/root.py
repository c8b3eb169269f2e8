"""The blade inside the root section: its fillet (CG-0039 Sec.5 [1]) and its strength (Sec.1 [1.1])."""

import numpy as np

from bladefea.assess.open_water.by_fe import FeStress
from bladefea.assess.open_water.inputs import Inputs, results
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule
from bladefea.untitled import at_least, at_most, not_assessed

_FILLET = "CG-0039 Sec.5 [1]"


def fillet_findings(blade: Blade, given: Inputs, required_mm: float, allowable_MPa: float, fe: FeStress) -> Findings:
    """The guideline limits the local stress, and accepts a large enough radius as proof. One of them decides."""
    least = rule.FILLET_RADIUS * required_mm
    entry = {"radius_mm": blade.root_fillet_mm, "required_radius_mm": least}
    if not blade.root_fillet_mm:
        why = f"blade.root_fillet_mm is 0; a radius of {least:.1f} mm would pass"
        warning = f"The root fillet is not assessed in open water: {why} ({_FILLET})."
        warnings = [warning, *_weak_outside_root(blade, given, required_mm)]
        return Findings([not_assessed("open-water.fillet_radius", _FILLET, why)], (), warnings) + results(fillet=entry)
    by_radius, peak = given.table.fillet_by == "radius", fe.up_to(given.root.r)
    limit = rule.FILLET_STRESS * max(allowable_MPa, 1e-6)
    checks = [
        at_least(
            "open-water.fillet_radius",
            _FILLET,
            blade.root_fillet_mm,
            least,
            "mm",
            required=by_radius,
            note=f"{rule.FILLET_RADIUS:.0%} of the required root thickness, {required_mm:.1f} mm",
        ),
        at_most(
            "open-water.fillet_stress",
            _FILLET,
            peak,
            limit,
            "MPa",
            required=not by_radius,
            note=f"by FE; {rule.FILLET_STRESS:g} times the root section's allowable stress, {allowable_MPa:.1f} MPa",
        ),
    ]
    entry |= {"fe_stress_MPa": peak, "allowable_MPa": limit}
    return Findings(checks, defaults_used(given.table, "open_water", "fillet_by")) + results(fillet=entry)


def _weak_outside_root(blade: Blade, given: Inputs, required_mm: float) -> list[str]:
    """Without a fillet radius the root section is taken at the hub, where a table may hold the fillet's metal."""
    root = given.root
    if root.t < required_mm:
        return []
    radii = root.r + np.array([0.05, 0.1])
    radii = radii[radii < 0.6 - 1e-9]
    strength = rule.bending_strength(blade.chord_mm(radii) / 1000, blade.max_thickness_mm(radii), radii)
    shares = strength / rule.bending_strength(root.C, required_mm, root.r)
    return [
        f"The root section is taken at r/R {root.r:g}, since blade.root_fillet_mm is 0. If the real fillet ends "
        f"further out, the root may fail: at r/R {r:.2f} the blade has {share:.0%} of the required bending strength "
        "(CG-0039 Sec.1 [1.1]). Give the sections without the fillet, and its radius."
        for r, share in zip(radii, shares, strict=True)
        if share < 1
    ][:1]


def inner_findings(blade: Blade, given: Inputs, required_mm: float) -> Findings:
    root = given.root
    if root.r - blade.hub_r_R < 1e-9:
        return Findings()
    radii = np.linspace(blade.hub_r_R, root.r, 51)
    C, t = blade.chord_mm(radii) / 1000, blade.max_thickness_mm(radii)
    strength = rule.bending_strength(C, t, radii)
    i = int(np.argmin(strength))
    share = strength[i] / rule.bending_strength(root.C, root.t, root.r)
    check = at_least(
        "open-water.inner_sections",
        "CG-0039 Sec.1 [1.1]",
        strength[i] / rule.bending_strength(root.C, required_mm, root.r),
        1.0,
        note=f"C t^2 / (0.7 - r) at r/R {radii[i]:.3f} (C {C[i]:.4f} m, t {t[i]:.1f} mm) over the root section's at "
        f"its required {required_mm:.1f} mm; {share:.3f} of the root section's as drawn",
    )
    reading = Assumption(
        "strength inside the root section", "that of the required root section", "a reading of CG-0039 Sec.1 [1.1]"
    )
    warnings = []
    if check.status == "pass" and share < 1 - 1e-6:
        warnings.append(
            f"The section at r/R {radii[i]:.3f} has {share:.1%} of the root section's bending strength. It exceeds "
            "the required strength, but would fail if CG-0039 Sec.1 [1.1] is read to mean the root as drawn."
        )
    return Findings([check], [reading], warnings)
