"""Holds each criterion against blade failure and the largest ice load (CG-0041 Sec.3 [2.1], [2.2], [6.1])."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from bladefea.assess.hub.loads import Hub, Load, given_load
from bladefea.assess.hub.search import TRIAL, limit_factor
from bladefea.assess.hub.values import listed, with_values
from bladefea.checks import NO_CAPACITY, Kind, Sense, at_least, at_most
from bladefea.results.findings import Findings, Parts
from bladefea.results.hub import StaticValues
from bladefea.results.loads import PyramidEntry
from bladefea.rules import hub_loads as rule
from bladefea.working import Working

Scenario = Literal["failure", "ice"]
_UNDER: dict[Scenario, str] = {"failure": "under the blade failure load", "ice": "under the largest ice load"}


@dataclass(frozen=True)
class Demand:
    """What a load asks of a part, and what the part has. `shown` holds attributes of `StaticValues`, for the note."""

    demand: float
    capacity: float
    shown: dict[str, float]

    @property
    def utilisation(self) -> float:
        return self.demand / self.capacity if self.capacity > 0 else NO_CAPACITY


@dataclass(frozen=True)
class Criterion:
    """One static requirement on one part. It gives a check for each of its `scenarios`.

    Attributes:
        name: The check's id, without the group and the scenario.
        title: The check's title, without the load.
        demand: Takes a load with its safety factor, and adds its steps. It never falls as that load grows.
        symbols: Of the steps that hold the demand and the capacity.
        part: Its name in the strength pyramid. A criterion without one has no entry there.
        sense: With "at least", the check's value is the capacity and its limit the demand, as for a diameter.
        eq56: Marks the two criteria that take their torque from UR I3 Eq. 56.
    """

    name: str
    title: str
    clause: str
    demand: Callable[[Working, Load], Demand]
    symbols: tuple[str, str]
    part: str = ""
    kind: Kind = "stress"
    sense: Sense = "at most"
    scenarios: tuple[Scenario, ...] = ("failure", "ice")
    required: bool = True
    eq56: bool = False


def static_findings(hub: Hub, criteria: Iterable[Criterion]) -> Findings:
    findings = Findings()
    for criterion in criteria:
        for scenario in criterion.scenarios:
            findings += _assessed(hub, criterion, scenario)
    return findings


def pyramid_findings(hub: Hub, criteria: Iterable[Criterion]) -> Findings:
    findings = Findings()
    for criterion in criteria:
        if criterion.part and criterion.required:
            findings += _pyramid_entry(hub, criterion)
    return findings


def _safety_factor(work: Working, hub: Hub, criterion: Criterion, scenario: Scenario) -> float:
    meaning = "the safety factor on the load"
    if scenario == "ice":
        return work.given("S", hub.rules.ice_safety, "", meaning, hub.rules.safety_clause)
    if criterion.eq56 and hub.rules.factor_on_failure_torque and hub.eq56_as_printed:
        return work.given("S", rule.EQ56_FAILURE_SAFETY, "", meaning, "UR I3 Eq. 56")
    return work.given("S", 1.0, "", meaning, hub.rules.safety_clause)


def _assessed(hub: Hub, criterion: Criterion, scenario: Scenario) -> Findings:
    work = hub.givens.copy()
    safety = _safety_factor(work, hub, criterion, scenario)
    loads = hub.ice_loads if scenario == "ice" else hub.failure_loads
    worst = max(loads, key=lambda load: criterion.demand(TRIAL, load.times(safety)).utilisation)
    given_load(work, hub, worst)
    load = worst.times(safety)
    clause = work["S"].clause
    work.step("F", f"S * F{worst.suffix}", load.force_kN, "kN", clause)
    work.step("Q_sp", f"S * Q_sp{worst.suffix}", load.spindle_kNm, "kNm", clause)
    work.given("r", load.radius_m, "m", work[f"r{worst.suffix}"].remark, work[f"r{worst.suffix}"].clause)
    found = criterion.demand(work, load)

    if criterion.sense == "at most":
        compare = at_most
        value, limit = criterion.symbols
    else:
        compare = at_least
        limit, value = criterion.symbols
    check = compare(
        f"hub.{criterion.name}_{scenario}",
        f"{criterion.title} {_UNDER[scenario]}",
        criterion.clause,
        work,
        value,
        limit,
        criterion.kind,
        required=criterion.required,
        note=f"{safety:g} x {load.name}: {listed(found.shown)}",
    )
    numbers = {"safety_factor": safety, "F_kN": load.force_kN, "r_m": load.radius_m, "Q_sp_kNm": load.spindle_kNm}
    return with_values(check, StaticValues(load=load.name, **(numbers | found.shown)))


def _pyramid_entry(hub: Hub, criterion: Criterion) -> Findings:
    def utilisation(factor: float) -> float:
        return max(criterion.demand(TRIAL, load.times(factor)).utilisation for load in hub.failure_loads)

    factor = limit_factor(utilisation)
    if factor is None:
        warning = "Friction takes the whole spindle torque of F_ex, so the pyramid leaves out the parts behind it."
        return Findings(warnings=[warning])
    safety = _safety_factor(TRIAL, hub, criterion, "failure")
    F_ex = hub.failure_loads[0].force_kN
    part = criterion.part if safety == 1 else f"{criterion.part} (against {safety:g} F_ex)"
    entry = PyramidEntry(part=part, yield_load_kN=factor * F_ex, F_ex_kN=safety * F_ex)
    return Findings(parts=Parts(pyramid={f"hub.{criterion.name}_failure": entry}))
