"""The columns of a mass-elastic table: their headings and units, and their cells as words or numbers."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from bladefea.errors import InputError
from bladefea.tables import Column, Table, read_table
from bladefea.tables.headings import is_remark
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.units import plain_text, plain_unit

_POUND_KG = 0.45359237
_GRAVITY = 9.80665
_INCH_M = 0.0254
_FOOT_M = 0.3048
_TORQUE_NM = {"Nm": 1.0, "kNm": 1e3, "MNm": 1e6, "GNm": 1e9, "Nmm": 1e-3, "kpcm": _GRAVITY / 100}
_TORQUE_NM |= dict.fromkeys(("kpm", "kgfm"), _GRAVITY) | {"kgfcm": _GRAVITY / 100}
_TORQUE_NM |= dict.fromkeys(("lbf in", "lb in", "in lb", "in lbf"), _POUND_KG * _GRAVITY * _INCH_M)
_TORQUE_NM |= dict.fromkeys(("lbf ft", "lb ft", "ft lb", "ft lbf"), _POUND_KG * _GRAVITY * _FOOT_M)


def _of_torque(form: str, factor: float) -> dict[str, float]:
    return {form.format(unit): newton_metres * factor for unit, newton_metres in _TORQUE_NM.items()}


# Each of these gives the factor from a unit to the one that the case's key has. The first is that unit.
_INERTIA = {"kgm2": 1.0, "tm2": 1e3, "kgcm2": 1e-4, "kgmm2": 1e-6, "lb ft2": _POUND_KG * _FOOT_M**2}
_INERTIA |= {"lb in2": _POUND_KG * _INCH_M**2} | _of_torque("{}s2", 1) | _of_torque("{}s2/rad", 1)
_STIFFNESS = {"MNm/rad": 1.0} | _of_torque("{}/rad", 1e-6) | _of_torque("{}/deg", 180e-6 / math.pi)
_FLEXIBILITY = {"rad/MNm": 1.0} | {
    f"{prefix}rad/{unit}": 1e6 * factor / newton_metres
    for prefix, factor in {"": 1, "m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9}.items()
    for unit, newton_metres in _TORQUE_NM.items()
}
_DAMPING = _of_torque("{}s/rad", 1) | _of_torque("{}s", 1)
_NUMBER = {"": 1.0}


@dataclass(frozen=True)
class _Kind:
    """`spellings` are parted by commas. A column of words has no `units`."""

    spellings: str
    units: Mapping[str, float] | None = None


_KINDS = {
    "number": _Kind("no, nr, number, mass no, mass number, node no, station no, pos, index, id"),
    "mass": _Kind("mass, name, mass name, node, node name, station, description, designation, component, from"),
    "spring": _Kind("spring, shaft, spring name, shaft name, element"),
    "to": _Kind("to, to mass, to node, to no, connected to"),
    "inertia": _Kind(
        "inertia, J, I, moment of inertia, mass moment of inertia, mass inertia, polar inertia, MOI, WR2, WK2", _INERTIA
    ),
    # The flywheel effect GD2 is four times the inertia.
    "GD2": _Kind("GD2", {unit: _INERTIA[unit] / 4 for unit in ("kgm2", "tm2")} | {"kgfm2": 0.25}),
    "stiffness": _Kind("stiffness, K, torsional stiffness, spring stiffness, shaft stiffness", _STIFFNESS),
    "flexibility": _Kind("flexibility, torsional flexibility, compliance, elasticity", _FLEXIBILITY),
    "magnifier": _Kind("magnifier, dynamic magnifier, magnification factor", _NUMBER),
    "psi": _Kind("psi, ψ, damping psi, damping ψ, relative damping psi, relative damping ψ", _NUMBER),
    "kappa": _Kind("kappa, κ, loss factor, damping kappa, damping κ", _NUMBER | {"%": 0.01}),
    "damping ratio": _Kind("damping ratio, zeta, ζ", _NUMBER | {"%": 0.01}),
    "damping": _Kind("damping, relative damping, rel damping, shaft damping, spring damping, inner damping", _DAMPING),
    "absolute damping": _Kind("absolute damping, abs damping, mass damping, outer damping, external damping", _DAMPING),
    "speed": _Kind("speed ratio, speed, relative speed, rpm, rpm ratio", _NUMBER | {"rpm": 1.0}),
    "gear ratio": _Kind("gear ratio, ratio", _NUMBER),
    "cubic": _Kind("cubic, cubic stiffness", {"MNm/rad3": 1.0} | _of_torque("{}/rad3", 1e-6)),
    "quintic": _Kind("quintic, quintic stiffness", {"MNm/rad5": 1.0} | _of_torque("{}/rad5", 1e-6)),
    "twist limit": _Kind("twist limit", {"deg": 1.0, "rad": 180 / math.pi}),
    "limiter stiffness": _Kind("limiter stiffness", _STIFFNESS),
    "vibratory torque": _Kind("vibratory torque", {"kNm": 1.0} | _of_torque("{}", 1e-3)),
    "absorbed power": _Kind("absorbed power, absorbed", {"kW": 1.0, "W": 1e-3, "MW": 1e3}),
}
_BY_WORDS = {
    tuple(plain_text(spelling).split()): name for name, kind in _KINDS.items() for spelling in kind.spellings.split(",")
}
# The table reader knows a heading without brackets only if its unit is part of the spelling.
_SPELLINGS = {
    name: [
        f"{word} {unit.partition('/')[0]}" for word in kind.spellings.split(",") for unit in ("", *(kind.units or ()))
    ]
    for name, kind in _KINDS.items()
}
# A unit may be scaled, as in "10^6 Nm/rad" or "rad/Nm x 1e-9". Raised digits have become plain ones by then.
_SCALE = re.compile(
    r"[x\u00d7*]?\s*(?<![a-z\d])(?:(10{2,})(?!\d)|(?:10\^?|1?e)([-+]?\d\d?))|[x\u00d7]10\^?([-+]?\d\d?)"
)
# A symbol may follow the name, as in "Inertia J [kgm2]".
_SYMBOL = re.compile(r"^[^\W\d]t?\s+(?=[(\[])|^[^\W\d]$")
_NOTHING = re.compile(r"[-.]*|n/?a")
_RIGID = re.compile(r"rigid|inf|infinite|∞")
# No line has more masses than the case allows, each perhaps with a row for its spring.
_MAX_ROWS = 400


@dataclass(frozen=True, eq=False)
class Record:
    """One row, by the kinds of column that are filled in it. A rigid spring's stiffness is infinite."""

    where: str
    words: dict[str, str]
    values: dict[str, float]


