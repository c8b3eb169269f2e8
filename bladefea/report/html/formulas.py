"""Each rule load's formula, in symbols and with its values put in.

A formula names its inputs in braces, by their keys in `load_trace`. The tests work out every one as it is printed.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from bladefea.report.text import number, split_unit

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
