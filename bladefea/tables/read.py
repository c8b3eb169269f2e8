"""Reading a table whole, or in chunks."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, text_or_named
from bladefea.files import MAX_TEXT_BYTES, encoding_doubt
from bladefea.tables import text
from bladefea.tables.doubts import DoubtedCell, Doubts
from bladefea.tables.headings import Column, Spellings, lookup
from bladefea.tables.layout import HEAD_ROWS, Layout, TooWide, find_layout, text_layout
from bladefea.tables.numbers import Marks, doubtful_thousands, looks_numeric, parse_number
from bladefea.tables.records import Sorter
from bladefea.tables.table import Table
from bladefea.tables.text import Row
from bladefea.tables.workbooks import Sheet, is_workbook, sheets
from bladefea.tables.workbooks.sheet import unmerged

# These limits stop a wrong file before it fills the memory. A file that is read in chunks may be far larger.
MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_CHUNKED_BYTES = 100_000_000_000
# A chunk of this many cells takes some tens of MB while it is read.
_CHUNK_CELLS = 200_000
# A message lists at most this many of the file's headings.
_LISTED_HEADINGS = 20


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
    if in_workbook := is_workbook(path):
        title, layout, rows = _choose_sheet(path, names, needed, max_bytes)
        source = f"{path}, sheet '{title}'"
        doubts = Doubts(f"{path.name}, sheet '{title}'")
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
        doubts = Doubts(path.name)
        # A wrong guess at the encoding spoils only words, so it does not matter to a table of numbers.
        if words and (doubt := encoding_doubt(text.first_bytes(path, MAX_TEXT_BYTES), whole=False)):
            doubts.say_once("encoding", f": {doubt}")
        marks = Marks(separator=separator)
        rows = text.split(path, chain(head, lines), separator)
        if separator == text.SPACES:
            rows = _without_gaps(source, layout, rows)
    yield from table_chunks(
        source, layout, rows, spellings, needed, marks, doubts, words=words, in_workbook=in_workbook
    )


def table_chunks(
    source: str,
    layout: Layout,
    rows: Iterable[Row],
    spellings: Spellings,
    needed: Collection[str],
    marks: Marks,
    doubts: Doubts,
    *,
    words: bool = False,
    in_workbook: bool = False,
) -> Iterator[Table]:
    """The table in rows of cells, wherever they came from."""
    _check_headings(source, layout, spellings, needed)
    if words and layout.earlier_headings:
        raise InputError(
            f"{source}: rows {layout.earlier_headings} and {layout.last_heading_row} each head a table. "
            "Join the two under one row of headings."
        )
    across = layout.transposed is not None
    sorter = Sorter(source, layout, lookup(spellings), marks.separator, words, doubts)
    records = sorter.records(rows if layout.transposed is None else layout.transposed)
    # Remarks and other unknown columns are not read, and say nothing about how the numbers are written.
    known = [column for column in layout.columns if column.name]
    following = list(islice(records, 1))
    if not following:
        problem = f"{source}: there are headings, but no rows of numbers below them. Add the rows."
        raise InputError(" ".join([problem, *doubts.warnings]))
    while following:
        batch = following + list(islice(records, _CHUNK_CELLS // len(layout.columns) - 1))
        # This look ahead gives the last chunk the warnings about the rows after it.
        following = list(islice(records, 1))
        by_column = list(zip(*(cells for _, cells in batch), strict=True))
        cells = tuple(map(_one_line_each, by_column))
        marks = marks.with_evidence("\n".join(cells[column.index] for column in known))
        table = Table(source, layout.columns, np.array([n for n, _ in batch]), cells, marks, across, layout.above)
        for column in known:
            if in_workbook:
                _heed_doubted_cells(source, by_column[column.index], doubts)
            _heed_thousands(table, column, doubts, in_workbook)
        yield replace(table, warnings=doubts.warnings)


def _heed_doubted_cells(source: str, cells: Iterable[str], doubts: Doubts) -> None:
    for cell in cells:
        if isinstance(cell, DoubtedCell):
            if cell.doubt.forbids_reading:
                raise InputError(f"{source}, {cell.place.kind} {cell.place.name}: {cell.doubt.value}")
            doubts.add(cell.doubt, cell.place)


def _heed_thousands(table: Table, column: Column, doubts: Doubts, in_workbook: bool) -> None:
    record = doubtful_thousands(table.cells[column.index], table.marks, in_workbook=in_workbook)
    if record is not None:
        cell = table.text(column)[record]
        small = parse_number(cell, table.marks)
        place = table.where(record, column).removeprefix(table.source)
        doubts.say_once(
            column,
            f"{place}: '{cell}' was read as {small:g}, but may mean {1000 * small:.0f}. "
            "Write no mark for thousands, or else a fourth decimal.",
        )


def _choose_sheet(
    path: Path, names: dict[str, str], needed: Collection[str], max_bytes: int
) -> tuple[str, Layout, Iterator[Row]]:
    """The title, the layout and the rows of the sheet with the table."""
    found: dict[str, tuple[Layout, Iterator[Row]]] = {}
    too_wide = None
    for sheet in sheets(path, max_bytes):
        try:
            found[sheet.title] = _sheet_layout(f"{path}, sheet '{sheet.title}'", sheet, names)
        except TooWide as error:
            too_wide = error
    complete = [title for title, (layout, _) in found.items() if layout.names and layout.names >= set(needed)]
    if too_wide and not complete:
        raise too_wide
    if not found:
        raise InputError(f"{path}: no sheet is visible. Unhide the one with the table.")
    if len(complete) > 1:
        titles = " and ".join(f"'{title}'" for title in complete)
        raise InputError(f"{path}: the sheets {titles} each hold such a table. Hide or remove all but one.")
    title = complete[0] if complete else max(found, key=lambda title: found[title][0].score)
    return title, *found[title]


def _sheet_layout(source: str, sheet: Sheet, names: dict[str, str]) -> tuple[Layout, Iterator[Row]]:
    """A merged cell counts for every record that it covers. A merged title or heading stands only once."""
    head = list(islice(sheet.rows, HEAD_ROWS))
    layout = find_layout(source, head, names)
    if layout.transposed is None:
        areas = [area for area in sheet.merged if area.rows.start > layout.last_heading_row]
        headed = [column.index for column in layout.columns if column.heading]
        return layout, unmerged(chain(head, sheet.rows), areas, headed)
    areas = [area for area in sheet.merged if area.columns.start >= layout.last_heading_row]
    filled = [number - 1 for number, _ in layout.transposed]
    return find_layout(source, list(unmerged(head, areas, filled)), names), iter(())


def _check_headings(source: str, layout: Layout, spellings: Spellings, needed: Collection[str]) -> None:
    if not layout.names:
        raise NoHeadings(
            f"{source}: no row of headings in the first {HEAD_ROWS} rows. "
            f"Add one that names the columns: {', '.join(needed or spellings)}."
        )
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


def _one_line_each(cells: tuple[str, ...]) -> str:
    """The cells as the lines of one string. A line end inside a cell becomes a space."""
    lines = "\n".join(cells)
    if lines.count("\n") >= len(cells):
        return "\n".join(cell.replace("\n", " ") for cell in cells)
    return lines
