"""Finding the headings among a file's first rows: below titles, above units, or down the first column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from bladefea.errors import InputError
from bladefea.tables import text
from bladefea.tables.headings import Column, is_unit_row, parse_heading
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.text import Row

HEAD_ROWS = 200


@dataclass(frozen=True)
class Layout:
    """The records follow `last_heading_row`. Those of a table that runs across are `turned`."""

    columns: tuple[Column, ...] = ()
    last_heading_row: int = 0
    above: tuple[str, ...] = ()
    fitting_rows: int = 0
    turned: tuple[Row, ...] | None = None

    @property
    def names(self) -> set[str]:
        return {column.name for column in self.columns if column.name}

    @property
    def merit(self) -> tuple[int, int]:
        return len(self.names), self.fitting_rows


def text_layout(path: Path, head: Sequence[str], names: Mapping[str, str]) -> tuple[Layout, str]:
    """The layout and the separator that make most sense of the first lines."""
    found = []
    for separator in text.SEPARATORS:
        try:
            rows = list(text.split(path, head, separator))
        except InputError:
            continue
        found.append((find_layout(rows, names, head if separator == text.SPACES else None), separator))
    # Rows that fit the headings come first: a wrong separator may still leave some names readable.
    return max(found, key=lambda pair: (len(pair[0].names) > 1 and pair[0].fitting_rows > 0, pair[0].merit))


def find_layout(head: Sequence[Row], names: Mapping[str, str], lines: Sequence[str] | None = None) -> Layout:
    """`lines` are given where spaces separate the cells."""
    rows = [row for row in head if any(row[1])]
    down = _down(rows, names, lines)
    if len(head) >= HEAD_ROWS and len(rows) > HEAD_ROWS // 2:
        return down
    across = _across(rows, names, spaced=lines is not None)
    return across if len(across.names) > max(len(down.names), 1) else down


def _down(rows: Sequence[Row], names: Mapping[str, str], lines: Sequence[str] | None) -> Layout:
    best = Layout()
    for index, (number, cells) in enumerate(rows):
        if sum(map(looks_numeric, cells)) * 2 > sum(map(bool, cells)):
            continue
        for headings in [cells] if lines is None else text.spaced_headings(lines[number - 1]):
            if not any(parse_heading(0, heading, names).name for heading in headings):
                continue
            units: list[str] = []
            last, below = number, rows[index + 1 : index + 7]
            if below and is_unit_row([cell.lstrip("#") for cell in below[0][1]]):
                (last, units), below = below[0], below[1:]
                if lines is not None:
                    units = text.spaced_units(lines[number - 1], headings, lines[last - 1])
            pairs = enumerate(zip_longest(headings, units, fillvalue=""))
            columns = tuple(parse_heading(i, heading, names, unit.lstrip("#")) for i, (heading, unit) in pairs)
            width = _width(headings)
            fitting = sum(_width(row) == width and any(map(looks_numeric, row)) for _, row in below[:5])
            layout = Layout(columns, last, tuple(rows[index - 1][1]) if index else (), fitting)
            # Of two equal rows the later wins, unless records lie between them: then it only repeats.
            follows = not any(any(map(looks_numeric, row)) for n, row in rows[:index] if n > best.last_heading_row)
            if len(layout.names) > len(best.names) or (
                len(layout.names) == len(best.names) and follows and layout.fitting_rows >= best.fitting_rows
            ):
                best = layout
    return best


def _across(rows: Sequence[Row], names: Mapping[str, str], *, spaced: bool) -> Layout:
    if spaced:
        rows = [(number, _join_label(cells)) for number, cells in rows]
    # A title may hold a number, but only a row under a known heading can be a record with gaps.
    first = next((i for i, (_, cells) in enumerate(rows) if sum(map(looks_numeric, cells)) > 1), len(rows))
    records = [
        cells
        for _, cells in rows[first:]
        if sum(map(looks_numeric, cells)) > 1 or parse_heading(0, next(filter(None, cells)), names).name
    ]
    turned = [(n, list(cells)) for n, cells in enumerate(zip_longest(*records, fillvalue=""), 1) if any(cells)]
    layout = _down(turned[:8], names, None)
    return replace(layout, turned=tuple(turned))


def _join_label(cells: list[str]) -> list[str]:
    first = next((index for index, cell in enumerate(cells) if looks_numeric(cell)), len(cells))
    return [" ".join(cells[:first]), *cells[first:]]


def _width(cells: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)
