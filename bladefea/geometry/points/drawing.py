"""Curves of x, y and z in a text file or a workbook, as design programs export them for CAD."""

import re
from dataclasses import dataclass, replace
from itertools import compress, groupby, pairwise
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.file_kinds import kind_of
from bladefea.files import MAX_TEXT_BYTES, read_text
from bladefea.tables import LENGTH_MM, Spellings, Table, read_table
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.units import plain_text, plain_unit

_COLUMNS: Spellings = {"x": [], "y": [], "z": [], "section": ["curve", "profile", "section number", "curve number"]}
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d{1,2}|[ed]-\d+|[ed]\+?0\d\d)?)(mm|cm|m|in|ft)?")
_WHOLE_NUMBER = re.compile(r"\d+")
# OpenProp names each curve. The tip's and the root's come twice, and the others are guides for the loft.
_OPENPROP_NAME = re.compile(r"([a-z]*curve) ?\d+")
_OPENPROP_SECTION = "sectioncurve"


class DamagedPoints(InputError):
    """The file holds curves, but they cannot all be read."""


@dataclass(frozen=True, eq=False)
class Drawing:
    """Curves, each of shape (n, 3), and what the file's format states about them.

    `forward` is the direction of travel, such as "+x". `warnings` say what was left out.
    """

    path: Path
    curves: tuple[Floats, ...]
    unit: str | None = None
    blades: int | None = None
    forward: str | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Line:
    """A line of text. `values` are the numbers at its start, and `units` those that are written after them."""

    row: int
    cells: list[str]
    values: list[float]
    units: frozenset[str]

    @property
    def is_point(self) -> bool:
        """Up to two whole numbers may come first: Creo counts the points, and DesignModeler the curves too."""
        counters = self.cells[:-3]
        is_counted = len(counters) <= 2 and all(_WHOLE_NUMBER.fullmatch(cell) for cell in counters)
        return len(self.values) == len(self.cells) >= 3 and is_counted


def read_drawing(path: Path) -> Drawing | None:
    """None if the file does not hold points."""
    try:
        table = read_table(path, _COLUMNS, ("x", "y", "z"), max_bytes=MAX_TEXT_BYTES)
    except InputError:
        if not kind_of(path).is_text:
            return None
    else:
        try:
            return _from_table(path, _without_titles(table))
        except InputError as error:
            raise DamagedPoints(str(error)) from None
    text = read_text(path).lower()
    if re.search(rf"\b{_OPENPROP_SECTION} ?\d", text):
        # One of OpenProp's exports has everything on one line.
        if "\n" not in text.strip():
            text = _OPENPROP_NAME.sub(r"\n\g<0>\n", text)
        return _from_openprop(path, _lines(text))
    return _from_lines(path, _lines(text))


def _without_titles(table: Table) -> Table:
    """A title or a count may stand between two curves. A row with two of the three numbers is a damaged point."""
    numbers = np.sum([[looks_numeric(cell) for cell in table.text(table.column(name))] for name in "xyz"], axis=0)
    kept = numbers >= 2
    if not kept.any():
        return table
    cells = tuple("\n".join(compress(column.split("\n"), kept)) for column in table.cells)
    return replace(table, rows=table.rows[kept], cells=cells)


def _from_table(path: Path, table: Table) -> Drawing:
    columns = [table.column(name) for name in "xyz"]
    unit = columns[0].unit or None
    # The numbers stay in the unit of the first column, so that a unit which the user gives means the same.
    factors = {name: mm / LENGTH_MM.get(unit, 1) for name, mm in LENGTH_MM.items()} if unit else {"": 1.0}
    points = np.column_stack([table.quantity(column, factors) for column in columns])
    if not table.named("section"):
        return Drawing(path, tuple(np.split(points, np.flatnonzero(np.diff(table.rows) > 1) + 1)), unit)
    rows_of: dict[str, list[int]] = {}
    name = ""
    for record, cell in enumerate(table.text(table.column("section"))):
        # A name may stand only beside its curve's first point.
        name = cell or name
        rows_of.setdefault(name, []).append(record)
    return Drawing(path, tuple(points[rows] for rows in rows_of.values()), unit)


