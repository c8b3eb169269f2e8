"""Numbers and the tables of a case, as a page shows them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from bladefea.checks import Check, Location

MINUS, TIMES = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def shown(value: Any, digits: int = 4) -> str:
    """Any plain value of results.json."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        return f"[{', '.join(shown(item, digits) for item in value)}]"
    if value is None or (isinstance(value, int | float) and math.isfinite(value)):
        return number(value, digits)
    return str(value)


def groups(name: str, table: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """A table of the case file and those within it, each flat and under its dotted name."""
    nested = {key: item for key, item in table.items() if isinstance(item, dict) or _is_tables(item)}
    if plain := {key: item for key, item in table.items() if key not in nested}:
        yield name, plain
    for key, item in nested.items():
        inner = f"{name}.{key}" if name else key
        if isinstance(item, dict):
            yield from groups(inner, item)
        else:
            for index, each in enumerate(item, 1):
                yield from groups(f"{inner} {index}", each)


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)
