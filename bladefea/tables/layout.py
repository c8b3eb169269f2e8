"""Finding the headings among a file's first rows: below titles, above units, or down the first column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from bladefea.errors import InputError
from bladefea.tables import text
from bladefea.tables.headings import Column, is_remark, is_unit_row, parse_heading
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.text import MAX_COLUMNS, Row

# The headings must stand within this many rows from the top.
HEAD_ROWS = 200
# This many rows below a candidate row of headings show whether its columns fit the numbers.
_TRIAL_ROWS = 5
# The headings of a table that runs across must stand within this many columns from the left.
_HEAD_COLUMNS = 8


class TooWide(InputError):
    """A row has more cells than any table may."""


@dataclass(frozen=True)
class Layout:
    """Where a table's headings are. Its records follow `last_heading_row`.

    `above` is the row before the headings. `fitting_rows` counts the first records that have a cell for each heading.
    If the headings run down the first column, `transposed` holds the file's columns as rows.
    `earlier_headings` is a row further up that holds nothing but headings, and has rows of its own below it.
    """

    columns: tuple[Column, ...] = ()
    last_heading_row: int = 0
    above: tuple[str, ...] = ()
    fitting_rows: int = 0
    transposed: tuple[Row, ...] | None = None
    earlier_headings: int | None = None

    @property
    def names(self) -> set[str]:
        return {column.name for column in self.columns if column.name}

    @property
    def score(self) -> tuple[int, int]:
        """Of two layouts, the one with the higher score is the more likely."""
        return len(self.names), self.fitting_rows


def text_layout(path: Path, head: Sequence[str], names: Mapping[str, str]) -> tuple[Layout, str]:
    """The layout and the separator that make most sense of the first lines."""
    found = []
    too_wide = None
    for separator in text.SEPARATORS:
        try:
            rows = _within_width(str(path), text.split(path, head, separator))
            found.append((find_layout(str(path), rows, names, head if separator == text.SPACES else None), separator))
        except TooWide as error:
            # A long sentence has many words, but is no row of cells.
            if separator != text.SPACES:
                raise
            too_wide = error
        except InputError:
            continue
    if too_wide and not any(layout.names for layout, _ in found):
        raise too_wide
    # Rows that fit the headings come first: a wrong separator may still leave some names readable.
    return max(found, key=lambda pair: (len(pair[0].names) > 1 and pair[0].fitting_rows > 0, pair[0].score))


def find_layout(
    source: str, head: Sequence[Row], names: Mapping[str, str], lines: Sequence[str] | None = None
) -> Layout:
    """The most likely layout of the first rows. Where spaces separate the cells, give the text's `lines` too."""
    rows = [(number, cells) for number, cells in _within_width(source, head) if any(cells)]
    in_row = _headings_in_row(rows, names, lines)
    # A table that runs across has only a row for each heading, so a long file cannot be one.
    if len(head) >= HEAD_ROWS and len(rows) > HEAD_ROWS // 2:
        return in_row
    in_column = _headings_in_column(rows, names, spaced=lines is not None)
    return in_column if len(in_column.names) > max(len(in_row.names), 1) else in_row


def _within_width(source: str, rows: Iterable[Row]) -> list[Row]:
    """The rows without any empty cells beyond the limit. The first that has a filled one there ends the reading."""
    kept = []
    for number, cells in rows:
        if any(cells[MAX_COLUMNS:]):
            raise TooWide(
                f"{source}, row {number}: more than the limit of {MAX_COLUMNS:,} columns. Remove the unused ones."
            )
        kept.append((number, cells[:MAX_COLUMNS]))
    return kept


