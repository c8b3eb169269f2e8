"""The steering gear's holding torque, design pressure and torque relief (UR I3 13)."""

from bladefea.assess.appendages.loads import Load, Loads
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Steering
from bladefea.checks import Check, Kind, at_least, at_most, not_assessed
from bladefea.results.findings import Findings
from bladefea.rules import auxiliaries as rule
from bladefea.working import Working

_TABLE = "appendages.steering"
# A limit that is a product is rounded to so many decimals, so that a value of exactly that product passes.
_DECIMALS = 9


def steering(ice: IceLoads, gear: Steering) -> Loads:
    name = ice.ice_class.name
    found = _holding_torque(name, gear) + Findings(checks=[_design_pressure(gear)])
    speed = rule.RELIEF_SPEED_DEG_S[name]
    found += _relief_speed(
        name, "relief_speed", "torque relief", gear.relief_speed_deg_s, speed, "UR I3 13.3", "UR I3 Table 17"
    )
    if ice.table.icebreaker:
        what = "fast-acting torque relief"
        speed = rule.FAST_RELIEF_SPEED_DEG_S[name]
        found += _relief_speed(
            name, "fast_relief_speed", what, gear.fast_relief_speed_deg_s, speed, "UR I3 13.4", "UR I3 Table 18"
        )
        found += Findings(checks=[_fast_relief_pressure(gear)])
    elif gear.fast_relief_speed_deg_s:
        warning = "The steering gear's fast-acting relief is not checked, since ice.icebreaker is false (UR I3 13.4)."
        found += Findings(warnings=[warning])
    return found


def _holding_torque(ice_class: str, gear: Steering) -> Loads:
    clause = "UR I3 13.2.1"
    work = Working()
    open_water = gear.open_water_torque_kNm
    work.given("Q_open", open_water, "kNm", "the rudder's torque in open water", f"{_TABLE}.open_water_torque_kNm")
    factor = work.given("k", rule.HOLDING_TORQUE_FACTOR[ice_class], "", f"the factor for {ice_class}", clause)
    for_check = work.copy()
    remark = "the holding torque that the rule asks for"
    torque = work.step("Q_min", "k * Q_open", factor * open_water, "kNm", clause, remark=remark)
    for_check.step("Q_min", "k * Q_open", round(torque, _DECIMALS), "kNm", clause, remark=remark)
    load = Load(
        part="steering",
        name="steering_torque",
        unit="kNm",
        what="holding torque of the rudder actuator",
        title="Steering gear: holding torque that the rule asks for",
        clause=clause,
        inputs={"open_water_torque_kNm": open_water, "factor": factor},
        work=work,
        symbol="Q_min",
    )
    value = gear.holding_torque_kNm
    check = _reaches(for_check, "holding_torque", "holding_torque_kNm", "holding torque", "Q", value, clause, "load")
    return Loads((load,), Findings(checks=[check]))


def _design_pressure(gear: Steering) -> Check:
    clause = "UR I3 13.2.2"
    work = Working()
    # The case gives both pressures or neither, so a zero here never reaches a check.
    working_bar = gear.working_pressure_bar or 0.0
    work.given("p_work", working_bar, "bar", "the pressure at the holding torque", f"{_TABLE}.working_pressure_bar")
    least = round(rule.DESIGN_PRESSURE_FACTOR * working_bar, _DECIMALS)
    work.step("p_min", f"{rule.DESIGN_PRESSURE_FACTOR} * p_work", least, "bar", clause)
    value = gear.design_pressure_bar
    return _reaches(work, "design_pressure", "design_pressure_bar", "design pressure", "p", value, clause, "load")


def _relief_speed(
    ice_class: str, name: str, relief: str, value: float | None, least: float, clause: str, table: str
) -> Loads:
    what = f"turning speed for the {relief}"
    work = Working()
    work.given("omega_min", least, "deg/s", f"the least turning speed for {ice_class}", table)
    load = Load(
        part="steering",
        name=f"steering_{name}",
        unit="deg/s",
        what=what,
        title=f"Steering gear: least {what}",
        clause=table,
        inputs={},
        work=work,
        symbol="omega_min",
        takes_allowable=False,
    )
    check = _reaches(work, name, f"{name}_deg_s", what, "omega", value, clause, "other")
    return Loads((load,), Findings(checks=[check]))


def _reaches(
    work: Working, name: str, key: str, what: str, symbol: str, value: float | None, clause: str, kind: Kind
) -> Check:
    """A check that the case's `value` for `key` reaches the step that is called `symbol` with the index "min"."""
    id = f"appendages.steering_{name}"
    title = f"Steering gear: {what}"
    if value is None:
        return not_assessed(id, title, clause, f"the case has no {_TABLE}.{key}")
    limit = f"{symbol}_min"
    work.given(symbol, value, work[limit].unit, f"the gear's {what}", f"{_TABLE}.{key}")
    return at_least(id, title, clause, work, symbol, limit, kind)


def _fast_relief_pressure(gear: Steering) -> Check:
    id = "appendages.steering_fast_relief_pressure"
    title = "Steering gear: pressure in the fast-acting torque relief"
    clause = "UR I3 13.4"
    key = f"{_TABLE}.fast_relief_pressure_bar"
    if gear.fast_relief_pressure_bar is None or gear.safety_valve_bar is None:
        return not_assessed(id, title, clause, f"the case has no {key}")
    work = Working()
    work.given("p", gear.fast_relief_pressure_bar, "bar", "the pressure at the fast turning speed", key)
    work.given("p_valve", gear.safety_valve_bar, "bar", "the safety valves' setting", f"{_TABLE}.safety_valve_bar")
    limit = round(rule.FAST_RELIEF_PRESSURE_FACTOR * gear.safety_valve_bar, _DECIMALS)
    work.step("p_max", f"{rule.FAST_RELIEF_PRESSURE_FACTOR} * p_valve", limit, "bar", clause)
    return at_most(id, title, clause, work, "p", "p_max", "load", note="115% of the safety valves' setting")
