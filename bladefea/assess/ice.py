"""The design class of a propeller, its rule loads and its load cases."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from bladefea.assess import propeller_loads
from bladefea.assess.propeller_loads import MainSize, Propeller
from bladefea.case.base import defaults_used
from bladefea.case.propeller import IceTable, PropellerTable
from bladefea.case.schema import Case
from bladefea.checks import Assumption, Check, Quantity, not_assessed
from bladefea.geometry.blade import Blade
from bladefea.materials import Material
from bladefea.results.findings import Findings, Parts
from bladefea.results.loads import Ice, Loads, LoadTrace
from bladefea.rules.ice_classes import ICE_CLASSES, LEAST_TIP_DEPTH_M, IceClass
from bladefea.rules.ice_loads import Position
from bladefea.rules.load_cases import RuleLoadCase, load_cases, trailing_edge_loaded
from bladefea.rules.rule_sets import RuleSet, rule_set_for

# A reported default has at least four figures, so one that is typed back lies this near to it.
_ROUNDING = 5e-4
_BALLAST_DEPTH = "propeller.ballast_depth"


class BladeLoads(Loads):
    """The loads of a case that has a blade."""

    Q_smax_kNm: float
    F_ex_kN: float
    Q_sex_kNm: float


@dataclass(frozen=True, eq=False)
class IceLoads:
    """The rule loads of one ice class. `quantities` holds each of `loads` with its clause and its working.

    `ice_class` is the class that the propeller is designed to, which for IB and IC can be IA. `position` is the one
    that gives k1. `open_checks` are the conditions of these loads that the case gives no data for.
    `advised_cases` are solved and shown beside `cases`, but decide nothing.
    """

    ice_class: IceClass
    rule_set: RuleSet
    table: IceTable
    cases: tuple[RuleLoadCase, ...]
    quantities: dict[str, Quantity]
    notes: Findings
    position: Position
    open_checks: tuple[Check, ...]
    advised_cases: tuple[RuleLoadCase, ...]

    @cached_property
    def loads(self) -> BladeLoads:
        return BladeLoads.model_validate(dict(self.known_loads))

    @cached_property
    def known_loads(self) -> Loads:
        """As `loads`, for code that also runs without a blade."""
        return Loads.model_validate({key: quantity.value for key, quantity in self.quantities.items()})

    @property
    def shown_cases(self) -> tuple[RuleLoadCase, ...]:
        return self.cases + self.advised_cases

    @property
    def ballast_depth_unknown(self) -> bool:
        """Whether the class is IB or IC, and may yet have to be designed as IA."""
        return any(check.id == _BALLAST_DEPTH for check in self.open_checks)

    @property
    def root_by_formula(self) -> bool:
        """Whether the beam formula decides on the static strength inside 0.5R."""
        return self.table.root_stress == "formula"

    def ur_i3(self, clause: str) -> str:
        return self.ice_class.ur_i3(clause)

    def with_quantities(self, more: dict[str, Quantity]) -> "IceLoads":
        return replace(self, quantities=self.quantities | more)

    @property
    def with_given_failure(self) -> "IceLoads":
        """With the case's own F_ex and Q_sex in place of the formulas', as far as it gives them."""
        keys = {"F_ex_kN": "F_ex_given_kN", "Q_sex_kNm": "Q_sex_given_kNm"}
        return self.with_quantities({key: self.quantities[own] for key, own in keys.items() if own in self.quantities})

    @property
    def findings(self) -> Findings:
        ice = Ice(class_=self.table.ice_class, designed_as=self.ice_class.name, rules=self.rule_set.name)
        traces = {key: LoadTrace.of(quantity) for key, quantity in self.quantities.items()}
        return self.notes + Findings(parts=Parts(ice=ice, loads=self.known_loads, load_trace=traces))


def ice_loads(case: Case, table: IceTable, blade: Blade | None, material: Material | None, ear: float) -> IceLoads:
    """`table` takes the place of the case's own [ice]. Without a blade, the loads that need its shape are left out."""
    particulars = case.propeller
    size = MainSize.of(particulars, blade)
    ice, depth_notes = _design_class(particulars, ICE_CLASSES[table.ice_class], size.D / 2)
    position, position_notes = _position(case, ice)
    notes = _class_notes(particulars, table, ice, size.D / 2) + replace(depth_notes, checks=()) + position_notes
    rule_set = rule_set_for(table.rules, ice.own_rules)
    propeller = Propeller(ice, rule_set, particulars, table, size, blade, ear, position)
    F_b = propeller_loads.backward_force(propeller)
    F_f = propeller_loads.forward_force(propeller)
    trailing = trailing_edge_loaded(ice.polar, particulars.reversing, particulars.controllable)
    cases = load_cases(F_b.value, F_f.value, particulars.ducted, trailing)
    # A fixed pitch can go astern only by reversing, so its trailing edge is looked at even where no rule asks.
    shown = load_cases(F_b.value, F_f.value, particulars.ducted, trailing or not particulars.controllable)
    advised = tuple(load_case for load_case in shown if load_case not in cases)
    cycles, cycle_assumptions = propeller_loads.cycles(propeller)
    shaft_loads, shaft_assumptions = propeller_loads.shaft_loads(propeller, F_b.value, F_f.value)
    quantities = {"F_b_kN": F_b, "F_f_kN": F_f, **cycles, **shaft_loads}
    if blade and material:
        F_ex = propeller_loads.failure_load(propeller, material)
        quantities |= {
            "Q_smax_kNm": propeller_loads.spindle_torque(propeller, cases, max(F_b.value, F_f.value)),
            "F_ex_kN": F_ex,
            "Q_sex_kNm": propeller_loads.failure_spindle_torque(propeller, F_ex, "Spindle torque at blade failure"),
        }
    quantities |= propeller_loads.given_failure_loads(propeller)

    assumptions = [] if table.rules else [Assumption("ice.rules", rule_set.name, f"the rules of {table.ice_class}")]
    if not ice.polar:
        reason = "a clause of UR I3 is named only where chapter 6 of the Baltic rules gives no formula or value"
        assumptions.append(Assumption("gaps in the Baltic rules", "filled from UR I3 Rev.2", reason))
    assumptions += cycle_assumptions + shaft_assumptions + defaults_used(table, "ice", "pressure_direction")
    if particulars.reversing and not trailing:
        assumptions.append(Assumption("load case 5", "left out", "the Baltic rules ask for it only with a fixed pitch"))
    notes += Findings(assumptions=assumptions)
    return IceLoads(ice, rule_set, table, cases, quantities, notes, position, tuple(depth_notes.checks), advised)


