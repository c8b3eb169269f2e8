"""The rule loads for one propeller and ice class, each with its clause and what went into it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.base import defaults_used
from bladefea.case.propeller import IceTable, PropellerTable
from bladefea.checks import Assumption, Quantity
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch, spindle_arm_mm
from bladefea.materials import Material
from bladefea.results.findings import Findings
from bladefea.results.loads import Loads
from bladefea.rules import ice_loads as rule
from bladefea.rules.blade_strength import sigma_ref1
from bladefea.rules.ice_classes import ICE_CLASSES, LEAST_TIP_DEPTH_M, IceClass, Rules
from bladefea.rules.load_cases import RuleLoadCase, load_cases, trailing_edge_loaded
from bladefea.rules.rule_sets import RULE_SETS, RuleSet

# The table of ice classes asks for the same patches of the same blade again and again.
_spindle_arm_mm = lru_cache(maxsize=16)(spindle_arm_mm)


@dataclass(frozen=True, eq=False)
class IceLoads:
    """Indexed by the keys of `loads` in results.json: `loads["F_b_kN"]`.

    `ice_class` is the class that the propeller is designed to, which for IB and IC can be IA.
    """

    ice_class: IceClass
    rules: Rules
    table: IceTable
    cases: tuple[RuleLoadCase, ...]
    quantities: dict[str, Quantity]
    notes: Findings

    def __getitem__(self, key: str) -> float:
        return self.quantities[key].value

    @cached_property
    def loads(self) -> Loads:
        return Loads.model_validate({key: quantity.value for key, quantity in self.quantities.items()})

    @property
    def rule_set(self) -> RuleSet:
        return RULE_SETS[self.rules]

    def ur_i3(self, clause: str) -> str:
        """Cites a clause of UR I3, such as "Eq. 42". The Baltic rules share these clauses."""
        return f"UR I3 {clause}" if self.ice_class.polar else f"FSICR 2021 ch. 6, as UR I3 {clause}"

    def with_quantities(self, more: dict[str, Quantity]) -> "IceLoads":
        return replace(self, quantities=self.quantities | more)

    def cite(self, clause: str) -> str:
        """A clause of UR I3, which the Baltic rules share."""
        shared = not self.ice_class.polar and clause.startswith("UR I3")
        return f"FSICR 2021 ch. 6, as {clause}" if shared else clause

    @property
    def findings(self) -> Findings:
        entries = self.quantities.items()
        results = {
            "ice": {"class": self.table.ice_class, "designed_as": self.ice_class.name, "rules": self.rules},
            "loads": {key: entry.value for key, entry in entries},
            "load_trace": {key: {"clause": self.cite(entry.clause), "inputs": entry.inputs} for key, entry in entries},
        }
        return self.notes + Findings(results=results)


def case_patch(case: RuleLoadCase) -> Patch:
    return Patch(case.side, (case.inner_r_R, 1.0), case.x_c)


def root_sections(blade: Blade) -> tuple[Floats, Floats, Floats]:
    """r/R, and chord and thickness in m, from the end of the fillet to 0.5R."""
    r_R = np.linspace(blade.root_r_R, 0.5, 201)
    return r_R, blade.chord_mm(r_R) / 1000, blade.max_thickness_mm(r_R) / 1000


def ice_loads(propeller: PropellerTable, table: IceTable, blade: Blade, material: Material, ear: float) -> IceLoads:
    ice, notes = _design_class(propeller, table, blade)
    rules = table.rules or ice.own_rules
    if table.rules is None:
        notes += Findings(assumptions=[Assumption("ice.rules", rules, f"the rules of {table.ice_class}")])
    values = _blade_forces(ice, propeller, table, blade, ear)
    trailing = trailing_edge_loaded(ice.polar, propeller.reversing, propeller.controllable)
    cases = load_cases(values["F_b_kN"].value, values["F_f_kN"].value, propeller.ducted, trailing)
    for more, assumptions in (
        _cycles(ice, propeller, table, blade),
        _shaft_loads(ice, propeller, blade, values),
    ):
        values |= more
        notes += Findings(assumptions=assumptions)
    values |= _spindle_torques(cases, table, blade, values)
    values |= _failure_load(rules, blade, material, ear)
    notes += Findings(assumptions=defaults_used(table, "ice", "pressure_direction"))
    if propeller.reversing and not trailing:
        why = "the Baltic rules ask for it only with a fixed pitch"
        notes += Findings(assumptions=[Assumption("load case 5", "left out", why)])
    if table.cycles is not None and table.cycles < (by_rule := values["N_ice_rule"].value):
        fewer = (
            f"ice.cycles is {table.cycles:.3g}, fewer than the {by_rule:.3g} that the rules give. Every fatigue "
            "check in ice rests on it, and needs the society's agreement."
        )
        notes += Findings(warnings=[fewer])
    return IceLoads(ice, rules, table, cases, values, notes)


def _design_class(propeller: PropellerTable, table: IceTable, blade: Blade) -> tuple[IceClass, Findings]:
    ice, warnings = ICE_CLASSES[table.ice_class], []
    radius_m, depth = blade.radius_mm / 1000, propeller.shaft_depth_m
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


def _blade_forces(
    ice: IceClass, propeller: PropellerTable, table: IceTable, blade: Blade, ear: float
) -> dict[str, Quantity]:
    D, d, Z = blade.diameter_mm / 1000, blade.hub_diameter_mm / 1000, blade.blades
    n = propeller.rpm / 60 * (1 if propeller.controllable else rule.FIXED_PITCH_SPEED)
    factor = rule.ICEBREAKER_FORCE if table.icebreaker and ice.polar else 1.0
    F_b, backward = rule.backward_force(ice, D, n, ear, Z, propeller.ducted)
    F_f, forward = rule.forward_force(ice, D, d, ear, Z, propeller.ducted)
    common = {"D_m": D, "EAR": ear, "Z": Z, "H_ice_m": ice.H_ice}
    inputs = common | {"n_rps": n, "S_ice": ice.S_ice, "icebreaker_factor": factor}
    return {
        "F_b_kN": Quantity(factor * F_b, f"UR I3 Eq. {backward}", inputs),
        "F_f_kN": Quantity(F_f, f"UR I3 Eq. {forward}", common | {"d_m": d}),
    }


def _cycles(
    ice: IceClass, propeller: PropellerTable, table: IceTable, blade: Blade
) -> tuple[dict[str, Quantity], list[Assumption]]:
    D = blade.diameter_mm / 1000
    h0, n, k1 = propeller.shaft_depth_m or D / 2, propeller.rpm / 60, rule.POSITION_CYCLES[propeller.position]
    assumptions = defaults_used(propeller, "propeller", "position")
    if propeller.shaft_depth_m is None:
        assumptions.append(Assumption("propeller.shaft_depth_m", h0, "D/2 (UR I3 5.3.9)"))
    if ice.polar:
        k3 = {"icebreaker_factor": rule.ICEBREAKER_CYCLES if table.icebreaker else 1.0}
        assumptions += defaults_used(table, "ice", "immersion")
        if not propeller.controllable:
            assumptions.append(Assumption("n in N_ice", n, "the nominal speed in rev/s, as in the Baltic rules"))
    else:
        k3 = {"k3": rule.AZIMUTHING_CYCLES if propeller.azimuthing else 1.0}
        assumptions += defaults_used(propeller, "propeller", "azimuthing")

    def cycles(as_printed: bool) -> Quantity:
        f = rule.immersion(h0, ice.H_ice, D, as_printed)
        k2 = rule.immersion_factor(f)
        clause = "UR I3 Eq. 17, 18" + (" as printed" if as_printed else ' with "- 1"')
        inputs = {"k1": k1, "k2": k2, **k3, "N_class": ice.N_class, "n_rps": n}
        inputs |= {"f": f, "h0_m": h0, "H_ice_m": ice.H_ice, "D_m": D}
        value = rule.ice_cycles(k1, k2, next(iter(k3.values())), ice.N_class, n)
        return Quantity(value, clause if ice.polar else "FSICR 2021 Eq. 6.14, 6.16", inputs)

    values = {"N_ice": cycles(ice.polar and table.immersion == "as-printed")}
    if table.cycles is not None:
        return {
            "N_ice": Quantity(table.cycles, "given as ice.cycles", {}),
            "N_ice_rule": values["N_ice"],
        }, assumptions
    if ice.polar:
        values |= {"N_ice_corrected": cycles(False), "N_ice_as_printed": cycles(True)}
    return values, assumptions


def _shaft_loads(
    ice: IceClass, propeller: PropellerTable, blade: Blade, forces: dict[str, Quantity]
) -> tuple[dict[str, Quantity], list[Assumption]]:
    D, d, assumptions = blade.diameter_mm / 1000, blade.hub_diameter_mm / 1000, []
    values = {
        f"T_{way}_kN": Quantity(rule.ice_thrust(force.value), f"UR I3 Eq. {equation}", {f"F_{way}_kN": force.value})
        for way, equation, force in (("b", 23, forces["F_b_kN"]), ("f", 22, forces["F_f_kN"]))
    }
    if propeller.drive is None and not propeller.controllable:
        assumptions.append(Assumption("propeller.drive", "electric", "it gives the larger loads (UR I3 Tables 7, 8)"))
    if propeller.bollard_thrust_kN is not None:
        values["T_bollard_kN"] = Quantity(propeller.bollard_thrust_kN, "given as propeller.bollard_thrust_kN", {})
    elif propeller.thrust_kN is not None:
        thrust = rule.bollard_thrust(propeller.thrust_kN, propeller.controllable, propeller.ducted, propeller.drive)
        values["T_bollard_kN"] = Quantity(thrust, "UR I3 Table 7", {"T_n_kN": propeller.thrust_kN})
        assumptions.append(Assumption("propeller.bollard_thrust_kN", round(thrust, 1), "UR I3 Table 7"))

    rpm, pitch = propeller.bollard_rpm, propeller.bollard_pitch_m
    if rpm is None:
        rpm = rule.bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)
        assumptions.append(Assumption("propeller.bollard_rpm", rpm, "UR I3 Table 8"))
    if pitch is None:
        share = rule.BOLLARD_PITCH if propeller.controllable else 1
        pitch = share * float(blade.pitch_mm(0.7)) / 1000
        reason = f"{share:g} times the sections' pitch at 0.7R (UR I3 5.6.1)"
        assumptions.append(Assumption("propeller.bollard_pitch_m", round(pitch, 4), reason))
    torque, equation = rule.ice_torque(ice, D, d, pitch, rpm / 60, propeller.ducted)
    inputs = {"D_m": D, "d_m": d, "P07_m": pitch, "n_rps": rpm / 60, "H_ice_m": ice.H_ice}
    return values | {"Q_max_kNm": Quantity(torque, f"UR I3 Eq. {equation}", inputs)}, assumptions


def _spindle_torques(
    cases: tuple[RuleLoadCase, ...], table: IceTable, blade: Blade, forces: dict[str, Quantity]
) -> dict[str, Quantity]:
    torques = {
        f"Q_{case.name}_kNm": case.force_kN * _spindle_arm_mm(blade, case_patch(case), table.pressure_direction) / 1000
        for case in cases
    }
    F, c07 = max(forces["F_b_kN"].value, forces["F_f_kN"].value), float(blade.chord_mm(0.7)) / 1000
    torques["Q_Eq13_kNm"] = rule.least_spindle_torque(F, c07)
    clause = "UR I3 5.3.7: the largest of the patches' torques and Eq. 13"
    return {"Q_smax_kNm": Quantity(max(torques.values()), clause, torques | {"F_kN": F, "c07_m": c07})}


def _failure_load(rules: Rules, blade: Blade, material: Material, ear: float) -> dict[str, Quantity]:
    D, reference = blade.diameter_mm / 1000, sigma_ref1(material.yield_MPa, material.tensile_MPa)
    r_R, c, t = root_sections(blade)
    loads = rule.blade_failure_load(c, t, r_R * D / 2, D, reference)
    i = int(np.argmin(loads))
    inputs = {
        "r_R": r_R[i],
        "r_m": r_R[i] * D / 2,
        "c_m": c[i],
        "t_m": t[i],
        "D_m": D,
        "sigma_ref1_MPa": reference,
    }
    F_ex = Quantity(float(loads[i]), "UR I3 Eq. 19", {key: float(value) for key, value in inputs.items()})
    return {"F_ex_kN": F_ex, "Q_sex_kNm": failure_spindle_torque(F_ex.value, rules, blade, ear)}


def failure_spindle_torque(F_ex_kN: float, rules: Rules, blade: Blade, ear: float) -> Quantity:
    c_LE, c_TE = (blade.ahead_of_generator_mm(0.8, [0, 1]) * [1, -1] / 1000).tolist()
    inputs = {"F_ex_kN": F_ex_kN, "c_LE08_m": c_LE, "c_TE08_m": c_TE}
    if rules == "dnv-cg-0041":
        return Quantity(F_ex_kN * rule.failure_spindle_arm_dnv(c_LE, c_TE), "CG-0041 Sec.2 [4.2]", inputs)
    arm = rule.failure_spindle_arm(c_LE, c_TE, ear, blade.blades)
    return Quantity(F_ex_kN * arm, "UR I3 Eq. 20, 21", inputs | {"EAR": ear, "Z": blade.blades})