def _headings_in_row(rows: Sequence[Row], names: Mapping[str, str], lines: Sequence[str] | None) -> Layout:
    """Tries each row as the headings, and keeps the one that names the most columns."""
    best = Layout()
    earlier = None
    for index, (number, cells) in enumerate(rows):
        is_mostly_numbers = 2 * _count_numbers(cells) > _count_filled(cells)
        if is_mostly_numbers:
            continue
        for headings in [cells] if lines is None else text.spaced_headings(lines[number - 1]):
            if not any(parse_heading(0, heading, names).name for heading in headings):
                continue
            layout = _layout_at(rows, index, headings, names, lines)
            is_as_good = len(layout.names) == len(best.names) and layout.fitting_rows >= best.fitting_rows
            # Of two equally good rows the later wins. If records lie between them, it only repeats the headings.
            between = [row for n, row in rows[:index] if n > best.last_heading_row and not row[0].startswith("#")]
            is_repeat = any(map(_count_numbers, between)) or (bool(between) and layout.columns == best.columns)
            if len(layout.names) > len(best.names) or (is_as_good and not is_repeat):
                if (
                    between
                    and best.names
                    and all(c.name or not c.heading or is_remark(c.heading) for c in best.columns)
                ):
                    earlier = earlier or best.last_heading_row
                best = layout
    return replace(best, earlier_headings=earlier)


def _layout_at(
    rows: Sequence[Row], index: int, headings: list[str], names: Mapping[str, str], lines: Sequence[str] | None
) -> Layout:
    """The layout with these headings in `rows[index]`, and with the next row as their units if it holds units."""
    heading_row = rows[index][0]
    last_heading_row = heading_row
    units: list[str] = []
    below = rows[index + 1 :]
    if below and is_unit_row([cell.lstrip("#") for cell in below[0][1]]):
        last_heading_row, units = below[0]
        below = below[1:]
        if lines is not None:
            units = text.spaced_units(lines[heading_row - 1], headings, lines[last_heading_row - 1])
    pairs = enumerate(zip_longest(headings, units, fillvalue=""))
    columns = tuple(parse_heading(i, heading, names, unit.lstrip("#")) for i, (heading, unit) in pairs)
    fitting = [row for _, row in below[:_TRIAL_ROWS] if _width(row) == _width(headings) and _count_numbers(row)]
    above = tuple(rows[index - 1][1]) if index else ()
    return Layout(columns, last_heading_row, above, len(fitting))


def _headings_in_column(rows: Sequence[Row], names: Mapping[str, str], *, spaced: bool) -> Layout:
    """Transposes the rows that belong to the table, and then finds the headings as in any other table."""
    if spaced:
        rows = [(number, _join_label(cells)) for number, cells in rows]
    # A title may hold one number, so the table starts at the first row with two, or with a heading and two words.
    starts = (
        i
        for i, (_, row) in enumerate(rows)
        if _count_numbers(row) > 1 or (_is_headed(row, names) and _count_filled(row) > 2)
    )
    first = next(starts, len(rows))
    # Where spaces separate the cells, a closing note has many of them too.
    table_rows = [
        cells
        for _, cells in rows[first:]
        if _count_numbers(cells) > 1 or _is_headed(cells, names) or (not spaced and _count_filled(cells) > 1)
    ]
    # A misspelt heading with words after it must not pass for a title.
    while 0 < first < len(rows) and _count_filled(rows[first - 1][1]) == _count_filled(rows[first][1]) and not spaced:
        first -= 1
        table_rows.insert(0, rows[first][1])
    transposed = [(n, list(cells)) for n, cells in enumerate(zip_longest(*table_rows, fillvalue=""), 1) if any(cells)]
    layout = _headings_in_row(transposed[:_HEAD_COLUMNS], names, None)
    return replace(layout, transposed=tuple(transposed))


def _is_headed(cells: Sequence[str], names: Mapping[str, str]) -> bool:
    return parse_heading(0, next(filter(None, cells), ""), names).name is not None


def _count_filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if looks_numeric(cell))


def _join_label(cells: list[str]) -> list[str]:
    """Joins the words before the first number, since the spaces in a heading have split it into cells."""
    first = next((index for index, cell in enumerate(cells) if looks_numeric(cell)), len(cells))
    return [" ".join(cells[:first]), *cells[first:]]


def _width(cells: Sequence[str]) -> int:
    """The number of cells, without the empty ones at the end."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)
