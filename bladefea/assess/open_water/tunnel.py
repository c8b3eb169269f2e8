"""Tunnel thrusters (CG-0039 Sec.4)."""

import math
from dataclasses import dataclass

from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.assess.open_water.by_fe import ahead_stress
from bladefea.assess.open_water.factors import pitch_angle, static_thickness_factor
from bladefea.assess.open_water.inputs import Inputs
from bladefea.assess.open_water.root import root_findings
from bladefea.assess.open_water.sections import PROOF_OF_THICKNESS, THINNEST_MM, read_section, required_thickness
from bladefea.checks import Assumption, Check, at_least
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.results.open_water import Fillet, Tunnel
from bladefea.rules import open_water as rule
from bladefea.working import Working

# A given thrust under this share of the guideline's estimate may be mistyped.
_LOW_THRUST = 2 / 3
_SEC4 = "CG-0039 Sec.4"
_CRITERION = f"{_SEC4} [1]"


@dataclass(frozen=True, eq=False)
class _Criterion:
    """Sec.4 [1] at the root section. The moments are in Nm, and the allowable stress in MPa."""

    given: Inputs
    M_th: float
    M_q: float
    sigma_all: float

    def add_steps(self, work: Working, thickness: str, suffix: str = "") -> tuple[float, float, float]:
        """sigma_m, K_thick and S for the step called `thickness`. Each of these symbols ends in `suffix`."""
        where = ", at the required thickness" if suffix else ""
        sigma_m = rule.tunnel_mean_stress(self.M_th, self.M_q, self.given.root.C, work[thickness].value)
        formula = f"(M_th + M_q) / (0.09 * C_root * {thickness}^2)"
        work.step(f"sigma_m{suffix}", formula, sigma_m, "MPa", f"{_SEC4} [2]", remark=f"the mean stress{where}")
        K_thick = static_thickness_factor(work, f"K_thick{suffix}", thickness, self.given.stainless, _CRITERION)
        safety = rule.static_safety(self.sigma_all, K_thick, sigma_m)
        formula = f"sigma_All * K_thick{suffix} / sigma_m{suffix}"
        work.step(f"S{suffix}", formula, safety, "", _CRITERION, remark=f"the safety factor{where}")
        return sigma_m, K_thick, safety

    def safety(self, t: float) -> float:
        work = Working()
        work.given("t", t, "mm", "a trial thickness")
        return self.add_steps(work, "t")[-1]


