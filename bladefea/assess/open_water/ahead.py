"""The propeller's load when running free ahead, and how much it fluctuates (CG-0039 Sec.2 [4] and [7])."""

from dataclasses import dataclass

from bladefea.assess.basis import DesignBasis
from bladefea.assess.open_water.inputs import Inputs
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule
from bladefea.working import Working

_KNOT_M_S = 1852 / 3600
# A given thrust that is further than this factor from the guideline's estimate may be mistyped.
_THRUST_FACTOR = 1.5
_THRUST = "CG-0039 Sec.2 [7.3]"
_FLUCTUATION = "CG-0039 Sec.2 [4]"
_WAKE = "CG-0039 Sec.2 [4.1]"


@dataclass(frozen=True, eq=False)
class AheadLoad:
    """The ship's speed V in m/s and the wake variation are None if the case gives Mt."""

    K_T: float
    K_Q: float
    thrust_kN: float
    V: float | None
    delta_w: float | None
    Mt: float
    work: Working


def ahead_load(basis: DesignBasis, given: Inputs) -> tuple[AheadLoad, Findings]:
    """K_T, K_Q and Mt, with their assumptions and warnings."""
    table = given.table
    work = given.work.copy()
    findings = Findings(assumptions=defaults_used(table, "open_water", "all_low_cycle_loads_considered"))
    K_Q = rule.torque_coefficient(given.P, given.rho, given.n, given.D)
    formula = "P / (2 * pi * rho * n_s^3 * D^5)"
    work.step("K_Q", formula, K_Q, "", "CG-0039 Sec.2 [7.4]", remark="the torque coefficient")
    K_T, notes = _thrust_coefficient(work, basis, given, K_Q)
    findings += notes

    floor = not table.all_low_cycle_loads_considered
    V = delta_w = None
    if table.load_fluctuation:
        work.given("Mt_given", table.load_fluctuation, "", "the substantiated Mt", "open_water.load_fluctuation")
        formula = "Mt_given"
        Mt = rule.least_fluctuation(table.load_fluctuation, floor)
        if Mt > table.load_fluctuation:
            warning = (
                f"open_water.load_fluctuation is raised to {Mt:g}, the least that CG-0039 Sec.2 [4] allows "
                "without all_low_cycle_loads_considered = true."
            )
            findings += Findings(warnings=[warning])
    else:
        assert table.speed_kn is not None
        work.given("V_ship", table.speed_kn, "kn", "the ship's speed at full power", "open_water.speed_kn")
        V = work.step("V", "1852 / 3600 * V_ship", _KNOT_M_S * table.speed_kn, "m/s")
        delta_w, assumptions = _wake_variation(work, basis, given)
        formula = "min(Z^0.7 * V / (10 * K_T * n_s * D) * Delta_w, 1)"
        Mt = rule.load_fluctuation(given.Z, V, K_T, given.n, given.D, delta_w, floor)
        if basis.case.propeller.drive in (None, "diesel"):
            why = f"{_FLUCTUATION}, which asks for more if a directly coupled diesel runs below its torsional critical"
            assumptions.append(Assumption("open_water.load_fluctuation", Mt, why))
        findings += Findings(assumptions=assumptions)
    remark = "the fluctuating load over the mean load"
    if floor:
        formula = f"max({formula}, 0.5)"
    else:
        remark += "; it may be under 0.5, since open_water.all_low_cycle_loads_considered is true"
    work.step("Mt", formula, Mt, "", _FLUCTUATION, remark=remark)
    return AheadLoad(K_T, K_Q, _thrust_kN(given, K_T), V, delta_w, Mt, work), findings


def _thrust_kN(given: Inputs, K_T: float) -> float:
    return K_T * (given.rho * given.n**2 * given.D**4 / 1000)


def _thrust_coefficient(work: Working, basis: DesignBasis, given: Inputs, K_Q: float) -> tuple[float, Findings]:
    thrust_kN = basis.case.propeller.thrust_kN
    estimate = rule.estimated_thrust_coefficient(K_Q, given.h_m)
    if thrust_kN is None:
        if not estimate > 0:
            raise basis.error(
                f"propeller.power_kW gives K_Q = {K_Q:.3g}, from which CG-0039 Sec.2 [7.3] estimates no thrust. "
                "Check the power and rpm, or add propeller.thrust_kN."
            )
        remark = "the thrust coefficient, estimated since the case gives no thrust"
        work.step("K_T", "7.7 * K_Q / h_m - 0.06", estimate, "", _THRUST, remark=remark)
        assumed = Assumption("propeller.thrust_kN", _thrust_kN(given, estimate), _THRUST)
        return estimate, Findings(assumptions=[assumed])
    work.given("Th", thrust_kN, "kN", "the propeller's thrust", "propeller.thrust_kN")
    K_T = rule.thrust_coefficient(1000 * thrust_kN, given.rho, given.n, given.D)
    work.step("K_T", "1000 * Th / (rho * n_s^2 * D^4)", K_T, "", _THRUST, remark="the thrust coefficient")
    if estimate / _THRUST_FACTOR < K_T < estimate * _THRUST_FACTOR:
        return K_T, Findings()
    warning = (
        f"propeller.thrust_kN is {thrust_kN:g}, but the power, speed and pitch suggest "
        f"{_thrust_kN(given, estimate):.4g} kN ({_THRUST}). Check it and power_kW; the given thrust is used."
    )
    return K_T, Findings(warnings=[warning])


def _wake_variation(work: Working, basis: DesignBasis, given: Inputs) -> tuple[float, list[Assumption]]:
    table = given.table
    propeller = basis.case.propeller
    meaning = "the effective wake variation"
    if table.wake_variation:
        return work.given("Delta_w", table.wake_variation, "", meaning, "open_water.wake_variation"), []
    if table.inflow_angle_deg is not None:
        why = "oblique inflow, azimuthing" if propeller.azimuthing else "oblique inflow, not azimuthing"
        work.given("alpha", table.inflow_angle_deg, "deg", "the effective inflow angle", "open_water.inflow_angle_deg")
        delta_w = rule.oblique_wake_variation(table.inflow_angle_deg, propeller.azimuthing)
        formula = f"0.05 * max(alpha, {7 if propeller.azimuthing else 5})"
        work.step("Delta_w", formula, delta_w, "", _WAKE, remark=f"{meaning}: {why}")
    elif table.shaft_brackets:
        why = "twin screws with shaft brackets"
        delta_w = work.given("Delta_w", rule.WAKE_VARIATION_WITH_BRACKETS, "", f"{meaning}: {why}", _WAKE)
    elif propeller.position == "pulling":
        raise basis.error("a pulling propeller needs open_water.inflow_angle_deg or wake_variation. Add one.")
    else:
        why = "neither oblique inflow nor shaft brackets"
        delta_w = work.given("Delta_w", rule.WAKE_VARIATION, "", f"{meaning}: {why}", _WAKE)
    return delta_w, [Assumption("open_water.wake_variation", round(delta_w, 6), f"{why} ({_WAKE})")]
