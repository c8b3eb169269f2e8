"""Each rule load on a propeller, with its clause, what went into it, and its working."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.base import defaults_used
from bladefea.case.propeller import IceTable, PropellerTable
from bladefea.checks import Assumption, Quantity
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch, spindle_arm_mm
from bladefea.materials import Material
from bladefea.rules import ice_loads as rule
from bladefea.rules.blade_strength import ROOT_AREA_R_R, sigma_ref1
from bladefea.rules.ice_classes import IceClass
from bladefea.rules.load_cases import RuleLoadCase
from bladefea.rules.rule_sets import RuleSet
from bladefea.working import Working

# The table of ice classes asks for the same patches of the same blade again and again.
_spindle_arm_mm = lru_cache(maxsize=16)(spindle_arm_mm)
# The weakest of so many sections is within a thousandth of the radius of the true one.
_ROOT_SECTIONS = 201


@dataclass(frozen=True)
class MainSize:
    """The propeller's and the hub's diameter in m, and the number of blades."""

    D: float
    d: float
    Z: int

    @classmethod
    def of(cls, particulars: PropellerTable, blade: Blade | None) -> "MainSize":
        if blade:
            return cls(blade.diameter_mm / 1000, blade.hub_diameter_mm / 1000, blade.blades)
        assert particulars.diameter_m and particulars.hub_diameter_m and particulars.blades
        return cls(particulars.diameter_m, particulars.hub_diameter_m, particulars.blades)


@dataclass(frozen=True, eq=False)
class Propeller:
    """All that the rule loads depend on. `ice` is the class that the propeller is designed to.

    `position` gives k1, and can differ from the one that the case states.
    """

    ice: IceClass
    rule_set: RuleSet
    particulars: PropellerTable
    table: IceTable
    size: MainSize
    known_blade: Blade | None
    ear: float
    position: rule.Position

    @property
    def blade(self) -> Blade:
        assert self.known_blade is not None
        return self.known_blade

    @property
    def D(self) -> float:
        return self.size.D

    @property
    def d(self) -> float:
        return self.size.d

    def working(self) -> Working:
        """A new working that starts with the main particulars."""
        work = Working()
        work.given("D", self.D, "m", "the propeller's diameter")
        work.given("d", self.d, "m", "the hub's diameter")
        work.given("EAR", self.ear, "", "the expanded area ratio")
        work.given("Z", self.size.Z, "", "the number of blades")
        work.given("rpm", self.particulars.rpm, "rev/min", "the nominal speed, propeller.rpm")
        work.given("H_ice", self.ice.H_ice, "m", f"the ice thickness of {self.ice.name}", self.ice.ur_i3("Table 3"))
        work.given("S_ice", self.ice.S_ice, "", f"the ice strength index of {self.ice.name}", self.ice.ur_i3("Table 3"))
        return work


def case_patch(case: RuleLoadCase) -> Patch:
    return Patch(case.side, (case.inner_r_R, 1.0), case.x_c)


def root_sections(blade: Blade) -> tuple[Floats, Floats, Floats]:
    """r/R, and chord and thickness in m, from the end of the fillet to 0.5R. A root beyond that stands alone."""
    r_R = np.linspace(blade.root_r_R, max(blade.root_r_R, ROOT_AREA_R_R), _ROOT_SECTIONS)
    return r_R, blade.chord_mm(r_R) / 1000, blade.max_thickness_mm(r_R) / 1000


def _quantity(title: str, clause: str, work: Working, symbol: str, inputs: dict[str, float]) -> Quantity:
    return Quantity(work[symbol].value, clause, inputs, title, work.steps_for(symbol))


def backward_force(propeller: Propeller) -> Quantity:
    ice = propeller.ice
    particulars = propeller.particulars
    work = propeller.working()
    if particulars.controllable:
        n = work.step("n", "rpm / 60", particulars.rpm / 60, "rev/s")
    else:
        share = rule.FIXED_PITCH_SPEED
        n = work.step("n", f"{share} * rpm / 60", particulars.rpm / 60 * share, "rev/s", remark="for a fixed pitch")
    force = rule.backward_force(ice, propeller.D, n, propeller.ear, propeller.size.Z, particulars.ducted)
    factor = 1.0
    formula = force.formula
    if propeller.table.icebreaker and ice.polar:
        factor = work.given(
            "k_IB", rule.ICEBREAKER_FORCE, "", "the factor for an icebreaker", ice.ur_i3("5.3.1, 5.3.4")
        )
        formula = f"k_IB * {formula}"
    clause = ice.ur_i3(f"Eq. {force.equation}")
    work.step("F_b", formula, factor * force.value, "kN", condition=force.condition)
    inputs = _force_inputs(propeller) | {"n_rps": n, "S_ice": ice.S_ice, "icebreaker_factor": factor}
    return _quantity("Largest backward blade force", clause, work, "F_b", inputs)


def forward_force(propeller: Propeller) -> Quantity:
    ducted = propeller.particulars.ducted
    force = rule.forward_force(propeller.ice, propeller.D, propeller.d, propeller.ear, propeller.size.Z, ducted)
    work = propeller.working()
    work.step("F_f", force.formula, force.value, "kN", condition=force.condition)
    clause = propeller.ice.ur_i3(f"Eq. {force.equation}")
    return _quantity(
        "Largest forward blade force", clause, work, "F_f", _force_inputs(propeller) | {"d_m": propeller.d}
    )


def _force_inputs(propeller: Propeller) -> dict[str, float]:
    return {"D_m": propeller.D, "EAR": propeller.ear, "Z": propeller.size.Z, "H_ice_m": propeller.ice.H_ice}


def cycles(propeller: Propeller) -> tuple[dict[str, Quantity], list[Assumption]]:
    """N_ice, and its value by the rule or by the rule's other reading."""
    particulars = propeller.particulars
    table = propeller.table
    polar = propeller.ice.polar
    assumptions = []
    if particulars.shaft_depth_m is None:
        source = propeller.ice.ur_i3("5.3.9") if polar else "as in UR I3; the Baltic rules have no default"
        assumptions.append(Assumption("propeller.shaft_depth_m", propeller.D / 2, f"D/2 ({source})"))
    if polar:
        assumptions += defaults_used(table, "ice", "immersion")
        if not particulars.controllable:
            reason = "the nominal speed in rev/s, as in the Baltic rules"
            assumptions.append(Assumption("n in N_ice", particulars.rpm / 60, reason))
    else:
        assumptions += defaults_used(particulars, "propeller", "azimuthing")

    as_printed = polar and table.immersion == "as-printed"
    if table.cycles is not None:
        work = Working()
        work.given("N_ice", table.cycles, "", "ice.cycles")
        given = _quantity("Number of ice loads", "given as ice.cycles", work, "N_ice", {})
        by_rule = _rule_cycles(propeller, "The rule's number of ice loads, for comparison", as_printed)
        return {"N_ice": given, "N_ice_rule": by_rule}, assumptions
    quantities = {"N_ice": _rule_cycles(propeller, "Number of ice loads", as_printed)}
    if polar:
        title = "Number of ice loads by the other reading, for comparison"
        quantities["N_ice_corrected"] = _rule_cycles(propeller, title, as_printed=False)
        quantities["N_ice_as_printed"] = _rule_cycles(propeller, title, as_printed=True)
    return quantities, assumptions


