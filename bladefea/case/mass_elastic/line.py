"""From the rows of a mass-elastic table to masses, and to the springs and gear meshes that join them."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import BaseModel, ValidationError

from bladefea.case.mass_elastic.columns import Record, read_records
from bladefea.case.shaft_model import GearMeshTable, MassTable, SpringTable
from bladefea.errors import InputError, suggestion

# The keys of one [[shaftline.mass]], [[shaftline.spring]] or [[shaftline.gear_mesh]].
Entry: TypeAlias = dict[str, Any]

_MASS_KEYS = {"absolute damping": "damping_Nms_rad", "absorbed power": "absorbed_kW"}
_SPRING_KEYS = {
    "damping": "damping_Nms_rad",
    "cubic": "cubic_MNm_rad3",
    "quintic": "quintic_MNm_rad5",
    "twist limit": "twist_limit_deg",
    "limiter stiffness": "limiter_stiffness_MNm_rad",
    "vibratory torque": "vibratory_torque_kNm",
}
# A magnifier is this number over each of the other measures of damping (CG-0041 Sec.4 [2.1]).
_OVER_MAGNIFIER = {"psi": math.tau, "kappa": 1.0, "damping ratio": 0.5}
_OF_SPRING = {"stiffness", "flexibility", "magnifier", "gear ratio", *_OVER_MAGNIFIER, *_SPRING_KEYS}
# Two columns that give one value may differ by this share, since each is rounded.
_ROUNDING = 0.03
# A mass with one of these words in its name is beside the propeller, and not the propeller itself.
_BESIDE_PROPELLER = {"shaft", "flange", "coupling", "nut", "cap", "seal", "bearing"}


@dataclass(eq=False)
class _Mass:
    record: Record
    name: str
    speed: float | None


@dataclass(frozen=True, eq=False)
class _Link:
    """The stiffness is None where the row gives none. An `implied` link has only the order of the rows behind it."""

    record: Record
    start: _Mass
    end: _Mass
    stiffness: float | None
    implied: bool


@dataclass
class Line:
    mass: list[Entry] = field(default_factory=list)
    spring: list[Entry] = field(default_factory=list)
    gear_mesh: list[Entry] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_line(path: Path) -> Line:
    records, warnings = read_records(path)
    masses, owners = _masses(records)
    links = _links(masses, owners)
    line = Line(warnings=warnings)
    propeller = _propeller(path, masses, line)
    for mass, name in zip(masses, _distinct([mass.name for mass in masses]), strict=True):
        mass.name = name
    links = _without_branch_ends(links)
    _set_speeds(propeller, links)
    entries = {mass: _mass_entry(mass) for mass in masses}
    rigid = [link for link in links if link.stiffness == math.inf and _ratio(link) == 1]
    for link in rigid:
        _merge(path, link, masses, entries, line)
    line.mass = list(entries.values())
    springs = [link for link in links if link not in rigid and _ratio(link) == 1 and link.stiffness]
    names = [link.record.words.get("spring") or f"{link.start.name[:28]} - {link.end.name[:28]}" for link in springs]
    line.spring = [_spring_entry(link, name) for link, name in zip(springs, _distinct(names), strict=True)]
    line.gear_mesh = [_mesh_entry(path, link, line) for link in links if _ratio(link) != 1]
    return line


def _masses(records: list[Record]) -> tuple[list[_Mass], list[tuple[Record, _Mass]]]:
    """The masses, and the mass that each row starts from. A row without an inertia may hold only a further spring."""
    masses: list[_Mass] = []
    owners = []
    for record in records:
        name = record.words.get("mass", "")
        number = record.words.get("number", "")
        owner = None
        if not record.values.keys() & {"inertia", "GD2"}:
            if not (record.values or record.words.get("to") or record.words.get("spring")):
                # This is a heading within the table, or a closing note. A mass that lacks its numbers is a mistake.
                if number.isdigit() or any(other.values for other in records[records.index(record) :]):
                    raise InputError(f"{record.where}: '{name or number}' has no inertia. Write 0 if it has none.")
                continue
            earlier = [mass for mass in masses if mass.name == name] if name else masses[-1:]
            if len(earlier) != 1:
                raise InputError(f"{record.where}: '{name or number}' has no inertia. Write 0 if it has none.")
            owner = earlier[0]
        if owner is None:
            owner = _Mass(record, name or f"mass {number or len(masses) + 1}", record.values.get("speed"))
            masses.append(owner)
        owners.append((record, owner))
    return masses, owners


def _links(masses: list[_Mass], owners: list[tuple[Record, _Mass]]) -> list[_Link]:
    links = []
    for record, start in owners:
        to = record.words.get("to")
        following = masses[masses.index(start) + 1 :]
        stiffness = _stiffness(record, is_last=not (following or to))
        is_gear = record.values.get("gear ratio", 1) not in (0, 1)
        if stiffness is None and not is_gear and any(record.values.get(key) for key in _OF_SPRING - {"gear ratio"}):
            raise InputError(f"{record.where}: the spring has no stiffness. Give it, or write rigid.")
        # A flexibility of 0 may also be a report's way to end a branch.
        implied = (stiffness is None or record.values.get("flexibility") == 0) and not (to or is_gear)
        if to and to != "0":
            links.append(_Link(record, start, _named(record, to, masses), stiffness, implied))
        elif following and not to:
            links.append(_Link(record, start, following[0], stiffness, implied))
        elif stiffness is not None:
            raise InputError(
                f"{record.where}: this spring leads to no mass. A row's spring joins it to the next row: move each "
                "spring up a row, or add a column To."
            )
    return links


def _stiffness(record: Record, is_last: bool) -> float | None:
    """Reports write a stiffness of 0 where there is no spring. A flexibility of 0 is rigid, but in the last row."""
    values = record.values
    stiffness = values.get("stiffness") or None
    if flexibility := values.get("flexibility"):
        return _agreed(record, "stiffness", [stiffness, 1 / flexibility])
    return stiffness or (math.inf if flexibility == 0 and not is_last else None)


def _agreed(record: Record, name: str, values: list[float | None]) -> float | None:
    given = [value for value in values if value]
    if given and not math.isclose(min(given), max(given), rel_tol=_ROUNDING):
        raise InputError(
            f"{record.where}: two columns give the {name}, as {given[0]:.4g} and {given[-1]:.4g}. Keep one."
        )
    return given[0] if given else None


def _named(record: Record, to: str, masses: list[_Mass]) -> _Mass:
    found = [mass for mass in masses if mass.name.casefold() == to.casefold()]
    found = found or [mass for i, mass in enumerate(masses, 1) if (mass.record.words.get("number") or str(i)) == to]
    if len(found) > 1:
        raise InputError(f"{record.where}: To is '{to}', and several masses are called so. Give each its own name.")
    if not found:
        raise InputError(f"{record.where}: To is '{to}', which is no mass. {suggestion(to, [m.name for m in masses])}")
    return found[0]


def _propeller(path: Path, masses: list[_Mass], line: Line) -> _Mass:
    found = [mass for mass in masses if mass.name.lower() == "propeller"]
    if not found:
        words = {mass: set("".join(c if c.isalpha() else " " for c in mass.name.lower()).split()) for mass in masses}
        found = [mass for mass in masses if words[mass] & {"propeller", "prop"} and not words[mass] & _BESIDE_PROPELLER]
        if len(found) == 1:
            line.warnings.append(f"{path.name}: the mass '{found[0].name}' is taken to be the propeller.")
            found[0].name = "propeller"
    if len(found) != 1:
        raise InputError(f"{path}: one mass must be called propeller. Rename it.")
    return found[0]


def _distinct(names: list[str]) -> list[str]:
    """Names that repeat are numbered, as in "Cylinder 1" and "Cylinder 2"."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if names.count(name) == 1 else f"{name} {seen[name]}")
    return distinct