def _class_notes(propeller: PropellerTable, table: IceTable, ice: IceClass, radius_m: float) -> Findings:
    depth = propeller.shaft_depth_m
    warnings = []
    if table.icebreaker and not ice.polar:
        warnings.append("The Baltic rules have no icebreaker factors, so ice.icebreaker leaves F_b and N_ice alone.")
    if ice.polar and depth is not None and depth < (1 - _ROUNDING) * radius_m:
        warnings.append("propeller.shaft_depth_m is less than the radius; UR I3 2.2.4 asks for full submersion.")
    return Findings(assumptions=defaults_used(table, "ice", "icebreaker") if ice.polar else [], warnings=warnings)


def _design_class(propeller: PropellerTable, ice: IceClass, radius_m: float) -> tuple[IceClass, Findings]:
    """IB and IC become IA where the propeller lies shallow in ballast."""
    least = LEAST_TIP_DEPTH_M.get(ice.name)
    if least is None:
        return ice, Findings()
    clause = "FSICR 2021 6.5"
    in_ice = propeller.shaft_depth_m
    # D/2 is what stands for an unknown depth in N_ice. Typed or not, it says nothing of the ship in ballast.
    if in_ice is not None and math.isclose(in_ice, radius_m, rel_tol=_ROUNDING):
        in_ice = None
    depth = propeller.ballast_depth_m or in_ice
    if depth is None:
        warning = (
            f"{ice.name} must be designed as IA if, in ballast, the propeller's top is less than {least} m under the "
            f"surface ({clause}). It is taken to be deeper; give propeller.ballast_depth_m to have that checked."
        )
        why = "the case has no propeller.ballast_depth_m"
        check = not_assessed(_BALLAST_DEPTH, "Propeller's depth in ballast", clause, why, demanded=True)
        return ice, Findings(checks=[check], warnings=[warning])
    assumptions = []
    warnings = []
    if propeller.ballast_depth_m is None:
        reason = "as propeller.shaft_depth_m, since in ice the ship floats no higher than that (FSICR 2021 2.2)"
        assumptions.append(Assumption("propeller.ballast_depth_m", depth, reason))
    if depth - radius_m < least - 1e-9:
        warnings.append(
            f"In ballast the propeller's top is {depth - radius_m:.2f} m under the surface, less than {least} m, "
            f"so {ice.name} is designed as IA ({clause})."
        )
        ice = ICE_CLASSES["IA"]
    elif in_ice is not None and in_ice - radius_m < least - 1e-9:
        warnings.append(
            f"{ice.name} holds only because propeller.ballast_depth_m is deeper than propeller.shaft_depth_m, which "
            "is unusual. Check both: each is measured to the shaft's centre line."
        )
    return ice, Findings(assumptions=assumptions, warnings=warnings)


def _position(case: Case, ice: IceClass) -> tuple[Position, Findings]:
    """The position that gives k1. Where another table shows that the propeller meets the ice first, that holds."""
    propeller = case.propeller
    pod = case.appendages.pod if case.appendages else None
    ship = case.appendages.accelerations if case.appendages else None
    signs: dict[str, object] = {"appendages.pod.pulling": pod and pod.pulling}
    # UR I3 names only the pulling propeller. The Baltic rules add bow propellers and ships that go stern first.
    if not ice.polar:
        signs["appendages.pod.front"] = pod and pod.front
        signs["appendages.accelerations.icebreaking_astern"] = ship and ship.icebreaking_astern
    key = next((key for key, sign in signs.items() if sign), None)
    if key is None or propeller.position == "pulling":
        return propeller.position, Findings(assumptions=defaults_used(propeller, "propeller", "position"))
    reason = f"{key} is true, so N_ice has k1 = 3 ({ice.ur_i3('Eq. 17') if ice.polar else 'FSICR 2021 Table 6-7'})"
    if "position" not in propeller.model_fields_set:
        return "pulling", Findings(assumptions=[Assumption("propeller.position", "pulling", reason)])
    return "pulling", Findings(warnings=[f'propeller.position is "{propeller.position}", but {reason}.'])
