"""High-cycle fatigue when running ahead (CG-0039 Sec.2), and the tip thickness that follows (Sec.5 [2])."""

import math
from dataclasses import dataclass, replace

from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.assess.open_water.by_fe import ahead_stress, centrifugal_stress
from bladefea.assess.open_water.inputs import Inputs, Section, required_thickness, results, section
from bladefea.assess.open_water.root import fillet_findings, inner_findings
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule
from bladefea.untitled import at_least

_KNOT = 1852 / 3600
# A given thrust that is further than this factor from the guideline's estimate may be mistyped.
_THRUST_FACTOR = 1.5


@dataclass(frozen=True)
class _Load:
    K_T: float
    K_Q: float
    Mt: float


@dataclass(frozen=True, eq=False)
class _Criterion:
    """Sec.2 [1] at one section. `sigma_c` is the centrifugal stress that is counted."""

    given: Inputs
    load: _Load
    section: Section
    K_sk: float
    sigma_c: float

    def values(self) -> dict[str, float]:
        given, table, s = self.given, self.given.table, self.section
        assert table.U1_MPa is not None and table.U2 is not None and table.high_cycle_safety is not None
        theta, K_bm = rule.pitch_angle(s.h, s.r), rule.moment_arm_factor(s.r)
        K_m = rule.bending_moment_coefficient(K_bm, given.Z, self.load.K_Q, self.load.K_T, theta)
        K_f = rule.camber_factor(s.f, s.t, self.K_sk)
        K_e = rule.section_modulus_coefficient(K_f, s.t005, s.t095, s.t)
        sigma_m = rule.mean_stress(self.K_sk, K_m, given.rho, given.n, given.D, K_e, s.C, s.t)
        K_thick = rule.thickness_factor(s.t, given.stainless)
        K_str = table.load_correction or rule.load_correction(self.K_sk)
        strength, varying = (table.U1_MPa, table.U2, K_thick), (K_str, self.load.Mt, self.sigma_c)
        return {
            **{"r_R": s.r, "C_m": s.C, "e_m": s.e, "h": s.h, "theta_deg": math.degrees(theta)},
            **{"t_mm": s.t, "t005_mm": s.t005, "t095_mm": s.t095, "f_mm": s.f},
            **{"K_sk": self.K_sk, "K_str": K_str, "K_thick": K_thick, "K_bm": K_bm, "K_m": K_m, "K_f": K_f, "K_e": K_e},
            "sigma_m_MPa": sigma_m,
            "allowable_MPa": rule.allowable_mean_stress(*strength, table.high_cycle_safety, *varying),
            "safety_factor": rule.high_cycle_safety(*strength, sigma_m, *varying),
        }

    @property
    def least_thickness(self) -> float:
        """Below this the camber factor K_f nears zero, and the formula loses its meaning."""
        return max(self.section.f / 2, -self.section.f, 0.1)

    def required_thickness(self) -> float:
        def margin(t: float) -> float:
            values = replace(self, section=self.section.with_thickness(t)).values()
            return values["allowable_MPa"] - values["sigma_m_MPa"]

        return required_thickness(margin, self.least_thickness)


def ahead_findings(job: Job, given: Inputs) -> Findings:
    blade, table = job.basis.blade, given.table
    assert table.high_cycle_safety is not None
    load, findings = ahead_load(job.basis, given)
    fe = ahead_stress(job, load.K_T * given.rho * given.n**2 * given.D**4, rule.RESULTANT_R)
    spinning, tip_speed = centrifugal_stress(job), math.pi * given.D * given.n
    counted = tip_speed > rule.CENTRIFUGAL_TIP_SPEED if table.centrifugal is None else table.centrifugal
    if table.centrifugal is None:
        why = f"the tip speed is {tip_speed:.1f} m/s; CG-0039 Sec.2 [9] counts it above 60 m/s, or with high rake"
        findings += Findings(assumptions=[Assumption("open_water.centrifugal", counted, why)])
    elif tip_speed > rule.CENTRIFUGAL_TIP_SPEED and not counted:
        raise job.basis.error(
            f"open_water.centrifugal is false, but CG-0039 Sec.2 [9] requires it at a tip speed of {tip_speed:.1f} "
            "m/s. Remove the key."
        )
    entries = {}
    for name, (s, a, K_sk) in _skewed_sections(blade, given).items():
        sigma_c = spinning.at_section(s.r)
        criterion = _Criterion(given, load, s, K_sk, sigma_c if counted else 0.0)
        if s.t < criterion.least_thickness:
            raise job.basis.error(
                f"open_water: at r/R {s.r:g} the camber is {s.f:.1f} mm on a thickness of {s.t:.1f} mm, "
                "which is beyond CG-0039 Sec.2 [8.1]. Check the sections."
            )
        entries[name] = entry = criterion.values() | {"a": a, "required_thickness_mm": criterion.required_thickness()}
        entry |= {"fe_stress_MPa": fe.at_section(s.r), "fe_centrifugal_MPa": sigma_c}
        note = (
            f"r/R {s.r:g}: sigma_m {entry['sigma_m_MPa']:.1f} MPa (FE {entry['fe_stress_MPa']:.1f} MPa), "
            f"K_thick {entry['K_thick']:.3f}, K_str {entry['K_str']:.3f}, Mt {load.Mt:.3f}"
        ) + (f", centrifugal {sigma_c:.1f} MPa" if counted else "")
        value, limit = entry["safety_factor"], table.high_cycle_safety
        check = at_least(f"open-water.high_cycle_{name}", "CG-0039 Sec.2 [1]", value, limit, note=note)
        findings += Findings([check])
        if (spun := replace(criterion, sigma_c=sigma_c).values()["safety_factor"]) < limit <= value:
            warning = (
                f"With its centrifugal stress of {sigma_c:.1f} MPa, {check.id} would fail: safety factor {spun:.2f}, "
                f"not {value:.2f}. If the blade is highly raked, set open_water.centrifugal = true."
            )
            findings += Findings(warnings=[warning])
    root = entries["root"]
    return (
        findings
        + fe.findings
        + results(ahead={"tip_speed_m_s": tip_speed, "centrifugal": counted, "sections": entries})
        + inner_findings(blade, given, root["required_thickness_mm"])
        + fillet_findings(blade, given, root["required_thickness_mm"], root["allowable_MPa"], fe)
        + _tip_findings(blade, given, entries["06R"]["required_thickness_mm"])
    )


