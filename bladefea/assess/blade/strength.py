"""The blade's checks from the stresses of the rule load cases."""

from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.fatigue import blade_fatigue
from bladefea.assess.blade.fatigue_check import fatigue_check, fatigue_findings
from bladefea.assess.blade.margins import in_doubt, rule_utilisations
from bladefea.assess.blade.static import reference_strength, reversed_findings, root_check, root_findings, static_check
from bladefea.assess.blade.stresses import BladeStresses, range_findings, stress_fields
from bladefea.assess.ice import IceLoads, ice_loads
from bladefea.checks import Status, at_least, not_assessed
from bladefea.results.blade import ClassMargins, HighestClass
from bladefea.results.findings import Findings, Parts
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_classes import ICE_CLASSES, IceClass


def assess_stresses(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Findings:
    """All that follows from the stresses, which must be those of `ice`'s own forces."""
    findings = Findings(checks=[static_check(basis, ice, stresses)])
    for case in ice.shown_cases:
        if case.name in stresses.cases:
            findings += Findings(fields=stress_fields(case.name, stresses.cases[case.name]))
    fatigue = blade_fatigue(basis, ice, stresses)
    findings += range_findings(stresses, ice.cases, fatigue.pair, fatigue.node)
    findings += fatigue_findings(basis, ice, fatigue)
    findings += root_findings(basis, ice, stresses) + reversed_findings(basis, ice, stresses)
    return findings + _fatigue_avoidance(basis, ice) + _class_table(basis, ice, stresses)


def _fatigue_avoidance(basis: DesignBasis, ice: IceLoads) -> Findings:
    id = "blade.fatigue_avoidance"
    title = "Waiver of the fatigue calculation"
    clause = ice.ur_i3("Eq. 43")
    if not ice.rule_set.blade.equivalent_stress:
        return Findings(checks=[not_assessed(id, title, clause, "CG-0041 has no such waiver")])
    if basis.case.material.sn_slope:
        return Findings(checks=[not_assessed(id, title, clause, "it holds only for the two-slope S-N curve")])
    work = reference_strength(basis, ice)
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
    status = {row.class_: row.status for row in rows}
    warnings = []
    if own.ballast_depth_unknown and (status[own.ice_class.name], status["IA"]) == ("pass", "fail"):
        warnings.append(
            "Designed as IA, the blade would fail. So its pass rests on propeller.ballast_depth_m. Give it."
        )
    return Findings(warnings=warnings, parts=Parts(ice_classes=rows, highest_class=highest))


def _class_margins(basis: DesignBasis, own: IceLoads, stresses: BladeStresses, ice_class: IceClass) -> ClassMargins:
    """What the case would give with only its class changed."""
    rules = own.rule_set.name if own.rule_set.covers_every_class else ice_class.own_rules
    table = own.table.model_copy(update={"ice_class": ice_class.name, "rules": rules})
    ice = ice_loads(basis.case, table, basis.blade, basis.material, basis.ear)
    static = fatigue = worst = None
    status: Status = "not assessed"
    if all(case.name in stresses.cases for case in ice.cases):
        at_nodes = blade_fatigue(basis, ice, stresses)
        static = static_check(basis, ice, stresses)
        if ice.root_by_formula:
            static = max(static, root_check(basis, ice), key=lambda check: (check.status == "fail", check.utilisation))
        fatigue = fatigue_check(basis, ice, at_nodes)
        worst = max(static, fatigue, key=lambda check: (check.status == "fail", check.utilisation))
        if worst.status == "fail" or not in_doubt(rule_utilisations(basis, ice, at_nodes)):
            status = worst.status
    return ClassMargins(
        class_=ice_class.name,
        rules=rules,
        F_b_kN=ice.loads.F_b_kN,
        F_f_kN=ice.loads.F_f_kN,
        N_ice=ice.loads.N_ice,
        static=static.value if static else None,
        fatigue=fatigue.value if fatigue else None,
        utilisation=worst.utilisation if worst else None,
        status=status,
    )
