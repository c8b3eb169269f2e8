"""A table that has been read. Its cells become numbers on request, so that a message can name the cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.tables.headings import Column
from bladefea.tables.numbers import LARGEST, Marks, parse_number
from bladefea.tables.units import is_unit, plain_unit

# A message quotes only the start of a long cell.
_QUOTED_CELL_LENGTH = 40


@dataclass(frozen=True, eq=False)
class Table:
    """`source` names the file, and the sheet of a workbook. `rows` holds each record's row in the file.

    In a table that runs `across`, the headings stand in the first column and `rows` counts columns.
    `above` is the row before the headings, cell by cell. `warnings` are for the user: they name what was left out, and
    what may have been misread. A chunk has those of the chunks before it too.
    """

    source: str
    columns: tuple[Column, ...]
    rows: Ints
    # Each column is one string with a line for each cell. A string for each cell would take ten times the memory.
    cells: tuple[str, ...] = field(repr=False)
    marks: Marks
    across: bool = False
    above: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.name == name]

    def column(self, name: str) -> Column:
        """The one column of this name."""
        found = self.named(name)
        if not found:
            raise InputError(f"{self.source}: no column for '{name}'. Add one.")
        if len(found) > 1:
            headings = " and ".join(f"'{column.heading}'" for column in found)
            raise InputError(f"{self.source}: the columns {headings} both give '{name}'. Keep one.")
        return found[0]

    def where(self, record: int, column: Column | None = None) -> str:
        """The start of a message about a record, or about one cell of it."""
        record_word = "column" if self.across else "row"
        heading_word = "row" if self.across else "column"
        place = f"{self.source}, {record_word} {self.rows[record]}"
        return place if column is None else f"{place}, {heading_word} '{column.heading}'"

    def text(self, column: Column) -> list[str]:
        return self.cells[column.index].split("\n")

    def numbers(self, column: Column, *, empty: float | None = None) -> Floats:
        """The column's finite numbers, as written. An empty cell is an error unless `empty` stands for it."""
        values = self._plain_numbers(column)
        if values is None:
            cells = enumerate(self.text(column))
            values = np.array([self._number(cell, record, column, empty) for record, cell in cells])
        return values

    def quantity(self, column: Column, units: Mapping[str, float], *, empty: float | None = None) -> Floats:
        """The numbers times the factor that `units` has for the column's unit ("" stands for none)."""
        factors = {plain_unit(unit): factor for unit, factor in units.items()}
        if column.per or column.unit not in factors:
            stated = column.per or column.unit
            problem = f"has the unit '{stated}', which does not fit" if stated else "has no unit"
            raise InputError(
                f"{self.source}: the column '{column.heading}' {problem}. State one of "
                f"{', '.join(filter(None, units))} in its heading, "
                f"as in '{column.name} [{next(iter(units))}]'."
            )
        return self.numbers(column, empty=empty) * factors[column.unit]

    def _plain_numbers(self, column: Column) -> Floats | None:
        """Converts a whole column at once, which is fast. It gives None if any cell needs a closer look."""
        cells = self.cells[column.index]
        # Python would read "1_000" as a number.
        if "_" in cells or not all(self.marks.is_decimal(mark) for mark in ".," if mark in cells):
            return None
        try:
            values = np.fromiter(map(float, cells.replace(",", ".").split("\n")), float, len(self))
        except ValueError:
            return None
        return values if (np.abs(values) <= LARGEST).all() else None

    def _number(self, cell: str, record: int, column: Column, empty: float | None) -> float:
        if not cell:
            if empty is not None:
                return empty
            raise InputError(f"{self.where(record, column)}: the cell is empty. Write a number there.")
        # A cell may repeat its column's unit, and a pure number may be shown as a percentage.
        digits = cell
        scale = 1.0
        last_digit = max(map(cell.rfind, "0123456789"))
        suffix = cell[last_digit + 1 :].strip(" .,")
        if suffix and is_unit(suffix) and (unit := plain_unit(suffix)):
            if unit == column.unit:
                digits = cell[: last_digit + 1]
            elif unit == "%" and not column.unit:
                digits = cell[: last_digit + 1]
                scale = 0.01
        try:
            return parse_number(digits, self.marks) * scale
        except ValueError as error:
            raise InputError(f"{self.where(record, column)}: '{cell[:_QUOTED_CELL_LENGTH]}' {error}") from None
