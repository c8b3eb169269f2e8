"""Low-cycle strength at 0.8R when turning astern (CG-0039 Sec.3)."""

from bladefea.approval import if_below
from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.assess.open_water.by_fe import astern_stress
from bladefea.assess.open_water.factors import static_thickness_factor
from bladefea.assess.open_water.inputs import Inputs
from bladefea.assess.open_water.sections import read_section
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, at_least, not_assessed
from bladefea.results.findings import Findings
from bladefea.results.open_water import Astern
from bladefea.rules import open_water as rule
from bladefea.working import Working

_ID = "open-water.low_cycle_astern"
_TITLE = "Section at 0.8R: yield when turning astern"
_SEC3 = "CG-0039 Sec.3"
_CRITERION = f"{_SEC3} [1]"


def astern_findings(job: Job, given: Inputs) -> tuple[Findings, Astern | None]:
    if not given.astern:
        return Findings(checks=[not_assessed(_ID, _TITLE, _CRITERION, "the propeller does not turn astern")]), None
    basis = job.basis
    D = given.D
    Z = given.Z
    least_safety = given.table.low_cycle_safety
    assert least_safety is not None
    work = given.work.copy()
    s08 = read_section(work, basis.blade, 0.8, "08")
    s095 = read_section(work, basis.blade, 0.95, "095")
    t = float(basis.blade.thickness_mm(0.8, 0.8))
    work.given("t_08_08", t, "mm", "the thickness at 80% of the chord at 0.8R")
    if abs(s095.e - s08.e) >= D:
        raise basis.error("open_water: the skew near the tip is beyond CG-0039 Sec.3 [2.2]. Check the sections.")

    K_Tha = rule.astern_thrust_coefficient(Z, s08.C, D, given.h_m)
    formula = "(0.19 + 0.084 * Z * C_08 / D) * h_m"
    work.step("K_Tha", formula, K_Tha, "", f"{_SEC3} [2.1]", remark="the astern thrust coefficient")
    K_QA = rule.astern_torque_coefficient(Z, s08.C, D, given.h_m)
    formula = "(0.034 + 0.017 * Z * C_08 / D) * h_m"
    work.step("K_QA", formula, K_QA, "", f"{_SEC3} [2.4]", remark="the astern torque coefficient")
    n_BA, speed_assumed = _astern_speed(work, given, K_QA)
    h_s, depth_assumed = _submersion(work, basis, given)
    n_cav = rule.cavitation_speed(D, h_s, n_BA)
    formula = "min(sqrt(26 + 2.5 * (h_s + D / 2)) / D, n_BA)"
    work.step("n_cav", formula, n_cav, "rev/s", f"{_SEC3} [2.5]", remark="the speed at which cavitation starts")
    thrust = rule.astern_thrust(D, given.rho, K_Tha, n_BA, n_cav)
    formula = "K_Tha * rho * D^4 * (2 * n_BA * n_cav - n_cav^2)"
    work.step("Th_A", formula, thrust, "N", f"{_SEC3} [2]", remark="the astern thrust in the formula for the stress")
    K_BA = rule.astern_moment_coefficient(Z, D, s08.C, s095.C, s08.e, s095.e)
    arm = "sqrt(((0.5 * C_095 - 0.3 * C_08 + e_095 - e_08) / D)^2 + 0.0056)"
    formula = f"C_095 * {arm} / (0.047 * Z * (D - e_095 + e_08))"
    work.step("K_BA", formula, K_BA, "", f"{_SEC3} [2.2]", remark="the astern bending moment coefficient")
    stress = rule.astern_peak_stress(D, thrust, K_BA, s08.C, t)
    formula = "D * Th_A * K_BA / (C_08 * t_08_08^2)"
    work.step("sigma_08", formula, stress, "MPa", f"{_SEC3} [2]", remark="the peak stress")

    K_thick = static_thickness_factor(work, "K_thick", "t_08_08", given.stainless, _CRITERION)
    sigma_y = work.given("sigma_y", basis.material.yield_MPa, "MPa", "the blade's yield strength", "material")
    safety = rule.static_safety(sigma_y, K_thick, stress)
    work.step("S", "sigma_y * K_thick / sigma_08", safety, "", _CRITERION, remark="the safety factor")
    work.given("S_required", least_safety, "", "the least safety factor", "open_water.low_cycle_safety")
    fe = astern_stress(job, thrust, rule.RESULTANT_R)
    by_fe = fe.at_section(0.8)
    note = f"sigma_0.8 {stress:.1f} MPa (FE {by_fe:.1f} MPa), sigma_y {sigma_y:g} MPa, K_thick {K_thick:.3f}"
    check = at_least(_ID, _TITLE, _CRITERION, work, "S", "S_required", "safety factor", note=note)

    # The arm in K_BA is the distance to the trailing edge only if e counts aft, but Sec.2 [6] counts it forward.
    K_BA_aft = rule.astern_moment_coefficient(Z, D, s08.C, s095.C, -s08.e, -s095.e)
    reading = Assumption("e in K_BA", "positive toward the leading edge", "as defined in CG-0039 Sec.2 [6]")
    safety_aft = safety * K_BA / K_BA_aft
    warnings = []
    if safety_aft < least_safety <= safety:
        warnings.append(
            f"With e positive toward the trailing edge in K_BA (CG-0039 Sec.3 [2.2]), {_ID} would fail: "
            f"safety factor {safety_aft:.2f}, not {safety:.2f}. Agree the reading with the society."
        )
    astern = Astern(
        C08_m=s08.C,
        C095_m=s095.C,
        e08_m=s08.e,
        e095_m=s095.e,
        t0808_mm=t,
        K_Tha=K_Tha,
        K_QA=K_QA,
        K_BA=K_BA,
        K_BA_with_e_aft=K_BA_aft,
        K_thick=K_thick,
        h_s_m=h_s,
        n_BA_rps=n_BA,
        n_cav_rps=n_cav,
        thrust_kN=thrust / 1000,
        sigma_08_MPa=stress,
        fe_stress_MPa=by_fe,
        safety_factor=safety,
    )
    findings = Findings(checks=[check], assumptions=[*speed_assumed, *depth_assumed, reading], warnings=warnings)
    rule_rpm = 60 * rule.astern_speed(given.table.astern_torque_ratio, given.P, given.rho, K_QA, given.n, D)
    own = if_below("open_water.astern_rpm", given.table.astern_rpm, rule_rpm, f"{_SEC3} [2.3]")
    return findings + fe.findings + Findings(needs_approval=own), astern


