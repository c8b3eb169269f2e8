"""The records that the terminal, results.json and the report all show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from bladefea.working import Step, Working

Status = Literal["pass", "fail", "not assessed"]
Sense = Literal["at most", "at least"]
# What a check compares. A load is a force, a torque, a pressure or an acceleration.
Kind = Literal["stress", "safety factor", "dimension", "load", "damage", "life", "other"]

# The utilisation of a part that has no capacity at all. It is finite because JSON holds no infinity.
NO_CAPACITY = 1e9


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
    """A default or a reading that was used because the input is silent.

    The value of a case key is not rounded, so that typing it into the case changes nothing.
    """

    key: str
    value: int | float | str | bool
    reason: str


@dataclass(frozen=True)
class Quantity:
    """A rule value with its name in words, its clause, what went into it, and its working."""

    value: float
    clause: str
    inputs: dict[str, float]
    title: str = ""
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Check:
    """One criterion of the rules, held against one part. A utilisation over 1 fails.

    Attributes:
        id: A key that stays the same in every release, such as "blade.static". It starts with the group's name.
        clause: Where the criterion stands in the rules.
        value: What the part has, in `unit`. Like `limit` and `utilisation`, it is None if it was not assessed.
        limit: What the rule allows or asks for, in `unit`.
        unit: "-" for a pure number.
        utilisation: The share of the capacity that is used.
        required: False for advice, which does not count toward the verdict.
        at: The place on the blade, if there is one.
        note: The main values in a line, or the reason why the check was not assessed.
        title: The check's name in words.
        sense: Whether the value must be "at most" or "at least" the limit.
        kind: What is compared, such as "stress", "safety factor" or "dimension".
        steps: The working, in order. Each step has a `symbol`, `formula`, `numbers`, `value`, `unit` and `clause`.
        demanded: True for a check that was not assessed, though the rules ask for it of such a propeller.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
        >>> check = result.get_check("blade.static")
        >>> check.title, check.sense, check.limit, check.status
        ('Blade static strength', 'at least', 1.3, 'pass')
        >>> check.steps[-1].formula
        'S_required / S'
    """

    id: str
    clause: str
    value: float | None
    limit: float | None
    unit: str
    utilisation: float | None
    required: bool
    at: Location | None = None
    note: str = ""
    title: str = ""
    sense: Sense | None = None
    kind: Kind | None = None
    steps: tuple[Step, ...] = field(default=(), repr=False)
    demanded: bool = False

    @property
    def status(self) -> Status:
        """One of "pass", "fail" and "not assessed"."""
        if self.utilisation is None:
            return "not assessed"
        # The comparison is this way round so that a NaN fails.
        return "pass" if self.utilisation <= 1 else "fail"

    @property
    def group(self) -> str:
        """The group of checks that this one belongs to, such as "blade" or "hub"."""
        return self.id.partition(".")[0]


def at_least(
    id: str,
    title: str,
    clause: str,
    work: Working,
    value: str,
    limit: str,
    kind: Kind,
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
    also: Sequence[str] = (),
) -> Check:
    """A check that the step called `value` reaches the step called `limit`, as for a safety factor or a thickness.

    The check keeps the steps that those two rest on, and the steps in `also`.
    """
    last = _utilisation(work, limit, value, clause)
    steps = (*work.steps_for(value, limit, *also), last)
    numbers = (work[value].value, work[limit].value, work[value].unit or "-", last.value)
    return Check(id, clause, *numbers, required, at, note, title, "at least", kind, steps)


def at_most(
    id: str,
    title: str,
    clause: str,
    work: Working,
    value: str,
    limit: str,
    kind: Kind,
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
    also: Sequence[str] = (),
) -> Check:
    """As `at_least`, for a value that must stay within its limit, such as a stress."""
    last = _utilisation(work, value, limit, clause)
    steps = (*work.steps_for(value, limit, *also), last)
    numbers = (work[value].value, work[limit].value, work[value].unit or "-", last.value)
    return Check(id, clause, *numbers, required, at, note, title, "at most", kind, steps)


def not_assessed(
    id: str, title: str, clause: str, why: str, *, required: bool = False, demanded: bool = False
) -> Check:
    """A check that was not made.

    If it is `required`, the result cannot pass. If it is only `demanded`, it stands beside the verdict with its reason.
    """
    return Check(id, clause, None, None, "-", None, required, note=why, title=title, demanded=demanded or required)


def _utilisation(work: Working, demand: str, capacity: str, clause: str) -> Step:
    if not work[capacity].value > 0:
        return Step(
            "utilisation", "", NO_CAPACITY, "", clause, remark=f"{capacity} is not positive, so the check fails"
        )
    last = work.copy()
    last.step("utilisation", f"{demand} / {capacity}", work[demand].value / work[capacity].value, "", clause)
    return last.steps_for("utilisation")[-1]
