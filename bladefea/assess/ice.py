"""The design class of a propeller, its rule loads and its load cases."""

from dataclasses import dataclass, replace
from functools import cached_property

from bladefea.assess import propeller_loads
from bladefea.assess.propeller_loads import Propeller
from bladefea.case.base import defaults_used
from bladefea.case.propeller import IceTable, PropellerTable
from bladefea.checks import Assumption, Quantity
from bladefea.geometry.blade import Blade
from bladefea.materials import Material
from bladefea.results.findings import Findings, Parts
from bladefea.results.loads import Ice, Loads, LoadTrace
from bladefea.rules.ice_classes import ICE_CLASSES, LEAST_TIP_DEPTH_M, IceClass
from bladefea.rules.load_cases import RuleLoadCase, load_cases, trailing_edge_loaded
from bladefea.rules.rule_sets import RULE_SETS, RuleSet


@dataclass(frozen=True, eq=False)
class IceLoads:
    """The rule loads of one ice class. `quantities` holds each of `loads` with its clause and its working.

    `ice_class` is the class that the propeller is designed to, which for IB and IC can be IA.
    """

    ice_class: IceClass
    rule_set: RuleSet
    table: IceTable
    cases: tuple[RuleLoadCase, ...]
    quantities: dict[str, Quantity]
    notes: Findings

    @cached_property
    def loads(self) -> Loads:
        return Loads.model_validate({key: quantity.value for key, quantity in self.quantities.items()})

    def ur_i3(self, clause: str) -> str:
        return self.ice_class.ur_i3(clause)

    def with_quantities(self, more: dict[str, Quantity]) -> "IceLoads":
        return replace(self, quantities=self.quantities | more)

    @property
    def findings(self) -> Findings:
        ice = Ice(class_=self.table.ice_class, designed_as=self.ice_class.name, rules=self.rule_set.name)
        traces = {key: LoadTrace.of(quantity) for key, quantity in self.quantities.items()}
        return self.notes + Findings(parts=Parts(ice=ice, loads=self.loads, load_trace=traces))


def ice_loads(particulars: PropellerTable, table: IceTable, blade: Blade, material: Material, ear: float) -> IceLoads:
    ice, notes = _design_class(particulars, table, blade)
    rule_set = RULE_SETS[table.rules or ice.own_rules]
    propeller = Propeller(ice, rule_set, particulars, table, blade, ear)
    F_b = propeller_loads.backward_force(propeller)
    F_f = propeller_loads.forward_force(propeller)
    trailing = trailing_edge_loaded(ice.polar, particulars.reversing, particulars.controllable)
    cases = load_cases(F_b.value, F_f.value, particulars.ducted, trailing)
    cycles, cycle_assumptions = propeller_loads.cycles(propeller)
    shaft_loads, shaft_assumptions = propeller_loads.shaft_loads(propeller, F_b.value, F_f.value)
    F_ex = propeller_loads.failure_load(propeller, material)
    quantities = {
        "F_b_kN": F_b,
        "F_f_kN": F_f,
        **cycles,
        **shaft_loads,
        "Q_smax_kNm": propeller_loads.spindle_torque(propeller, cases, max(F_b.value, F_f.value)),
        "F_ex_kN": F_ex,
        "Q_sex_kNm": propeller_loads.failure_spindle_torque(propeller, F_ex, "Spindle torque at blade failure"),
    }

    assumptions = [] if table.rules else [Assumption("ice.rules", rule_set.name, f"the rules of {table.ice_class}")]
    if not ice.polar:
        reason = "a clause of UR I3 is named only where chapter 6 of the Baltic rules gives no formula or value"
        assumptions.append(Assumption("gaps in the Baltic rules", "filled from UR I3 Rev.2", reason))
    assumptions += cycle_assumptions + shaft_assumptions + defaults_used(table, "ice", "pressure_direction")
    if particulars.reversing and not trailing:
        assumptions.append(Assumption("load case 5", "left out", "the Baltic rules ask for it only with a fixed pitch"))
    warnings = []
    if table.cycles is not None and table.cycles < cycles["N_ice_rule"].value:
        warnings.append(
            f"ice.cycles is {table.cycles:.3g}, fewer than the {cycles['N_ice_rule'].value:.3g} that the rules give. "
            "Every fatigue check in ice rests on it, and needs the society's agreement."
        )
    notes += Findings(assumptions=assumptions, warnings=warnings)
    return IceLoads(ice, rule_set, table, cases, quantities, notes)


def _design_class(propeller: PropellerTable, table: IceTable, blade: Blade) -> tuple[IceClass, Findings]:
    ice = ICE_CLASSES[table.ice_class]
    radius_m = blade.radius_mm / 1000
    depth = propeller.shaft_depth_m
    warnings = []
    if table.icebreaker and not ice.polar:
        warnings.append("The Baltic rules have no icebreaker factors, so ice.icebreaker leaves F_b and N_ice alone.")
    if ice.polar and depth is not None and depth < radius_m:
        warnings.append("propeller.shaft_depth_m is less than the radius; UR I3 2.2.4 asks for full submersion.")
    if least := LEAST_TIP_DEPTH_M.get(ice.name):
        if depth is None:
            warnings.append(
                f"{ice.name} must be designed as IA if, in ballast, the propeller's top is less than {least} m "
                "under the surface. It is taken to be deeper; give propeller.shaft_depth_m to have that checked."
            )
        elif depth - radius_m < least - 1e-9:
            warnings.append(
                f"The propeller's top is {depth - radius_m:.2f} m under the surface, less than {least} m, "
                f"so {ice.name} is designed as IA."
            )
            ice = ICE_CLASSES["IA"]
    assumptions = defaults_used(table, "ice", "icebreaker") if ice.polar else []
    return ice, Findings(assumptions=assumptions, warnings=warnings)
