"""Each rule load's formula, in symbols and with its values put in.

A formula names its inputs in braces, by their keys in `load_trace`. The tests work out every one as it is printed.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from bladefea.report.text import number, split_unit
from bladefea.rules.blade_strength import PLASTIC_HINGE_FACTOR
from bladefea.rules.ice_classes import ICE_CLASSES

_INPUT = re.compile(r"\{(\w+)\}")
_SYMBOLS = {
    **{"icebreaker_factor": "k_IB", "k1": "k_1", "k2": "k_2", "k3": "k_3", "h0": "h_0", "P07": "P_0.7"},
    **{"c07": "c_0.7", "c_LE08": "c_LE0.8", "c_TE08": "c_TE0.8", "r_R": "r/R", "x_c": "x/c", "x_L": "x/L"},
    **{"von_mises_per_1000_kN": "sigma_1000", "F_ex_fe": "F_ex,FE", "Q_sex_fe": "Q_sex,FE", "p0": "p_0"},
    **{"F_ex_plastic": "F_ex,plastic", "N_ice_corrected": "N_ice", "N_ice_as_printed": "N_ice", "N_ice_rule": "N_ice"},
    **{"gamma_scatter_and_size": "gamma_scatter,size", "to_1e8": "k_1e8", "Z_BL": "Z_BL", "displacement_t": "Δ"},
    **{"yield": "sigma_0.2", "tensile": "sigma_u", "area": "A", "polar_force": "F_polar", "baltic_force": "F_Baltic"},
    **{"largest_part": "F_part", "installed_power": "P", "open_water_torque": "Q_open", "at_limit": "F_limit"},
}
_NAMES = {
    "F_b_kN": "Largest backward blade force",
    "F_f_kN": "Largest forward blade force",
    "N_ice": "Number of ice loads",
    "N_ice_rule": "The rule's number of ice loads, for comparison",
    "N_ice_corrected": "Number of ice loads by the other reading, for comparison",
    "N_ice_as_printed": "Number of ice loads by the other reading, for comparison",
    "T_b_kN": "Backward ice thrust",
    "T_f_kN": "Forward ice thrust",
    "T_bollard_kN": "Bollard thrust",
    "Q_max_kNm": "Largest ice torque on the propeller",
    "Q_smax_kNm": "Largest spindle torque",
    "F_ex_kN": "Blade failure load",
    "Q_sex_kNm": "Spindle torque at blade failure",
    "F_ex_fe_kN": "Blade failure load by linear FE",
    "Q_sex_fe_kNm": "Spindle torque at blade failure, by linear FE",
    "F_ex_plastic_kN": "Blade failure load by elastic-plastic FE",
}
_REMARKS = {
    "Q_smax_kNm": "Each patch's torque is its pressure integrated on the geometry.",
    "F_ex_kN": "At the weakest section from the root to 0.5R.",
    "F_ex_fe_kN": "sigma_1000 is the largest von Mises stress from the root to 0.5R under 1000 kN at 0.8R.",
    "Q_sex_fe_kNm": "F_ex is the one by linear FE.",
    "F_ex_plastic_kN": "The largest force until the tip has moved by the limit, 10% of D.",
}

_BACKWARD = "{icebreaker_factor} * %g * {S_ice} * ({n_rps} * {D_m})^0.7 * ({EAR} / {Z})^0.3 * "
_SMALL_FORWARD = "250 * ({EAR} / {Z}) * {D_m}^2", "{D_m} < 2 * {H_ice_m} / (1 - {d_m} / {D_m})"
_LARGE_FORWARD = (
    "500 / (1 - {d_m} / {D_m}) * {H_ice_m} * ({EAR} / {Z}) * {D_m}",
    "{D_m} ≥ 2 * {H_ice_m} / (1 - {d_m} / {D_m})",
)
_TORQUE = " * (1 - {d_m} / {D_m}) * ({P07_m} / {D_m})^0.16 * ({n_rps} * {D_m})^0.17 * "
# By the number of the equation in UR I3: the formula, and when it is the one that applies.
_EQUATIONS = {
    1: (_BACKWARD % 27 + "{D_m}^2", "{D_m} < 0.85 * {H_ice_m}^1.4"),
    2: (_BACKWARD % 23 + "{H_ice_m}^1.4 * {D_m}", "{D_m} ≥ 0.85 * {H_ice_m}^1.4"),
    4: _SMALL_FORWARD,
    5: _LARGE_FORWARD,
    7: (_BACKWARD % 9.5 + "{D_m}^2", "{D_m} < 4 * {H_ice_m}"),
    8: (_BACKWARD % 66 + "{H_ice_m}^1.4 * {D_m}^0.6", "{D_m} ≥ 4 * {H_ice_m}"),
    10: _SMALL_FORWARD,
    11: _LARGE_FORWARD,
    20: ("{F_ex_kN} * max({c_LE08_m}, 0.8 * {c_TE08_m}) * max(0.7 * (1 - (4 * {EAR} / {Z})^3), 0.3)", ""),
    22: ("1.1 * {F_f_kN}", ""),
    23: ("1.1 * {F_b_kN}", ""),
    76: ("{F_IB_kN} / {displacement_t} * (1.1 * tan({gamma_deg}° + {phi_deg}°) + 7 * {H_m} / {L_m})", ""),
    77: ("2.5 * {F_IB_kN} / {displacement_t} * {F_X}", ""),
    78: ("3 * {F_i_kN} * {F_X} / {displacement_t}", ""),
}
# The appendages' other formulas, by an input that only they have.
_BY_INPUT = {
    "l_R_m": "140 * ({h_m} * {l_R_m})^0.85 * {K} * {sigma_ice_MPa} * {C6}",
    "A_m2": "580 * {k} * {A_m2}^0.85 * {sigma_ice_MPa}",
    "arm_m": "{F_R_kN} * {arm_m}",
    "F_hub_kN": "{factor} * {F_hub_kN}",
    "installed_power_kW": "{installed_power_kW} / 750",
    "open_water_torque_kNm": "{factor} * {open_water_torque_kNm}",
}


@dataclass(frozen=True)
class Step:
    """`symbol` = `formula` = `numbers` = `value`. `condition` says why this branch of the rule applies."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str = ""
    clause: str = ""
    remark: str = ""
    condition: str = ""