def _astern_speed(work: Working, given: Inputs, K_QA: float) -> tuple[float, list[Assumption]]:
    table = given.table
    clause = f"{_SEC3} [2.3]"
    meaning = "the highest astern speed at bollard"
    if table.astern_rpm:
        work.given("RPM_BA", table.astern_rpm, "rpm", meaning, "open_water.astern_rpm")
        return work.step("n_BA", "RPM_BA / 60", table.astern_rpm / 60, "rev/s", clause), []
    C_QA = table.astern_torque_ratio
    work.given("C_QA", C_QA, "", "the astern torque over the nominal torque", "open_water.astern_torque_ratio")
    n_BA = rule.astern_speed(C_QA, given.P, given.rho, K_QA, given.n, given.D)
    formula = "min(sqrt(C_QA * P / (2 * pi * rho * K_QA * n_s * D^5)), n_s)"
    work.step("n_BA", formula, n_BA, "rev/s", clause, remark=meaning)
    return n_BA, defaults_used(table, "open_water", "astern_torque_ratio")


def _submersion(work: Working, basis: DesignBasis, given: Inputs) -> tuple[float, list[Assumption]]:
    propeller = basis.case.propeller
    meaning = "the submersion of the shaft's centre"
    if given.table.submersion_m is not None:
        return work.given("h_s", given.table.submersion_m, "m", meaning, "open_water.submersion_m"), []
    clause = f"{_SEC3} [2.5]"
    h_s = rule.default_submersion(given.D, propeller.azimuthing)
    # The deepest draught cannot be shallower than the lower ice waterline, and depth raises the stress.
    if propeller.shaft_depth_m is not None and propeller.shaft_depth_m > h_s:
        h_s = work.given("h_s", propeller.shaft_depth_m, "m", meaning, "propeller.shaft_depth_m")
        why = f"propeller.shaft_depth_m, which is deeper than the default of {clause}"
    elif propeller.azimuthing:
        work.step("h_s", "5 * D", h_s, "m", clause, remark=f"{meaning}: the default for a thruster")
        why = f"5 D for a thruster ({clause})"
    else:
        work.step("h_s", "2 * D", h_s, "m", clause, remark=f"{meaning}: the default for a shaft line")
        why = f"2 D, as propeller.azimuthing is false ({clause})"
    return h_s, [Assumption("open_water.submersion_m", h_s, why)]
