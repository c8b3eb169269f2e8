"""The usual range of every number in a case, or the reason why it has none.

No rule gives these ranges, and they decide nothing. Each is meant to hold odd designs and laboratory rigs, and yet
to span less than the factor of a likely slip in the unit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bladefea.assess.inputs import scales
from bladefea.assess.inputs.numbers import Number
from bladefea.assess.inputs.scales import Scale, Setting, Size, beside, of_diameter


@dataclass(frozen=True)
class Range:
    """The magnitude usually lies from `low` to `high` times the scale. A zero means "none", and is never doubted."""

    low: float
    high: float
    scale: Scale = scales.unscaled


# A range, a function that chooses one, or the reason for having none.
Entry = Range | Callable[[Setting, Number], Range] | str

_COUNT = "a count has no unit"
_RATIO = "a ratio has no unit, and the key's own bounds leave no room for per cent"
_ANGLE = "any angle can be meant"
_SETTING = "a setting of the calculation, which describes no part"
_BOUNDED = "the key's own bounds refuse every other unit"
_GEOMETRY = "the blade's own checks warn of it, for a blade from any source"
_PLACE = "a place can lie anywhere, and the load's fit to the blade is checked"

_D = of_diameter()
_D_MM = of_diameter(per_metre=1000)
# An ice load is a pressure on an area, so it goes with the square of the size.
_ICE_FORCE = Range(3, 2500, of_diameter(2))
_ICE_MOMENT = Range(0.5, 450, of_diameter(3))
_AREA = Range(0.01, 4, of_diameter(2))
_ACCELERATION = Range(0.2, 60)
_STRENGTH = Range(100, 1500)
_FATIGUE_STRENGTH = Range(25, 700)
_SERVO_PRESSURE = Range(16, 400)
_STEERING_PRESSURE = Range(36, 600)
_SHAFT = Range(0.25, 6, scales.shaft_mm)
_SHAFT_DETAIL = Range(0.01, 1.2, scales.shaft_mm)
_SHAFT_CIRCLE = Range(0.4, 10, scales.shaft_mm)
_RATING = Range(0.05, 45, scales.torque_kNm)
_VIBRATION = Range(0.004, 4, scales.torque_kNm)
_HUB_CIRCLE = Range(0.12, 1.3, scales.hub_mm)
_HUB_PART = Range(0.02, 0.5, scales.hub_mm)
_HUB_DETAIL = Range(0.005, 0.2, scales.hub_mm)
_HUB_FILLET = Range(0.0004, 0.08, scales.hub_mm)
_BLADE_THRUST = Range(0.02, 3, scales.thrust_kN)
_GEAR_RATIO = Range(0.05, 40)
_SHIP_LENGTH = Range(4, 150, _D)
# From half a cycle to 24 cycles a revolution of the propeller.
_THRUSTER_MODE = Range(0.5 / 60, 24 / 60, scales.nominal_rpm)

# Tip speeds in m/s. The least falls with the root of the diameter, as a model's does at its ship's Froude number.
_FASTEST_TIP = 70.0
_SLOWEST_TIP = 10.0
_FULL_SIZE_M = 4.0
# Steel has a magnifier of 50 or more, and rubber under 15.
_RUBBER_MAGNIFIER = 20.0


def _rpm(setting: Setting, number: Number) -> Range:
    def tip_at_1_m_s(setting: Setting, number: Number) -> Size | None:
        D = _D(setting, number)
        return D and Size(60 / (math.pi * D.value), f"for the tip speed of a propeller of {D.value:g} m", D.keys)

    slowest = _SLOWEST_TIP * min(math.sqrt((setting.diameter_m or _FULL_SIZE_M) / _FULL_SIZE_M), 1)
    return Range(slowest, _FASTEST_TIP, tip_at_1_m_s)


def _inertia(setting: Setting, number: Number) -> Range:
    if number.table.name.lower() == "propeller":
        # The hub and the entrained water add to the blades' metal.
        return Range(0.7, 6, scales.inertia_kgm2)
    assert setting.case.shaftline is not None
    drives = number.table.name in setting.case.shaftline.engine.masses
    return Range(0.01, 100, scales.inertia_kgm2) if drives else Range(0.0005, 50, scales.inertia_kgm2)


def _stiffness(setting: Setting, number: Number) -> Range:
    line = setting.case.shaftline
    assert line is not None
    spring = number.table
    rubber = (spring.magnifier or math.inf) < _RUBBER_MAGNIFIER or spring.cubic_MNm_rad3 or spring.twist_limit_deg
    if rubber or any(coupling.at == spring.name for coupling in line.coupling):
        return Range(0.05, 2000, scales.stiffness_MNm_rad)
    in_crankshaft = set(spring.between) <= set(line.engine.masses)
    return Range(50 if in_crankshaft else 1, 4e4, scales.stiffness_MNm_rad)


def _gauged_shaft(setting: Setting, number: Number) -> Range:
    """A case for the monitor alone need not tell the torque."""
    return _SHAFT if scales.shaft_mm(setting, number) else Range(3, 1500)


def _allowable(setting: Setting, number: Number) -> Range:
    """The key is that of a load, and ends in its unit."""
    if number.name.endswith("_kN"):
        return _ICE_FORCE
    return _ICE_MOMENT if number.name.endswith("_kNm") else _ACCELERATION


def _each(table: str, **entries: Entry) -> dict[str, Entry]:
    return {f"{table}.{name}": entry for name, entry in entries.items()}


def _all(table: str, entry: Entry, *names: str) -> dict[str, Entry]:
    return _each(table, **dict.fromkeys(names, entry))


# By a number's whole key. An entry for "*.name" serves every key of that name that has none of its own.
RANGES: dict[str, Entry] = {
    "format": _SETTING,
    **_all("*", _STRENGTH, "yield_MPa", "tensile_MPa"),
    **_all("*", _FATIGUE_STRENGTH, "fatigue_strength_MPa", "fatigue_strength_1e7_MPa"),
    **_all("*", _COUNT, "count"),
    **_all("*", _SETTING, "fatigue_blocks"),
    **_all("*", _RATIO, "poisson", "mean_stress_factor", "load_fluctuation", "friction_coefficient", "bolt_factor"),
    **_all("*", _RATIO, "tightening_factor", "stress_concentration"),
    **_each("*", youngs_modulus_GPa=Range(60, 230), speed_ratio=_GEAR_RATIO, ratio=_GEAR_RATIO),
    # The propeller and its blade
    **_all("propeller", _GEOMETRY, "diameter_m", "hub_diameter_m", "blades"),
    **_each(
        "propeller",
        rpm=_rpm,
        ear="it is held against the sections' own area ratio",
        power_kW=Range(0.12, 8, scales.power_kW),
        thrust_kN=Range(0.15, 2, scales.ideal_thrust_kN),
        bollard_thrust_kN=Range(0.2, 2.5, scales.ideal_thrust_kN),
        bollard_pitch_m=Range(0.25, 2, _D),
        bollard_rpm=Range(0.4, 1.3, scales.nominal_rpm),
        shaft_depth_m=Range(0.15, 8, _D),
        ballast_depth_m=Range(0.1, 8, _D),
    ),
    **_all("blade", _GEOMETRY, "pitch_ratio", "thickness_scale"),
    **_each("blade", root_fillet_mm=Range(0.001, 0.12, _D_MM), edge_thickness_mm=Range(0.00005, 0.02, _D_MM)),
    **_all("material", _STRENGTH, "upper_yield_MPa", "upper_tensile_MPa"),
    **_all("material", _RATIO, "size_coefficient", "sn_slope", "scatter_factor", "variable_amplitude_factor"),
    **_each("material", density_kg_m3=Range(2500, 9500)),
    **_each("*", elongation_percent=Range(1, 70), charpy_J=Range(4, 400)),
    **_each("ice", cycles=Range(1e5, 5e9), root_stress_factor=_RATIO),
    **_each("ice", failure_force_kN=Range(10, 4000, of_diameter(2)), failure_torque_kNm=_ICE_MOMENT),
    **_all("mesh", _SETTING, "refine", "layers", "clamp_radius"),
    **_all("edges", _SETTING, "radii", "largest_area_mm2", "density"),
    **_each("edges", limit_MPa=Range(60, 1500)),
    # The user's own loads
    **_all("*", _PLACE, "r_R", "x_c", "thrust_r_R", "origin", "angle_deg"),
    **_all("*", "the stress that the field gives is held against its limit", "ambient", "scale"),
    **_all("*", _SETTING, "max_uncovered_percent"),
    **_each("*", tolerance_mm=Range(0.00005, 0.05, _D_MM), force_kN=Range(0.02, 60, scales.thrust_kN)),
    **_all("load_case", Range(0.001, 60), "pressure_MPa", "patch.pressure_MPa"),
    **_each("load_case", rpm=Range(0.1, 5, scales.nominal_rpm), allowable_MPa=Range(10, 1500)),
    # Open water
    **_all("open_water", _RATIO, "high_cycle_safety", "low_cycle_safety", "tunnel_safety", "wake_variation"),
    **_all("open_water", _RATIO, "load_correction", "astern_torque_ratio"),
    **_each(
        "open_water",
        U1_MPa=Range(20, 300),
        U2=Range(0.02, 0.8),
        speed_kn=Range(1.5, 50),
        inflow_angle_deg=Range(0.5, 30),
        astern_rpm=Range(0.2, 1.3, scales.nominal_rpm),
        submersion_m=Range(0.15, 12, _D),
        water_density_kg_m3=_BOUNDED,
    ),
    # The hub
    **_each("*", roughness_um=Range(0.1, 30), prestress_MPa=Range(0.1, 1, beside("yield_MPa"))),
    **_all("hub", _HUB_DETAIL, "blade_bolts.thread_diameter_mm", "blade_bolts.least_diameter_mm"),
    **_all("hub", _HUB_DETAIL, "dowel_pins.diameter_mm", "carrier.breadth_mm"),
    **_all("hub", _HUB_DETAIL, "cylinder.wall_mm", "cylinder.end_thickness_mm"),
    **_all("hub", _HUB_DETAIL, "cylinder_bolts.least_diameter_mm", "rod.bolts.least_diameter_mm"),
    **_all("hub", _HUB_CIRCLE, "blade_bolts.pitch_circle_mm", "blade_bolts.plane_radius_mm"),
    **_all("hub", _HUB_CIRCLE, "dowel_pins.pitch_circle_mm", "cylinder.diameter_mm"),
    **_all("hub", _HUB_CIRCLE, "carrier.diameter_mm", "carrier.inner_diameter_mm"),
    **_all("hub", _HUB_FILLET, "carrier.fillet_mm", "crank_pin.fillet_mm", "retaining_wall.fillet_mm"),
    **_all("hub", _HUB_FILLET, "rod.fillet.radius_mm", "rod.boring.hole_diameter_mm"),
    **_all("hub", _HUB_PART, "carrier.thickness_mm", "crank.radius_mm", "crank_pin.diameter_mm", "crank_pin.height_mm"),
    **_all("hub", _HUB_PART, "guide_block.breadth_mm", "guide_block.height_mm"),
    **_all("hub", _HUB_PART, "retaining_wall.thickness_mm", "retaining_wall.height_mm"),
    **_all("hub.rod", _HUB_PART, "diameter_mm", "least_diameter_mm", "thread.diameter_mm", "thread.length_mm"),
    **_all("hub.rod", _HUB_PART, "sleeve.diameter_mm", "sleeve.bore_mm", "sleeve.thread_length_mm"),
    **_all("hub.rod", _HUB_PART, "fillet.diameter_mm", "fillet.shoulder_diameter_mm"),
    **_all("hub.rod", _HUB_PART, "boring.diameter_mm", "weld.diameter_mm", "shrink_fit.diameter_mm"),
    **_all("hub.rod.shrink_fit", Range(0.3, 8, beside("diameter_mm")), "length_mm", "cross_head_width_mm"),
    **_all("hub.rod.shrink_fit", Range(1e-4, 5e-3, beside("diameter_mm")), "least_interference_mm"),
    **_all("hub.rod.shrink_fit", Range(1e-4, 5e-3, beside("diameter_mm")), "greatest_interference_mm"),
    **_each("hub.rod", support_distance_mm=Range(0.2, 25, scales.hub_mm)),
    **_each("*", bore_mm=Range(0.02, 1, beside("diameter_mm"))),
    **_all("hub.blade_bolts", Range(0, 1.5, scales.hub_mm), "forward_distances_mm", "backward_distances_mm"),
    **_each("hub.blade_bolts", angles_deg=_ANGLE),
    **_each("hub.carrier", flange_share=Range(0.02, 1), bollard_blade_force_kN=_BLADE_THRUST),
    **_each(
        "hub.crank",
        stop_angle_deg=Range(5, 80),
        ice_angle_deg=Range(1.5, 80),
        zero_pitch_angle_deg=_ANGLE,
        bollard_spindle_torque_kNm=Range(0.002, 1.5, scales.torque_kNm),
    ),
    **_all("hub.servo", Range(0.001, 0.15, of_diameter(2, 1000)), "piston_area_mm2", "larger_piston_area_mm2"),
    **_all("hub.servo", _SERVO_PRESSURE, "design_pressure_bar", "relief_pressure_bar"),
    **_each("hub.cylinder", end_height_mm=Range(0.01, 0.8, beside("diameter_mm")), shape_factor=_RATIO),
    **_each(
        "hub.open_water",
        safety_factor=_RATIO,
        friction_pressure_bar=Range(1, 100),
        greatest_pressure_bar=Range(10, 400),
        mean_pressure_bar=Range(5, 400),
        mean_blade_force_kN=_BLADE_THRUST,
        start_stop_cycles=Range(1e3, 1e7),
        pitch_change_cycles=Range(1e4, 1e9),
        blade_load_cycles=Range(1e4, 1e10),
    ),
    # The shaft line
    **_each(
        "shaftline",
        natural_frequencies_Hz="the lowest is held against the propeller's speed, and the others can be any",
        min_rpm=Range(0.03, 1.3, scales.nominal_rpm),
        barred_rpm=Range(0.03, 1.3, scales.nominal_rpm),
        impact_angles_deg=_BOUNDED,
        steps_per_revolution=_SETTING,
        bearing_spans_m=Range(0.15, 10, _D),
    ),
    **_each("shaftline.mass", inertia_kgm2=_inertia, absorbed_kW=Range(0.002, 2, scales.power_kW)),
    **_each("shaftline.mass", damping_Nms_rad=Range(0, 30, scales.damping_Nms_rad)),
    **_each(
        "shaftline.spring",
        stiffness_MNm_rad=_stiffness,
        damping_Nms_rad=Range(0, 3000, scales.damping_Nms_rad),
        magnifier=Range(1.5, 1000),
        cubic_MNm_rad3=Range(0.02, 1000, beside("stiffness_MNm_rad")),
        quintic_MNm_rad5=Range(0.02, 1e5, beside("stiffness_MNm_rad")),
        twist_limit_deg=Range(1, 90),
        limiter_stiffness_MNm_rad=Range(0.5, 1000, beside("stiffness_MNm_rad")),
        vibratory_torque_kNm=_VIBRATION,
    ),
    **_each("shaftline.gear_mesh", stiffness_MNm_rad=Range(50, 4e4, scales.stiffness_MNm_rad)),
    **_all("shaftline.engine", _BOUNDED, "max_torque_percent", "governor_band_percent"),
    **_all("shaftline.engine", _COUNT, "strokes", "cylinders", "harmonic.order"),
    **_all("shaftline.engine", _ANGLE, "firing_angles_deg", "harmonic.phase_deg"),
    **_all("shaftline.engine", Range(1, 500), "speed_percent", "torque_percent"),
    **_all("shaftline.engine", _SETTING, "governor_reset_s", "speed_filter_s"),
    **_each("shaftline.engine", overload_time_s=Range(0.1, 3600)),
    **_all("shaftline.engine.harmonic", Range(1, 500), "speed_percent", "torque_percent"),
    **_each("shaftline.engine.harmonic", torque_kNm=Range(0.0005, 3, scales.torque_kNm)),
    **_each(
        "shaftline.station",
        inertia_share=_RATIO,
        vibratory_torque_kNm=_VIBRATION,
        peak_torque_kNm=_RATING,
        torque_amplitude_kNm=Range(0.03, 30, scales.torque_kNm),
    ),
    **_all("shaftline.section", _SHAFT, "diameter_mm", "rule_diameter_mm"),
    **_all("shaftline.section", _RATIO, "torsion_notch_factor", "bending_notch_factor", "notch_sensitivity"),
    **_all("shaftline.section", _RATIO, "bending_share", "size_factor", "surface_factor", "open_water_damage"),
    **_each(
        "shaftline.section",
        distance_m=Range(0.005, 40, _D),
        bending_moment_kNm=Range(0.02, 20, scales.torque_kNm),
        sn_points_MPa=Range(5, 600),
    ),
    **_all("shaftline.fit", _STRENGTH, "hub_yield_MPa"),
    **_all("shaftline.fit", Range(12, 500), "pressure_MPa", "max_pressure_MPa"),
    **_each(
        "shaftline.fit",
        diameter_mm=_SHAFT,
        length_mm=Range(0.25, 6, beside("diameter_mm")),
        hub_diameter_mm=Range(1, 8, beside("diameter_mm")),
        permissible_hub_stress_MPa=Range(70, 1200),
    ),
    **_all("shaftline.flange", _SHAFT_DETAIL, "fillet_radius_mm", "bolt_diameter_mm", "fitted_diameter_mm"),
    **_all("shaftline.flange", _SHAFT_DETAIL, "pin_diameter_mm"),
    **_all("shaftline.flange", _SHAFT_CIRCLE, "pitch_circle_mm", "pin_circle_mm"),
    **_all("shaftline.flange", _STRENGTH, "bolt_yield_MPa", "pin_yield_MPa"),
    **_all("shaftline.flange", _COUNT, "bolts", "pins"),
    **_each("shaftline.flange", thickness_mm=Range(0.04, 2, scales.shaft_mm)),
    **_each("shaftline.flange", recess_mm=Range(0.002, 1, beside("thickness_mm"))),
    **_all("shaftline.spline", Range(0.004, 0.3, beside("pitch_diameter_mm")), "flank_height_mm", "tooth_thickness_mm"),
    **_all("shaftline.spline", Range(15, 1000), "allowable_contact_MPa", "allowable_shear_MPa"),
    **_each(
        "shaftline.spline",
        pitch_diameter_mm=_SHAFT,
        length_mm=Range(0.1, 5, beside("pitch_diameter_mm")),
        teeth=_COUNT,
        load_share=_RATIO,
    ),
    **_all("shaftline.gear", Range(0.3, 20), "root_safety", "pitting_safety", "scuffing_safety"),
    **_each("shaftline.gear", pinions=_COUNT),
    **_all("shaftline.clutch", _RATING, "static_torque_kNm", "dynamic_torque_kNm"),
    **_all("shaftline.coupling", _RATING, "max_torque_kNm", "repeated_torque_kNm", "torque_range_kNm"),
    **_each("shaftline.coupling", limiter_torque_kNm=_RATING, vibratory_torque_kNm=Range(0.02, 20, scales.torque_kNm)),
    **_each(
        "shaftline.bearing",
        capacity_kN=_ICE_FORCE,
        dynamic_rating_kN=_ICE_FORCE,
        static_load_kN=Range(0.03, 30, of_diameter(3)),
        equivalent_load_kN=Range(0.01, 10, scales.thrust_kN),
        life_exponent=_BOUNDED,
        life_factor=Range(0.05, 50),
        ice_load_factor=Range(0.05, 10),
    ),
    # The appendages
    **_all("appendages.pod", _AREA, "strut_side_area_m2", "strut_front_area_m2", "pod_side_area_m2"),
    **_all("appendages.pod", _AREA, "pod_front_area_m2", "nozzle_side_area_m2", "nozzle_front_area_m2"),
    **_each("appendages.pod", blade_area_m2=Range(0.1, 1, of_diameter(2)), thrust_bearing_factor=_RATIO),
    **_all("appendages.thruster", Range(0.5, 10), "impact_ahead_m_s", "impact_reversing_m_s", "impact_transverse_m_s"),
    **_all("appendages.thruster", Range(0.5, 10), "ridge_longitudinal_m_s", "ridge_transverse_m_s"),
    **_all("appendages.thruster", Range(0.05, 5, of_diameter(2)), "ridge_front_area_m2", "ridge_side_area_m2"),
    **_each(
        "appendages.thruster",
        end_cap_radius_m=Range(0.03, 0.6, _D),
        body_diameter_m=Range(0.15, 1.2, _D),
        hub_cap_radius_m=Range(0.02, 0.3, _D),
        nozzle_thickness_m=Range(0.015, 0.4, _D),
        nozzle_length_m=Range(0.15, 1.5, _D),
        dynamic_factor=_RATIO,
    ),
    **_each(
        "appendages.thruster.stress",
        force_kN=_ICE_FORCE,
        nominal_MPa=Range(0.01, 4, beside("yield_MPa")),
        local_MPa=Range(0.01, 8, beside("yield_MPa")),
    ),
    **_each("appendages.thruster.component", capacity_kN=Range(20, 5000, of_diameter(2))),
    **_all("appendages.thruster.vibration", _THRUSTER_MODE, "longitudinal_Hz", "transverse_Hz"),
    **_each("appendages.thruster.vibration", margin_percent=Range(2, 50)),
    **_each("appendages.thruster.vibration", half_power_rpm=Range(0.4, 1, scales.nominal_rpm)),
    **_each("appendages.blade_loss", propeller_distance_m=Range(0.05, 3, _D), bearing_height_m=Range(0.3, 4, _D)),
    **_each("*", baltic_force_kN=_ICE_FORCE),
    **_each(
        "appendages.rudder",
        height_m=Range(0.4, 3.5, _D),
        chord_m=Range(0.2, 2.5, _D),
        waterline_height_m=Range(0.3, 5, _D),
        rule_length_m=_SHIP_LENGTH,
        torque_arm_m=Range(0.01, 1.5, _D),
    ),
    **_all("appendages", Range(0.02, 1.5, _D), "ice_horn.length_m", "ice_horn.extension_m", "shaft_bracket.width_m"),
    **_each(
        "appendages.nozzle",
        diameter_m=Range(0.9, 1.8, _D),
        length_m=Range(0.15, 1.5, _D),
        profile_height_m=Range(0.015, 0.4, _D),
    ),
    **_each("appendages.shaft", diameter_m=Range(0.025, 0.4, _D)),
    **_each(
        "appendages.accelerations",
        length_m=_SHIP_LENGTH,
        displacement_t=Range(5, 4000, of_diameter(3)),
        stem_angle_deg=_BOUNDED,
        vertical_force_kN=Range(0.02, 20, beside("displacement_t")),
        bow_force_kN=Range(0.02, 20, beside("displacement_t")),
        friction_angle_deg=Range(1, 30),
    ),
    **_each(
        "appendages.accelerations.equipment",
        x_m=Range(0.05, 150, _D),
        height_m=Range(0.01, 25, _D),
        allowable_m_s2=_ACCELERATION,
    ),
    **_each("appendages.ice_boxes", installed_power_kW=Range(0.1, 60, scales.power_kW)),
    **_each("appendages.ice_boxes", volumes_m3=Range(0.005, 5, of_diameter(3))),
    **_all("appendages.steering", Range(0.2, 200, of_diameter(3)), "open_water_torque_kNm"),
    **_all("appendages.steering", _ICE_MOMENT, "holding_torque_kNm"),
    **_all("appendages.steering", _STEERING_PRESSURE, "working_pressure_bar", "design_pressure_bar"),
    **_all("appendages.steering", _STEERING_PRESSURE, "safety_valve_bar", "fast_relief_pressure_bar"),
    **_all("appendages.steering", Range(1.5, 120), "relief_speed_deg_s", "fast_relief_speed_deg_s"),
    "appendages.allowable": _allowable,
    # Measured torque
    **_all("monitor", _gauged_shaft, "diameter_mm", "section.diameter_mm"),
    **_all("*", "the two lines must meet at a likely stress", "m1", "log_k1", "m2", "log_k2"),
    **_all("*", "any damage can have been done", "prior_damage"),
    **_all("monitor.uncertainty", _RATIO, "inverse", "model", "sn_curve", "miner", "correlation"),
    **_all("monitor", _SETTING, "torque_column", "speed_column", "time_column"),
    **_each("monitor", shear_modulus_GPa=Range(20, 90)),
    **_all("monitor.uncertainty", _SETTING, "samples", "seed"),
    **_each(
        "monitor",
        event_range_kNm=Range(0.005, 5, scales.torque_kNm),
        missing_value_kNm="a logger's mark, which is no torque",
        sample_rate_Hz="the log is held against it",
        hours_per_year=Range(10, 8784),
        rpm=Range(0.1, 1.3, scales.nominal_rpm),
        power_kW=Range(0.02, 8, scales.power_kW),
    ),
}


def entry_of(kind: str) -> Entry | None:
    """The entry for a key such as "shaftline.mass.inertia_kgm2"."""
    return RANGES.get(kind) or RANGES.get(f"*.{kind.rpartition('.')[2]}")