@dataclass(frozen=True)
class Load:
    """The last of the steps gives the load itself. `inputs` are a symbol, a value and a unit each."""

    name: str
    clause: str
    steps: list[Step]
    inputs: list[tuple[str, float, str]]


def symbol(key: str) -> str:
    name = split_unit(key)[0]
    return _SYMBOLS.get(name, name)


def step(key: str, formula: str, values: Mapping[str, float], value: float, clause: str = "", remark: str = "") -> Step:
    """`key` names the outcome and ends in its unit."""
    return Step(symbol(key), _symbols(formula), _numbers(formula, values), value, split_unit(key)[1], clause, remark)


def _symbols(formula: str) -> str:
    return _INPUT.sub(lambda found: symbol(found[1]), formula)


def _numbers(formula: str, values: Mapping[str, float]) -> str:
    def put_in(found: re.Match[str]) -> str:
        text = number(values[found[1]], 5)
        enclosed = formula[found.start() - 1 : found.start()] + formula[found.end() : found.end() + 1] in ("()", "[]")
        return text if enclosed or text.replace(".", "").isdigit() else f"({text})"

    return _INPUT.sub(put_in, formula)


def ice_loads(data: Mapping[str, Any]) -> list[Load]:
    loads, values = [], data.get("loads", {})
    for key, value in values.items():
        if key in ("N_ice_corrected", "N_ice_as_printed") and value == values["N_ice"]:
            continue
        clause, inputs = (data["load_trace"][key][part] for part in ("clause", "inputs"))
        *before, last = _ice_steps(key, value, clause, inputs, data)
        last = replace(last, remark=_REMARKS.get(key, ""))
        loads.append(Load(_NAMES.get(key, key), clause, [*before, last], _listed(inputs)))
    return loads


def appendage_loads(data: Mapping[str, Any]) -> list[Load]:
    loads, results = [], data.get("appendages", {})
    for key, value in results.get("loads", {}).items():
        what, clause, inputs = (results["load_trace"][key][part] for part in ("what", "clause", "inputs"))
        formula = _EQUATIONS.get(_equation(clause), ("", ""))[0]
        formula = next((text for name, text in _BY_INPUT.items() if name in inputs), formula)
        steps = []
        if "p0_MPa" in inputs:
            area = "{area_m2}"
            if inputs["area_m2"] > 2 * inputs["H_ice_m"] ** 2:
                area = "(2 * {H_ice_m}^2 * ({area_m2} / (2 * {H_ice_m}^2))^0.3)"
            formula = f"1000 * {{p0_MPa}}^0.8 * {area}^{0.3 if inputs['area_m2'] >= 1 else 0.85}"
            formula += " * {C1} * {C2} * {C3} * {C4}"
        if "Z_BL_m" in inputs:
            steps.append(step("K", "1 + {Z_m} / ({Z_BL_m} - 0.01 * {L_m})", inputs, inputs["K"]))
        for least in ("baltic_force_kN", "largest_part_kN"):
            if least in inputs and formula:
                formula = f"max({formula}, {{{least}}})"
        last = step(key, formula, inputs, value)
        letter = {"kN": "F", "kNm": "Q", "m/s²": "a", "m³": "V"}.get(last.unit, "") if formula else ""
        loads.append(Load(what[:1].upper() + what[1:], clause, [*steps, replace(last, symbol=letter)], _listed(inputs)))
    return loads