def read_records(path: Path) -> tuple[list[Record], list[str]]:
    """The rows in the units of the case's keys, and warnings."""
    table = _with_units_row(read_table(path, _SPELLINGS, words=True, max_rows=_MAX_ROWS))
    if len(table.marks.decimal) > 1:
        # Inertias differ by thousands, so where both marks are in use, nothing tells 9.200 from 9200.
        table = replace(table, marks=replace(table.marks, grouping=table.marks.decimal))
    records = [Record(table.where(i), {}, {}) for i in range(len(table))]
    found: dict[str, Column] = {}
    unused = []
    for column in table.columns:
        name, unit = _kind_of(table, column)
        if name is None or (name == "mass" and name in found and is_remark(column.heading)):
            if column.heading and not is_remark(column.heading):
                unused.append(f"'{column.heading}'")
            continue
        if name == "mass" and name in found and _holds_numbers(table, found[name]) and "number" not in found:
            # A report may head its numbers "Mass", and its names "Description".
            found["number"] = found.pop(name)
            for record in records:
                record.words["number"] = record.words.pop(name, "")
        if name in found:
            raise InputError(f"{table.source}: '{found[name].heading}' and '{column.heading}' both give the {name}.")
        found[name] = column
        _fill(records, table, column, name, unit)
    for needed in (("mass", "number"), ("inertia", "GD2"), ("stiffness", "flexibility")):
        if not found.keys() & set(needed):
            raise InputError(
                f"{table.source}: no column for the {needed[0]}. A mass-elastic table needs the headings Mass, "
                "Inertia [kgm2], and Stiffness [MNm/rad] or Flexibility [rad/MNm]."
            )
    warnings = [f"{path.name}: these columns are not used: {', '.join(unused)}."] if unused else []
    return [record for record in records if any(record.words.values()) or record.values], [*table.warnings, *warnings]


