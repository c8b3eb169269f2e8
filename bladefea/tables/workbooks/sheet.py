"""A sheet in the one form that every format of workbook is turned into."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from bladefea.tables.doubts import Doubt, DoubtedCell, Place
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.text import MAX_COLUMNS, Row

# Quoted or escaped text in a number format is shown as it stands.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
# A comma that no digit follows divides the number by a thousand, as in 0.0,, for millions.
_SCALING_COMMA = re.compile(r"[0#?],+(?![,0#?])")
# It stands for a value that cannot be known. It starts with a digit, so that its row counts as a record.
_UNKNOWN = "0 (no saved value)"


class TooLarge(Exception):
    """A sheet is beyond a limit, which the text names."""


class Style(NamedTuple):
    """What a cell's look does to its meaning. `shown_times` is 100 where 0.03 is shown as 3%."""

    is_percentage: bool = False
    shown_times: int = 1
    is_scaled: bool = False
    is_struck_out: bool = False


class Cell(NamedTuple):
    """A cell that holds something. `column` counts from 0. `doubt` is about its formula."""

    column: int
    value: object
    style: Style
    doubt: Doubt | None = None


class Area(NamedTuple):
    """Merged cells. The rows count from 1 and the columns from 0, as those of a `Row` do."""

    rows: range
    columns: range


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` leaves out the empty ones. A merged cell has its text in its first row and column alone."""

    title: str
    rows: Iterator[Row]
    merged: Sequence[Area]


@lru_cache(maxsize=1000)
def excel_style(number_format: str, is_struck_out: bool) -> Style:
    code = _LITERAL.sub("", number_format)
    has_literal_percent = any("%" in quoted + escaped for quoted, escaped in _LITERAL.findall(number_format))
    is_scaled = _SCALING_COMMA.search(code) is not None
    return Style("%" in code or has_literal_percent, 100 if "%" in code else 1, is_scaled, is_struck_out)


def row_of(number: int, cells: Iterable[Cell], is_hidden: bool, hidden_columns: Collection[int]) -> Row:
    """The row as text. Cells beyond the limit on columns all fall on the first one past it."""
    texts: list[str] = []
    for cell in cells:
        text = _text(cell)
        if not text:
            continue
        if doubt := _doubt(cell):
            text = DoubtedCell(text, doubt, Place("cell", f"{_column_name(cell.column)}{number}"))
        if not (doubt and doubt.forbids_reading):
            if is_hidden:
                text = DoubtedCell(text, Doubt.HIDDEN, Place("row", str(number)))
            elif cell.column in hidden_columns:
                text = DoubtedCell(text, Doubt.HIDDEN, Place("column", _column_name(cell.column)))
        column = min(cell.column, MAX_COLUMNS)
        texts += [""] * (column + 1 - len(texts))
        texts[column] = text
    return number, texts


def _text(cell: Cell) -> str:
    value = cell.value
    if cell.doubt is Doubt.UNCALCULATED:
        return _UNKNOWN
    if not _is_number(value):
        return "" if value is None else str(value).strip()
    assert isinstance(value, int | float)
    text = repr(value).removesuffix(".0") if cell.style.shown_times == 1 else f"{value * cell.style.shown_times:.15g}"
    # A fourth decimal keeps 1.234 from being taken for grouped digits.
    if text[-4:-3] == ".":
        text += "0"
    return f"{text}%" if cell.style.is_percentage else text


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _doubt(cell: Cell) -> Doubt | None:
    if cell.style.is_scaled and cell.value and _is_number(cell.value):
        return Doubt.SCALED
    return cell.doubt or (Doubt.STRUCK_OUT if cell.style.is_struck_out else None)


def _column_name(index: int) -> str:
    before, letter = divmod(index, 26)
    return (_column_name(before - 1) if before else "") + chr(ord("A") + letter)


def unmerged(rows: Iterable[Row], areas: Iterable[Area], columns: Collection[int]) -> Iterator[Row]:
    """The rows with each merged cell's text in all of the `columns` that it covers.

    Cells are often merged only for their looks. So a row that is empty otherwise stays empty, and a caption across
    the table stays in its first cell.
    """
    waiting = sorted(areas, key=lambda area: -area.rows.start)
    active: list[tuple[Area, str]] = []
    for number, cells in rows:
        active = [(area, text) for area, text in active if number in area.rows]
        while waiting and waiting[-1].rows.start <= number:
            area = waiting.pop()
            first = area.columns.start
            text = cells[first] if area.rows.start == number and first < len(cells) else ""
            if number in area.rows and not (len(area.rows) == 1 and _is_caption(text, cells)):
                active.append((area, text))
        # Some programs keep what the other cells held before they were merged, though it is not shown.
        covered = {i for area, _ in active for i in area.columns[: MAX_COLUMNS + 1] if i < len(cells)}
        covered -= {area.columns.start for area, _ in active if area.rows.start == number}
        cells = ["" if i in covered else text for i, text in enumerate(cells)] if covered else list(cells)
        if any(cells):
            for area, text in active:
                for column in (column for column in columns if column in area.columns):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
        yield number, cells


def _is_caption(text: str, cells: Sequence[str]) -> bool:
    is_value = looks_numeric(text) or text.casefold() in ("yes", "no", "true", "false")
    return bool(text) and not is_value and sum(map(bool, cells)) == 1