def _listed(inputs: Mapping[str, float]) -> list[tuple[str, float, str]]:
    units = {"displacement_t": "t"}
    return [(symbol(key), value, units.get(key, split_unit(key)[1])) for key, value in inputs.items()]


def _equation(clause: str) -> int:
    found = re.search(r"UR I3 Eq\. (\d+)", clause)
    return int(found[1]) if found else 0


def _ice_steps(key: str, value: float, clause: str, inputs: dict[str, float], data: Mapping[str, Any]) -> list[Step]:
    equation, steps = _equation(clause), []
    formula, condition = _EQUATIONS.get(equation, ("", ""))
    if "N_class" in inputs:
        steps = _immersion(inputs, as_printed="as printed" in clause)
        formula = f"{{k1}} * {{k2}} * {{{'k3' if 'k3' in inputs else 'icebreaker_factor'}}} * {{N_class}} * {{n_rps}}"
    elif equation in (26, 27, 29, 30):
        formula, condition = _ice_torque(equation, data["ice"]["designed_as"])
    elif "Q_Eq13_kNm" in inputs:
        steps = [step("Q_Eq13_kNm", "0.25 * {F_kN} * {c07_m}", inputs, inputs["Q_Eq13_kNm"])]
        formula = f"max({', '.join(f'{{{name}}}' for name in inputs if name.startswith('Q_'))})"
    elif equation == 19:
        reference = "0.6 * {yield_MPa} + 0.4 * {tensile_MPa}"
        steps = [step("sigma_ref1_MPa", reference, data["material"], inputs["sigma_ref1_MPa"])]
        formula = "300 * {c_m} * {t_m}^2 * {sigma_ref1_MPa} / (0.8 * {D_m} - 2 * {r_m})"
    elif "von_mises_per_1000_kN_MPa" in inputs:
        formula = f"1000 * {PLASTIC_HINGE_FACTOR} * {{sigma_ref1_MPa}} / {{von_mises_per_1000_kN_MPa}}"
    elif "c_LE08_m" in inputs and not formula:
        formula = "{F_ex_kN} * max({c_LE08_m}, {c_TE08_m}) / 3"
    elif "T_n_kN" in inputs:
        formula = f"{value / inputs['T_n_kN']:.3g} * {{T_n_kN}}"
    why = f"{_symbols(condition)}: {_numbers(condition, inputs)}" if condition else ""
    return [*steps, replace(step(key, formula, inputs, value), condition=why)]


def _immersion(inputs: dict[str, float], *, as_printed: bool) -> list[Step]:
    f = inputs["f"]
    k2 = "0.8 - {f}" if f < 0 else "0.8 - 0.4 * {f}" if f <= 1 else "0.6 - 0.2 * {f}" if f <= 2.5 else ""
    return [
        step("f", "({h0_m} - {H_ice_m}) / ({D_m} / 2)" + ("" if as_printed else " - 1"), inputs, f),
        step("k2", k2, inputs, inputs["k2"]),
    ]


def _ice_torque(equation: int, ice_class: str) -> tuple[str, str]:
    ducted, heavy = equation >= 29, ice_class in ("PC1", "PC2", "PC3", "PC4", "PC5")
    k = (10.4 if ducted else 14.7) if heavy else (7.7 if ducted else 10.9)
    if equation in (26, 29):
        return f"{k}{_TORQUE}{{D_m}}^3", "{D_m} < 1.8 * {H_ice_m}"
    factor = f"1.9 * {k}" if ICE_CLASSES[ice_class].polar else "14.6" if ducted else "20.7"
    return f"{factor}{_TORQUE}{{H_ice_m}}^1.1 * {{D_m}}^1.9", "{D_m} ≥ 1.8 * {H_ice_m}"
