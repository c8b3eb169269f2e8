"""Logs in text files and workbooks, through the one table reader.

That reader finds a table by the headings that its caller knows. A log may have any, so they are taken from the file.
"""

import bz2
import gzip
import io
import lzma
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.case.monitor import MonitorTable
from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, kind_of_content, text_or_named, wrong_kind
from bladefea.files import text_encoding
from bladefea.monitoring.logs.channels import Channel, Source
from bladefea.monitoring.logs.choice import is_named, role_of, unit_of
from bladefea.monitoring.logs.units import is_known, name_and_unit
from bladefea.tables import Column, NoHeadings, Spellings, Table, read_chunks, text
from bladefea.tables.doubts import Doubts
from bladefea.tables.headings import lookup
from bladefea.tables.layout import HEAD_ROWS, Layout, text_layout
from bladefea.tables.numbers import Marks, looks_numeric
from bladefea.tables.read import MAX_CHUNKED_BYTES, table_chunks
from bladefea.tables.text import Row
from bladefea.tables.units import plain_unit
from bladefea.tables.workbooks import sheets

PACKED: dict[Kind, Callable[..., Any]] = {Kind.GZIP: gzip.open, Kind.BZIP2: bz2.open, Kind.XZ: lzma.open}
# The encoding and the kind of a packed file are judged from this much of its start.
_SAMPLE_BYTES = 100_000
# A log that has no known heading is taken to have at most so many rows of headings, such as names and units.
_HEADING_ROWS = 2
# Loggers and spreadsheets write these where they have no value.
_NO_VALUE = re.compile(r"(?im)^(?:|[-+]?(?:nan|inf|infinity)|#?n/?[av]|null|none|err|error|-+|#[a-z/0]+[!?])$")
# A cell that holds one of these is a row that was split at the wrong separator.
_SEPARATOR = re.compile(r"[\t;|]")


@contextmanager
def open_text(path: Path, table: MonitorTable) -> Iterator[Source]:
    characters = 0

    def counted_lines() -> Iterator[str]:
        nonlocal characters
        for line in text.lines(path, MAX_CHUNKED_BYTES):
            characters += len(line)
            yield line

    with text_or_named(path, Wanted.LOG):
        source = _text_source(path, counted_lines(), table)
    # The start shows how many bytes a character takes, with the encoding and the line ends.
    start = text.first_bytes(path, _SAMPLE_BYTES)
    decoded = start.decode(text_encoding(start, whole=False), "replace").replace("\r\n", "\n")
    total = text.file_size(path) * len(decoded) / max(len(start), 1)
    yield replace(source, share_read=lambda: characters / total if total else 0.0)


@contextmanager
def open_packed(path: Path, table: MonitorTable, kind: Kind) -> Iterator[Source]:
    """A text file that gzip, bzip2, xz or zip has packed. It is unpacked as it is read."""
    with ExitStack() as stack:
        packed = stack.enter_context(path.open("rb"))
        if kind is Kind.ZIP:
            archive = stack.enter_context(zipfile.ZipFile(packed))
            members = [name for name in archive.namelist() if not (name.endswith("/") or name.startswith("__MACOSX"))]
            if len(members) != 1:
                raise wrong_kind(path, kind, Wanted.LOG)
            file = stack.enter_context(archive.open(members[0]))
        else:
            file = stack.enter_context(PACKED[kind](packed))
        start = file.read(_SAMPLE_BYTES)
        if not kind_of_content(start).is_text:
            raise wrong_kind(path, kind, Wanted.LOG)
        file.seek(0)
        decoded = io.TextIOWrapper(file, text_encoding(start, whole=False), errors="replace")
        source = _text_source(path, _unpacked_lines(path, decoded), table)
        yield replace(source, share_read=lambda: packed.tell() / max(text.file_size(path), 1))


def _unpacked_lines(path: Path, file: IO[str]) -> Iterator[str]:
    size = 0
    for line in iter(lambda: file.readline(text.MAX_LINE_CHARACTERS + 1), ""):
        size += len(line)
        if len(line) > text.MAX_LINE_CHARACTERS or size > MAX_CHUNKED_BYTES:
            raise InputError(
                f"{path}: unpacks to longer lines, or to more of them, than a log has. Is it the right file?"
            )
        yield line


@contextmanager
def open_workbook(path: Path, table: MonitorTable) -> Iterator[Source]:
    cells = [
        cell for sheet in sheets(path, MAX_CHUNKED_BYTES) for _, row in islice(sheet.rows, HEAD_ROWS) for cell in row
    ]
    spellings = _spellings(cells, table)
    # Only the sheet with the log has a torque.
    yield _source(read_chunks(path, spellings, ["torque"] if spellings.get("torque") else []))


def _text_source(path: Path, lines: Iterator[str], table: MonitorTable) -> Source:
    head = list(islice(lines, HEAD_ROWS))
    if not any(line.strip() for line in head):
        raise InputError(f"{path}: the file is empty. Save the log in it.")
    spellings = _spellings(_possible_headings(path, head), table)
    layout, separator = text_layout(path, head, lookup(spellings))
    is_found = layout.fitting_rows or (len(layout.names) > 1 and "torque" in layout.names)
    if not is_found and (by_place := _layout_by_place(path, head)):
        layout, separator = by_place
    if not layout.names:
        raise NoHeadings(f"{path}: no rows of numbers in the first {HEAD_ROWS} rows. Is it the right file?")
    rows = text.split(path, chain(head, lines), separator)
    if separator == text.SPACES:
        rows = _whole_rows(rows, len(layout.columns))
    return _source(table_chunks(str(path), layout, rows, spellings, (), Marks(separator=separator), Doubts(path.name)))


