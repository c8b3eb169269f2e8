"""A load on an appendage, with its clause, its inputs and its working."""

from dataclasses import dataclass, field
from typing import Literal

from bladefea.results.findings import Findings
from bladefea.working import Working

Unit = Literal["kN", "kNm", "m/s2", "m3", "deg/s"]
_KEY_ENDINGS: dict[Unit, str] = {"kN": "kN", "kNm": "kNm", "m/s2": "m_s2", "m3": "m3", "deg/s": "deg_s"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Load:
    """The load is the step called `symbol` in `work`. `part` is its table in the case, and `name` starts its key.

    `allowable` is a limit that the case gives beside the part. A value that `takes_allowable` can also get one from
    [appendages.allowable].
    """

    part: str
    name: str
    unit: Unit
    what: str
    title: str
    clause: str
    inputs: dict[str, float]
    work: Working
    symbol: str
    allowable: float | None = None
    takes_allowable: bool = True

    @property
    def key(self) -> str:
        return f"{self.name}_{_KEY_ENDINGS[self.unit]}"

    @property
    def value(self) -> float:
        return self.work[self.symbol].value


@dataclass(frozen=True, eq=False)
class Loads:
    """Some loads, and the checks, assumptions and warnings that came with them. They add up with `+`."""

    items: tuple[Load, ...] = ()
    findings: Findings = field(default_factory=Findings)

    def __add__(self, other: "Loads | Load | Findings") -> "Loads":
        if isinstance(other, Load):
            return Loads((*self.items, other), self.findings)
        if isinstance(other, Findings):
            return Loads(self.items, self.findings + other)
        return Loads(self.items + other.items, self.findings + other.findings)
