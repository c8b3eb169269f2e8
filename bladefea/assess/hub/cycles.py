"""The three load cycles of a pitch mechanism in open water (CG-0039 Sec.6)."""

from contextlib import suppress

from bladefea.approval import Departure, if_below
from bladefea.assess.hub.fatigue import mean_blade_force_kN
from bladefea.assess.hub.loads import Hub
from bladefea.assess.hub.values import shared_working
from bladefea.assess.open_water.ahead import ahead_load
from bladefea.assess.open_water.inputs import read_inputs
from bladefea.case.hub import HubOpenWater, Servo
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.results.findings import Findings, Parts
from bladefea.results.hub import Cycle, HubResult
from bladefea.rules import hub_loads as rule
from bladefea.rules.open_water import least_fluctuation
from bladefea.working import Working

SEC6 = "CG-0039 Sec.6"
CYCLES_TITLE = "Load cycles in open water"
_KEY = "hub.open_water"


def load_cycles(hub: Hub, table: HubOpenWater, servo: Servo) -> tuple[dict[str, Cycle], Findings]:
    """The cycles in the order of their clauses. Each has an amplitude of the servo's force or of the torque."""
    work = hub.givens.copy()
    Mt, findings = _load_fluctuation(work, hub, table)
    assumptions: list[Assumption] = []
    half, steady, friction = _servo_forces_kN(work, hub, table, servo, assumptions)
    torque = _torque_amplitude_kNm(work, hub, table, Mt, assumptions)

    def count(number: int, name: str, meaning: str, given: float | None, default: float) -> float:
        if given is not None:
            return work.given(f"n_{number}", given, "", meaning, f"{_KEY}.{name}")
        clause = f"{SEC6} [{number}]"
        assumptions.append(_default(name, default, clause))
        return work.given(f"n_{number}", default, "", meaning, f"{clause}, guidance note")

    starts = rule.start_stop_cycles(table.voyages, table.dynamic_positioning)
    starts = count(1, "start_stop_cycles", "cycle 1: the starts and stops", table.start_stop_cycles, starts)
    changes = rule.pitch_change_cycles(table.load_control, table.dynamic_positioning)
    changes = count(2, "pitch_change_cycles", "cycle 2: the changes of pitch", table.pitch_change_cycles, changes)
    turns = rule.blade_load_cycles(table.load_control)
    turns = count(3, "blade_load_cycles", "cycle 3: the swings of the blade's load", table.blade_load_cycles, turns)
    cycles = {
        "start_stop": Cycle(cycles=starts, mean_servo_kN=half, servo_amplitude_kN=half),
        "pitch_change": Cycle(cycles=changes, mean_servo_kN=steady, servo_amplitude_kN=friction),
        "blade_load": Cycle(cycles=turns, mean_servo_kN=steady, spindle_amplitude_kNm=torque),
    }
    symbols = ("n_1", "n_2", "n_3", "F_mean_1", "F_amp_2", "F_mean_3", "Q_crp_3")
    findings += Findings(assumptions=assumptions, parts=Parts(hub=HubResult(open_water=cycles)))
    return cycles, findings + shared_working("open_water", CYCLES_TITLE, work, *symbols)


def _default(name: str, value: float, reason: str) -> Assumption:
    return Assumption(f"{_KEY}.{name}", value, reason)


def _servo_forces_kN(
    work: Working, hub: Hub, table: HubOpenWater, servo: Servo, assumptions: list[Assumption]
) -> tuple[float, float, float]:
    """Half of the greatest force, the mean force, and the force that overcomes friction."""
    if (area := servo.larger_piston_area_mm2) is None:
        area = work.step("A", "A_servo", servo.piston_area_mm2, "mm2", remark="both sides of the piston are alike")
        assumptions.append(Assumption("hub.servo.larger_piston_area_mm2", area, "both sides of the piston alike"))
    else:
        work.given("A", area, "mm2", "the piston's larger area", "hub.servo.larger_piston_area_mm2")
    greatest, mean = _operating_pressures_bar(work, table, servo.design_pressure_bar, assumptions)
    if max(greatest, mean, table.friction_pressure_bar) > servo.design_pressure_bar:
        raise hub.basis.error("[hub.open_water] has a pressure above hub.servo.design_pressure_bar. Check both.")
    meaning = "the pressure that overcomes friction"
    work.given("p_fr", table.friction_pressure_bar, "bar", meaning, f"{_KEY}.friction_pressure_bar")

    half = rule.servo_force(greatest, area) / 2
    remark = "the amplitude of the servo's force, which goes from zero to its greatest"
    work.step("F_amp_1", "p_max * A / 1e4 / 2", half, "kN", f"{SEC6} [1]", remark=remark)
    work.step("F_mean_1", "F_amp_1", half, "kN", f"{SEC6} [1]")
    friction = rule.servo_force(table.friction_pressure_bar, area)
    work.step("F_amp_2", "p_fr * A / 1e4", friction, "kN", f"{SEC6} [2]")
    steady = work.step("F_mean_2", "p_mean * A / 1e4", rule.servo_force(mean, area), "kN", f"{SEC6} [2]")
    work.step("F_mean_3", "F_mean_2", steady, "kN", f"{SEC6} [3]")
    return half, steady, friction


