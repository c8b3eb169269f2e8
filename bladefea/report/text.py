"""Numbers, symbols and nested results as a page shows them."""

import math
import re
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup, escape

from bladefea.checks import Check, Location

MINUS, TIMES = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# A key ends in its unit. The longer ending comes before the shorter one that it ends in.
_UNITS = {
    **{"m_s2": "m/s²", "m_s": "m/s", "deg_s": "°/s", "kg_m3": "kg/m³", "kgm2": "kg m²", "rps": "rev/s"},
    **{"mm2": "mm²", "mm3": "mm³", "mm4": "mm⁴", "m2": "m²", "m3": "m³", "deg": "°", "percent": "%"},
    **{unit: unit for unit in ("kNm", "kN", "MPa", "GPa", "mm", "m", "kW", "Hz", "rpm", "bar", "kg")},
}
# Here the last letter is an index, not metres.
_NO_UNIT = {"K_m", "gamma_m"}
_GREEK = {
    name: chr(code)
    for name, code in {"gamma": 0x3B3, "Gamma": 0x393, "rho": 0x3C1, "sigma": 0x3C3, "Sum": 0x3A3, "phi": 0x3C6}.items()
}
_LONGEST_LIST = 24


def number(value: float | None, digits: int = 4) -> str:
    """So many figures, without trailing zeros. A whole part below a million is never rounded."""
    if value is None:
        return "\N{EN DASH}"
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        text = f"{value:.0f}" if abs(value) >= 10**digits - 0.5 else f"{value + 0:.{digits}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}{TIMES}{power_of_ten(int(exponent))}"
    return text.replace("-", MINUS)


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def fixed(value: float | None, decimals: int = 1) -> str:
    """For a column whose points should line up."""
    if value is None or abs(value) >= 1e6:
        return number(value)
    return f"{round(value, decimals) + 0:.{decimals}f}".replace("-", MINUS)


def utilisation(value: float | None) -> str:
    """One that fails never reads as 1.000."""
    return fixed(max(value, 1.001) if value is not None and value > 1 else value, 3)


def limit(check: Check) -> str:
    """The check's limit, with the side of it on which a value passes."""
    if check.sense is None:
        return number(check.limit)
    return f"{'≤' if check.sense == 'at most' else '≥'}\xa0{number(check.limit)}"


def place(at: Location | None) -> str:
    return f"r/R\xa0{at.r_R:.2f}, x/c\xa0{at.x_c:.2f}, {at.side}" if at else ""


def split_unit(key: str) -> tuple[str, str]:
    """("F_b", "kN") from "F_b_kN"."""
    for ending, unit in _UNITS.items():
        if key.endswith(f"_{ending}") and key not in _NO_UNIT:
            return key.removesuffix(f"_{ending}"), unit
    return key, ""


def typeset(formula: str) -> Markup:
    """Greek letters, and indices and powers from `_` and `^`. For the program's own formulas, never a user's text."""
    text = re.sub(r"(?<![A-Za-z])(gamma|Gamma|rho|sigma|Sum|phi)(?![a-z])", lambda name: _GREEK[name[0]], formula)
    text = str(escape(text)).replace(" - ", f" {MINUS} ").replace(" * ", " · ")
    text = re.sub(r"\^(?:\[([^\]]*)\]|([\w.]*\w))", lambda power: f"<sup>{power[1] or power[2]}</sup>", text)
    return Markup(re.sub(r"_([A-Za-z0-9]+(?:[.,][A-Za-z0-9]+)*)", r"<sub>\1</sub>", text))


def shown(value: Any, digits: int = 4) -> str:
    """Any plain value of results.json."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        return f"[{', '.join(shown(item, digits) for item in value)}]"
    if value is None or (isinstance(value, int | float) and math.isfinite(value)):
        return number(value, digits)
    return str(value)


def groups(name: str, value: Any, *, curves: bool = False) -> Iterator[tuple[str, dict[str, Any]]]:
    """Nested tables as flat ones, each under its dotted name. Long lists are left out, unless `curves`."""
    if _is_tables(value):
        for index, item in enumerate(value, 1):
            yield from groups(f"{name} {index}", item, curves=curves)
    elif isinstance(value, dict):
        nested = {key: item for key, item in value.items() if isinstance(item, dict) or _is_tables(item)}
        plain = {
            key: item
            for key, item in value.items()
            if key not in nested and (curves or not isinstance(item, list) or len(item) <= _LONGEST_LIST)
        }
        if plain:
            yield name, plain
        for key, item in nested.items():
            yield from groups(f"{name}.{key}" if name else key, item, curves=curves)
    else:
        yield name, {"value": value}


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)
