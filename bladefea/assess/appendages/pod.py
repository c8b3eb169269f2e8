"""Ice and blade-loss loads on a pod or an azimuthing thruster (CG-0041 Sec.7; UR I3 6.6)."""

import math

import numpy as np

from bladefea.assess.appendages.loads import Loads, load
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import BladeLoss, Pod
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.rules import appendage_loads as rule
from bladefea.rules import ice_pressure
from bladefea.rules.blade_strength import FAILURE_R_R
from bladefea.rules.ice_classes import ICE_CLASSES

_CLAUSE = "CG-0041 Sec.7 [1.2.1]"
_NAMES = {"strut": "strut", "pod": "body", "hub": "hub", "nozzle": "nozzle"}


def pod_loads(basis: DesignBasis, ice: IceLoads, pod: Pod) -> Loads:
    common, notes = _common_factors(basis, ice, pod)

    def force(key: str, what: str, area: float, C1: float, least: float = 0.0) -> Loads:
        factors = {name: common[name] for name in ("C2", "C3", "C4")}
        value = 1000 * ice_pressure.ice_force(common["p0_MPa"], area, common["H_ice_m"], C1=C1, **factors)
        inputs = {"area_m2": area, "C1": C1} | common | ({"largest_part_kN": least} if least else {})
        return load(f"pod_{key}_kN", what, max(value, least), _CLAUSE, inputs)

    hub_area = math.pi / 4 * (basis.blade.hub_diameter_mm / 1000) ** 2
    areas: dict[rule.Direction, dict[rule.PodPart, float]] = {
        "transverse": {"strut": pod.strut_side_area_m2, "pod": pod.pod_side_area_m2},
        "axial": {"strut": pod.strut_front_area_m2, "pod": pod.pod_front_area_m2},
    }
    if pod.nozzle_side_area_m2 and pod.nozzle_front_area_m2:
        areas["transverse"]["nozzle"], areas["axial"]["nozzle"] = pod.nozzle_side_area_m2, pod.nozzle_front_area_m2
    totals = {direction: sum(parts.values()) for direction, parts in areas.items()}
    if pod.pulling:
        areas["axial"]["hub"] = hub_area
        blades = pod.blade_area_m2 or _projected_area_m2(basis.blade)
        # The propeller stands in front of the pod, so the larger of the two counts.
        totals["axial"] += max(hub_area + blades - pod.pod_front_area_m2, 0.0)
        if pod.blade_area_m2 is None:
            reason = "projected from the sections, at their own pitch"
            notes += Findings(assumptions=[Assumption("appendages.pod.blade_area_m2", round(blades, 3), reason)])
    loads = Loads(notes=notes)
    for direction, parts in areas.items():
        single = Loads()
        C1 = {part: rule.location_factor(part, direction, pod.pulling, pod.front) for part in parts}
        for part, area in parts.items():
            single += force(f"{_NAMES[part]}_{direction}", f"{direction} ice force on the {part}", area, C1[part])
        largest = max(quantity.value for quantity in single.quantities.values())
        what = f"{direction} ice force on the whole unit"
        # The hub's C1 holds for the hub's own area alone.
        total_C1 = max(factor for part, factor in C1.items() if part != "hub")
        loads += single + force(f"total_{direction}", what, totals[direction], total_C1, largest)
    if pod.thrust_bearing_factor:
        inputs = {"F_hub_kN": loads.quantities["pod_hub_axial_kN"].value, "factor": pod.thrust_bearing_factor}
        what = "peak load through the thrust bearing to the slewing bearing"
        loads += load("pod_thrust_bearing_kN", what, math.prod(inputs.values()), "CG-0041 Sec.7 [1.2.2]", inputs)
    return loads


def _common_factors(basis: DesignBasis, ice: IceLoads, pod: Pod) -> tuple[dict[str, float], Findings]:
    propeller, row = basis.case.propeller, ice_pressure.pressure_class(ice.ice_class)
    H_ice, D, depth = ICE_CLASSES[row].H_ice, basis.blade.diameter_mm / 1000, propeller.shaft_depth_m
    if propeller.ducted != (pod.nozzle_side_area_m2 is not None):
        raise basis.error(
            "appendages.pod: nozzle_side_area_m2 and nozzle_front_area_m2 are needed when propeller.ducted is true, "
            "and only then."
        )
    if propeller.position == "pulling" and not pod.pulling:
        warnings = ['propeller.position is "pulling", but appendages.pod.pulling is false. Check both.']
    elif pod.pulling and propeller.position != "pulling":
        warnings = ['appendages.pod.pulling is true, so N_ice should come from propeller.position = "pulling".']
    else:
        warnings = []
    if not ice.ice_class.polar and not propeller.azimuthing:
        warnings.append("If the pod turns, set propeller.azimuthing = true: the Baltic rules then raise N_ice.")
    if pod.under_bottom and depth is None:
        raise basis.error("appendages.pod.under_bottom needs propeller.shaft_depth_m. Add it.")
    C2 = rule.submergence_factor(pod.under_bottom, depth or 0.0, H_ice, D)
    if pod.under_bottom and C2 == 1:
        warnings.append(f"The pod's shaft is no deeper than H_ice + D = {H_ice + D:g} m, so C2 stays 1.")
    assumptions = defaults_used(pod, "appendages.pod")
    if not ice.ice_class.polar:
        assumptions.append(Assumption("ice class of the pod loads", row, "CG-0041 Sec.7 Table 1 has no Baltic class"))
    factors = {
        "p0_MPa": ice_pressure.reference_pressure(ice.ice_class),
        "H_ice_m": H_ice,
        "C2": C2,
        "C3": ice_pressure.ship_type_factor(ice.table.icebreaker or pod.ice_management),
        "C4": ice_pressure.C4,
    }
    return factors, Findings(assumptions=assumptions, warnings=warnings)


def _projected_area_m2(blade: Blade) -> float:
    """Of all blades, seen along the shaft. Where they overlap, no more than the whole ring counts."""
    r_R = np.linspace(blade.hub_r_R, 1, 201)
    widths = blade.blades * blade.chord_mm(r_R) * np.cos(blade.pitch_angle(r_R))
    radii = r_R * blade.radius_mm
    return float(np.trapezoid(np.minimum(widths, 2 * np.pi * radii), radii)) / 1e6


def blade_loss(basis: DesignBasis, ice: IceLoads, table: BladeLoss) -> Loads:
    blade, clause = basis.blade, ice.cite("UR I3 6.6")
    if table.bearing_height_m < blade.hub_diameter_mm / 2000:
        raise basis.error("appendages.blade_loss.bearing_height_m is less than the hub's radius. Check it.")
    F, Q = ice["F_ex_kN"], ice["Q_sex_kNm"]
    r, phi = FAILURE_R_R * blade.radius_mm / 1000, float(blade.pitch_angle(blade.root_r_R))
    bending, torque = rule.blade_loss_moments(F, Q, r, phi, table.propeller_distance_m, table.bearing_height_m)
    inputs = {"F_ex_kN": F, "Q_sex_kNm": Q, "r_m": r, "root_pitch_deg": math.degrees(phi)} | table.model_dump()
    source = f"{clause}; F_ex by {ice.quantities['F_ex_kN'].clause}"
    return (
        load("blade_loss_force_kN", "force on the unit as a blade fails", F, source, ice.quantities["F_ex_kN"].inputs)
        + load("blade_loss_bending_kNm", "largest bending moment at the slewing bearing", bending, clause, inputs)
        + load("blade_loss_steering_kNm", "largest torque about the steering axis", torque, clause, inputs)
    )
