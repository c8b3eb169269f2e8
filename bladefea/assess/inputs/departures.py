"""The inputs that need approval, as far as the case and its rule loads show them.

A group adds those whose rule value only it works out, by `Findings(needs_approval=...)`. A fact of the ship or of a
drawing is no departure, and nor is a required input for which the rules give no value.
"""

from collections.abc import Iterator

from bladefea.approval import Departure, if_above, if_below
from bladefea.assess.ice import IceLoads
from bladefea.assess.inputs.hub_departures import hub_departures, own_tightening
from bladefea.assess.inputs.plausibility import EAR_TOLERANCE
from bladefea.case.schema import Case
from bladefea.case.shaftline import ShaftlineTable
from bladefea.geometry.blade import Blade
from bladefea.geometry.properties import expanded_area_ratio
from bladefea.materials import PROTECTED_FATIGUE_STRENGTH_MPA, Material, material
from bladefea.rules import blade_strength, ice_loads, open_water, shaft_loads
from bladefea.rules.auxiliaries import ICE_FRICTION_ANGLE_DEG
from bladefea.rules.rule_sets import BALTIC

_LEAST_STRENGTHS = "VTT 2021 Table 6"
_YIELD = "the yield strength, beyond which no linear result holds"


def departures(case: Case, blade: Blade | None, alloy: Material | None, ice: IceLoads | None) -> list[Departure]:
    if blade is None or alloy is None:
        assert ice and case.shaftline and case.propeller.blades
        of_line = _shaft_line(case, case.shaftline, case.propeller.blades, ice)
        return [*_running(case, ice), *_unconfirmed_failure_load(ice), *_guideline(case, ice), *of_line]
    found = [*_strengths(case, alloy, ice), *_limits(case, alloy), *_open_water(case)]
    if ice:
        found += [
            *_fatigue_strength(case, ice),
            *_fatigue_factors(case, ice),
            *_running(case, ice),
            *_loads(case, blade, ice),
            *_guideline(case, ice),
        ]
    if case.hub:
        found += hub_departures(case, case.hub, blade, ice)
    if case.shaftline and ice:
        found += _shaft_line(case, case.shaftline, blade.blades, ice)
    if case.appendages and (ship := case.appendages.accelerations):
        key = "appendages.accelerations.friction_angle_deg"
        found += if_below(key, ship.friction_angle_deg, ICE_FRICTION_ANGLE_DEG, "UR I3 8.4")
    return found


def _strengths(case: Case, alloy: Material, ice: IceLoads | None) -> Iterator[Departure]:
    table = case.material
    # A weaker blade fails under a lower load, which is the design load of the parts behind it.
    parts_behind = ice and (case.hub or case.shaftline or (case.appendages and case.appendages.blade_loss))
    for name in ("yield_MPa", "tensile_MPa"):
        key = f"material.{name}"
        given = getattr(table, name)
        if table.name is None:
            yield Departure(key, given, None, f"an own material, outside {_LEAST_STRENGTHS}")
            continue
        least = getattr(material(table.name), name)
        yield from if_above(key, given, least, _LEAST_STRENGTHS)
        if parts_behind:
            yield from if_below(key, given, least, f"{_LEAST_STRENGTHS}; it lowers F_ex on the parts behind the blade")
    if parts_behind and ice and ice.table.failure_load != "formula":
        clause = "CG-0041 Sec.2 [4.3]"
        yield from if_below("material.upper_yield_MPa", table.upper_yield_MPa, alloy.yield_MPa, clause)
        yield from if_below("material.upper_tensile_MPa", table.upper_tensile_MPa, alloy.tensile_MPa, clause)
        if ice.table.failure_load == "fe":
            yield Departure("ice.failure_load", "fe", "formula", clause)


def _fatigue_strength(case: Case, ice: IceLoads) -> Iterator[Departure]:
    table = case.material
    at_1e7 = ice.rule_set.blade.strength_cycles == "1e7"
    name = "fatigue_strength_1e7_MPa" if at_1e7 else "fatigue_strength_MPa"
    clause = "CG-0041 Sec.2 Table 5" if at_1e7 else "UR I3 Table 15"
    given = getattr(table, name)
    if table.name is None:
        yield Departure(f"material.{name}", given, None, f"an own material, outside {clause}")
        return
    standard = material(table.name)
    yield from if_above(f"material.{name}", given, getattr(standard, name), clause)
    if table.galvanic_protection and table.name in PROTECTED_FATIGUE_STRENGTH_MPA and not at_1e7 and given is None:
        yield Departure("material.galvanic_protection", True, False, "UR I3 Table 15, footnote")
    if ice.rule_set.blade.scatter_and_size_factor is None or table.scatter_factor:
        key = "material.size_coefficient"
        yield from if_below(key, table.size_coefficient, standard.size_coefficient, "UR I3 Table 15")


