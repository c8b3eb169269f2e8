"""Reading a table whole, or in chunks."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, text_or_named
from bladefea.tables import text
from bladefea.tables.headings import Spellings, is_unit_row, lookup, parse_heading
from bladefea.tables.layout import HEAD_ROWS, Layout, find_layout, text_layout
from bladefea.tables.numbers import Marks, looks_numeric
from bladefea.tables.table import Table
from bladefea.tables.text import Row
from bladefea.tables.workbook import is_workbook, sheets

# These limits stop a wrong file before it fills the memory. A file that is read in chunks may be far larger.
MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1000
MAX_CHUNKED_BYTES = 100_000_000_000
# A chunk of this many cells takes some tens of MB while it is read.
_CHUNK_CELLS = 200_000
# Rows without a number are held back until it is clear whether they are closing notes. Only this many are kept.
_MAX_NOTE_ROWS = 1000
# A message lists at most this many of the file's headings.
_LISTED_HEADINGS = 20

# A spreadsheet's error values start like a comment, but are cells.
_ERROR_VALUE = re.compile(r"#+|#N/?[AV]|#[A-Z/0]+[!?]")


class NoHeadings(InputError):
    """No row names any of the columns that are known."""


def read_table(
    path: Path | str,
    spellings: Spellings,
    needed: Collection[str] = (),
    *,
    words: bool = False,
    max_rows: int = MAX_ROWS,
    max_bytes: int = MAX_BYTES,
) -> Table:
    """The table in a text file or a workbook, found by the headings in `spellings`.

    The names in `needed` must be there; they also pick the sheet of a workbook. Rows without any number
    at the end are taken as notes, unless `words` says that a record may be all words.
    """
    chunks = []
    count = 0
    for chunk in read_chunks(path, spellings, needed, words=words, max_bytes=max_bytes):
        chunks.append(chunk)
        count += len(chunk)
        if count > max_rows:
            raise InputError(f"{path}: more than the limit of {max_rows:,} rows. Is it the right file?")
    return joined(chunks)


def joined(chunks: list[Table]) -> Table:
    """One table from its chunks."""
    cells = tuple("\n".join(parts) for parts in zip(*(chunk.cells for chunk in chunks), strict=True))
    return replace(chunks[-1], rows=np.concatenate([chunk.rows for chunk in chunks]), cells=cells)


def read_chunks(
    path: Path | str,
    spellings: Spellings,
    needed: Collection[str] = (),
    *,
    words: bool = False,
    max_bytes: int = MAX_CHUNKED_BYTES,
) -> Iterator[Table]:
    """As `read_table`, a piece at a time, so that the memory does not grow with the file."""
    path = Path(path)
    names = lookup(spellings)
    if is_workbook(path):
        source, layout, rows = _choose_sheet(path, names, needed, max_bytes)
        marks = Marks()
    else:
        with text_or_named(path, Wanted.TABLE, Kind.OPENPROP):
            lines = text.lines(path, max_bytes)
            head = list(islice(lines, HEAD_ROWS))
            if not any(line.strip() for line in head):
                raise InputError(f"{path}: the file is empty. Save the table in it.")
            layout, separator = text_layout(path, head, names)
            _check_headings(str(path), layout, spellings, needed)
        source = str(path)
        marks = Marks(separator=separator)
        rows = text.split(path, chain(head, lines), separator)
        if separator == text.SPACES:
            rows = _without_gaps(source, layout, rows)
    yield from table_chunks(source, layout, rows, spellings, needed, marks, words=words)


def table_chunks(
    source: str,
    layout: Layout,
    rows: Iterable[Row],
    spellings: Spellings,
    needed: Collection[str],
    marks: Marks,
    *,
    words: bool = False,
) -> Iterator[Table]:
    """The table in rows of cells, wherever they came from."""
    _check_headings(source, layout, spellings, needed)
    across = layout.transposed is not None
    if layout.transposed is not None:
        rows = layout.transposed
    records = _records(source, layout, rows, lookup(spellings), words)
    is_empty = True
    while batch := list(islice(records, _CHUNK_CELLS // len(layout.columns))):
        cells = tuple(map(_one_line_each, zip(*(cells for _, cells in batch), strict=True)))
        # Remarks and other unknown columns say nothing about how the numbers are written.
        marks = marks.with_evidence("\n".join(cells[column.index] for column in layout.columns if column.name))
        is_empty = False
        yield Table(source, layout.columns, np.array([n for n, _ in batch]), cells, marks, across, layout.above)
    if is_empty:
        raise InputError(f"{source}: there are headings, but no rows of numbers below them. Add the rows.")


def _choose_sheet(
    path: Path, names: dict[str, str], needed: Collection[str], max_bytes: int
) -> tuple[str, Layout, Iterator[Row]]:
    found: dict[str, tuple[Layout, Iterator[Row]]] = {}
    for title, rows in sheets(path, max_bytes).items():
        head = list(islice(rows, HEAD_ROWS))
        found[title] = find_layout(head, names), chain(head, rows)
    if not found:
        raise InputError(f"{path}: no sheet is visible. Unhide the one with the table.")
    complete = [title for title, (layout, _) in found.items() if layout.names and layout.names >= set(needed)]
    if len(complete) > 1:
        titles = " and ".join(f"'{title}'" for title in complete)
        raise InputError(f"{path}: the sheets {titles} each hold such a table. Hide or remove all but one.")
    title = complete[0] if complete else max(found, key=lambda title: found[title][0].score)
    return f"{path}, sheet '{title}'", *found[title]


def _check_headings(source: str, layout: Layout, spellings: Spellings, needed: Collection[str]) -> None:
    if not layout.names:
        raise NoHeadings(
            f"{source}: no row of headings in the first {HEAD_ROWS} rows. "
            f"Add one that names the columns: {', '.join(needed or spellings)}."
        )
    if len(layout.columns) > MAX_COLUMNS:
        raise InputError(f"{source}: more than the limit of {MAX_COLUMNS:,} columns. Remove the unused ones.")
    for name in needed:
        if name not in layout.names:
            headings = ", ".join(
                f"'{column.heading}'" for column in layout.columns[:_LISTED_HEADINGS] if column.heading
            )
            raise InputError(
                f"{source}: no column for '{name}' among {headings}. "
                f"Add one, headed {' or '.join(map(repr, [name, *spellings[name][:2]]))} with its unit."
            )


def _without_gaps(source: str, layout: Layout, rows: Iterable[Row]) -> Iterator[Row]:
    """Refuses a short row. Where spaces separate the cells, an empty one would shift those after it unnoticed."""
    width = len(layout.columns)
    for number, cells in rows:
        if 0 < len(cells) < width and number > layout.last_heading_row and looks_numeric(cells[0]):
            raise InputError(
                f"{source}, row {number}: {len(cells)} cells under {width} headings. Fill in the empty one."
            )
        yield number, cells


def _records(source: str, layout: Layout, rows: Iterable[Row], names: dict[str, str], words: bool) -> Iterator[Row]:
    """The rows below the headings, all of one width, without empty rows, comments and closing notes."""
    width = len(layout.columns)
    known = [column.index for column in layout.columns if column.name]
    notes: list[Row] = []
    for number, cells in rows:
        if number <= layout.last_heading_row or not any(cells) or _is_comment(cells):
            continue
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if not (words or looks_numeric(cells[known[0]]) or any(looks_numeric(cells[i]) for i in known)):
            if not _is_decoration(cells, layout, names) and len(notes) < _MAX_NOTE_ROWS:
                notes.append((number, cells[:width]))
            continue
        if notes:
            # A record follows, so these rows were not closing notes. Their cells will give an error when read.
            yield from notes
            notes = []
        if len(cells) > width:
            if any(cells[width:]):
                raise InputError(
                    f"{source}, row {number}: {len(cells)} cells under {width} headings. Give each column a "
                    "heading; with decimal commas, separate the cells by semicolons."
                )
            cells = cells[:width]
        yield number, cells


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not (_ERROR_VALUE.fullmatch(cells[0]) and looks_numeric(cells[-1]))


def _is_decoration(cells: list[str], layout: Layout, names: dict[str, str]) -> bool:
    """Whether the row is a ruled line, or repeats the headings or units as each page of a listing does."""
    if not "".join(cells).strip("-=_:+*"):
        return True
    known = [column for column in layout.columns if column.name]
    if is_unit_row(cells):
        return all(cells[column.index] in column.heading for column in known)
    again = [parse_heading(column.index, cells[column.index], names) for column in known]
    return all(
        (new.name, new.per) == (old.name, old.per) and new.unit in ("", old.unit)
        for new, old in zip(again, known, strict=True)
    )


def _one_line_each(cells: tuple[str, ...]) -> str:
    """The cells as the lines of one string. A line end inside a cell becomes a space."""
    lines = "\n".join(cells)
    if lines.count("\n") >= len(cells):
        return "\n".join(cell.replace("\n", " ") for cell in cells)
    return lines
