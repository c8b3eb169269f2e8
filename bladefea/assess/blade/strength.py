"""The blade's checks from the stresses of the rule load cases."""

import numpy as np

from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.fatigue import blade_fatigue
from bladefea.assess.blade.fatigue_check import fatigue_check, fatigue_findings
from bladefea.assess.blade.stresses import BladeStresses, hot_spot, range_findings, stress_fields
from bladefea.assess.ice import IceLoads, ice_loads
from bladefea.assess.propeller_loads import root_sections
from bladefea.checks import Assumption, Check, at_least, not_assessed
from bladefea.results.blade import ClassMargins, HighestClass
from bladefea.results.findings import Findings, Parts
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_classes import ICE_CLASSES, IceClass
from bladefea.working import Working


def assess_stresses(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Findings:
    """All that follows from the stresses, which must be those of `ice`'s own forces."""
    findings = Findings(checks=[static_check(basis, ice, stresses)])
    for case in ice.cases:
        findings += Findings(fields=stress_fields(case.name, stresses.cases[case.name]))
    fatigue = blade_fatigue(basis, ice, stresses)
    findings += range_findings(stresses, ice.cases, fatigue.pair, fatigue.node)
    findings += fatigue_findings(basis, ice, fatigue)
    return findings + _simplified_root(basis, ice) + _fatigue_avoidance(basis, ice) + _class_table(basis, ice, stresses)


def _reference_strength(basis: DesignBasis, ice: IceLoads) -> Working:
    """A working that starts with sigma_ref2, and the safety factor that is required against it."""
    work = Working()
    sigma_02 = work.given("sigma_02", basis.material.yield_MPa, "MPa", "the yield strength")
    sigma_u = work.given("sigma_u", basis.material.tensile_MPa, "MPa", "the tensile strength")
    formula = "min(0.7 * sigma_u, 0.6 * sigma_02 + 0.4 * sigma_u)"
    work.step("sigma_ref2", formula, rule.sigma_ref2(sigma_02, sigma_u), "MPa", remark="the reference strength")
    work.given("S_required", ice.rule_set.blade.static_safety, "", "the least safety factor", _static_clause(ice))
    return work


def _static_clause(ice: IceLoads) -> str:
    return ice.rule_set.blade.static_clause or ice.ur_i3("Eq. 42")


def static_check(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Check:
    fields = np.array([stresses.von_mises(case) for case in ice.cases])
    node = hot_spot(stresses.places, fields.max(axis=0))
    worst = int(np.argmax(fields[:, node]))
    name = ice.cases[worst].name
    at = stresses.places.location(node)
    work = _reference_strength(basis, ice)
    reference = work["sigma_ref2"].value
    stress = work.given("sigma_st", fields[worst, node], "MPa", f"the largest von Mises stress by FE: {name}, at {at}")
    work.step("S", "sigma_ref2 / sigma_st", reference / stress)
    note = f"{name}: von Mises {stress:.1f} MPa, sigma_ref2 {reference:.1f} MPa"
    title = "Blade static strength"
    return at_least(
        "blade.static", title, _static_clause(ice), work, "S", "S_required", "safety factor", at=at, note=note
    )


def _simplified_root(basis: DesignBasis, ice: IceLoads) -> Findings:
    work = _reference_strength(basis, ice)
    F = work.given("F", max(ice.loads.F_b_kN, ice.loads.F_f_kN), "kN", "the larger of F_b and F_f")
    R = work.given("R", basis.blade.radius_mm / 1000, "m", "the propeller's radius")
    radii, chords, thicknesses = root_sections(basis.blade)
    stresses = rule.simplified_root_stress(F, R, radii, chords, thicknesses)
    worst = int(np.argmax(stresses))
    r_R = work.given("r_R", radii[worst], "", "the section with the highest stress, from the root to 0.5R")
    c = work.given("c", chords[worst], "m", "its chord")
    t = work.given("t", thicknesses[worst], "m", "its largest thickness")
    C1 = work.given("C_1", rule.ROOT_STRESS_FACTOR, "", "actual stress over beam stress", ice.ur_i3("6.3.1"))
    formula = "C_1 * (0.75 - r_R) * R * F / (100 * c * t^2)"
    stress = work.step("sigma_st", formula, stresses[worst], "MPa", ice.ur_i3("Eq. 41"))
    work.step("S", "sigma_ref2 / sigma_st", work["sigma_ref2"].value / stress)
    check = at_least(
        "blade.root_simplified",
        "Blade root by the beam formula",
        ice.ur_i3("Eq. 41, 42"),
        work,
        "S",
        "S_required",
        "safety factor",
        required=False,
        note=f"sigma_ref2 over C1 (0.75 - r/R) R F / (100 c t^2) = {stress:.1f} MPa, with r/R {r_R:.3f}, "
        f"C1 {C1:g}, R {R:.4g} m, F {F:.1f} kN, c {c:.4f} m, t {t:.4f} m",
    )
    return Findings(checks=[check], assumptions=[Assumption("C1 in Eq. 41", C1, ice.ur_i3("6.3.1"))])


def _fatigue_avoidance(basis: DesignBasis, ice: IceLoads) -> Findings:
    id = "blade.fatigue_avoidance"
    title = "Waiver of the fatigue calculation"
    clause = ice.ur_i3("Eq. 43")
    if not ice.rule_set.blade.equivalent_stress:
        return Findings(checks=[not_assessed(id, title, clause, "CG-0041 has no such waiver")])
    if basis.case.material.sn_slope:
        return Findings(checks=[not_assessed(id, title, clause, "it holds only for the two-slope S-N curve")])
    work = _reference_strength(basis, ice)
    work.given("sigma_exp", basis.material.fatigue_strength_MPa, "MPa", "the mean fatigue strength at 1e8 cycles")
    N_ice = work.given("N_ice", ice.loads.N_ice, "", "the number of ice loads")
    B = rule.B[basis.case.propeller.ducted]
    for index, value in enumerate(B, 1):
        work.given(f"B_{index}", value, "", "a coefficient", ice.ur_i3("Table 12"))
    needed = rule.fatigue_avoidance_stress(work["sigma_ref2"].value, N_ice, B)
    work.step("sigma_waiver", "B_1 * sigma_ref2^B_2 * log10(N_ice)^B_3", needed, "MPa")
    note = (
        f"sigma_exp against B1 sigma_ref2^B2 log10(N_ice)^B3, with B1 {B[0]:g}, B2 {B[1]:g}, B3 {B[2]:g}. "
        "It is a waiver of the fatigue calculation, which is made anyway."
    )
    check = at_least(id, title, clause, work, "sigma_exp", "sigma_waiver", "stress", required=False, note=note)
    return Findings(checks=[check])


def _class_table(basis: DesignBasis, own: IceLoads, stresses: BladeStresses) -> Findings:
    rows = tuple(_class_margins(basis, own, stresses, ice_class) for ice_class in ICE_CLASSES.values())
    passed = [ICE_CLASSES[row.class_] for row in rows if row.status == "pass"]
    highest = HighestClass(
        polar=next((ice_class.name for ice_class in passed if ice_class.polar), None),
        baltic=next((ice_class.name for ice_class in passed if not ice_class.polar), None),
    )
    return Findings(parts=Parts(ice_classes=rows, highest_class=highest))


def _class_margins(basis: DesignBasis, own: IceLoads, stresses: BladeStresses, ice_class: IceClass) -> ClassMargins:
    """What the case would give with only its class changed."""
    rules = own.rule_set.name if own.rule_set.covers_every_class else ice_class.own_rules
    table = own.table.model_copy(update={"ice_class": ice_class.name, "rules": rules})
    ice = ice_loads(basis.case, table, basis.blade, basis.material, basis.ear)
    static = fatigue = worst = None
    if all(case.name in stresses.cases for case in ice.cases):
        static = static_check(basis, ice, stresses)
        fatigue = fatigue_check(basis, ice, blade_fatigue(basis, ice, stresses))
        worst = max(static, fatigue, key=lambda check: (check.status == "fail", check.utilisation))
    return ClassMargins(
        class_=ice_class.name,
        rules=rules,
        F_b_kN=ice.loads.F_b_kN,
        F_f_kN=ice.loads.F_f_kN,
        N_ice=ice.loads.N_ice,
        static=static.value if static else None,
        fatigue=fatigue.value if fatigue else None,
        utilisation=worst.utilisation if worst else None,
        status=worst.status if worst else "not assessed",
    )