def _fatigue_factors(case: Case, ice: IceLoads) -> Iterator[Departure]:
    table = case.material
    rules = ice.rule_set.blade
    clause = ice.ur_i3("6.3.3.3")
    first, second = blade_strength.SLOPES
    # One slope gives more strength than the rule's two if it is steeper before the point that it passes through, or
    # flatter beyond it.
    at_1e7 = rules.strength_cycles == "1e7"
    slope_clause = "CG-0041 Sec.2 [3.1]" if at_1e7 else ice.ur_i3("6.3.3.1")
    yield from if_below("material.sn_slope", table.sn_slope, first, slope_clause)
    yield from if_above("material.sn_slope", table.sn_slope, first if at_1e7 else second, slope_clause)
    if not at_1e7:
        scatter = rules.scatter_and_size_factor or blade_strength.SCATTER_FACTOR
        yield from if_above("material.scatter_factor", table.scatter_factor, scatter, clause)
        usual = blade_strength.VARIABLE_AMPLITUDE_FACTOR
        yield from if_above("material.variable_amplitude_factor", table.variable_amplitude_factor, usual, clause)
    usual = blade_strength.MEAN_STRESS_FACTOR
    yield from if_above("material.mean_stress_factor", table.mean_stress_factor, usual, clause)
    if case.mean_stress:
        radius = case.mean_stress.thrust_r_R
        yield from if_below("mean_stress.thrust_r_R", radius, open_water.RESULTANT_R, "CG-0039 Sec.1 [1.1]")


def _running(case: Case, ice: IceLoads) -> Iterator[Departure]:
    """The inputs of the loads that need no blade."""
    propeller = case.propeller
    table = ice.table
    loads = ice.known_loads
    if propeller.thrust_kN:
        thrust = ice_loads.bollard_thrust(
            propeller.thrust_kN, propeller.controllable, propeller.ducted, propeller.drive
        )
        yield from if_below("propeller.bollard_thrust_kN", propeller.bollard_thrust_kN, thrust, ice.ur_i3("Table 7"))
    rpm = ice_loads.bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)
    yield from if_below("propeller.bollard_rpm", propeller.bollard_rpm, rpm, ice.ur_i3("Table 8"))
    if loads.N_ice_rule is not None:
        yield from if_below("ice.cycles", table.cycles, loads.N_ice_rule, ice.ur_i3("Eq. 17"))
    # With the case's own cycles, the reading still sets the number that those are held against.
    if table.immersion == "as-printed" and ice.ice_class.polar and loads.N_ice != loads.N_ice_corrected:
        clause = f"{ice.ur_i3('Eq. 18')}, read as FSICR 2021 Eq. 6.16"
        yield Departure("ice.immersion", "as-printed", "corrected", clause)


def _unconfirmed_failure_load(ice: IceLoads) -> Iterator[Departure]:
    if force := ice.table.failure_force_kN:
        yield Departure("ice.failure_force_kN", force, None, f"{ice.ur_i3('Eq. 19')}, which needs the blade")


def _loads(case: Case, blade: Blade, ice: IceLoads) -> Iterator[Departure]:
    propeller = case.propeller
    table = ice.table
    loads = ice.loads
    ear = expanded_area_ratio(blade)
    if propeller.ear and propeller.ear < (1 - EAR_TOLERANCE) * ear:
        yield Departure("propeller.ear", propeller.ear, ear, "the sections' own area ratio")
    pitch_m = (ice_loads.BOLLARD_PITCH if propeller.controllable else 1) * float(blade.pitch_mm(0.7)) / 1000
    yield from if_below("propeller.bollard_pitch_m", propeller.bollard_pitch_m, pitch_m, ice.ur_i3("5.6.1"))
    yield from if_below("ice.failure_force_kN", table.failure_force_kN, loads.F_ex_kN, ice.ur_i3("Eq. 19"))
    # The formula's torque goes with the force, so the case's own force sets the torque that it is held against.
    arm_m = loads.Q_sex_kNm / loads.F_ex_kN
    clause = ice.quantities["Q_sex_kNm"].clause
    if not ice.ice_class.polar:
        edges = ice.quantities["Q_sex_kNm"].inputs
        arm_m = ice_loads.failure_spindle_arm(edges["c_LE08_m"], edges["c_TE08_m"], propeller.ear or ear, blade.blades)
        clause = ice.ur_i3("Eq. 20, 21")
    torque = arm_m * (table.failure_force_kN or loads.F_ex_kN)
    yield from if_below("ice.failure_torque_kNm", table.failure_torque_kNm, torque, clause)
    if ice.advised_cases and not ice.ice_class.polar:
        # The Baltic rules ask for load case 5 of a fixed pitch, and name no exception for one that never reverses.
        yield Departure("propeller.reversing", False, True, ice.ur_i3("5.3.6" if propeller.ducted else "5.3.3"))
    if table.pressure_direction != "normal":
        yield Departure("ice.pressure_direction", table.pressure_direction, "normal", "CG-0041 Sec.2 [2.4]")
    largest = type(case.edges).model_fields["largest_area_mm2"].default
    if case.edges.required:
        yield from if_below("edges.largest_area_mm2", case.edges.largest_area_mm2, largest, "the default patch")