def _skewed_sections(blade: Blade, given: Inputs) -> dict[str, tuple[Section, float, float]]:
    """Each section that is checked, with its skew coefficient a and its K_sk."""
    root, s06, s09, tip = given.root, section(blade, 0.6), section(blade, 0.9), section(blade, 1.0)
    a_root = rule.root_skew_coefficient(given.D, root.e, s06.e, tip.e)
    a06 = rule.skew_coefficient_06(given.D, root.r, root.C, s06.C, s09.C, root.e, s06.e, s09.e)
    return {"root": (root, a_root, rule.root_skew_factor(a_root)), "06R": (s06, a06, rule.skew_factor_06(a06))}


def ahead_load(basis: DesignBasis, given: Inputs) -> tuple[_Load, Findings]:
    """K_T, K_Q and Mt, free running (Sec.2 [4], [7])."""
    table, propeller = given.table, basis.case.propeller
    assumptions, warnings = defaults_used(table, "open_water", "all_low_cycle_loads_considered"), []
    K_Q = rule.torque_coefficient(given.P, given.rho, given.n, given.D)
    estimate, unit_kN = rule.estimated_thrust_coefficient(K_Q, given.h_m), given.rho * given.n**2 * given.D**4 / 1000
    if propeller.thrust_kN is not None:
        K_T = rule.thrust_coefficient(1000 * propeller.thrust_kN, given.rho, given.n, given.D)
        if not estimate / _THRUST_FACTOR < K_T < estimate * _THRUST_FACTOR:
            warnings.append(
                f"propeller.thrust_kN is {propeller.thrust_kN:g}, but the power, speed and pitch suggest "
                f"{estimate * unit_kN:.4g} kN (CG-0039 Sec.2 [7.3]). Check it and power_kW; the given thrust is used."
            )
    elif estimate > 0:
        K_T = estimate
        assumptions.append(Assumption("propeller.thrust_kN", round(K_T * unit_kN, 1), "CG-0039 Sec.2 [7.3]"))
    else:
        raise basis.error(
            f"propeller.power_kW gives K_Q = {K_Q:.3g}, from which CG-0039 Sec.2 [7.3] estimates no thrust. "
            "Check the power and rpm, or add propeller.thrust_kN."
        )
    entry, floor = {"K_Q": K_Q, "K_T": K_T, "thrust_kN": K_T * unit_kN}, not table.all_low_cycle_loads_considered
    if table.load_fluctuation:
        Mt = rule.least_fluctuation(table.load_fluctuation, floor)
        if Mt > table.load_fluctuation:
            warnings.append(
                f"open_water.load_fluctuation is raised to {Mt:g}, the least that CG-0039 Sec.2 [4] allows "
                "without all_low_cycle_loads_considered = true."
            )
    else:
        assert table.speed_kn is not None
        V, (delta_w, assumed) = _KNOT * table.speed_kn, _wake_variation(basis, given)
        Mt = rule.load_fluctuation(given.Z, V, K_T, given.n, given.D, delta_w, floor)
        entry |= {"V_m_s": V, "delta_w": delta_w}
        assumptions += assumed
        if propeller.drive in (None, "diesel"):
            why = (
                "CG-0039 Sec.2 [4], which asks for more if a directly coupled diesel runs below its torsional critical"
            )
            assumptions.append(Assumption("open_water.load_fluctuation", round(Mt, 4), why))
    return _Load(K_T, K_Q, Mt), Findings((), assumptions, warnings) + results(ahead=entry | {"Mt": Mt})


def _wake_variation(basis: DesignBasis, given: Inputs) -> tuple[float, list[Assumption]]:
    table, propeller = given.table, basis.case.propeller
    if table.wake_variation:
        return table.wake_variation, []
    if table.inflow_angle_deg is not None:
        delta_w = rule.oblique_wake_variation(table.inflow_angle_deg, propeller.azimuthing)
        why = f"oblique inflow, {'' if propeller.azimuthing else 'not '}azimuthing"
    elif table.shaft_brackets:
        delta_w, why = rule.WAKE_VARIATION_WITH_BRACKETS, "twin screws with shaft brackets"
    elif propeller.position == "pulling":
        raise basis.error("a pulling propeller needs open_water.inflow_angle_deg or wake_variation. Add one.")
    else:
        delta_w, why = rule.WAKE_VARIATION, "neither oblique inflow nor shaft brackets"
    return delta_w, [Assumption("open_water.wake_variation", round(delta_w, 6), f"{why} (CG-0039 Sec.2 [4.1])")]


def _tip_findings(blade: Blade, given: Inputs, required_06_mm: float) -> Findings:
    t09, least = section(blade, 0.9).t, rule.tip_thickness(given.D, required_06_mm)
    note = f"a guidance note; at 0.9R, from the required thickness at 0.6R, {required_06_mm:.1f} mm"
    check = at_least("open-water.tip_thickness", "CG-0039 Sec.5 [2]", t09, least, "mm", required=False, note=note)
    return Findings([check])