def _without_branch_ends(links: list[_Link]) -> list[_Link]:
    """A row without a spring ends a branch, unless it is all that joins its mass to the next one."""
    kept = [link for link in links if not link.implied]
    for link in links:
        if link.implied and link.end not in _outward(link.start, kept):
            kept.append(link)
    return [link for link in links if link in kept]


def _outward(first: _Mass, links: list[_Link]) -> dict[_Mass, _Link | None]:
    """Each mass that is joined to the first, the nearer ones first, with the link that leads to it."""
    reached: dict[_Mass, _Link | None] = {first: None}
    queue = [first]
    for mass in queue:
        for link in links:
            other = {link.start: link.end, link.end: link.start}.get(mass)
            if other is not None and other not in reached:
                reached[other] = link
                queue.append(other)
    return reached


def _set_speeds(propeller: _Mass, links: list[_Link]) -> None:
    """A mass without a speed of its own gets that of its neighbour toward the propeller, times a gear's ratio."""
    reached = _outward(propeller, links)
    if any(mass.speed is not None for mass in reached):
        if lacking := next((mass for mass in reached if not (mass.speed or 0) > 0), None):
            raise InputError(f"{lacking.record.where}: '{lacking.name}' has no speed. Give every mass its own.")
        return
    propeller.speed = 1.0
    for mass, link in reached.items():
        if link is None:
            continue
        nearer = link.start if mass is link.end else link.end
        ratio = link.record.values.get("gear ratio") or 1.0
        before = reached[nearer]
        is_repeated = ratio != 1 and before is not None and before.record.values.get("gear ratio") == ratio
        if ratio < 1 or (is_repeated and link.stiffness is not None):
            raise InputError(
                f"{link.record.where}: a gear ratio stands in the row of its mesh alone, and is the faster speed over "
                "the one on the propeller's side. If this column has each mass's speed, head it Speed ratio."
            )
        mass.speed = (nearer.speed or 1.0) * ratio


