"""The criteria for a thruster's body and its other parts (6.6.5.4), from the user's own analysis of them."""

from collections.abc import Iterable
from typing import Literal

from bladefea.assess.appendages.loads import Load
from bladefea.assess.appendages.thruster.loads import Forces
from bladefea.assess.appendages.thruster.requirements import REQUIREMENTS, TABLE, check_id, unmet
from bladefea.case.thruster import BodyStress, Component, Thruster
from bladefea.checks import Check, at_least, not_assessed
from bladefea.results.appendages import ThrusterLoadCase
from bladefea.rules import thruster as rule

StressKind = Literal["nominal", "local"]
# The checks of one criterion, each with the load case that it is made for.
_Made = list[tuple[rule.LoadCaseName, Check]]

_CLAUSE = REQUIREMENTS["stress"][1]
_STRESSES: dict[StressKind, tuple[str, float]] = {
    "nominal": ("nominal stress", rule.NOMINAL_SAFETY),
    "local": ("stress at a concentration", rule.LOCAL_SAFETY),
}


def strength_checks(table: Thruster, forces: Forces) -> list[Check]:
    """One check for each criterion, under its worst load case."""
    if table.stress:
        checks = [_worst(_body(table, forces, kind), forces, f"{TABLE}.stress") for kind in _STRESSES]
    else:
        checks = [unmet("stress", f"the case has no [[{TABLE}.stress]]")]
    for number, part in enumerate(table.component, 1):
        checks.append(_worst(_component(number, part, forces), forces, f"{TABLE}.component[{number}].capacity_kN"))
    if not table.component:
        checks.append(unmet("components", f"the case has no [[{TABLE}.component]]"))
    return checks


def load_case_rows(table: Thruster | None, forces: Forces) -> dict[str, ThrusterLoadCase]:
    """Each load case with its least safety factors."""
    nominal = _body(table, forces, "nominal") if table else []
    local = _body(table, forces, "local") if table else []
    parts = enumerate(table.component if table else (), 1)
    components = [made for number, part in parts for made in _component(number, part, forces)]

    def least(made: _Made, load_case: str) -> float | None:
        return min((check.value for name, check in made if name == load_case and check.value), default=None)

    return {
        name: ThrusterLoadCase(
            what=rule.LOAD_CASES[name].what,
            direction=rule.LOAD_CASES[name].direction,
            force_kN=load.value,
            speed_m_s=load.inputs["speed_m_s"],
            radius_m=load.inputs.get("radius_m"),
            area_m2=load.inputs.get("area_m2"),
            nominal_safety=least(nominal, name),
            local_safety=least(local, name),
            component_safety=least(components, name),
        )
        for name, load in forces.items()
    }


def named_load_cases(table: Thruster) -> Iterable[tuple[str, list[str]]]:
    """The key of each criterion's input, with the load cases that it names."""
    if table.stress:
        yield f"{TABLE}.stress", [entry.load_case for entry in table.stress]
    for number, part in enumerate(table.component, 1):
        yield f"{TABLE}.component[{number}].capacity_kN", list(part.capacity_kN)


def _worst(made: _Made, forces: Forces, key: str) -> Check:
    """One load case can fail a criterion, but only all of them together can pass it."""
    worst = max((check for _, check in made), key=lambda check: check.utilisation or 0)
    missing = [name for name in forces if name not in dict(made)]
    if not missing or worst.status == "fail":
        return worst
    why = f"{key} lacks {', '.join(missing)}; the other load cases have a safety factor of {worst.value:.2f}"
    return not_assessed(worst.id, worst.title, worst.clause, why, demanded=True)


def _body(table: Thruster, forces: Forces, kind: StressKind) -> _Made:
    return [
        (entry.load_case, _stress_check(f"{TABLE}.stress[{number}]", entry, forces[entry.load_case], kind))
        for number, entry in enumerate(table.stress, 1)
        if entry.load_case in forces
    ]


def _stress_check(key: str, entry: BodyStress, load: Load, kind: StressKind) -> Check:
    words, least = _STRESSES[kind]
    work = load.work.copy()
    applied = work.given("F_0", entry.force_kN, "kN", "the force in the user's analysis", f"{key}.force_kN")
    found = entry.nominal_MPa if kind == "nominal" else entry.local_MPa
    work.given("sigma_0", found, "MPa", f"the {words} under that force", f"{key}.{kind}_MPa")
    stress = work.step("sigma", "sigma_0 * F / F_0", found * load.value / applied, "MPa", remark=f"under {load.what}")
    work.given("sigma_y", entry.yield_MPa, "MPa", "the yield strength", f"{key}.yield_MPa")
    work.step("S", "sigma_y / sigma", entry.yield_MPa / stress)
    work.given("S_required", least, "", "the least safety factor", _CLAUSE)
    id = check_id(f"{kind}_stress")
    note = f"{entry.load_case}: von Mises {stress:.1f} MPa under {load.value:.0f} kN, yield {entry.yield_MPa:g} MPa"
    return at_least(id, f"Thruster body: {words}", _CLAUSE, work, "S", "S_required", "safety factor", note=note)


def _component(number: int, part: Component, forces: Forces) -> _Made:
    made = []
    for name, load in forces.items():
        if (capacity := part.capacity_kN.get(name)) is None:
            continue
        work = load.work.copy()
        meaning = f"the force of {name} that the part takes without need of repair"
        work.given("F_capacity", capacity, "kN", meaning, f"{TABLE}.component[{number}].capacity_kN.{name}")
        work.step("S", "F_capacity / F", capacity / load.value)
        work.given("S_required", rule.COMPONENT_SAFETY, "", "the factor on the load", _CLAUSE)
        id = check_id(f"component_{number}")
        note = f"{name}: it takes {capacity:g} kN, and the load is {load.value:.0f} kN"
        check = at_least(id, f"Thruster: {part.name}", _CLAUSE, work, "S", "S_required", "safety factor", note=note)
        made.append((name, check))
    return made
