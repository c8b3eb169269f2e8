"""The inputs of [hub] that need approval, as far as the case alone shows them."""

import math
from collections.abc import Iterator

from bladefea.approval import Departure, if_above, if_below
from bladefea.assess.ice import IceLoads
from bladefea.case.hub import Carrier, HubTable
from bladefea.case.schema import Case
from bladefea.geometry.blade import Blade
from bladefea.materials import alloy_family
from bladefea.rules import hub_fatigue, hub_loads, hub_parts
from bladefea.rules.bolts import TIGHTENING_FACTOR

_SEC3 = "CG-0041 Sec.3"
_SEC6 = "CG-0039 Sec.6"


def hub_departures(case: Case, hub: HubTable, blade: Blade, ice: IceLoads | None) -> list[Departure]:
    found = [*_friction(hub, ice), *_bolts(case, hub), *_materials(hub), *_notches(hub), *_cycles(hub)]
    return [*found, *_blade_loads(case, hub, blade, ice)]


def own_tightening(prefix: str, factor: float | None, clause: str) -> list[Departure]:
    """The rule asks for evidence of a factor that no method of tightening gives. Its largest needs none."""
    return if_below(f"{prefix}.tightening_factor", factor, max(TIGHTENING_FACTOR.values()), clause)


def _friction(hub: HubTable, ice: IceLoads | None) -> Iterator[Departure]:
    if hub.rod and (fit := hub.rod.shrink_fit):
        key = "hub.rod.shrink_fit.friction_coefficient"
        yield from if_above(key, fit.friction_coefficient, hub_loads.DRY_FRICTION, f"{_SEC3} [5.8.2]")
    if ice is None:
        return
    usual = ice.rule_set.hub.default_friction
    if hub.friction not in (None, usual):
        clause = "UR I3 6.4.3" if usual == "one-third" else f"{_SEC3} [3.3]"
        yield Departure("hub.friction", str(hub.friction), usual, clause)
    if (hub.friction or usual) != "calculated":
        return
    if carrier := hub.carrier:
        key = "hub.carrier.friction_coefficient"
        yield from if_above(key, carrier.friction_coefficient, hub_loads.BEARING_FRICTION, f"{_SEC3} [3.3.1]")
    if bolts := hub.blade_bolts:
        key = "hub.blade_bolts.friction_coefficient"
        yield from if_above(key, bolts.friction_coefficient, hub_loads.DRY_FRICTION, f"{_SEC3} [3.3.3]")


def _bolts(case: Case, hub: HubTable) -> Iterator[Departure]:
    if bolts := hub.blade_bolts:
        yield from own_tightening("hub.blade_bolts", bolts.tightening_factor, "UR I3 Eq. 54")
        name = case.material.name
        flanges = ("bronze", "steel") if name is None else ("bronze" if alloy_family(name) == "copper" else "steel",)
        factors = [k for (flange, _), k in hub_parts.BLADE_BOLT_FACTOR.items() if flange in flanges]
        # A low factor eases the bolts' stress, and a high one the pre-stress that keeps the joint closed.
        yield from if_below("hub.blade_bolts.bolt_factor", bolts.bolt_factor, min(factors), f"{_SEC3} Table 1")
        yield from if_above("hub.blade_bolts.bolt_factor", bolts.bolt_factor, max(factors), f"{_SEC3} Table 1")
    if hub.cylinder_bolts:
        least = min(hub_parts.CYLINDER_BOLT_FACTOR.values())
        yield from if_below("hub.cylinder_bolts.bolt_factor", hub.cylinder_bolts.bolt_factor, least, f"{_SEC3} [5.3.3]")
    if hub.rod and hub.rod.bolts:
        key = "hub.rod.bolts.bolt_factor"
        yield from if_below(key, hub.rod.bolts.bolt_factor, hub_parts.ROD_BOLT_FACTOR, f"{_SEC3} [5.8.2]")


def _materials(hub: HubTable) -> Iterator[Departure]:
    parts = {"carrier": hub.carrier, "crank_pin": hub.crank_pin, "retaining_wall": hub.retaining_wall, "rod": hub.rod}
    for name, part in parts.items():
        if part is None or (given := part.fatigue_strength_1e7_MPa) is None:
            continue
        key = f"hub.{name}.fatigue_strength_1e7_MPa"
        if isinstance(part, Carrier) and part.seawater:
            yield Departure(key, given, None, "an own material, outside CG-0041 Sec.2 Table 5")
        else:
            share, _ = hub_fatigue.MATERIALS[part.material]
            yield from if_above(key, given, share * part.tensile_MPa, f"{_SEC3} Table 2")
    for name, elastic in {"rod": hub.rod, "rod.shrink_fit": hub.rod and hub.rod.shrink_fit}.items():
        if elastic:
            key = f"hub.{name}.youngs_modulus_GPa"
            yield from if_above(key, elastic.youngs_modulus_GPa, hub_parts.STEEL_MODULUS_GPA, f"{_SEC3} [5.8.2]")