def _operating_pressures_bar(
    work: Working, table: HubOpenWater, design: float, assumptions: list[Assumption]
) -> tuple[float, float]:
    """The greatest and the mean."""
    formula = "max(0.8 * p_design, p_design - 15)"
    if (mean := table.mean_pressure_bar) is not None:
        work.given("p_mean", mean, "bar", "the mean pressure", f"{_KEY}.mean_pressure_bar")
        formula = "max(0.8 * p_design, p_design - 15, p_mean)"
    meaning = "the greatest pressure in normal operation"
    if (greatest := table.greatest_pressure_bar) is None:
        greatest = max(rule.greatest_operating_pressure(design), mean or 0.0)
        work.step("p_max", formula, greatest, "bar", f"{SEC6} [1]", remark=meaning)
        assumptions.append(_default("greatest_pressure_bar", greatest, f"{SEC6} [1], and no less than the mean"))
    else:
        work.given("p_max", greatest, "bar", meaning, f"{_KEY}.greatest_pressure_bar")
    if mean is None:
        mean = rule.mean_operating_pressure(design, greatest)
        work.step("p_mean", "max(0.5 * p_design, 0.75 * p_max)", mean, "bar", f"{SEC6} [2]", remark="the mean pressure")
        assumptions.append(_default("mean_pressure_bar", mean, f"{SEC6} [2]"))
    return greatest, mean


def _torque_amplitude_kNm(
    work: Working, hub: Hub, table: HubOpenWater, Mt: float, assumptions: list[Assumption]
) -> float:
    if (force := table.mean_blade_force_kN) is None:
        force = _mean_blade_force_kN(work, hub)
        assumptions.append(_default("mean_blade_force_kN", force, "from the thrust and the power, at 0.7R"))
    else:
        work.given("F_blade", force, "kN", "the mean force on one blade", f"{_KEY}.mean_blade_force_kN")
    chord = float(hub.basis.blade.chord_mm(0.6)) / 1000
    work.given("c_06", chord, "m", "the chord at 0.6R", "the blade's sections")
    torque = rule.fluctuating_spindle_torque(Mt, chord, force)
    remark = "the amplitude of one blade's spindle torque"
    return work.step("Q_crp_3", "0.2 * M_t * c_06 * F_blade", torque, "kNm", f"{SEC6} [3]", remark=remark)


def _mean_blade_force_kN(work: Working, hub: Hub) -> float:
    propeller = hub.basis.case.propeller
    if propeller.thrust_kN is None or propeller.power_kW is None:
        missing = [f"propeller.{key}" for key in ("thrust_kN", "power_kW") if getattr(propeller, key) is None]
        raise hub.basis.error(
            f"[hub.open_water] needs the blade's mean load. Add {' and '.join(missing)}, "
            "or hub.open_water.mean_blade_force_kN."
        )
    work.given("T", propeller.thrust_kN, "kN", "the free running thrust", "propeller.thrust_kN")
    work.given("n", propeller.rpm, "rpm", "the propeller's speed", "propeller.rpm")
    return mean_blade_force_kN(work, hub, "F_blade")


def _load_fluctuation(work: Working, hub: Hub, table: HubOpenWater) -> tuple[float, Findings]:
    """Mt, with the floor of CG-0039 Sec.2 [4] and whatever was assumed to get it."""
    ahead = hub.basis.case.open_water
    meaning = "the amplitude of the blade's load over its mean"
    if given := table.load_fluctuation:
        Mt = least_fluctuation(given, floor=not (ahead and ahead.all_low_cycle_loads_considered))
        approval = Findings(needs_approval=_own_fluctuation(hub, Mt))
        if Mt == given:
            return work.given("M_t", Mt, "", meaning, f"{_KEY}.load_fluctuation"), approval
        warning = (
            f"hub.open_water.load_fluctuation is raised to {Mt:g}, the least that CG-0039 Sec.2 [4] allows "
            "without open_water.all_low_cycle_loads_considered = true."
        )
        work.given("M_t", Mt, "", meaning, "the least that CG-0039 Sec.2 [4] allows")
        return Mt, approval + Findings(warnings=[warning])
    if ahead is None or ahead.tunnel:
        raise hub.basis.error(
            "hub.open_water.load_fluctuation is missing. Add Mt of CG-0039 Sec.2 [4], or an [open_water] table "
            "for running ahead, from which it follows."
        )
    load, behind = ahead_load(hub.basis, read_inputs(hub.basis))
    work.given("M_t", load.Mt, "", meaning, "from [open_water], by CG-0039 Sec.2 [4]")
    taken = _default("load_fluctuation", load.Mt, "from [open_water] (CG-0039 Sec.2 [4])")
    return load.Mt, Findings(assumptions=[taken, *behind.assumptions], warnings=behind.warnings)


def _own_fluctuation(hub: Hub, Mt: float) -> list[Departure]:
    """The guideline's Mt is known only from a complete [open_water] table, but is never over 1."""
    key = f"{_KEY}.load_fluctuation"
    clause = "CG-0039 Sec.2 [4]"
    ahead = hub.basis.case.open_water
    if ahead and not ahead.tunnel:
        with suppress(InputError):
            return if_below(key, Mt, ahead_load(hub.basis, read_inputs(hub.basis))[0].Mt, clause)
    return [Departure(key, Mt, None, clause)] if Mt < 1 else []