def tunnel_findings(job: Job, given: Inputs) -> tuple[Findings, Tunnel, Fillet]:
    basis = job.basis
    root = given.root
    least_safety = given.table.tunnel_safety
    assert least_safety is not None
    work = given.work.copy()
    Th, thrust_notes = _thrust(work, basis, given)
    controllable = basis.case.propeller.controllable
    meaning = f"r/R at which the load acts, for a {'controllable' if controllable else 'fixed'} pitch"
    r_t = work.given("r_t", rule.tunnel_load_radius(controllable), "", meaning, f"{_SEC4} [3]")
    theta = pitch_angle(work, root)
    F_qf = rule.torque_force(given.P, given.n, r_t, given.D)
    formula = "P / (2 * pi * n_s * r_t * D / 2)"
    work.step("F_qf", formula, F_qf, "N", f"{_SEC4} [4.1]", remark="the force from the torque")
    M_th = rule.tunnel_thrust_moment(given.D, Th, given.Z, r_t, root.r, theta)
    formula = "D * Th / (2 * Z) * (r_t - r_root) * cos(theta)"
    work.step("M_th", formula, M_th, "Nm", f"{_SEC4} [3]", remark="the bending moment from the thrust")
    M_q = rule.tunnel_torque_moment(given.D, F_qf, given.Z, r_t, root.r, theta)
    formula = "D * F_qf / (2 * Z) * (r_t - r_root) * sin(theta)"
    work.step("M_q", formula, M_q, "Nm", f"{_SEC4} [4]", remark="the bending moment from the torque")

    sigma_y = work.given("sigma_y", basis.material.yield_MPa, "MPa", "the blade's yield strength", "material")
    sigma_u = work.given("sigma_u", basis.material.tensile_MPa, "MPa", "the blade's tensile strength", "material")
    sigma_all = rule.tunnel_allowable_stress(sigma_y, sigma_u)
    work.step("sigma_All", "min(sigma_y, 0.5 * sigma_u)", sigma_all, "MPa", _CRITERION, remark="the allowable stress")
    work.given("S_required", least_safety, "", "the least safety factor", "open_water.tunnel_safety")
    criterion = _Criterion(given, M_th, M_q, sigma_all)
    sigma_m, K_thick, safety = criterion.add_steps(work, "t_root")
    allowed = sigma_all * K_thick / least_safety
    remark = "the mean stress that just meets the criterion"
    work.step("sigma_allowed", "sigma_All * K_thick / S_required", allowed, "MPa", _CRITERION, remark=remark)
    required = required_thickness(work, root, lambda t: criterion.safety(t) - least_safety, THINNEST_MM)
    criterion.add_steps(work, "t_req", "_req")

    fe = ahead_stress(job, Th, r_t)
    by_fe = fe.at_section(root.r)
    note = (
        f"r/R {root.r:g}: sigma_m {sigma_m:.1f} MPa (FE {by_fe:.1f} MPa), sigma_All {sigma_all:g} MPa, "
        f"K_thick {K_thick:.3f}"
    )
    title = "Root section: bending strength in a tunnel"
    checks = [
        at_least("open-water.tunnel_root", title, _CRITERION, work, "S", "S_required", "safety factor", note=note),
        _thickness_check(work, basis.blade, given),
    ]
    service = "no significant ship speed and no windmilling"
    no_fatigue = Assumption("tunnel thruster", service, f"{_CRITERION} asks for no fatigue check on that basis")
    inside_root, fillet = root_findings(basis.blade, given, work, fe)
    tunnel = Tunnel(
        thrust_kN=Th / 1000,
        r_t=r_t,
        theta_deg=math.degrees(theta),
        F_qf_kN=F_qf / 1000,
        M_th_kNm=M_th / 1000,
        M_q_kNm=M_q / 1000,
        C_m=root.C,
        t_mm=root.t,
        K_thick=K_thick,
        sigma_All_MPa=sigma_all,
        sigma_m_MPa=sigma_m,
        fe_stress_MPa=by_fe,
        safety_factor=safety,
        required_thickness_mm=required,
    )
    return Findings(checks=checks, assumptions=[no_fatigue]) + thrust_notes + fe.findings + inside_root, tunnel, fillet


def _thrust(work: Working, basis: DesignBasis, given: Inputs) -> tuple[float, Findings]:
    """Th in N. A tunnel thruster works at bollard, so either of the case's two keys can hold its thrust."""
    propeller = basis.case.propeller
    clause = f"{_SEC4} [3]"
    stated_kN = max(propeller.thrust_kN or 0, propeller.bollard_thrust_kN or 0)
    estimate = rule.tunnel_thrust(given.P)
    if not stated_kN:
        work.step("Th", "0.12 * P", estimate, "N", clause, remark="the thrust, estimated since the case gives none")
        assumed = Assumption("propeller.thrust_kN", estimate / 1000, f"0.12 P ({clause})")
        return estimate, Findings(assumptions=[assumed])
    keys = "the larger of propeller.thrust_kN and propeller.bollard_thrust_kN"
    work.given("Th_given", stated_kN, "kN", "the propeller's thrust", keys)
    Th = work.step("Th", "1000 * Th_given", 1000 * stated_kN, "N")
    if Th >= _LOW_THRUST * estimate:
        return Th, Findings()
    warning = (
        f"The tunnel thruster's thrust is given as {stated_kN:g} kN, but its power suggests {estimate / 1000:.4g} kN "
        f"({clause}). Check both; the given thrust is used."
    )
    return Th, Findings(warnings=[warning])


def _thickness_check(work: Working, blade: Blade, given: Inputs) -> Check:
    clause = f"{_SEC4} [5]"
    required = work["t_req"].value
    K_thick = work["K_thick_req"].value
    s06 = read_section(work, blade, 0.6, "06")
    C_ratio = work.step("C_ratio", "C_root / C_06", given.root.C / s06.C, "", clause)
    least = rule.tunnel_thickness_06(required, C_ratio, K_thick)
    formula = "0.7 * t_req * sqrt(C_ratio * K_thick_req)"
    work.step("t_min", formula, least, "mm", clause, remark="the least thickness at 0.6R")
    id = "open-water.tunnel_thickness_06R"
    title = "Section at 0.6R: thickness in a tunnel"
    note = f"required root thickness {required:.1f} mm, its K_thick {K_thick:.3f}, C_ratio {C_ratio:.3f}"
    return at_least(id, title, clause, work, "t_06", "t_min", "dimension", note=note, also=PROOF_OF_THICKNESS)