def _notches(hub: HubTable) -> Iterator[Departure]:
    def own(part: str, given: float | None, by_rule: float, clause: str) -> list[Departure]:
        return if_below(f"hub.{part}.stress_concentration", given, by_rule, f"{_SEC3} {clause}")

    if ring := hub.carrier:
        alpha = hub_parts.flat_bar_concentration(ring.breadth_mm, ring.thickness_mm, ring.fillet_mm, ring.notch)
        yield from own("carrier", ring.stress_concentration, alpha, "[5.2.3]")
    if pin := hub.crank_pin:
        alpha = hub_parts.pin_concentration(pin.height_mm, pin.diameter_mm, pin.fillet_mm)
        yield from own("crank_pin", pin.stress_concentration, alpha, "[5.5.3]")
        if (wall := hub.retaining_wall) and wall.stress_concentration:
            alpha = hub_parts.flat_bar_concentration(pin.height_mm, wall.thickness_mm, wall.fillet_mm)
            yield from own("retaining_wall", wall.stress_concentration, alpha, "[5.7.3]")
    if rod := hub.rod:
        for i, fillet in enumerate(rod.fillet, 1):
            alpha = hub_parts.rod_fillet_concentration(
                fillet.shoulder_diameter_mm, fillet.diameter_mm, fillet.radius_mm
            )
            yield from own(f"rod.fillet[{i}]", fillet.stress_concentration, alpha, "[5.8.3]")
        for i, boring in enumerate(rod.boring, 1):
            yield from own(f"rod.boring[{i}]", boring.stress_concentration, hub_parts.BORING_CONCENTRATION, "[5.8.3]")
    if hub.cylinder and hub.cylinder.shape_factor:
        yield Departure("hub.cylinder.shape_factor", hub.cylinder.shape_factor, None, f"{_SEC3} [5.3.2]")


def _cycles(hub: HubTable) -> Iterator[Departure]:
    table = hub.open_water
    if table is None or hub.servo is None:
        return
    design = hub.servo.design_pressure_bar
    greatest = hub_loads.greatest_operating_pressure(design)
    by_rule = {
        "greatest_pressure_bar": (greatest, "[1]"),
        "start_stop_cycles": (hub_loads.start_stop_cycles(table.voyages, table.dynamic_positioning), "[1]"),
        "mean_pressure_bar": (
            hub_loads.mean_operating_pressure(design, table.greatest_pressure_bar or greatest),
            "[2]",
        ),
        "pitch_change_cycles": (hub_loads.pitch_change_cycles(table.load_control, table.dynamic_positioning), "[2]"),
        "blade_load_cycles": (hub_loads.blade_load_cycles(table.load_control), "[3]"),
    }
    for name, (value, clause) in by_rule.items():
        yield from if_below(f"hub.open_water.{name}", getattr(table, name), value, f"{_SEC6} {clause}")


def _blade_loads(case: Case, hub: HubTable, blade: Blade, ice: IceLoads | None) -> Iterator[Departure]:
    propeller = case.propeller

    def own_force(key: str, given: float | None, thrust_kN: float | None, rpm: float) -> list[Departure]:
        if not (thrust_kN and propeller.power_kW):
            return []
        D = blade.diameter_mm / 1000
        force = hub_loads.mean_blade_force(thrust_kN, propeller.power_kW, rpm / 60, D, blade.blades)
        return if_below(key, given, force, f"{_SEC6} [3], from the thrust and the power")

    if hub.open_water:
        key = "hub.open_water.mean_blade_force_kN"
        yield from own_force(key, hub.open_water.mean_blade_force_kN, propeller.thrust_kN, propeller.rpm)
    if ice and hub.carrier:
        key = "hub.carrier.bollard_blade_force_kN"
        rpm = propeller.bollard_rpm or propeller.rpm
        yield from own_force(key, hub.carrier.bollard_blade_force_kN, ice.loads.T_bollard_kN, rpm)
    if ice and (crank := hub.crank) and crank.ice_angle_deg is not None:
        pitch = hub_loads.pitch_angle(float(blade.pitch_mm(0.7)), blade.diameter_mm, hub_loads.STATIC_PITCH)
        angle = max(abs(math.degrees(pitch) + crank.zero_pitch_angle_deg), abs(crank.zero_pitch_angle_deg))
        yield from if_below("hub.crank.ice_angle_deg", abs(crank.ice_angle_deg), angle, f"{_SEC3} [4.1]")