def _ratio(link: _Link) -> float:
    """The speed at the link's end over that at its start."""
    return (link.end.speed or 1.0) / (link.start.speed or 1.0)


def _mass_entry(mass: _Mass) -> Entry:
    values = mass.record.values
    inertia = _agreed(mass.record, "inertia", [values.get("inertia"), values.get("GD2")]) or 0.0
    entry = {"name": mass.name, "inertia_kgm2": inertia}
    return _checked(
        mass.record, MassTable, entry | {key: values[name] for name, key in _MASS_KEYS.items() if values.get(name)}
    )


def _merge(path: Path, link: _Link, masses: list[_Mass], entries: dict[_Mass, Entry], line: Line) -> None:
    """Makes one mass of two that are rigidly joined at one speed."""
    names = sorted((link.start.name, link.end.name), key=lambda name: name.lower() != "propeller")
    if names[0] == names[1]:
        raise InputError(f"{link.record.where}: this rigid joint closes a loop. Join each mass to the line only once.")
    kept, gone = (next(mass for mass, entry in entries.items() if entry["name"] == name) for name in names)
    for key, value in entries.pop(gone).items():
        if key != "name":
            entries[kept][key] = entries[kept].get(key, 0.0) + value
    line.warnings.append(f"{path.name}: '{names[1]}' is rigidly joined to '{names[0]}', and counts as a part of it.")
    for mass in masses:
        if mass.name == names[1]:
            mass.name = names[0]


def _spring_entry(link: _Link, name: str) -> Entry:
    record = link.record
    values = record.values
    entry = {"name": name, "between": (link.start.name, link.end.name), "stiffness_MNm_rad": link.stiffness}
    entry |= {key: values[kind] for kind, key in _SPRING_KEYS.items() if values.get(kind)}
    others = [factor / values[kind] for kind, factor in _OVER_MAGNIFIER.items() if values.get(kind)]
    if magnifier := _agreed(record, "magnifier", [values.get("magnifier"), *others]):
        entry["magnifier"] = magnifier
    return _checked(record, SpringTable, entry)


def _mesh_entry(path: Path, link: _Link, line: Line) -> Entry:
    ratio = _ratio(link)
    pinion, wheel = (link.end, link.start) if ratio > 1 else (link.start, link.end)
    entry: Entry = {"pinion": pinion.name, "wheel": wheel.name, "ratio": max(ratio, 1 / ratio)}
    if link.stiffness not in (None, math.inf):
        # The row's stiffness is at its own mass's speed, and a mesh's is at the pinion's.
        entry["stiffness_MNm_rad"] = (link.stiffness or 0.0) / max(ratio, 1) ** 2
        line.warnings.append(
            f"{path.name}: '{link.start.name}' and '{link.end.name}' differ in speed, so their spring is taken "
            f"as the undamped teeth '{pinion.name} mesh', with its stiffness at the speed of '{link.start.name}'."
        )
    return _checked(link.record, GearMeshTable, entry)


def _checked(record: Record, table: type[BaseModel], entry: Entry) -> Entry:
    """A wrong value is named by its row, since the user never sees the entry."""
    try:
        table.model_validate(entry)
    except ValidationError as error:
        detail = error.errors()[0]
        if detail["type"] == "value_error":
            raise InputError(f"{record.where}: {detail['ctx']['error']}.") from None
        wanted = detail["msg"].partition(" ")[2]
        raise InputError(f"{record.where}: {detail['loc'][0]} is {detail['input']}, but {wanted}. Check it.") from None
    return entry
