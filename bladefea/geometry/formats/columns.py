"""The columns of section and offset tables, and their units."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.files import MAX_TEXT_BYTES
from bladefea.tables import LENGTH_MM, Column, InMemory, Spellings, Table, read_in_memory, read_table

MAX_ROWS = 50_000
# Two columns for one quantity may differ by this share of its largest value, since both are rounded.
_AGREEMENT = 0.01
# A column in percent that stays below this is more likely to hold fractions.
_LEAST_PERCENT = 0.15

TableSource: TypeAlias = Path | InMemory
# The lengths in mm that a column may be a fraction of, by their symbols.
Scales: TypeAlias = Mapping[str, float | Floats]


def _with_max(*names: str) -> list[str]:
    return [form.format(name) for form in ("{}", "{} max", "max {}", "maximum {}", "{}0", "{}o") for name in names]


_RADIUS = ["r", "radii", "relative radius", "radial position"]
SECTION_COLUMNS: Spellings = {
    "radius": _RADIUS,
    "chord": ["c", "chord length", "cord", "cord length"],
    "pitch": ["P", "pitch angle", "phi", "φ", "local pitch"],
    "skew": ["skew angle", "skewback", "skew length", "theta s", "θs"],
    "leading edge": ["LE", "LE distance", "leading edge distance", "dist LE", "distance to leading edge"],
    "rake": ["rake angle"],
    "generator rake": ["generator line rake", "rake generator", "iG"],
    "total rake": ["rake total", "iT"],
    "thickness": _with_max("t", "thickness", "thick"),
    "camber": _with_max("f", "camber"),
}
OFFSET_COLUMNS: Spellings = {
    "radius": _RADIUS,
    "station": ["x", "chord station", "chordwise position"],
    "back": ["y back", "suction side", "suction", "SS", "back offset", "upper", "y upper", "yb", "yu"],
    "face": ["y face", "pressure side", "pressure", "PS", "face offset", "lower", "y lower", "yf", "yl"],
}
_PER = {"d": "D", "dp": "D", "diameter": "D", "r": "R", "rp": "R", "radius": "R", "c": "c", "chord": "c"}
# What "pitch ratio" and "radius ratio" always mean.
_RATIO = {"pitch": "D", "radius": "R"}
_SYMBOL = {"radius": "r", "chord": "c", "pitch": "P", "thickness": "t", "camber": "f", "station": "x"}


def read_columns(source: TableSource, spellings: Spellings, needed: tuple[str, ...]) -> Table:
    if isinstance(source, InMemory):
        return read_in_memory(source, spellings, needed, max_rows=MAX_ROWS)
    return read_table(source, spellings, needed, max_rows=MAX_ROWS, max_bytes=MAX_TEXT_BYTES)


def places(table: Table) -> list[str]:
    """The start of a message about each row."""
    return [table.where(record) for record in range(len(table))]


def per(column: Column) -> str:
    """What the column is a fraction of: "D", "R", "c", or "" for none of these."""
    return _RATIO.get(column.name or "", "") if column.per == "ratio" else _PER.get(column.per, "")


def length_mm(table: Table, column: Column, scales_mm: Scales, other: str = "") -> Floats:
    """A column of lengths, or of fractions of one of `scales_mm`. A message also offers the heading `other`."""
    if not column.per and column.unit in LENGTH_MM:
        return table.quantity(column, LENGTH_MM)
    if per(column) in scales_mm and column.unit in ("", "%"):
        factor = 0.01 if column.unit == "%" else 1
        return np.asarray(table.numbers(column) * scales_mm[per(column)] * factor)
    name = column.name or ""
    ways = [f"{_SYMBOL.get(name, name)}/{next(iter(scales_mm))}", f"{name} [mm]", f"{name} [m]"]
    problem = "a unit that does not fit" if column.unit or column.per else "no unit"
    raise InputError(
        f"{table.source}: the column '{column.heading}' has {problem}. "
        f"Head it {' or '.join(repr(way) for way in (other, *ways) if way)}, whichever it holds."
    )


def agreed(table: Table, readings: Mapping[Column, Floats], tolerance: float) -> Floats:
    """The first of several columns for one quantity. They must agree to 1% of its peak, or to `tolerance`."""
    (first, values), *others = readings.items()
    for column, other in others:
        apart = np.abs(other - values) > max(_AGREEMENT * np.abs(values).max(), tolerance)
        if apart.any():
            raise InputError(
                f"{table.where(int(np.argmax(apart)))}: '{first.heading}' and '{column.heading}' disagree. "
                "Correct them, or keep one."
            )
    return values


def lengths_mm(table: Table, name: str, scales_mm: Scales) -> Floats:
    """The quantity `name`, from all the columns that give it. A fraction is preferred to a length."""
    columns = sorted(table.named(name), key=lambda column: not column.per)
    return agreed(table, {column: length_mm(table, column, scales_mm) for column in columns}, 0.0)


def table_warnings(table: Table) -> list[str]:
    """The reader's warnings, and those for columns that were not understood or seem to have another unit."""
    unknown = [c for c in table.columns if c.name is None and (c.heading or any(table.text(c)))]
    headings = ", ".join(f"'{c.heading}'" if c.heading else f"number {c.index + 1}" for c in unknown[:10])
    unused = [f"{table.source}: these columns were not used: {headings}."] if unknown else []
    fractions = [
        f"{table.source}: all of '{column.heading}' is under {_LEAST_PERCENT}%. Does it hold fractions?"
        for column in table.columns
        if column.name and column.unit == "%" and 0 < _largest(table, column) < _LEAST_PERCENT
    ]
    return [*table.warnings, *unused, *fractions]


def _largest(table: Table, column: Column) -> float:
    try:
        return float(np.abs(table.numbers(column)).max())
    except InputError:  # The code that uses the column names its wrong cell.
        return 0.0