def _with_units_row(table: Table) -> Table:
    """The table reader takes a row of units that it does not know for a record."""
    columns = [table.text(column) for column in table.columns]
    first = [cells[0] for cells in columns]
    if len(table) < 2 or not any(_factor(cell, _INERTIA) for cell in first):
        return table
    headed = [
        replace(column, heading=f"{column.heading} [{cell.strip('()[]')}]" if cell else column.heading)
        for column, cell in zip(table.columns, first, strict=True)
    ]
    cells = tuple("\n".join(cells[1:]) for cells in columns)
    return replace(table, columns=tuple(headed), rows=table.rows[1:], cells=cells)


def _holds_numbers(table: Table, column: Column) -> bool:
    return all(cell.rstrip(".").isdigit() for cell in table.text(column) if cell)


def _kind_of(table: Table, column: Column) -> tuple[str | None, str]:
    """The kind of column that the most words from the heading's start spell, and the rest of the heading."""
    heading = plain_text(column.heading).removesuffix(" -")
    if heading == "#":
        return "number", ""
    ends = list(re.finditer(r"[^\W_]+", heading))
    for count in range(len(ends), 0, -1):
        if name := _BY_WORDS.get(tuple(end[0] for end in ends[:count])):
            rest = _SYMBOL.sub("", re.sub(r"^[\s,/:._]*(in\s+(?!lb))?", "", heading[ends[count - 1].end() :]))
            if _KINDS[name].units is None:
                return (None if plain_unit(rest) else name), ""
            if name == "damping" and plain_unit(rest) in ("psi", "ψ", "%"):
                return ("damping ratio", "%") if "%" in rest else ("psi", "")
            # A single letter with something else after it, as in "I max", is no heading of ours.
            is_other = ends[count - 1].end() == 1 and not _factor(rest, _KINDS[name].units or {}) and rest[:1].isalpha()
            return (None if is_other else name), rest
    return None, ""


def _factor(unit: str, units: Mapping[str, float]) -> float | None:
    unit = plain_text(unit)
    scale = 1.0
    if scaled := _SCALE.search(unit):
        scale = float(scaled[1] or f"1e{scaled[2] or scaled[3]}")
        unit = unit[: scaled.start()] + unit[scaled.end() :]
    unit = re.sub(r"[_ ](?:per[_ ])?(?=rad|deg)", "/", unit) if "/" not in unit else unit
    plain = plain_unit(re.sub(r"sec\b|sec(?=[2/^])", "s", unit).replace("°", "deg"))
    return next((scale * factor for known, factor in units.items() if plain_unit(known) == plain), None)


def _fill(records: list[Record], table: Table, column: Column, name: str, unit: str) -> None:
    cells = ["" if _NOTHING.fullmatch(plain_text(cell)) else " ".join(cell.split()) for cell in table.text(column)]
    units = _KINDS[name].units
    if units is None:
        for record, cell in zip(records, cells, strict=True):
            # A workbook may give a whole number a decimal.
            record.words[name] = re.sub(r"^(\d+)[.,]0*$", r"\1", cell)
        return
    if not any(cells):
        return
    if (factor := _factor(unit, units)) is None:
        problem = f"has the unit '{unit.strip('()[]')}', which does not fit" if plain_unit(unit) else "has no unit"
        usual = ", ".join(filter(None, list(units)[:3])) or "none"
        advice = " For ψ or a magnifier, head the column Psi or Magnifier." if name == "damping" else ""
        raise InputError(f"{table.source}: the column '{column.heading}' {problem}. Its units are {usual}.{advice}")
    rigid = {"stiffness": math.inf, "flexibility": 0.0}.get(name)
    is_rigid = [rigid is not None and not looks_numeric(cell) and _RIGID.fullmatch(cell.lower()) for cell in cells]
    plain = list(table.cells)
    plain[column.index] = "\n".join("" if word else cell for cell, word in zip(cells, is_rigid, strict=True))
    numbers = replace(table, cells=tuple(plain)).numbers(replace(column, unit=plain_unit(unit)), empty=math.nan)
    for record, number, word in zip(records, numbers.tolist(), is_rigid, strict=True):
        if word and rigid is not None:
            record.values[name] = rigid
        elif not math.isnan(number):
            record.values[name] = number * factor
