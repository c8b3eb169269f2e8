"""The blade's checks from the stresses of the rule load cases."""

import numpy as np

from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.fatigue import blade_fatigue, fatigue_check, fatigue_findings
from bladefea.assess.blade.stresses import BladeStresses, hot_spot, range_findings, stress_findings
from bladefea.assess.ice import IceLoads, ice_loads, root_sections
from bladefea.checks import Assumption, Check
from bladefea.results.findings import Findings
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_classes import ICE_CLASSES
from bladefea.untitled import at_least, not_assessed


def assess_stresses(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Findings:
    """All that follows from the stresses, which must be those of `ice`'s own forces."""
    findings = Findings(checks=[static_check(basis, ice, stresses)])
    for case in ice.cases:
        findings += Findings(results={"load_cases": {case.name: {"design_force_kN": case.force_kN}}})
        findings += stress_findings(case.name, stresses.places, stresses.cases[case.name])
    fatigue = blade_fatigue(basis, ice, stresses)
    findings += range_findings(stresses, ice.cases, fatigue_check(ice, stresses, fatigue)[1:])
    findings += fatigue_findings(basis, ice, stresses, fatigue)
    return findings + _simplified_root(basis, ice) + _fatigue_avoidance(basis, ice) + _class_table(basis, ice, stresses)


def _sigma_ref2(basis: DesignBasis) -> float:
    return rule.sigma_ref2(basis.material.yield_MPa, basis.material.tensile_MPa)


def static_check(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Check:
    fields = np.array([stresses.von_mises(case) for case in ice.cases])
    node = hot_spot(stresses.places, fields.max(axis=0))
    worst, reference = int(np.argmax(fields[:, node])), _sigma_ref2(basis)
    return at_least(
        "blade.static",
        "CG-0041 Sec.2 [3]" if ice.rules == "dnv-cg-0041" else ice.cite("UR I3 Eq. 42"),
        reference / fields[worst, node],
        rule.STATIC_SAFETY[ice.rules],
        at=stresses.places.location(node),
        note=f"{ice.cases[worst].name}: von Mises {fields[worst, node]:.1f} MPa, sigma_ref2 {reference:.1f} MPa",
    )


def _simplified_root(basis: DesignBasis, ice: IceLoads) -> Findings:
    r_R, c, t = root_sections(basis.blade)
    F, R = max(ice["F_b_kN"], ice["F_f_kN"]), basis.blade.radius_mm / 1000
    stress = rule.simplified_root_stress(F, R, r_R, c, t)
    i = int(np.argmax(stress))
    check = at_least(
        "blade.root_simplified",
        ice.cite("UR I3 Eq. 41, 42"),
        _sigma_ref2(basis) / stress[i],
        rule.STATIC_SAFETY[ice.rules],
        required=False,
        note=f"sigma_ref2 over C1 (0.75 - r/R) R F / (100 c t^2) = {stress[i]:.1f} MPa, with r/R {r_R[i]:.3f}, "
        f"C1 {rule.ROOT_STRESS_FACTOR:g}, R {R:.4g} m, F {F:.1f} kN, c {c[i]:.4f} m, t {t[i]:.4f} m",
    )
    return Findings([check], [Assumption("C1 in Eq. 41", rule.ROOT_STRESS_FACTOR, "UR I3 6.3.1")])


def _fatigue_avoidance(basis: DesignBasis, ice: IceLoads) -> Findings:
    name, clause = "blade.fatigue_avoidance", ice.cite("UR I3 Eq. 43")
    if ice.rules == "dnv-cg-0041":
        return Findings([not_assessed(name, clause, "CG-0041 has no such waiver")])
    if basis.case.material.sn_slope:
        return Findings([not_assessed(name, clause, "it holds only for the two-slope S-N curve")])
    B = rule.B[basis.case.propeller.ducted]
    needed = rule.fatigue_avoidance_stress(_sigma_ref2(basis), ice["N_ice"], B)
    note = (
        f"sigma_exp against B1 sigma_ref2^B2 log10(N_ice)^B3, with B1 {B[0]:g}, B2 {B[1]:g}, B3 {B[2]:g}. "
        "It is a waiver of the fatigue calculation, which is made anyway."
    )
    return Findings(
        [at_least(name, clause, basis.material.fatigue_strength_MPa, needed, "MPa", required=False, note=note)]
    )


def _class_table(basis: DesignBasis, own: IceLoads, stresses: BladeStresses) -> Findings:
    """Each row is what the case would give with only its class changed."""
    rows = []
    for name, ice_class in ICE_CLASSES.items():
        rules = own.rules if own.rules == "dnv-cg-0041" else ice_class.own_rules
        table = own.table.model_copy(update={"ice_class": name, "rules": rules})
        ice = ice_loads(basis.case.propeller, table, basis.blade, basis.material, basis.ear)
        row = {"class": name, "rules": rules, **{key: ice[key] for key in ("F_b_kN", "F_f_kN", "N_ice")}}
        if any(case.name not in stresses.cases for case in ice.cases):
            rows.append(row | {"static": None, "fatigue": None, "utilisation": None, "status": "not assessed"})
            continue
        static = static_check(basis, ice, stresses)
        fatigue = fatigue_check(ice, stresses, blade_fatigue(basis, ice, stresses))[0]
        worst = max(static, fatigue, key=lambda check: (check.status == "fail", check.utilisation))
        rows.append(
            row
            | {
                "static": static.value,
                "fatigue": fatigue.value,
                "utilisation": worst.utilisation,
                "status": worst.status,
            }
        )
    passed = [ICE_CLASSES[str(row["class"])] for row in rows if row["status"] == "pass"]
    highest = {
        family: next((ice_class.name for ice_class in passed if ice_class.polar == polar), None)
        for family, polar in (("polar", True), ("baltic", False))
    }
    return Findings(results={"ice_classes": rows, "highest_class": highest})
