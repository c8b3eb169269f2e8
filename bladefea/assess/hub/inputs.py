"""What the [hub] table must agree on with the rest of the case, and the defaults that it leaves."""

import math

from bladefea.assess.basis import DesignBasis
from bladefea.assess.hub.loads import Hub
from bladefea.case.base import defaults_used
from bladefea.case.hub import HubTable
from bladefea.checks import Assumption

CONTROLLABLE_PARTS = (
    "carrier",
    "crank",
    "crank_pin",
    "guide_block",
    "retaining_wall",
    "servo",
    "cylinder",
    "cylinder_bolts",
    "rod",
    "open_water",
)
# A piston area that was rounded up may exceed the bore by this factor.
_ROUNDING = 1.01


def check_inputs(basis: DesignBasis) -> None:
    """Raises InputError before any load is worked out."""
    case = basis.case
    table = case.hub
    assert table is not None
    if not case.propeller.controllable and (parts := [part for part in CONTROLLABLE_PARTS if getattr(table, part)]):
        names = ", ".join(f"[hub.{part}]" for part in parts)
        raise basis.error(f'{names} belong to a controllable pitch, but propeller.pitch_control is "fixed".')
    if case.ice is None and table.open_water is None:
        raise basis.error("[hub] has no loads to be checked for. Add an [ice] table or [hub.open_water].")
    _check_sizes(basis, table)
    if case.ice is not None and (missing := _missing_for_ice(basis, table)):
        raise basis.error("\n  ".join(missing))


def _check_sizes(basis: DesignBasis, table: HubTable) -> None:
    """A diameter that was typed in place of a radius would shorten a lever arm, and so make the load too small."""
    blade = basis.blade
    bolts = table.blade_bolts
    carrier = table.carrier
    hub_mm = blade.hub_diameter_mm
    root_mm = blade.root_r_R * blade.radius_mm
    limits = {
        "blade_bolts.plane_radius_mm": (bolts and bolts.plane_radius_mm, root_mm, "the radius of the blade's root"),
        "blade_bolts.pitch_circle_mm": (bolts and bolts.pitch_circle_mm, hub_mm, "the hub's diameter"),
        "dowel_pins.pitch_circle_mm": (
            table.dowel_pins and table.dowel_pins.pitch_circle_mm,
            hub_mm,
            "the hub's diameter",
        ),
        "carrier.diameter_mm": (carrier and carrier.diameter_mm, hub_mm, "the hub's diameter"),
        "crank.radius_mm": (table.crank and table.crank.radius_mm, hub_mm / 2, "the hub's radius"),
    }
    if bolts:
        span = max((*(bolts.forward_distances_mm or ()), *(bolts.backward_distances_mm or ()), bolts.pitch_circle_mm))
        bound = (carrier.diameter_mm, "hub.carrier.diameter_mm") if carrier else (hub_mm, "the hub's diameter")
        limits["blade_bolts: the span of the bolts"] = (span, *bound)
    for key, (value, limit, what) in limits.items():
        if isinstance(value, float | int) and value > limit:
            raise basis.error(f"hub.{key} is {value:g} mm, which is more than {what} ({limit:g} mm). Check both.")
    if table.retaining_wall and table.crank_pin and table.crank_pin.height_mm > 10 * table.retaining_wall.thickness_mm:
        raise basis.error("hub.retaining_wall.thickness_mm is under a tenth of the crank pin's height. Check both.")
    if table.servo and table.cylinder:
        bore_mm2 = math.pi / 4 * (table.cylinder.diameter_mm - 2 * table.cylinder.wall_mm) ** 2
        if table.servo.piston_area_mm2 > _ROUNDING * bore_mm2:
            raise basis.error(
                f"hub.servo.piston_area_mm2 is {table.servo.piston_area_mm2:g}, which is more than the bore of "
                f"[hub.cylinder] ({bore_mm2:.0f} mm2). Check both."
            )


def _missing_for_ice(basis: DesignBasis, table: HubTable) -> list[str]:
    assert basis.ice is not None
    propeller = basis.case.propeller
    friction = table.friction or basis.ice.rule_set.hub.default_friction
    problems = []
    if friction == "calculated" and (table.dowel_pins or table.crank):
        needed = ("blade_bolts", "carrier") if propeller.controllable else ("blade_bolts",)
        if missing := table.missing(*needed):
            problems.append(f'hub.friction "calculated" needs {missing}. Add that, or set friction = "one-third".')
        elif table.dowel_pins and table.carrier and table.carrier.flange_share is None:
            problems.append(
                "hub.carrier.flange_share is missing, and the dowel pins' friction needs it. Add the blade flange's "
                "share of the radial bearing's height, 0 to 1."
            )
    notched_rod = table.rod and (table.rod.fillet or table.rod.boring)
    if table.crank and table.crank.bollard_spindle_torque_kNm is None and (table.crank_pin or notched_rod):
        problems.append(
            "hub.crank.bollard_spindle_torque_kNm is missing. Add one blade's hydrodynamic spindle torque in ice "
            "(bollard) condition; it gives the mean stress in fatigue."
        )
    if table.carrier and table.carrier.bollard_blade_force_kN is None:
        known = {
            "propeller.thrust_kN": basis.ice.loads.T_bollard_kN is not None,
            "propeller.power_kW": propeller.power_kW,
        }
        if unknown := [key for key, given in known.items() if not given]:
            problems.append(
                f"[hub.carrier] needs the blade's mean load. Add {' and '.join(unknown)}, "
                "or hub.carrier.bollard_blade_force_kN."
            )
    return problems


def friction_warnings(hub: Hub) -> list[str]:
    """Names each coefficient that is given but not used."""
    parts = {"carrier": hub.table.carrier, "blade_bolts": hub.table.blade_bolts}
    return [
        f'hub.{name}.friction_coefficient is not used, since hub.friction is "one-third". '
        'Set it to "calculated" to use it.'
        for name, part in parts.items()
        if part and "friction_coefficient" in part.model_fields_set and not hub.calculated_friction
    ]


def assumed(hub: Hub) -> list[Assumption]:
    """The table's own defaults, where they take part."""
    table = hub.table
    found = []
    if table.crank:
        found += defaults_used(table.crank, "hub.crank")
    if table.rod and table.rod.shrink_fit:
        found += defaults_used(table.rod.shrink_fit, "hub.rod.shrink_fit")
    if table.rod:
        found += defaults_used(table.rod, "hub.rod")
    if hub.ice is None:
        return found
    if table.rod and table.rod.bolts:
        found += defaults_used(table.rod.bolts, "hub.rod.bolts")
    if table.friction is None and (table.dowel_pins or table.crank):
        clause = "CG-0041 Sec.3 [3.3]" if hub.calculated_friction else hub.ur_i3("6.4.3")
        found.append(Assumption("hub.friction", hub.friction, clause))
    if hub.calculated_friction and table.carrier:
        found += defaults_used(table.carrier, "hub.carrier")
    if bolts := table.blade_bolts:
        if hub.calculated_friction and table.dowel_pins:
            found += defaults_used(bolts, "hub.blade_bolts")
        if bolts.angles_deg is None and bolts.forward_distances_mm is None:
            reason = "one of them a whole pitch circle diameter from the tilting line (CG-0041 Sec.3 [5.4.2])"
            found.append(Assumption("hub.blade_bolts.angles_deg", "evenly spaced", reason))
    return found
