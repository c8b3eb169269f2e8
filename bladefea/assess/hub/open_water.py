"""Fatigue of the pitch mechanism in open water (CG-0039 Sec.6), on the S-N curves of CG-0041 Sec.3 [6.2]."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass

import numpy as np

from bladefea.assess.hub.details import Detail
from bladefea.assess.hub.fatigue import safety_factor
from bladefea.assess.hub.loads import Hub
from bladefea.assess.hub.static import entry, listed
from bladefea.case.hub import HubOpenWater, Servo
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import hub_loads as rule
from bladefea.rules.open_water import least_fluctuation
from bladefea.untitled import at_least, not_assessed

_SEC6 = "CG-0039 Sec.6"


@dataclass(frozen=True)
class Cycle:
    """The servo's force is shared by all blades. The spindle torque is one blade's."""

    cycles: float
    mean_servo_kN: float
    servo_amplitude_kN: float = 0.0
    spindle_amplitude_kNm: float = 0.0


def open_water_fatigue(hub: Hub, details: Iterable[Detail]) -> Findings:
    table, servo = hub.table.open_water, hub.table.servo
    if table is None or servo is None:
        return Findings()
    Mt, findings = _load_fluctuation(hub, table)
    cycles, assumptions = _cycles(hub, table, servo, Mt)
    results = {"hub": {"open_water": {name: asdict(cycle) for name, cycle in cycles.items()}}}
    findings += Findings(assumptions=assumptions, results=results)
    for detail in details:
        if detail.place != "carrier":
            findings += _assessed(hub, detail, cycles, table.safety_factor)
    if not findings.checks:
        why = "the case describes no crank pin, retaining wall, or notch or weld on the rod"
        findings += Findings([not_assessed("hub.open_water", _SEC6, why)])
    return findings


def _cycles(hub: Hub, table: HubOpenWater, servo: Servo, Mt: float) -> tuple[dict[str, Cycle], list[Assumption]]:
    assumptions = []

    def given_or(key: str, default: Callable[[], float], reason: str) -> float:
        if (value := getattr(table, key)) is None:
            value = default()
            assumptions.append(Assumption(f"hub.open_water.{key}", float(f"{value:.4g}"), reason))
        return float(value)

    design, area = servo.design_pressure_bar, servo.larger_piston_area_mm2 or servo.piston_area_mm2
    if servo.larger_piston_area_mm2 is None:
        assumptions.append(Assumption("hub.servo.larger_piston_area_mm2", area, "both sides of the piston alike"))
    usual = max(rule.greatest_operating_pressure(design), table.mean_pressure_bar or 0.0)
    greatest = given_or("greatest_pressure_bar", lambda: usual, f"{_SEC6} [1], and no less than the mean")
    mean = given_or("mean_pressure_bar", lambda: rule.mean_operating_pressure(design, greatest), f"{_SEC6} [2]")
    if max(greatest, mean, table.friction_pressure_bar) > design:
        raise hub.basis.error("[hub.open_water] has a pressure above hub.servo.design_pressure_bar. Check both.")
    force = given_or("mean_blade_force_kN", lambda: _mean_blade_force(hub), "from the thrust and the power, at 0.7R")
    torque = rule.fluctuating_spindle_torque(Mt, float(hub.basis.blade.chord_mm(0.6)) / 1000, force)

    dp, control = table.dynamic_positioning, table.load_control
    starts = given_or("start_stop_cycles", lambda: rule.start_stop_cycles(table.voyages, dp), f"{_SEC6} [1]")
    changes = given_or("pitch_change_cycles", lambda: rule.pitch_change_cycles(control, dp), f"{_SEC6} [2]")
    turns = given_or("blade_load_cycles", lambda: rule.blade_load_cycles(control), f"{_SEC6} [3]")
    half, steady = rule.servo_force(greatest, area) / 2, rule.servo_force(mean, area)
    return {
        "start_stop": Cycle(starts, half, half),
        "pitch_change": Cycle(changes, steady, rule.servo_force(table.friction_pressure_bar, area)),
        "blade_load": Cycle(turns, steady, spindle_amplitude_kNm=torque),
    }, assumptions


def _load_fluctuation(hub: Hub, table: HubOpenWater) -> tuple[float, Findings]:
    """Mt, with the floor of CG-0039 Sec.2 [4] and whatever was assumed to get it."""
    ahead = hub.basis.case.open_water
    if given := table.load_fluctuation:
        Mt = least_fluctuation(given, floor=not (ahead and ahead.all_low_cycle_loads_considered))
        warning = (
            f"hub.open_water.load_fluctuation is raised to {Mt:g}, the least that CG-0039 Sec.2 [4] allows "
            "without open_water.all_low_cycle_loads_considered = true."
        )
        return Mt, Findings(warnings=[warning] if Mt > given else [])
    if ahead is None or ahead.tunnel:
        raise hub.basis.error(
            "hub.open_water.load_fluctuation is missing. Add Mt of CG-0039 Sec.2 [4], or an [open_water] table "
            "for running ahead, from which it follows."
        )
    from bladefea.assess.open_water.ahead import ahead_load
    from bladefea.assess.open_water.inputs import read_inputs

    load, behind = ahead_load(hub.basis, read_inputs(hub.basis))
    reason = "from [open_water] (CG-0039 Sec.2 [4])"
    taken = Assumption("hub.open_water.load_fluctuation", float(f"{load.Mt:.4g}"), reason)
    return load.Mt, Findings(assumptions=[taken, *behind.assumptions], warnings=behind.warnings)


def _mean_blade_force(hub: Hub) -> float:
    propeller, blade = hub.basis.case.propeller, hub.basis.blade
    if propeller.thrust_kN is None or propeller.power_kW is None:
        missing = [f"propeller.{key}" for key in ("thrust_kN", "power_kW") if getattr(propeller, key) is None]
        raise hub.basis.error(
            f"[hub.open_water] needs the blade's mean load. Add {' and '.join(missing)}, "
            "or hub.open_water.mean_blade_force_kN."
        )
    D = blade.diameter_mm / 1000
    return rule.mean_blade_force(propeller.thrust_kN, propeller.power_kW, propeller.rpm / 60, D, blade.blades)


def _stresses_MPa(hub: Hub, detail: Detail, cycle: Cycle) -> tuple[float, float]:
    """The nominal amplitude and mean, at the free running pitch."""
    angle = hub.crank_angle(1.0)
    share = 1.0 if detail.place == "rod" else 1 / (hub.basis.blade.blades * rule.axial_share(angle, hub.crank.pin_in))
    amplitude = share * cycle.servo_amplitude_kN + hub.pin_force_kN(cycle.spindle_amplitude_kNm, angle)
    mean = share * cycle.mean_servo_kN
    if detail.place == "wall" and amplitude > mean:
        # The block lifts off this wall and leans on the other.
        amplitude = mean = (amplitude + mean) / 2
    return detail.stress_per_unit * amplitude, detail.stress_per_unit * mean


def _assessed(hub: Hub, detail: Detail, cycles: dict[str, Cycle], required: float) -> Findings:
    amplitudes, means = np.array([_stresses_MPa(hub, detail, cycle) for cycle in cycles.values()]).T
    counts = np.array([cycle.cycles for cycle in cycles.values()])

    def damage(factor: float) -> float:
        return detail.damage(factor * amplitudes, counts, means)

    id = f"hub.{detail.name}_open_water"
    shown = {f"{name}_amplitude_MPa": float(value) for name, value in zip(cycles, amplitudes, strict=True)}
    shown |= {"K_t": detail.K_t, "damage": damage(required)}
    check = at_least(id, f"{_SEC6}; {detail.clause}, [6.2]", safety_factor(damage), required, note=listed(shown))
    shown |= {f"{name}_mean_MPa": float(value) for name, value in zip(cycles, means, strict=True)}
    return Findings([check], results=entry(id, shown | detail.summary()))
