"""The records that the terminal, results.json and the report all render."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["pass", "fail", "not assessed"]


@dataclass(frozen=True)
class Location:
    """A point on the blade."""

    r_R: float
    x_c: float
    side: str

    def __str__(self) -> str:
        return f"r/R {self.r_R:.2f}, x/c {self.x_c:.2f}, {self.side}"


@dataclass(frozen=True)
class Assumption:
    """A default or a reading that was used because the input is silent."""

    key: str
    value: float | str | bool
    reason: str


@dataclass(frozen=True)
class Quantity:
    """A rule value with its clause and what went into it, so that it can be checked by hand."""

    value: float
    clause: str
    inputs: dict[str, float]


@dataclass(frozen=True)
class Check:
    """One criterion. A utilisation over 1 fails; the numbers are None when it was not assessed."""

    id: str
    clause: str
    value: float | None
    limit: float | None
    unit: str
    utilisation: float | None
    required: bool
    at: Location | None = None
    note: str = ""

    @property
    def status(self) -> Status:
        if self.utilisation is None:
            return "not assessed"
        # Written so that a NaN fails.
        return "pass" if self.utilisation <= 1 else "fail"


def at_least(
    id: str,
    clause: str,
    value: float,
    limit: float,
    unit: str = "-",
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
) -> Check:
    """A check that `value` reaches `limit`, as for a safety factor or a thickness."""
    # A value of zero or less is as bad as can be; a finite number keeps the results valid JSON.
    utilisation = limit / value if value > 0 else 1e9
    return Check(id, clause, float(value), float(limit), unit, float(utilisation), required, at, note)


def at_most(
    id: str,
    clause: str,
    value: float,
    limit: float,
    unit: str,
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
) -> Check:
    """A check that `value` stays within a positive `limit`, as for a stress."""
    return Check(id, clause, float(value), float(limit), unit, float(value / limit), required, at, note)


def not_assessed(id: str, clause: str, why: str) -> Check:
    return Check(id, clause, None, None, "-", None, required=False, note=why)