def _whole_rows(rows: Iterable[Row], width: int) -> Iterator[Row]:
    """Where spaces part the cells, those of a short row cannot be told apart. So it counts as a row without values."""
    for number, cells in rows:
        yield number, ["-"] * (width - 1) + ["NaN"] if 0 < len(cells) < width and looks_numeric(cells[0]) else cells


def _possible_headings(path: Path, head: list[str]) -> Iterator[str]:
    """The cells of the first lines by every separator, less those that a wrong separator has left joined."""
    for line in head:
        if looks_numeric(line.lstrip(' "')):
            continue
        separator = next((mark for mark in text.SEPARATORS[:-1] if mark in line), text.SPACES)
        if separator == text.SPACES:
            yield from chain.from_iterable(text.spaced_headings(line))
        else:
            with suppress(InputError):
                yield from (cell for _, cells in text.split(path, [line], separator) for cell in cells)


def _spellings(cells: Iterable[str], table: MonitorTable) -> Spellings:
    """The cells that look like headings of the log's channels, by what they hold."""
    keys: dict[str, list[str | int | None]] = {
        "torque": [table.torque_column],
        "speed": [table.speed_column],
        "time": list(table.time_columns),
    }
    spellings: dict[str, list[str]] = {}
    for cell in dict.fromkeys(cells):
        if looks_numeric(cell) or _SEPARATOR.search(cell):
            continue
        name, unit = name_and_unit(cell)
        keyed = (role for role in keys for key in keys[role] if isinstance(key, str) and is_named(cell, key))
        if role := next(keyed, None) or role_of(cell) or ("other" if is_known(unit) and name != cell else None):
            # The table reader drops what stands in brackets or after a slash.
            spellings.setdefault(role, []).append(re.sub(r"[(\[{][^()\[\]{}]*[)\]}]", " ", cell).partition("/")[0])
    if "torque" in spellings:
        # A heading with just a unit is needed only to find a torque by that unit.
        spellings.pop("other", None)
    return spellings


def _layout_by_place(path: Path, head: list[str]) -> tuple[Layout, str] | None:
    """For a log with no known heading: its columns by the rows of numbers, under the headings above them, if any."""
    numeric = [i for i, line in enumerate(head) if looks_numeric(line.lstrip(' \t"'))]
    if not numeric:
        return None
    sample = head[numeric[len(numeric) // 2]].strip()
    separator = next((mark for mark in text.SEPARATORS[:-1] if mark in sample), text.SPACES)
    width = len(next(text.split(path, [sample], separator))[1])
    rows = [(number, cells) for number, cells in text.split(path, head, separator) if any(cells)]
    first = next(i for i, (number, cells) in enumerate(rows) if number - 1 in numeric and len(cells) >= width)
    number = rows[first][0] - 1
    headings = [""] * width
    # The headings are the topmost of the rows just above that have a word for every column.
    for above, cells in reversed(rows[max(first - _HEADING_ROWS, 0) : first]):
        if separator == "," and width == 2 and len(cells) == 1 and role_of(cells[0]) == "torque":
            # One heading over two cells shows that the comma is a decimal mark.
            return Layout((Column(0, cells[0], "torque"),), above), ";"
        ways = text.spaced_headings(head[above - 1]) if separator == text.SPACES else [cells]
        fitting = [way for way in ways if len(way) == width and all(way[:-1])]
        if not fitting:
            break
        number = above
        headings = fitting[0]
    return Layout(tuple(Column(i, heading, "other") for i, heading in enumerate(headings)), number), separator


def _source(chunks: Iterator[Table]) -> Source:
    first = next(chunks)
    # Loggers write further rows of headings, such as units that the table reader does not know.
    columns = [first.text(column) for column in first.columns]
    extra = next((i for i, row in enumerate(zip(*columns, strict=True)) if any(map(looks_numeric, row))), 0)
    channels = [
        Channel(column.index + 1, column.heading, next(filter(is_known, cells[:extra]), ""))
        for column, cells in zip(first.columns, columns, strict=True)
    ]
    # A separator at the end of each line makes a column of nothing.
    channels = [channel for channel, cells in zip(channels, columns, strict=True) if channel.heading or any(cells)]
    first = replace(first, rows=first.rows[extra:], cells=tuple("\n".join(cells[extra:]) for cells in columns))
    warnings: list[str] = []

    def pieces(_: Sequence[Channel]) -> Iterator[_Cells]:
        for chunk in chain([first], chunks):
            warnings[:] = chunk.warnings
            yield _Cells(chunk)

    return Source(first.source, channels, pieces, lambda: warnings)


@dataclass(frozen=True, eq=False)
class _Cells:
    table: Table

    @property
    def rows(self) -> Ints:
        return self.table.rows

    def numbers(self, channel: Channel) -> Floats:
        index = channel.number - 1
        column = Column(index, channel.heading or str(channel.number), None, plain_unit(unit_of(channel)))
        cells = list(self.table.cells)
        if not _NO_VALUE.search(cells[index]):
            return self.table.numbers(column)
        # The table reader is fast only on plain numbers, so a zero stands in for each missing value.
        missing = [_NO_VALUE.match(cell) is not None for cell in self.table.text(column)]
        cells[index] = _NO_VALUE.sub("0", cells[index])
        return np.where(missing, math.nan, replace(self.table, cells=tuple(cells)).numbers(column))

    def text(self, channel: Channel) -> list[str]:
        return self.table.cells[channel.number - 1].split("\n")

    def dates_s(self, channel: Channel) -> None:
        return None
