"""Tables that are given in Python: a mapping of heading to values, or a data frame.

Their values are laid out as the cells of a worksheet, so that the same code reads them and the files.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from bladefea.errors import InputError
from bladefea.tables.doubts import Doubts
from bladefea.tables.headings import Spellings, lookup, parse_heading
from bladefea.tables.layout import HEAD_ROWS, find_layout
from bladefea.tables.numbers import Marks, looks_numeric
from bladefea.tables.read import MAX_ROWS, joined, table_chunks
from bladefea.tables.table import Table

# The types with which pandas and NumPy's masked arrays mark a missing value.
_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")

# Each column as its heading and its values, both as the user gave them.
_Columns = list[tuple[object, object]]


@dataclass(frozen=True, eq=False)
class InMemory:
    """Content for which `is_table` holds. Messages call it by `name`, as they call a file by its path."""

    name: str
    content: object

    def __str__(self) -> str:
        return self.name


def is_table(content: object) -> bool:
    """Whether this is a mapping, a data frame or a NumPy array with named fields."""
    return _columns(content) is not None


def read_in_memory(
    given: InMemory, spellings: Spellings, needed: Collection[str] = (), *, max_rows: int = MAX_ROWS
) -> Table:
    """As `read_table`. Messages count the rows from 0, as Python does."""
    names = lookup(spellings)
    columns = _columns(given.content)
    if not columns:
        raise InputError(f"{given}: the table has no columns. Give {', '.join(needed or spellings)}.")
    _check_same_index(given.name, columns)
    index = _index_columns(given.content, [heading for heading, _ in columns], names)
    headings = [heading for heading, _ in index + columns]
    # A frame that was given no headings numbers its columns. Its real headings may be among its cells.
    is_numbered = all(_cell(heading) == str(number) for number, (heading, _) in enumerate(columns))
    heading_rows = [] if is_numbered else _heading_rows(headings, names)
    rows = list(enumerate(heading_rows + _body_rows(given.name, index + columns, max_rows), 1))

    layout = find_layout(given.name, rows[:HEAD_ROWS], names)
    if missing := [name for name in needed if name not in layout.names]:
        shown = ", ".join(f"'{heading}'" for heading in headings[:20])
        ways = " or ".join(map(repr, [missing[0], *spellings[missing[0]][:2]]))
        advice = " If it is the index, give the index that name." if hasattr(given.content, "index") else ""
        raise InputError(
            f"{given}: no column for '{missing[0]}' among {shown}. Add one, headed {ways} with its unit.{advice}"
        )
    table = joined(list(table_chunks(given.name, layout, rows, spellings, needed, Marks(), Doubts(given.name))))
    # The reader counts from 1, and includes the headings that were put before the user's values.
    added = len(index) if table.across else len(heading_rows)
    return replace(table, rows=table.rows - added - 1)


def _columns(content: Any) -> _Columns | None:
    """The columns, or None if this is not a table. Frames are known by their attributes, to import no library."""
    if isinstance(content, Mapping):
        return list(content.items())
    if isinstance(content, np.ndarray):
        return [(name, content[name]) for name in content.dtype.names] if content.dtype.names else None
    if hasattr(content, "columns") and hasattr(content, "items"):  # In pandas, two columns may share a heading.
        return list(content.items())
    for attribute in ("column_names", "columns"):  # Arrow, polars and their like
        if hasattr(content, attribute):
            try:
                return [(heading, content[heading]) for heading in getattr(content, attribute)]
            except (TypeError, LookupError):  # A lazy frame, for example, holds no values yet.
                return None
    return None


def _check_same_index(source: str, columns: _Columns) -> None:
    """pandas pairs the values of two Series by label, and this reader by position. Both ways must agree."""
    indexes = [(heading, getattr(values, "index", None)) for heading, values in columns]
    labelled = [(heading, index) for heading, index in indexes if index is not None and hasattr(index, "equals")]
    for (first, first_index), (second, second_index) in pairwise(labelled):
        # Columns of unequal length get a message of their own.
        if len(first_index) == len(second_index) and not first_index.equals(second_index):
            raise InputError(
                f"{source}: the columns '{first}' and '{second}' are Series with different indexes. To pair their "
                "values by label, join them in a data frame; to pair them by position, use .to_numpy()."
            )


def _index_columns(frame: Any, headings: list[object], names: Mapping[str, str]) -> _Columns:
    """The levels of a pandas index that belong to the table: those with a name, or one that holds the headings."""
    index = getattr(frame, "index", None)
    if index is None or not hasattr(index, "get_level_values"):
        return []
    named = [(name, index.get_level_values(level)) for level, name in enumerate(index.names) if name is not None]
    if named:
        return [(name, values) for name, values in named if name not in headings]
    holds_headings = not any(_is_known(part, names) for heading in headings for part in _parts(heading))
    if holds_headings and any(_is_known(_cell(label), names) for label in index[:HEAD_ROWS]):
        return [(frame.columns.name, index)]
    return []


def _heading_rows(headings: list[object], names: Mapping[str, str]) -> list[list[str]]:
    """The row of headings. Headings in parts, such as (0.2, "back_mm"), put their number in a row above it."""
    above = []
    row = []
    for heading in headings:
        parts = _parts(heading)
        known = [place for place, part in enumerate(parts) if _is_known(part, names)]
        start = known[-1] if known else 0
        over = parts[:start]
        own = parts[start:]
        if len(own) > 1 and looks_numeric(own[-1]):
            over.append(own.pop())
        above.append(" ".join(over))
        row.append(" ".join(own))
    return [above, row] if any(above) else [row]


def _parts(heading: object) -> list[str]:
    """The parts of a heading as text. pandas calls an empty heading in a file "Unnamed: 2"."""
    parts = map(_cell, heading if isinstance(heading, tuple) else [heading])
    return [part for part in parts if part and not part.startswith("Unnamed: ")]


def _is_known(heading: str, names: Mapping[str, str]) -> bool:
    return parse_heading(0, heading, names).name is not None


def _body_rows(source: str, columns: _Columns, max_rows: int) -> list[list[str]]:
    cells = [_column_cells(f"{source}, column '{heading}'", values, max_rows) for heading, values in columns]
    lengths = [len(column) for column in cells]
    usual = max(lengths, key=lengths.count)
    for (heading, _), length in zip(columns, lengths, strict=True):
        if length != usual:
            raise InputError(
                f"{source}, column '{heading}': {length} values, but the column '{columns[lengths.index(usual)][0]}' "
                f"has {usual}. Give every column one value for each row."
            )
    return [list(row) for row in zip(*cells, strict=True)]


def _column_cells(where: str, values: object, max_rows: int) -> list[str]:
    advice = "Give a list or a 1-D array, with one value for each row."
    # A list keeps its items as they are: an array made of them would turn True into 1.0.
    items = values if isinstance(values, Sequence) and not isinstance(values, str | bytes) else np.asanyarray(values)
    if isinstance(items, np.ndarray) and items.ndim != 1:
        found = f"an array of shape {items.shape}" if items.ndim else f"a single {type(values).__name__}"
        raise InputError(f"{where}: this is {found}. {advice}")
    if len(items) > max_rows:
        raise InputError(f"{where}: more than the limit of {max_rows:,} rows. Is it the right table?")
    for row, item in enumerate(items):
        if isinstance(item, list | tuple) or (isinstance(item, np.ndarray) and item.ndim):
            raise InputError(f"{where}: row {row} holds a list or an array. {advice}")
    return [_cell(item) for item in items]


def _cell(value: object) -> str:
    """The text that a file would hold. It reads back as the same number, to the last bit."""
    if type(value).__name__ in _MISSING_TYPES:
        return ""
    if isinstance(value, np.ndarray):
        value = value[()]
    if not isinstance(value, float | np.floating):
        return str(value).strip()
    if np.isnan(value):
        return ""
    # A float32 counts as the decimal that it prints as. Widened, its r/R of 0.9 would be 0.89999998.
    text = repr(float(np.format_float_scientific(value, unique=True)))
    # A fourth decimal keeps 1.234 from being taken for grouped digits.
    return f"{text}0" if text[-4:-3] == "." else text