def _rule_cycles(propeller: Propeller, title: str, as_printed: bool) -> Quantity:
    ice = propeller.ice
    particulars = propeller.particulars
    work = propeller.working()
    meaning = "the depth of the shaft's centre line at the lower ice waterline"
    h0 = work.given("h_0", particulars.shaft_depth_m or propeller.D / 2, "m", meaning)
    position = (
        "pulling, bow or stern-first" if propeller.position == "pulling" and not ice.polar else propeller.position
    )
    source = "" if ice.polar else "FSICR 2021 Table 6-7"
    k1 = work.given("k_1", rule.POSITION_CYCLES[propeller.position], "", f"for a {position} propeller", source)
    if ice.polar:
        k3_key = "icebreaker_factor"
        k3 = rule.ICEBREAKER_CYCLES if propeller.table.icebreaker else 1.0
        work.given("k_3", k3, "", "for an icebreaker" if propeller.table.icebreaker else "for no icebreaker")
        clause = ice.ur_i3("Eq. 17, 18") + (" as printed" if as_printed else ' with "- 1"')
    else:
        k3_key = "k3"
        k3 = rule.AZIMUTHING_CYCLES if particulars.azimuthing else 1.0
        work.given("k_3", k3, "", "for an azimuthing unit" if particulars.azimuthing else "for a fixed shaft")
        clause = "FSICR 2021 Eq. 6.14 to 6.16"
    work.given("N_class", ice.N_class, "", f"the reference number of loads of {ice.name}", ice.ur_i3("Table 6"))
    n = work.step("n", "rpm / 60", particulars.rpm / 60, "rev/s")
    formula = "(h_0 - H_ice) / (D / 2)" + ("" if as_printed else " - 1")
    f = work.step("f", formula, rule.immersion(h0, ice.H_ice, propeller.D, as_printed), remark="the immersion")
    k2 = rule.immersion_factor(f)
    work.step("k_2", k2.formula, k2.value, condition=k2.condition)
    work.step("N_ice", "k_1 * k_2 * k_3 * N_class * n", rule.ice_cycles(k1, k2.value, k3, ice.N_class, n))
    inputs = {"k1": k1, "k2": k2.value, k3_key: k3, "N_class": ice.N_class, "n_rps": n}
    inputs |= {"f": f, "h0_m": h0, "H_ice_m": ice.H_ice, "D_m": propeller.D}
    return _quantity(title, clause, work, "N_ice", inputs)


