"""What the hub's result keeps beside a check."""

from collections.abc import Mapping

from bladefea.checks import Check
from bladefea.results.findings import Findings, Parts
from bladefea.results.hub import CheckValues, HubResult, SharedWorking
from bladefea.working import Working


def listed(values: Mapping[str, float]) -> str:
    """The values in a line, for a check's note."""
    return ", ".join(f"{name} {value:.{_figures(value)}g}" for name, value in values.items())


def _figures(value: float) -> int:
    """A fifth figure keeps a number in the ten thousands from being written with an exponent."""
    return 5 if 1e4 <= abs(value) < 1e5 else 4


def with_values(check: Check, values: CheckValues) -> Findings:
    return Findings(checks=[check], parts=Parts(hub=HubResult(checks={check.id: values})))


def shared_working(key: str, title: str, work: Working, *symbols: str) -> Findings:
    """The report prints this working once. A check takes its results as given, and names it by its title."""
    working = SharedWorking(title=title, steps=work.steps_for(*symbols))
    return Findings(parts=Parts(hub=HubResult(workings={key: working})))
