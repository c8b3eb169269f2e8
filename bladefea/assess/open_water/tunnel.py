"""Tunnel thrusters (CG-0039 Sec.4)."""

import math

from bladefea.assess.job import Job
from bladefea.assess.open_water.by_fe import ahead_stress
from bladefea.assess.open_water.inputs import Inputs, required_thickness, results, section
from bladefea.assess.open_water.root import fillet_findings, inner_findings
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule
from bladefea.untitled import at_least

# A given thrust under this share of the guideline's estimate may be mistyped.
_LOW_THRUST = 2 / 3


def tunnel_findings(job: Job, given: Inputs) -> Findings:
    blade, propeller, material = job.basis.blade, job.basis.case.propeller, job.basis.material
    root, s06, S = given.root, section(blade, 0.6), given.table.tunnel_safety
    assert S is not None
    service = "no significant ship speed and no windmilling"
    assumptions = [Assumption("tunnel thruster", service, "CG-0039 Sec.4 [1] asks for no fatigue check on that basis")]
    # A tunnel thruster works at bollard, so either key can hold its thrust.
    stated, estimate = max(propeller.thrust_kN or 0, propeller.bollard_thrust_kN or 0), rule.tunnel_thrust(given.P)
    Th, warnings = 1000 * stated or estimate, []
    if not stated:
        assumptions.append(Assumption("propeller.thrust_kN", Th / 1000, "0.12 P (CG-0039 Sec.4 [3])"))
    elif Th < _LOW_THRUST * estimate:
        warnings.append(
            f"The tunnel thruster's thrust is given as {stated:g} kN, but its power suggests {estimate / 1000:.4g} kN "
            "(CG-0039 Sec.4 [3]). Check both; the given thrust is used."
        )
    r_t, theta = rule.tunnel_load_radius(propeller.controllable), rule.pitch_angle(root.h, root.r)
    F_qf = rule.torque_force(given.P, given.n, r_t, given.D)
    M_th = rule.tunnel_thrust_moment(given.D, Th, given.Z, r_t, root.r, theta)
    M_q = rule.tunnel_torque_moment(given.D, F_qf, given.Z, r_t, root.r, theta)
    sigma_all = rule.tunnel_allowable_stress(material.yield_MPa, material.tensile_MPa)

    def K_thick(t: float) -> float:
        return rule.static_thickness_factor(t, given.stainless)

    def safety(t: float) -> float:
        return rule.static_safety(sigma_all, K_thick(t), rule.tunnel_mean_stress(M_th, M_q, root.C, t))

    required = required_thickness(lambda t: safety(t) - S, 0.1)
    least_06 = rule.tunnel_thickness_06(required, root.C / s06.C, K_thick(required))
    fe, sigma_m = ahead_stress(job, Th, r_t), rule.tunnel_mean_stress(M_th, M_q, root.C, root.t)
    by_fe = fe.at_section(root.r)
    checks = [
        at_least(
            "open-water.tunnel_root",
            "CG-0039 Sec.4 [1]",
            safety(root.t),
            S,
            note=f"r/R {root.r:g}: sigma_m {sigma_m:.1f} MPa (FE {by_fe:.1f} MPa), sigma_All {sigma_all:g} MPa, "
            f"K_thick {K_thick(root.t):.3f}",
        ),
        at_least(
            "open-water.tunnel_thickness_06R",
            "CG-0039 Sec.4 [5]",
            s06.t,
            least_06,
            "mm",
            note=f"required root thickness {required:.1f} mm, its K_thick {K_thick(required):.3f}, "
            f"C_ratio {root.C / s06.C:.3f}",
        ),
    ]
    entry = {
        **{"thrust_kN": Th / 1000, "r_t": r_t, "theta_deg": math.degrees(theta), "F_qf_kN": F_qf / 1000},
        **{"M_th_kNm": M_th / 1000, "M_q_kNm": M_q / 1000, "C_m": root.C, "t_mm": root.t, "K_thick": K_thick(root.t)},
        **{"sigma_All_MPa": sigma_all, "sigma_m_MPa": sigma_m, "fe_stress_MPa": by_fe},
        **{"safety_factor": safety(root.t), "required_thickness_mm": required},
    }
    return (
        Findings(checks, assumptions, warnings)
        + fe.findings
        + results(tunnel=entry)
        + inner_findings(blade, given, required)
        + fillet_findings(blade, given, required, sigma_all * K_thick(root.t) / S, fe)
    )
