"""Holds each criterion against blade failure and the largest ice load (CG-0041 Sec.3 [2.1], [2.2], [6.1])."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from bladefea.assess.hub.loads import Hub, Load
from bladefea.checks import Check
from bladefea.results.findings import Findings
from bladefea.rules import hub_loads as rule
from bladefea.untitled import at_least, at_most

Scenario = Literal["failure", "ice"]


@dataclass(frozen=True)
class Demand:
    """What a load asks of a part, what the part has, and the values in between."""

    demand: float
    capacity: float
    inputs: dict[str, float]

    @property
    def utilisation(self) -> float:
        return self.demand / self.capacity if self.capacity > 0 else 1e9


@dataclass(frozen=True)
class Criterion:
    """`demand` takes a load with its safety factor, and never falls as that load grows.

    With `least`, the check shows the part's own value against the least one needed, as for a diameter.
    `eq56` marks the two criteria that take their torque from UR I3 Eq. 56.
    """

    name: str
    part: str
    clause: str
    demand: Callable[[Load], Demand]
    unit: str = "MPa"
    scenarios: tuple[Scenario, ...] = ("failure", "ice")
    least: bool = False
    required: bool = True
    eq56: bool = False


def static_findings(hub: Hub, criteria: Iterable[Criterion]) -> Findings:
    findings = Findings()
    for criterion in criteria:
        for scenario in criterion.scenarios:
            findings += _held(hub, criterion, scenario)
    return findings


def _held(hub: Hub, criterion: Criterion, scenario: Scenario) -> Findings:
    if scenario == "ice":
        loads, safety = hub.ice_loads, rule.ICE_SAFETY[hub.rules]
    else:
        printed = criterion.eq56 and hub.rules == "iacs-i3" and hub.eq56_as_printed
        loads, safety = hub.failure_loads, rule.EQ56_FAILURE_SAFETY if printed else 1.0
    load = max((load.times(safety) for load in loads), key=lambda load: criterion.demand(load).utilisation)
    found = criterion.demand(load)
    id = f"hub.{criterion.name}_{scenario}"
    inputs = {"F_kN": load.force_kN, "r_m": load.radius_m, "Q_sp_kNm": load.spindle_kNm} | found.inputs
    note = f"{safety:g} x {load.name}: {listed(found.inputs)}"
    check = _check(id, hub.cite(criterion.clause), criterion, found, note)
    findings = Findings([check], results=entry(id, {"load": load.name, "safety_factor": safety} | inputs))
    if scenario == "ice" or not criterion.required:
        return findings
    factor = limit_factor(lambda factor: max(criterion.demand(F.times(factor)).utilisation for F in loads))
    if factor is None:
        warning = "Friction takes the whole spindle torque of F_ex, so the pyramid leaves out the parts behind it."
        return findings + Findings(warnings=[warning])
    part = criterion.part + (f" (against {safety:g} F_ex)" if safety != 1 else "")
    step = {"part": part, "yield_load_kN": factor * loads[0].force_kN, "F_ex_kN": load.force_kN}
    return findings + Findings(results={"pyramid": {id: step}})


def _check(id: str, clause: str, criterion: Criterion, found: Demand, note: str) -> Check:
    if criterion.least:
        return at_least(
            id, clause, found.capacity, found.demand, criterion.unit, required=criterion.required, note=note
        )
    return at_most(id, clause, found.demand, found.capacity, criterion.unit, required=criterion.required, note=note)


def limit_factor(utilisation: Callable[[float], float]) -> float | None:
    """The largest factor on a load that keeps a rising utilisation within 1; None if no load brings it there."""
    low, high = 1e-6, 1e6
    if utilisation(high) <= 1:
        return None
    for _ in range(45):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if utilisation(middle) <= 1 else (low, middle)
    return low


def listed(values: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.{5 if 1e4 <= abs(value) < 1e5 else 4}g}" for name, value in values.items())


def entry(id: str, values: Mapping[str, object]) -> dict[str, object]:
    """What went into a check, as results.json holds it."""
    return {"hub": {"checks": {id: dict(values)}}}
