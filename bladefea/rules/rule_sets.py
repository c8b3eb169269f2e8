"""What differs between the three rule sets. Other code reads these records, and never asks for a rule set by name."""

from dataclasses import dataclass, replace
from typing import Literal

Rules = Literal["iacs-i3", "dnv-cg-0041", "fsicr-2021"]
FrictionModel = Literal["one-third", "calculated"]


@dataclass(frozen=True)
class BladeRules:
    static_safety: float
    # A clause of the rule set's own. Where it is None, the clause of UR I3 holds.
    static_clause: str | None
    fatigue_clause: str | None
    # The cycles at which the material's fatigue strength is given.
    strength_cycles: Literal["1e7", "1e8"]
    # Whether the equivalent stress of UR I3 Eq. 45 is the default method, and Eq. 43 can waive the calculation.
    equivalent_stress: bool
    # Whether the formula for one slope holds only for the same range of N_ice as the one for two slopes.
    one_slope_has_range: bool
    # Whether the beam formula of UR I3 Eq. 41 may decide on the root in place of FE.
    root_by_formula: bool
    # One factor for scatter and size together, where the rule set has it.
    scatter_and_size_factor: float | None
    # Whether to warn if the blade would fail with the lower fatigue strengths of VTT 2021, Table 6.
    compare_vtt_strength: bool
    # Whether F_ex from a linear FE analysis may go on to the hub and the shaft.
    failure_load_by_fe: bool
    # Where F_ex acts for its spindle torque: by UR I3 Eq. 21, or at a third of the way to the farther edge.
    failure_arm: Literal["equation 21", "one third"]


@dataclass(frozen=True)
class HubRules:
    # The safety factor on the largest ice load. UR I3 asks more of the hub than of the blade, and CG-0041 less.
    ice_safety: float
    # Where that factor stands, with those on fatigue and on the blade failure load.
    safety_clause: str
    default_friction: FrictionModel
    # Whether UR I3 6.4 holds: Eq. 53 without support from the carrier, Eq. 54, and Eq. 56 to 58 for the crank pin.
    ur_i3_parts: bool
    # Whether Q_sex has the factor of 1.3 that UR I3 Eq. 56 prints.
    factor_on_failure_torque: bool


@dataclass(frozen=True)
class YieldSafety:
    """S under the peak torque or the response thrust."""

    plain: float
    notched: float
    propeller_pin: float
    pin: float
    thrust: float


@dataclass(frozen=True)
class FatigueSafety:
    """S at 1e4, 3e6 and 1e9 cycles. The last is None where the rule has one factor for all high cycles."""

    low: float
    knee: float
    end: float | None = None


@dataclass(frozen=True)
class ShaftRules:
    yield_safety: YieldSafety
    # The safety factors of each design S-N curve that has to hold.
    fatigue_safety: tuple[FatigueSafety, ...]
    # Clauses of the rule set's own, for the fatigue check and for the safety factors. None stands for those of UR I3.
    fatigue_clause: str | None
    safety_clause: str | None
    # Excitation cases whose C_q1 does not follow UR I3 Table 10, each with its value for every number of blades.
    own_C_q1: tuple[tuple[int, float], ...]
    # Whether a resonance anywhere in the running range forbids the simple torque, and not only one near the top.
    resonance_in_running_range: bool
    # Whether the frequency domain adds its orders by amplitude to Q_emax, and not by phase to the torque at each speed.
    sum_of_amplitudes: bool
    # Whether the mean ice torque of the frequency domain is that of each speed.
    ice_torque_by_speed: bool
    # Whether the blade failure load is combined with thrust and torque in the shaft.
    combined_blade_failure: bool
    # The safety factor on yield under the design thrust and the largest blade force, for the parts that UR I3 holds
    # against blade failure alone. With None, they have no such check.
    operational_safety: float | None
    keys_permitted: bool
    # The share of an elastic coupling's largest permissible torque that the peak torque may reach.
    coupling_share: float


@dataclass(frozen=True)
class RuleSet:
    name: Rules
    title: str
    # Whether it serves the polar and the Baltic classes alike. The other rule sets serve only their own classes.
    covers_every_class: bool
    blade: BladeRules
    hub: HubRules
    shaft: ShaftRules