def _lines(text: str) -> list[_Line]:
    if not text.isascii():
        text = "\n".join(plain_text(line) for line in text.split("\n"))
    # A comma is the decimal mark where other marks part the numbers, and points are rarer than such commas.
    parted_commas = len(re.findall(r"\d,\d+(?:e[-+]?\d+)?[a-z]{0,2}\"?[;| \t]+\"?[-+]?\d+,\d|\"[-+]?\d+,\d+\"", text))
    if parted_commas > len(re.findall(r"\d\.\d", text)):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    lines = []
    for row, line in enumerate(text.split("\n"), 1):
        cells = re.findall(r"[^\s,;|\"]+", re.sub(r"^\s*\(([^()]*)\)[\s,]*$", r"\1", line))
        numbers = []
        for cell in cells:
            if not (number := _NUMBER.fullmatch(cell)):
                break
            numbers.append(number)
        values = [float(number[1].replace("d", "e")) for number in numbers]
        lines.append(_Line(row, cells, values, frozenset(number[2] for number in numbers if number[2])))
    return lines


def _from_openprop(path: Path, lines: list[_Line]) -> Drawing:
    """The file starts with the points on a side, the spaces between the sections, and the number of blades."""
    counts: list[float] = []
    sections: list[list[float]] = []
    name = None
    for line in lines:
        if found := _OPENPROP_NAME.fullmatch(" ".join(line.cells)):
            name = found[1]
            if name == _OPENPROP_SECTION:
                sections.append([])
        elif name is None:
            if counts and line.is_point:
                raise DamagedPoints(f"{path}, row {line.row}: these points have no name. Put SectionCurve1 above them.")
            counts = counts or line.values
        elif name == _OPENPROP_SECTION and (line.values or _is_damaged_point(line, 3)):
            if len(line.values) != len(line.cells) or len(line.values) % 3:
                raise _not_a_point(path, line)
            sections[-1] += line.values
    has_counts = len(counts) == 3 and all(count.is_integer() for count in counts)
    if has_counts and (len(sections) != counts[1] + 1 or len(sections[-1]) != len(sections[0])):
        raise DamagedPoints(
            f"{path}: the first line announces {counts[1] + 1:g} sections, but the file holds {len(sections)}, "
            "or the last is not whole. It may be cut off: export it again."
        )
    curves = tuple(np.reshape(values, (-1, 3)) for values in sections if values)
    return Drawing(path, curves, "m", int(counts[2]) if has_counts else None, "+x")


def _from_lines(path: Path, lines: list[_Line]) -> Drawing | None:
    """Any line that is not a point ends a curve."""
    points = [line for line in lines if line.is_point]
    # In a wider table, a row whose first values happen to be whole looks like a counted point.
    if 2 * len(points) <= sum(len(line.values) >= 3 for line in lines):
        return None
    for first, second in pairwise(lines):
        if first.is_point != second.is_point:
            point, other = (first, second) if first.is_point else (second, first)
            if _is_damaged_point(other, len(point.cells)):
                raise _not_a_point(path, other)
    curves = [
        np.array([line.values[-3:] for line in run])
        for (is_point, _), run in groupby(lines, lambda line: (line.is_point, line.cells[:-4]))
        if is_point
    ]
    units = {unit for line in points for unit in line.units} | _heading_units(lines)
    if len(units) > 1:
        raise DamagedPoints(f"{path}: the points are in {' and '.join(sorted(units))}. Give them all in one unit.")
    return Drawing(path, tuple(curves), units.pop() if units else None)


def _is_damaged_point(line: _Line, width: int) -> bool:
    """A title, counts or a radius may stand beside a point. Two fractions with one other word at most are a point."""
    numbers = [cell for cell in line.cells if _NUMBER.fullmatch(cell)]
    fractions = sum("." in cell for cell in numbers)
    return fractions >= 2 and len(line.cells) - 1 <= min(len(numbers), width) and not line.cells[0].startswith("#")


def _heading_units(lines: list[_Line]) -> set[str]:
    """The units in headings such as "X [mm]"."""
    headings = " ".join(" ".join(line.cells) for line in lines if not line.values)
    return {plain_unit(unit) for unit in re.findall(r"\b[xyz][ _]?\[?([a-z]+)\b", headings)} & set(LENGTH_MM)


def _not_a_point(path: Path, line: _Line) -> DamagedPoints:
    return DamagedPoints(f"{path}, row {line.row}: '{' '.join(line.cells)[:60]}' is not a point. Give x, y and z.")
