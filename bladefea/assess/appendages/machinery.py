"""Fastening accelerations, ice boxes and the steering gear (UR I3 8, 10.2 and 13)."""

from bladefea.assess.appendages.loads import Loads, load
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Accelerations, IceBoxes, Steering
from bladefea.case.base import defaults_used
from bladefea.checks import Check
from bladefea.results.findings import Findings
from bladefea.rules import auxiliaries as rule
from bladefea.untitled import at_least, at_most, not_assessed


def accelerations(ship: Accelerations) -> Loads:
    found = Loads(notes=Findings(assumptions=defaults_used(ship, "appendages.accelerations")))
    L, mass, F_IB, F_i = ship.length_m, ship.displacement_t, ship.vertical_force_kN, ship.bow_force_kN
    gamma, phi = ship.stem_angle_deg, ship.friction_angle_deg
    for i, item in enumerate(ship.equipment, 1):
        x_L = item.x_m / L
        vertical = rule.vertical_factor(x_L, ship.icebreaking_astern)
        transverse = rule.transverse_factor(x_L, ship.icebreaking_astern)
        directions = {
            "longitudinal": (
                rule.longitudinal_acceleration(F_IB, mass, gamma, phi, item.height_m, L),
                {"F_IB_kN": F_IB, "gamma_deg": gamma, "phi_deg": phi, "H_m": abs(item.height_m), "L_m": L},
            ),
            "vertical": (
                rule.vertical_acceleration(F_IB, mass, vertical),
                {"F_IB_kN": F_IB, "x_L": x_L, "F_X": vertical},
            ),
            "transverse": (
                rule.transverse_acceleration(F_i, mass, transverse),
                {"F_i_kN": F_i, "x_L": x_L, "F_X": transverse},
            ),
        }
        for equation, (direction, (value, inputs)) in enumerate(directions.items(), 76):
            key, what = f"accelerations_{i}_{direction}_m_s2", f"{direction} acceleration of {item.name}"
            found += load(
                key, what, value, f"UR I3 Eq. {equation}", inputs | {"displacement_t": mass}, item.allowable_m_s2
            )
    return found


def ice_boxes(basis: DesignBasis, ice: IceLoads, boxes: IceBoxes) -> Loads:
    if boxes.installed_power_kW < (basis.case.propeller.power_kW or 0):
        raise basis.error(
            "appendages.ice_boxes.installed_power_kW is less than propeller.power_kW. Give the whole ship's power."
        )
    clause, least = "UR I3 10.2", rule.ice_box_volume(boxes.installed_power_kW)
    count, needed = len(boxes.volumes_m3), rule.ICE_BOXES[ice.ice_class.name]
    note = f"the smallest of {count} boxes ({needed} needed); 1 m3 for each 750 kW of {boxes.installed_power_kW:g} kW"
    checks = [at_least("appendages.ice_box_volume", clause, min(boxes.volumes_m3), least, "m3", note=note)]
    # A count has no margin to show: two boxes of two would govern every case with a utilisation of 1.
    if count < needed:
        checks.append(at_least("appendages.ice_box_count", clause, count, needed))
    inputs = {"installed_power_kW": boxes.installed_power_kW}
    return load("ice_boxes_volume_m3", "least volume of each ice box", least, clause, inputs) + Findings(checks)


def steering(ice: IceLoads, gear: Steering) -> Loads:
    name = ice.ice_class.name
    inputs = {"open_water_torque_kNm": gear.open_water_torque_kNm, "factor": rule.HOLDING_TORQUE_FACTOR[name]}
    torque, speed = inputs["factor"] * gear.open_water_torque_kNm, rule.RELIEF_SPEED_DEG_S[name]
    found = load("steering_torque_kNm", "holding torque of the rudder actuator", torque, "UR I3 13.2.1", inputs)
    found += load("steering_relief_speed_deg_s", "turning speed for the torque relief", speed, "UR I3 Table 17", {})
    pressure = rule.DESIGN_PRESSURE_FACTOR * (gear.working_pressure_bar or 0.0)
    checks = [
        _reaches(gear, "holding_torque", "kNm", "UR I3 13.2.1", torque),
        _reaches(gear, "design_pressure", "bar", "UR I3 13.2.2", pressure),
        _reaches(gear, "relief_speed", "deg/s", "UR I3 13.3", speed),
    ]
    if ice.table.icebreaker:
        speed, what = rule.FAST_RELIEF_SPEED_DEG_S[name], "turning speed for the fast-acting torque relief"
        found += load("steering_fast_relief_speed_deg_s", what, speed, "UR I3 Table 18", {})
        checks += [_reaches(gear, "fast_relief_speed", "deg/s", "UR I3 13.4", speed), _fast_relief_pressure(gear)]
    elif gear.fast_relief_speed_deg_s:
        warning = "The steering gear's fast-acting relief is not checked, since ice.icebreaker is false (UR I3 13.4)."
        found += Findings(warnings=[warning])
    return found + Findings(checks)


def _reaches(gear: Steering, name: str, unit: str, clause: str, least: float) -> Check:
    id, key = f"appendages.steering_{name}", f"{name}_{unit.replace('/', '_')}"
    if (value := getattr(gear, key)) is None:
        return not_assessed(id, clause, f"the case has no appendages.steering.{key}")
    return at_least(id, clause, value, round(least, 9), unit)


def _fast_relief_pressure(gear: Steering) -> Check:
    id, clause = "appendages.steering_fast_relief_pressure", "UR I3 13.4"
    if gear.fast_relief_pressure_bar is None or gear.safety_valve_bar is None:
        return not_assessed(id, clause, "the case has no appendages.steering.fast_relief_pressure_bar")
    # Rounded, so that exactly 115% passes.
    limit = round(rule.FAST_RELIEF_PRESSURE_FACTOR * gear.safety_valve_bar, 9)
    return at_most(id, clause, gear.fast_relief_pressure_bar, limit, "bar", note="115% of the safety valves' setting")
