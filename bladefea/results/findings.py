"""What one part of the assessment adds to the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from bladefea.arrays import Floats
from bladefea.checks import Assumption, Check


@dataclass(frozen=True, eq=False)
class Findings:
    """`results` are entries of results.json; `fields` are named values at the blade mesh's nodes."""

    checks: Sequence[Check] = ()
    assumptions: Sequence[Assumption] = ()
    warnings: Sequence[str] = ()
    results: dict[str, Any] = field(default_factory=dict)
    fields: dict[str, Floats] = field(default_factory=dict)

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            (*self.checks, *other.checks),
            tuple(dict.fromkeys((*self.assumptions, *other.assumptions))),
            tuple(dict.fromkeys((*self.warnings, *other.warnings))),
            _merged(self.results, other.results),
            self.fields | other.fields,
        )


def _merged(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    both = (key for key in first if isinstance(first[key], dict) and isinstance(second.get(key), dict))
    return first | second | {key: _merged(first[key], second[key]) for key in both}