def _guideline(case: Case, ice: IceLoads) -> Iterator[Departure]:
    """What CG-0041 puts in place of the Baltic text. A key is listed only once, so one entry names it all."""
    if ice.ice_class.polar or ice.rule_set.name == BALTIC.name:
        return
    replaced = []
    if not case.shaft_alone:
        replaced.append("Eq. 6.43: the blade has the guideline's fatigue strength and factors")
    takes_torque = (case.hub and (case.hub.dowel_pins or case.hub.crank)) or (
        case.appendages and case.appendages.blade_loss
    )
    if takes_torque and not ice.table.failure_torque_kNm:
        replaced.append("Eq. 6.36: Q_sex has an arm of a third of the way to the farther edge")
    if case.shaftline and any(section.sn_points_MPa is None for section in case.shaftline.section):
        used, asked = (rules.shaft.fatigue_safety[0].low for rules in (ice.rule_set, BALTIC))
        replaced.append(f"6.6.4: a shaft's low-cycle fatigue has a factor of {used:g}, not {asked:g}")
    if replaced:
        yield Departure("ice.rules", ice.rule_set.name, BALTIC.name, f"FSICR 2021 {'; '.join(replaced)}")


def _limits(case: Case, alloy: Material) -> Iterator[Departure]:
    yield from if_above("edges.limit_MPa", case.edges.limit_MPa, alloy.yield_MPa, _YIELD)
    for table in case.load_case:
        yield from if_above(f"load_case.{table.name}.allowable_MPa", table.allowable_MPa, alloy.yield_MPa, _YIELD)


def _open_water(case: Case) -> Iterator[Departure]:
    if (table := case.open_water) is None:
        return
    key = "open_water.wake_variation"
    yield from if_below(key, table.wake_variation, open_water.WAKE_VARIATION, "CG-0039 Sec.2 [4.1]")
    # The formula needs the ship's speed, which a case with its own Mt does not give. It never gives more than 1.
    if table.load_fluctuation and table.load_fluctuation < 1:
        yield Departure("open_water.load_fluctuation", table.load_fluctuation, None, "CG-0039 Sec.2 [4]")
    if table.all_low_cycle_loads_considered:
        yield Departure("open_water.all_low_cycle_loads_considered", True, False, "CG-0039 Sec.2 [4]")
    if table.stainless and case.material.name is None:
        yield Departure("open_water.stainless", True, False, "CG-0039 Sec.2 [3]")
    for name, clause in (("astern_torque_ratio", "CG-0039 Sec.3 [2.3]"), ("water_density_kg_m3", "CG-0039 Sec.1 [2]")):
        yield from if_below(f"open_water.{name}", getattr(table, name), type(table).model_fields[name].default, clause)


def _shaft_line(case: Case, table: ShaftlineTable, blades: int, ice: IceLoads) -> Iterator[Departure]:
    propeller = case.propeller
    engine = table.engine
    if share := shaft_loads.engine_torque_share(propeller.drive or "electric", propeller.controllable):
        key = "shaftline.engine.max_torque_percent"
        yield from if_below(key, engine.max_torque_percent, 100 * share, ice.ur_i3("Table 11"))
    if table.impact_angles_deg and blades not in shaft_loads.IMPACT_ANGLES:
        yield Departure("shaftline.impact_angles_deg", _listed(table.impact_angles_deg), None, ice.ur_i3("Table 9"))
    if table.barred_rpm and engine.harmonic:
        barred = "; ".join(f"{low:g} to {high:g}" for low, high in table.barred_rpm)
        yield Departure("shaftline.barred_rpm", barred, None, ice.ur_i3("6.5.2.3"))
    for i, mass in enumerate(table.mass, 1):
        if mass.name.lower() == "propeller":
            clause = "CG-0041 Sec.4 [2.3]; it adds to the damping of the torque curve"
            yield from if_above(f"shaftline.mass[{i}].damping_Nms_rad", mass.damping_Nms_rad, 0, clause)
    for i, section in enumerate(table.section, 1):
        key = f"shaftline.section[{i}]"
        if section.sn_points_MPa:
            yield Departure(f"{key}.sn_points_MPa", _listed(section.sn_points_MPa), None, "UR I3 6.5.2.4")
        elif max(section.torsion_notch_factor, section.bending_notch_factor or 1) > 1:
            yield from if_below(f"{key}.notch_sensitivity", section.notch_sensitivity, 1, "UR I3 6.5.2.4")
        if section.kind == "propeller":
            yield from if_below(f"{key}.bending_share", section.bending_share, 1, "UR I3 6.5.2.1")
    for i, flange in enumerate(table.flange, 1):
        yield from own_tightening(f"shaftline.flange[{i}]", flange.tightening_factor, "UR I3 Eq. 64")
    for i, bearing in enumerate(table.bearing, 1):
        key = f"shaftline.bearing[{i}]"
        yield from if_above(f"{key}.life_factor", bearing.life_factor, 1, "UR I3 6.5.8, the basic rating life")
        yield from if_below(f"{key}.ice_load_factor", bearing.ice_load_factor, 1, "UR I3 6.5.8, the whole ice load")


def _listed(values: tuple[float, ...]) -> str:
    return ", ".join(f"{value:g}" for value in values)
