"""The working of a calculation: each given value, and each formula with its numbers, result and clause.

The code computes a value, and states its formula at the same place. The tests work out every formula of every result
that they make, and hold it equal to the value that the code gave.

A formula is plain text in the symbols of earlier steps. It has + - * / ^ and round brackets, the constant pi, and the
names in `FUNCTIONS`. `sum_i(term, I)` adds up a term for i = 1 to I.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

FUNCTIONS = (
    *("min", "max", "abs", "sqrt", "exp", "ln", "log10"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees"),
    *("Gamma", "lower_gamma", "sum_i"),
)
_RESERVED = {*FUNCTIONS, "pi", "i"}
# The look behind keeps the exponent of a number such as 1e6 from being read as a symbol.
_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_FIGURES = 5


@dataclass(frozen=True)
class Step:
    """One line of a check's working: `symbol` = `formula` = `numbers` = `value`.

    Attributes:
        symbol: The name by which later formulas use this value.
        formula: In the symbols of earlier steps. It is empty for a value that is given, or found by FE or a search.
        value: The result, in `unit`.
        unit: Empty for a pure number.
        clause: Where the formula or the value comes from.
        numbers: The formula with the values put in, to five figures.
        condition: The comparison that holds, where the rule has more than one formula.
        remark: What the symbol stands for.
    """

    symbol: str
    formula: str
    value: float
    unit: str
    clause: str
    numbers: str = ""
    condition: str = ""
    remark: str = ""


class Working:
    """Collects the steps of a calculation. Each method returns the value, so that the calculation can go on with it."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._steps = {step.symbol: step for step in steps}

    def __getitem__(self, symbol: str) -> Step:
        return self._steps[symbol]

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._steps

    def copy(self) -> "Working":
        """A new working that starts with the steps of this one."""
        return Working(self._steps.values())

    def extend(self, steps: Iterable[Step]) -> None:
        """Takes over the steps of another calculation, such as those that gave a load."""
        for step in steps:
            self._add(step)

    def given(self, symbol: str, value: float, unit: str, meaning: str, clause: str = "") -> float:
        """Records a value that has no formula: an input, a table's entry, or the outcome of FE or a search."""
        self._add(Step(symbol, "", float(value), unit, clause, remark=meaning))
        return value

    def step(
        self,
        symbol: str,
        formula: str,
        value: float,
        unit: str = "",
        clause: str = "",
        *,
        remark: str = "",
        condition: str = "",
    ) -> float:
        """Records the formula by which the code got `value`."""
        self._add(Step(symbol, formula, float(value), unit, clause, condition=condition, remark=remark))
        return value

    def steps_for(self, *symbols: str) -> tuple[Step, ...]:
        """The steps that these symbols rest on, in the order in which they were made, with their numbers put in."""
        needed = set(symbols)
        for step in reversed(self._steps.values()):
            if step.symbol in needed:
                needed |= symbols_in(f"{step.formula} {step.condition}")
        if unknown := needed - self._steps.keys():
            raise KeyError(f"The working has no step for {', '.join(sorted(unknown))}.")
        values = {symbol: self._steps[symbol].value for symbol in needed}
        steps = (step for step in self._steps.values() if step.symbol in needed)
        return tuple(replace(step, numbers=with_numbers(step.formula, values)) for step in steps)

    def _add(self, step: Step) -> None:
        earlier = self._steps.setdefault(step.symbol, step)
        if earlier is not step and earlier.value != step.value:
            raise ValueError(f"The symbol {step.symbol} stands for two values in one working.")


def symbols_in(formula: str) -> set[str]:
    return set(_NAME.findall(formula)) - _RESERVED


def with_numbers(formula: str, values: Mapping[str, float]) -> str:
    """The formula with each symbol replaced by its value."""

    def number(name: re.Match[str]) -> str:
        if name[0] in _RESERVED:
            return name[0]
        value = values[name[0]]
        text = f"{value + 0:.{_FIGURES}g}"
        return f"({text})" if value < 0 else text

    return _NAME.sub(number, formula)