def shaft_loads(propeller: Propeller, F_b: float, F_f: float) -> tuple[dict[str, Quantity], list[Assumption]]:
    """The ice thrusts, the bollard thrust if it is known, and the ice torque."""
    particulars = propeller.particulars
    ice = propeller.ice
    work = Working()
    work.given("F_b", F_b, "kN", "the backward blade force")
    work.given("F_f", F_f, "kN", "the forward blade force")
    work.step("T_b", "1.1 * F_b", rule.ice_thrust(F_b), "kN")
    work.step("T_f", "1.1 * F_f", rule.ice_thrust(F_f), "kN")
    quantities = {
        "T_b_kN": _quantity("Backward ice thrust", ice.ur_i3("Eq. 23"), work, "T_b", {"F_b_kN": F_b}),
        "T_f_kN": _quantity("Forward ice thrust", ice.ur_i3("Eq. 22"), work, "T_f", {"F_f_kN": F_f}),
    }
    assumptions = []
    if particulars.drive is None and not particulars.controllable:
        reason = f"it gives the larger loads ({ice.ur_i3('Tables 7, 8')})"
        assumptions.append(Assumption("propeller.drive", "electric", reason))
    if particulars.bollard_thrust_kN is not None:
        work.given("T", particulars.bollard_thrust_kN, "kN", "propeller.bollard_thrust_kN")
        quantities["T_bollard_kN"] = _quantity("Bollard thrust", "given as propeller.bollard_thrust_kN", work, "T", {})
    elif particulars.thrust_kN is not None:
        T_n = work.given("T_n", particulars.thrust_kN, "kN", "the free running thrust, propeller.thrust_kN")
        factor = rule.bollard_thrust(1.0, particulars.controllable, particulars.ducted, particulars.drive)
        thrust = work.step("T", f"{factor} * T_n", factor * T_n, "kN")
        quantities["T_bollard_kN"] = _quantity("Bollard thrust", ice.ur_i3("Table 7"), work, "T", {"T_n_kN": T_n})
        assumptions.append(Assumption("propeller.bollard_thrust_kN", thrust, ice.ur_i3("Table 7")))
    quantities["Q_max_kNm"], torque_assumptions = _ice_torque(propeller)
    return quantities, assumptions + torque_assumptions


