"""Low-cycle strength at 0.8R when turning astern (CG-0039 Sec.3)."""

from bladefea.assess.job import Job
from bladefea.assess.open_water.by_fe import astern_stress
from bladefea.assess.open_water.inputs import Inputs, results, section
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule
from bladefea.untitled import at_least, not_assessed

_ID, _CLAUSE = "open-water.low_cycle_astern", "CG-0039 Sec.3 [1]"


def astern_findings(job: Job, given: Inputs) -> Findings:
    if not given.astern:
        return Findings([not_assessed(_ID, _CLAUSE, "the propeller does not turn astern")])
    blade, table, D, Z = job.basis.blade, given.table, given.D, given.Z
    assert table.low_cycle_safety is not None
    s08, s095, t = section(blade, 0.8), section(blade, 0.95), float(blade.thickness_mm(0.8, 0.8))
    if abs(s095.e - s08.e) >= D:
        raise job.basis.error("open_water: the skew near the tip is beyond CG-0039 Sec.3 [2.2]. Check the sections.")
    K_Tha = rule.astern_thrust_coefficient(Z, s08.C, D, given.h_m)
    K_QA = rule.astern_torque_coefficient(Z, s08.C, D, given.h_m)
    n_BA, h_s, assumptions = _speed_and_submersion(job, given, K_QA)
    n_cav = rule.cavitation_speed(D, h_s, n_BA)
    thrust = rule.astern_thrust(D, given.rho, K_Tha, n_BA, n_cav)
    K_BA = rule.astern_moment_coefficient(Z, D, s08.C, s095.C, s08.e, s095.e)
    stress = rule.astern_peak_stress(D, thrust, K_BA, s08.C, t)
    K_thick, sigma_y = rule.static_thickness_factor(t, given.stainless), job.basis.material.yield_MPa
    safety = rule.static_safety(sigma_y, K_thick, stress)
    fe = astern_stress(job, thrust, rule.RESULTANT_R)
    by_fe = fe.at_section(0.8)
    note = f"sigma_0.8 {stress:.1f} MPa (FE {by_fe:.1f} MPa), sigma_y {sigma_y:g} MPa, K_thick {K_thick:.3f}"
    check = at_least(_ID, _CLAUSE, safety, table.low_cycle_safety, note=note)

    # The arm in K_BA is the distance to the trailing edge only if e counts aft, against Sec.2 [6].
    K_BA_aft, warnings = rule.astern_moment_coefficient(Z, D, s08.C, s095.C, -s08.e, -s095.e), []
    assumptions.append(Assumption("e in K_BA", "positive toward the leading edge", "as defined in CG-0039 Sec.2 [6]"))
    if (other := safety * K_BA / K_BA_aft) < table.low_cycle_safety <= safety:
        warnings.append(
            f"With e positive toward the trailing edge in K_BA (CG-0039 Sec.3 [2.2]), {_ID} would fail: "
            f"safety factor {other:.2f}, not {safety:.2f}. Agree the reading with the society."
        )
    entry = {
        **{"C08_m": s08.C, "C095_m": s095.C, "e08_m": s08.e, "e095_m": s095.e, "t0808_mm": t},
        **{"K_Tha": K_Tha, "K_QA": K_QA, "K_BA": K_BA, "K_BA_with_e_aft": K_BA_aft, "K_thick": K_thick},
        **{"h_s_m": h_s, "n_BA_rps": n_BA, "n_cav_rps": n_cav, "thrust_kN": thrust / 1000},
        **{"sigma_08_MPa": stress, "fe_stress_MPa": by_fe, "safety_factor": safety},
    }
    return Findings([check], assumptions, warnings) + fe.findings + results(astern=entry)


def _speed_and_submersion(job: Job, given: Inputs, K_QA: float) -> tuple[float, float, list[Assumption]]:
    table, thruster, assumptions = given.table, job.basis.case.propeller.azimuthing, []
    if table.astern_rpm:
        n_BA = table.astern_rpm / 60
    else:
        n_BA = rule.astern_speed(table.astern_torque_ratio, given.P, given.rho, K_QA, given.n, given.D)
        assumptions += defaults_used(table, "open_water", "astern_torque_ratio")
    h_s = table.submersion_m or rule.default_submersion(given.D, thruster)
    if table.submersion_m is None:
        why = f"{'5 D for a thruster' if thruster else '2 D, as propeller.azimuthing is false'} (CG-0039 Sec.3 [2.5])"
        # The deepest draught cannot be shallower than the lower ice waterline, and depth raises the stress.
        if (depth := job.basis.case.propeller.shaft_depth_m or 0) > h_s:
            h_s, why = depth, "propeller.shaft_depth_m, which is deeper than the default of CG-0039 Sec.3 [2.5]"
        assumptions.append(Assumption("open_water.submersion_m", h_s, why))
    return n_BA, h_s, assumptions
