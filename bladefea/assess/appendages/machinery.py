"""Accelerations on the fastenings of equipment, and ice boxes (UR I3 8 and 10.2)."""

from collections.abc import Callable

from bladefea.assess.appendages.loads import Load, Loads
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Accelerations, Equipment, IceBoxes
from bladefea.case.base import defaults_used
from bladefea.checks import at_least
from bladefea.results.findings import Findings
from bladefea.rules import auxiliaries as rule
from bladefea.working import Working

_SHIP = "appendages.accelerations"


def accelerations(ship: Accelerations) -> Loads:
    work = Working()
    work.given("L", ship.length_m, "m", "the length between perpendiculars", f"{_SHIP}.length_m")
    work.given("Delta", ship.displacement_t, "t", "the displacement", f"{_SHIP}.displacement_t")
    work.given("F_IB", ship.vertical_force_kN, "kN", "the vertical ice force at the bow", f"{_SHIP}.vertical_force_kN")
    work.given("F_i", ship.bow_force_kN, "kN", "the ice force on the bow's shell", f"{_SHIP}.bow_force_kN")
    work.given("gamma", ship.stem_angle_deg, "deg", "the stem angle at the waterline", f"{_SHIP}.stem_angle_deg")
    work.given("phi", ship.friction_angle_deg, "deg", "the friction angle on ice", f"{_SHIP}.friction_angle_deg")
    found = Loads(findings=Findings(assumptions=defaults_used(ship, _SHIP)))
    for number, item in enumerate(ship.equipment, 1):
        found += _accelerations_of(ship, item, number, work.copy())
    return found


def _accelerations_of(ship: Accelerations, item: Equipment, number: int, work: Working) -> Loads:
    F_IB = ship.vertical_force_kN
    mass = ship.displacement_t
    key = f"{_SHIP}.equipment[{number}]"
    work.given("x", item.x_m, "m", "the distance forward of the aft perpendicular", f"{key}.x_m")
    work.given("H", abs(item.height_m), "m", "the distance from the waterline", f"{key}.height_m")
    x_L = item.x_m / ship.length_m

    def load(direction: str, symbol: str, inputs: dict[str, float]) -> Load:
        return Load(
            part="accelerations",
            name=f"accelerations_{number}_{direction}",
            unit="m/s2",
            what=f"{direction} acceleration of {item.name}",
            title=f"{item.name}: {direction} acceleration",
            clause=work[symbol].clause,
            inputs=inputs | {"displacement_t": mass},
            work=work,
            symbol=symbol,
            allowable=item.allowable_m_s2,
        )

    gamma = ship.stem_angle_deg
    phi = ship.friction_angle_deg
    a_l = rule.longitudinal_acceleration(F_IB, mass, gamma, phi, item.height_m, ship.length_m)
    work.step("a_l", "F_IB / Delta * (1.1 * tan(radians(gamma + phi)) + 7 * H / L)", a_l, "m/s2", "UR I3 Eq. 76")
    inputs = {"F_IB_kN": F_IB, "gamma_deg": gamma, "phi_deg": phi, "H_m": abs(item.height_m), "L_m": ship.length_m}
    found = Loads() + load("longitudinal", "a_l", inputs)

    F_X = _position_factor(work, "v", rule.vertical_factor, x_L, ship.icebreaking_astern, "UR I3 8.3")
    work.step("a_v", "2.5 * F_IB / Delta * F_X_v", rule.vertical_acceleration(F_IB, mass, F_X), "m/s2", "UR I3 Eq. 77")
    found += load("vertical", "a_v", {"F_IB_kN": F_IB, "x_L": x_L, "F_X": F_X})

    F_X = _position_factor(work, "t", rule.transverse_factor, x_L, ship.icebreaking_astern, "UR I3 8.4")
    a_t = rule.transverse_acceleration(ship.bow_force_kN, mass, F_X)
    work.step("a_t", "3 * F_i * F_X_t / Delta", a_t, "m/s2", "UR I3 Eq. 78")
    return found + load("transverse", "a_t", {"F_i_kN": ship.bow_force_kN, "x_L": x_L, "F_X": F_X})


def _position_factor(
    work: Working, index: str, factor: Callable[[float, bool], float], x_L: float, astern: bool, clause: str
) -> float:
    """Adds F_X, which is linear from its value at midships to that at the nearer perpendicular."""
    middle = f"F_mid_{index}"
    work.given(middle, factor(0.5, astern), "", "the position factor at midships", clause)
    if x_L > 0.5:
        end = f"F_FP_{index}"
        condition = "x / L > 0.5"
        work.given(end, factor(1, astern), "", "the position factor at the forward perpendicular", clause)
    else:
        end = f"F_AP_{index}"
        condition = "x / L <= 0.5"
        service = "breaks" if astern else "does not break"
        meaning = f"the position factor at the aft perpendicular of a ship that {service} ice astern"
        work.given(end, factor(0, astern), "", meaning, clause)
    formula = f"{middle} + ({end} - {middle}) * abs(2 * x / L - 1)"
    return work.step(f"F_X_{index}", formula, factor(x_L, astern), "", clause, condition=condition)


def ice_boxes(basis: DesignBasis, ice: IceLoads, boxes: IceBoxes) -> Loads:
    power = boxes.installed_power_kW
    if power < (basis.case.propeller.power_kW or 0):
        raise basis.error(
            "appendages.ice_boxes.installed_power_kW is less than propeller.power_kW. Give the whole ship's power."
        )
    clause = "UR I3 10.2"
    work = Working()
    work.given("P", power, "kW", "the ship's installed power", "appendages.ice_boxes.installed_power_kW")
    work.step("V_min", "P / 750", rule.ice_box_volume(power), "m3", clause, remark="the least volume of each box")
    work.given("V", min(boxes.volumes_m3), "m3", "the volume of the smallest box", "appendages.ice_boxes.volumes_m3")
    count = work.given("n", len(boxes.volumes_m3), "", "the number of boxes", "appendages.ice_boxes.volumes_m3")
    name = ice.ice_class.name
    needed = work.given("n_min", rule.ICE_BOXES[name], "", f"the least number of boxes for {name}", clause)
    note = f"the smallest of {count} boxes ({needed} needed); 1 m3 for each 750 kW of {power:g} kW"
    title = "Ice boxes: volume of the smallest"
    checks = [at_least("appendages.ice_box_volume", title, clause, work, "V", "V_min", "other", note=note)]
    # The count is a check only when it fails, since two boxes of two would govern every case with a utilisation of 1.
    if count < needed:
        checks.append(at_least("appendages.ice_box_count", "Ice boxes: number", clause, work, "n", "n_min", "other"))
    volume = Load(
        part="ice_boxes",
        name="ice_boxes_volume",
        unit="m3",
        what="least volume of each ice box",
        title="Ice boxes: least volume of each",
        clause=clause,
        inputs={"installed_power_kW": power},
        work=work,
        symbol="V_min",
        takes_allowable=False,
    )
    return Loads((volume,), Findings(checks=checks))