def _ice_torque(propeller: Propeller) -> tuple[Quantity, list[Assumption]]:
    particulars = propeller.particulars
    assumptions = []
    rpm = particulars.bollard_rpm
    if rpm is None:
        rpm = rule.bollard_speed(particulars.rpm, particulars.controllable, particulars.drive)
        assumptions.append(Assumption("propeller.bollard_rpm", rpm, propeller.ice.ur_i3("Table 8")))
    pitch = particulars.bollard_pitch_m
    if pitch is None:
        share = rule.BOLLARD_PITCH if particulars.controllable else 1
        pitch = share * float(propeller.blade.pitch_mm(0.7)) / 1000
        clause = propeller.ice.ur_i3("5.6.2" if particulars.ducted else "5.6.1")
        reason = f"{share:g} times the sections' pitch at 0.7R ({clause})"
        assumptions.append(Assumption("propeller.bollard_pitch_m", pitch, reason))
    work = propeller.working()
    work.given("P_07", pitch, "m", "the pitch at 0.7R at bollard, propeller.bollard_pitch_m")
    work.given("rpm_bollard", rpm, "rev/min", "the speed at bollard, propeller.bollard_rpm")
    n = work.step("n", "rpm_bollard / 60", rpm / 60, "rev/s")
    torque = rule.ice_torque(propeller.ice, propeller.D, propeller.d, pitch, n, particulars.ducted)
    work.step("Q_max", torque.formula, torque.value, "kNm", condition=torque.condition)
    inputs = {"D_m": propeller.D, "d_m": propeller.d, "P07_m": pitch, "n_rps": n, "H_ice_m": propeller.ice.H_ice}
    clause = propeller.ice.ur_i3(f"Eq. {torque.equation}")
    return _quantity("Largest ice torque on the propeller", clause, work, "Q_max", inputs), assumptions


def spindle_torque(propeller: Propeller, cases: tuple[RuleLoadCase, ...], F: float) -> Quantity:
    """Q_smax. `F` is the larger of F_b and F_f."""
    work = Working()
    for case in cases:
        arm_mm = _spindle_arm_mm(propeller.blade, case_patch(case), propeller.table.pressure_direction)
        meaning = f"the torque of {case.name}, from its pressure on the blade"
        work.given(f"Q_{case.name}", case.force_kN * arm_mm / 1000, "kNm", meaning)
    work.given("F", F, "kN", "the larger of F_b and F_f")
    c07 = work.given("c_07", float(propeller.blade.chord_mm(0.7)) / 1000, "m", "the chord at 0.7R")
    default = rule.least_spindle_torque(F, c07)
    work.step("Q_default", "0.25 * F * c_07", default, "kNm", propeller.ice.ur_i3("Eq. 13"))
    symbols = [f"Q_{case.name}" for case in cases]
    torques = {f"{symbol}_kNm": work[symbol].value for symbol in symbols} | {"Q_Eq13_kNm": default}
    work.step("Q_smax", f"max({', '.join(symbols)}, Q_default)", max(torques.values()), "kNm")
    clause = propeller.ice.ur_i3("5.3.7, Eq. 13")
    return _quantity("Largest spindle torque", clause, work, "Q_smax", torques | {"F_kN": F, "c07_m": c07})


def reference_strength_1(work: Working, yield_MPa: float, tensile_MPa: float) -> float:
    """Adds sigma_ref1 to the working."""
    work.given("sigma_02", yield_MPa, "MPa", "the yield strength")
    work.given("sigma_u", tensile_MPa, "MPa", "the tensile strength")
    return work.step("sigma_ref1", "0.6 * sigma_02 + 0.4 * sigma_u", sigma_ref1(yield_MPa, tensile_MPa), "MPa")


