"""Inputs that depart from a rule toward the unsafe side. They are used as given, and listed beside the verdict.

Any stage can add one: `Findings(needs_approval=if_below("ice.cycles", table.cycles, N_ice, "UR I3 Eq. 17"))`.
"""

from dataclasses import dataclass

# A rule's value that is typed with four figures is no departure.
_ROUNDING = 5e-4


@dataclass(frozen=True)
class Departure:
    """An input that is more favourable than the rule's table or default, and so needs the class society's approval.

    Attributes:
        key: The key in the case file, such as "material.yield_MPa".
        value: What the case gives.
        rule_value: What the rule gives, or None if it has no value to compare with.
        clause: Where the rule gives it.
    """

    key: str
    value: float | str | bool
    rule_value: float | str | bool | None
    clause: str

    def __str__(self) -> str:
        rule = "the rule gives no value" if self.rule_value is None else f"the rule has {as_typed(self.rule_value)}"
        return f"{self.key} = {as_typed(self.value)}, where {rule} ({self.clause})"


def as_typed(value: float | str | bool) -> str:
    """The value as it would stand in a case file."""
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(value, str) else f"{value:.5g}"


def if_above(key: str, value: float | None, rule_value: float, clause: str) -> list[Departure]:
    """For a key whose larger values are the unsafe ones, such as a strength. None means that it is not given."""
    if value is None or value <= rule_value + _ROUNDING * abs(rule_value):
        return []
    return [Departure(key, value, rule_value, clause)]


def if_below(key: str, value: float | None, rule_value: float, clause: str) -> list[Departure]:
    """For a key whose smaller values are the unsafe ones, such as a load or a safety factor."""
    if value is None or value >= rule_value - _ROUNDING * abs(rule_value):
        return []
    return [Departure(key, value, rule_value, clause)]