UR_I3 = RuleSet(
    name="iacs-i3",
    title="IACS UR I3 Rev.2",
    covers_every_class=False,
    blade=BladeRules(
        static_safety=1.3,  # Eq. 42
        static_clause=None,
        fatigue_clause=None,
        strength_cycles="1e8",
        equivalent_stress=True,
        one_slope_has_range=False,
        root_by_formula=True,
        scatter_and_size_factor=None,
        compare_vtt_strength=False,
        failure_load_by_fe=False,
        failure_arm="equation 21",
    ),
    hub=HubRules(
        ice_safety=1.5,
        safety_clause="UR I3 6.4.1",
        default_friction="one-third",
        ur_i3_parts=True,
        factor_on_failure_torque=True,
    ),
    shaft=ShaftRules(
        yield_safety=YieldSafety(plain=1.5, notched=1.0, propeller_pin=1.3, pin=1.5, thrust=1.0),
        fatigue_safety=(FatigueSafety(1.25, 1.6, 1.8), FatigueSafety(1.5, 1.5)),  # 6.5.2.4 and 6.5.2.3
        fatigue_clause=None,
        safety_clause=None,
        own_C_q1=(),
        resonance_in_running_range=False,
        sum_of_amplitudes=False,
        ice_torque_by_speed=False,
        combined_blade_failure=False,
        operational_safety=None,
        keys_permitted=False,  # 6.5.1.2, 6.5.4.2
        coupling_share=0.8,  # Eq. 69
    ),
)

BALTIC = RuleSet(
    name="fsicr-2021",
    title="Finnish-Swedish Ice Class Rules 2021",
    covers_every_class=False,
    blade=replace(UR_I3.blade, one_slope_has_range=True, scatter_and_size_factor=0.67, compare_vtt_strength=True),
    hub=replace(UR_I3.hub, ice_safety=1.3, safety_clause="FSICR 2021 6.6.3", factor_on_failure_torque=False),
    shaft=replace(
        UR_I3.shaft,
        yield_safety=YieldSafety(plain=1.3, notched=1.3, propeller_pin=1.3, pin=1.3, thrust=1.3),
        fatigue_safety=(FatigueSafety(1.5, 1.5),),
        safety_clause="FSICR 2021 6.6.4",
        own_C_q1=((1, 0.36), (3, 0.25)),  # Table 6-12
        resonance_in_running_range=True,  # 6.5.3.3
        sum_of_amplitudes=True,  # Eq. 6.34
        ice_torque_by_speed=True,  # Eq. 6.34
        combined_blade_failure=True,  # 6.6.4.1
        operational_safety=1.3,  # 6.6.4
        keys_permitted=True,
        coupling_share=1 / 1.3,  # 6.6.4
    ),
)

CG_0041 = RuleSet(
    name="dnv-cg-0041",
    title="DNVGL-CG-0041",
    covers_every_class=True,
    blade=BladeRules(
        static_safety=1.5,
        static_clause="CG-0041 Sec.2 [3]",
        fatigue_clause="CG-0041 Sec.2 [3.2]",
        strength_cycles="1e7",
        equivalent_stress=False,
        one_slope_has_range=False,
        root_by_formula=False,
        scatter_and_size_factor=None,
        compare_vtt_strength=False,
        failure_load_by_fe=True,
        failure_arm="one third",
    ),
    hub=HubRules(
        ice_safety=1.3,
        safety_clause="CG-0041 Sec.3 [2]",
        default_friction="calculated",
        ur_i3_parts=False,
        factor_on_failure_torque=False,
    ),
    shaft=replace(UR_I3.shaft, fatigue_safety=(FatigueSafety(1.25, 1.5),), fatigue_clause="CG-0041 Sec.5 [3]"),
)

RULE_SETS: dict[Rules, RuleSet] = {rule_set.name: rule_set for rule_set in (UR_I3, BALTIC, CG_0041)}


def rule_set_for(chosen: Rules | None, of_class: Rules) -> RuleSet:
    """The rule set that holds for a class, with the one that the case has `chosen`.

    For the shaft line CG-0041 has only a method for fatigue. The design torque and the other criteria stay the class's.
    """
    rule_set = RULE_SETS[chosen or of_class]
    own = rule_set.shaft
    shaft = replace(RULE_SETS[of_class].shaft, fatigue_safety=own.fatigue_safety, fatigue_clause=own.fatigue_clause)
    return replace(rule_set, shaft=shaft)