def failure_load(propeller: Propeller, material: Material) -> Quantity:
    work = propeller.working()
    D = propeller.D
    reference = reference_strength_1(work, material.yield_MPa, material.tensile_MPa)
    r_R, c, t = root_sections(propeller.blade)
    loads = rule.blade_failure_load(c, t, r_R * D / 2, D, reference)
    weakest = int(np.argmin(loads))
    section = "the root section" if r_R[0] > ROOT_AREA_R_R else "the weakest section from the root to 0.5R"
    inputs = {
        "r_R": work.given("r_R", float(r_R[weakest]), "", section),
        "r_m": work.step("r", "r_R * D / 2", float(r_R[weakest] * D / 2), "m"),
        "c_m": work.given("c", float(c[weakest]), "m", "its chord"),
        "t_m": work.given("t", float(t[weakest]), "m", "its largest thickness"),
        "D_m": D,
        "sigma_ref1_MPa": float(reference),
    }
    work.step("F_ex", "300 * c * t^2 * sigma_ref1 / (0.8 * D - 2 * r)", loads[weakest], "kN")
    return _quantity("Blade failure load", propeller.ice.ur_i3("Eq. 19"), work, "F_ex", inputs)


def failure_spindle_torque(propeller: Propeller, failure: Quantity, title: str) -> Quantity:
    """Q_sex under this blade failure load."""
    blade = propeller.blade
    work = propeller.working()
    F_ex = work.given("F_ex", failure.value, "kN", "the blade failure load", failure.clause)
    leading_mm, trailing_mm = blade.ahead_of_generator_mm(0.8, [0, 1]).tolist()
    c_LE = work.given("c_LE", leading_mm / 1000, "m", "from the spindle axis to the leading edge at 0.8R")
    c_TE = work.given("c_TE", -trailing_mm / 1000, "m", "from the spindle axis to the trailing edge at 0.8R")
    inputs = {"F_ex_kN": F_ex, "c_LE08_m": c_LE, "c_TE08_m": c_TE}
    if propeller.rule_set.blade.failure_arm == "one third":
        work.step("Q_sex", "F_ex * max(c_LE, c_TE) / 3", F_ex * rule.failure_spindle_arm_dnv(c_LE, c_TE), "kNm")
        return _quantity(title, "CG-0041 Sec.2 [4.2]", work, "Q_sex", inputs)
    formula = "F_ex * max(c_LE, 0.8 * c_TE) * max(0.7 * (1 - (4 * EAR / Z)^3), 0.3)"
    work.step("Q_sex", formula, F_ex * rule.failure_spindle_arm(c_LE, c_TE, propeller.ear, blade.blades), "kNm")
    inputs |= {"EAR": propeller.ear, "Z": blade.blades}
    return _quantity(title, propeller.ice.ur_i3("Eq. 20, 21"), work, "Q_sex", inputs)


def given_failure_loads(propeller: Propeller) -> dict[str, Quantity]:
    """F_ex and Q_sex from the user's own analysis. With the force alone, the formula gives its torque."""
    table = propeller.table
    quantities = {}
    if table.failure_force_kN:
        work = Working()
        work.given("F_ex", table.failure_force_kN, "kN", "from a plastic analysis", propeller.ice.ur_i3("5.4.1"))
        force = _quantity("Blade failure load, as given", "given as ice.failure_force_kN", work, "F_ex", {})
        quantities["F_ex_given_kN"] = force
        if propeller.known_blade:
            title = "Spindle torque under the given load"
            quantities["Q_sex_given_kNm"] = failure_spindle_torque(propeller, force, title)
    if table.failure_torque_kNm:
        work = Working()
        work.given("Q_sex", table.failure_torque_kNm, "kNm", "from a stress analysis", propeller.ice.ur_i3("5.4.2"))
        title = "Spindle torque at blade failure, as given"
        quantities["Q_sex_given_kNm"] = _quantity(title, "given as ice.failure_torque_kNm", work, "Q_sex", {})
    return quantities
