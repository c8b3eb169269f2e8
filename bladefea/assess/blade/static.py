"""The blade's static strength: by FE, by the beam formula at the root, and under load case 5 as advice."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefea.approval import Departure, if_below
from bladefea.arrays import Bools
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.stresses import BladeStresses, Peak, Places
from bladefea.assess.ice import IceLoads
from bladefea.assess.propeller_loads import root_sections
from bladefea.case.base import defaults_used
from bladefea.checks import Check, at_least, not_assessed
from bladefea.results.findings import Findings
from bladefea.rules import blade_strength as rule
from bladefea.rules.load_cases import RuleLoadCase
from bladefea.working import Working


def reference_strength(basis: DesignBasis, ice: IceLoads) -> Working:
    """A working that starts with sigma_ref2, and the safety factor that is required against it."""
    work = Working()
    sigma_02 = work.given("sigma_02", basis.material.yield_MPa, "MPa", "the yield strength")
    sigma_u = work.given("sigma_u", basis.material.tensile_MPa, "MPa", "the tensile strength")
    formula = "min(0.7 * sigma_u, 0.6 * sigma_02 + 0.4 * sigma_u)"
    work.step("sigma_ref2", formula, rule.sigma_ref2(sigma_02, sigma_u), "MPa", remark="the reference strength")
    work.given("S_required", ice.rule_set.blade.static_safety, "", "the least safety factor", _clause(ice))
    return work


def _clause(ice: IceLoads) -> str:
    return ice.rule_set.blade.static_clause or ice.ur_i3("Eq. 42")


def static_nodes(ice: IceLoads, places: Places) -> Bools:
    """The nodes at which FE decides on the static strength."""
    return places.assessed & rule.outside_root_area(places.r_R) if ice.root_by_formula else places.assessed


def static_check(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Check:
    check = _by_fe(basis, ice, stresses, ice.cases, static_nodes(ice, stresses.places))
    return replace(check, title=f"{check.title} outside 0.5R") if ice.root_by_formula else check


def _by_fe(
    basis: DesignBasis, ice: IceLoads, stresses: BladeStresses, cases: Sequence[RuleLoadCase], nodes: Bools
) -> Check:
    fields = np.array([stresses.von_mises_peak(case).values for case in cases])
    node = Peak(nodes, fields.max(axis=0), None).node
    worst = int(np.argmax(fields[:, node]))
    name = cases[worst].name
    at = stresses.places.location(node)
    work = reference_strength(basis, ice)
    reference = work["sigma_ref2"].value
    stress = work.given("sigma_st", fields[worst, node], "MPa", f"the largest von Mises stress by FE: {name}, at {at}")
    work.step("S", "sigma_ref2 / sigma_st", reference / stress)
    note = f"{name}: von Mises {stress:.1f} MPa, sigma_ref2 {reference:.1f} MPa"
    title = "Blade static strength"
    return at_least("blade.static", title, _clause(ice), work, "S", "S_required", "safety factor", at=at, note=note)


def root_check(basis: DesignBasis, ice: IceLoads) -> Check:
    id = "blade.root_simplified"
    title = "Blade root by the beam formula"
    clause = ice.ur_i3("Eq. 41, 42")
    if basis.blade.root_r_R > rule.ROOT_AREA_R_R:
        why = f"it holds only inside 0.5R, and the root section lies at {basis.blade.root_r_R:.3f}R"
        return not_assessed(id, title, clause, why)
    work = reference_strength(basis, ice)
    F = work.given("F", max(ice.loads.F_b_kN, ice.loads.F_f_kN), "kN", "the larger of F_b and F_f")
    R = work.given("R", basis.blade.radius_mm / 1000, "m", "the propeller's radius")
    C1 = work.given("C_1", ice.table.root_stress_factor, "", "actual stress over beam stress", ice.ur_i3("6.3.1"))
    radii, chords, thicknesses = root_sections(basis.blade)
    stresses = rule.simplified_root_stress(F, R, radii, chords, thicknesses, C1)
    worst = int(np.argmax(stresses))
    r_R = work.given("r_R", radii[worst], "", "the section with the highest stress, from the root to 0.5R")
    c = work.given("c", chords[worst], "m", "its chord")
    t = work.given("t", thicknesses[worst], "m", "its largest thickness")
    formula = "C_1 * (0.75 - r_R) * R * F / (100 * c * t^2)"
    stress = work.step("sigma_st", formula, stresses[worst], "MPa", ice.ur_i3("Eq. 41"))
    work.step("S", "sigma_ref2 / sigma_st", work["sigma_ref2"].value / stress)
    return at_least(
        id,
        title,
        clause,
        work,
        "S",
        "S_required",
        "safety factor",
        required=ice.root_by_formula,
        note=f"sigma_ref2 over C1 (0.75 - r/R) R F / (100 c t^2) = {stress:.1f} MPa, with r/R {r_R:.3f}, "
        f"C1 {C1:g}, R {R:.4g} m, F {F:.1f} kN, c {c:.4f} m, t {t:.4f} m",
    )


def root_findings(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Findings:
    """The beam formula, and what the way that the case did not choose would say of the root."""
    places = stresses.places
    clause = ice.ur_i3("6.3.1")
    by_formula = root_check(basis, ice)
    if by_formula.utilisation is None:
        return Findings(checks=[by_formula])
    findings = Findings(checks=[by_formula], assumptions=defaults_used(ice.table, "ice", "root_stress_factor"))
    if not ice.rule_set.blade.root_by_formula:
        return findings
    outside = rule.outside_root_area(places.r_R)
    at_root = _by_fe(basis, ice, stresses, ice.cases, places.assessed & ~outside)
    root_fails = f"By FE the root has a safety factor of only {at_root.value:.2f}, at {at_root.at}."
    if ice.root_by_formula:
        advice = replace(at_root, id="blade.root_fe", title="Blade root by FE", required=False)
        departures = [
            Departure("ice.root_stress", "formula", "fe", clause),
            *if_below("ice.root_stress_factor", ice.table.root_stress_factor, rule.ROOT_STRESS_FACTOR, clause),
        ]
        warnings = [f"{root_fails} The beam formula decides there."] if advice.status == "fail" else []
        return findings + Findings(checks=[advice], warnings=warnings, needs_approval=departures)
    warnings = []
    if at_root.status == "fail" and by_formula.status == "pass":
        warnings.append(
            f"{root_fails} By the beam formula of {ice.ur_i3('Eq. 41')} it has {by_formula.value:.2f}, and {clause} "
            'can accept that: set ice.root_stress = "formula".'
        )
    return findings + Findings(assumptions=defaults_used(ice.table, "ice", "root_stress"), warnings=warnings)


def reversed_findings(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Findings:
    """Load case 5 for a fixed pitch that the case says does not reverse."""
    if not ice.advised_cases:
        return Findings()
    id = "blade.reversed"
    title = "Blade static strength if reversed"
    clause = ice.ur_i3("5.3.6" if basis.case.propeller.ducted else "5.3.3")
    if any(case.name not in stresses.cases for case in ice.advised_cases):
        why = "load case 5 is not among the external results; bladefea check solves it"
        return Findings(checks=[not_assessed(id, title, clause, why)])
    check = _by_fe(basis, ice, stresses, ice.advised_cases, static_nodes(ice, stresses.places))
    warning = (
        f"The blade would fail under load case 5, with a safety factor of {check.value:.2f} at {check.at}. That case "
        f"is left out only because propeller.reversing is false. It applies to a fixed pitch that can ever turn "
        f"astern ({clause})."
    )
    advice = replace(check, id=id, title=title, required=False)
    return Findings(checks=[advice], warnings=[warning] if check.status == "fail" else [])
