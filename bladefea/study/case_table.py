"""A sweep's table of cases: a key over each column, and a case in each row."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bladefea.case.schema import Case
from bladefea.errors import InputError
from bladefea.study.keys import MAX_CASES, Key, Keys
from bladefea.tables import Column, NoHeadings, Table, read_table
from bladefea.tables.headings import is_remark
from bladefea.tables.records import ERROR_VALUE

# A column under one of these only numbers the rows.
_NUMBERING = ("#", "case", "id", "no", "nr", "nro", "№")
# With fewer rows above it, a last row is too often their sum by chance, as in 100, 200, 300.
_FEWEST_SUMMED = 3


@dataclass(frozen=True)
class CaseTable:
    """For each row, its changes by key and its remarks. An empty cell is None, and keeps the case's own value."""

    changes: list[dict[str, Any]]
    remarks: list[str]
    warnings: tuple[str, ...]


def read_cases(case: Case, path: Path) -> CaseTable:
    keys = Keys(case)
    try:
        table = read_table(path, dict.fromkeys(keys.names, ()), words=True, max_rows=MAX_CASES)
    except NoHeadings:
        raise InputError(f"{path}: no heading is a key of the case. Head each column with one, as ice.class.") from None
    by_key = _keyed_columns(table, keys)
    cells = {key: table.text(column) for key, column in by_key.items()}
    remarks = [table.text(column) for column in table.columns if is_remark(column.heading)]
    name = table.source.replace(str(path), path.name)
    warnings = list(table.warnings)
    records = []
    for record in range(len(table)):
        filled = [key for key in by_key if cells[key][record]]
        if any(_is_commented_out(key, by_key[key], cells[key][record]) for key in filled):
            place = table.where(record).replace(table.source, name)
            warnings.append(f"{place}: the case was left out, since it starts with #. Remove the # to have it run.")
        elif filled or not any(column[record] for column in remarks):
            records.append(record)
    changes = [{key.name: _value(table, by_key[key], key, i, cells[key][i]) for key in by_key} for i in records]
    if _ends_in_sums(changes):
        place = table.where(records[-1]).replace(table.source, name)
        warnings.append(f"{place}: this was run as a case, but it holds the sums of the others. Is it a total?")
    joined = ["; ".join(filter(None, (column[record] for column in remarks))) for record in records]
    return CaseTable(changes, joined, tuple(warnings))


def _keyed_columns(table: Table, keys: Keys) -> dict[Key, Column]:
    found: dict[Key, Column] = {}
    for column in table.columns:
        is_unused = not column.heading and not any(table.text(column))
        if is_unused or is_remark(column.heading) or column.heading.lower().rstrip(".") in _NUMBERING:
            continue
        try:
            key = keys.find(_typed_key(column))
        except InputError as error:
            raise InputError(
                f"{table.source}, column {column.index + 1}: {error} For notes of your own, head the column 'remarks'."
            ) from None
        if any(key.place == other.place for other in found):
            raise InputError(f"{table.source}: two columns give {key.name}. Keep one.")
        found[key] = column
    return found


def _typed_key(column: Column) -> str:
    """The heading without a unit that only repeats the key's own, as in "propeller.power_kW [kW]"."""
    is_own_unit = not column.unit or str(column.name).lower().endswith((f"_{column.unit}", f".{column.unit}"))
    return column.name if column.name and is_own_unit and not column.per else column.heading.lstrip("# ")


def _is_commented_out(key: Key, column: Column, cell: str) -> bool:
    """A title or a name may start with #, and so does a spreadsheet's error value. No other value does."""
    is_free_text = key.place[-1] == "title" or (key.place[-1] == "name" and key.place[0] != "material")
    return column.index == 0 and cell.startswith("#") and not is_free_text and not ERROR_VALUE.fullmatch(cell)


def _value(table: Table, column: Column, key: Key, record: int, cell: str) -> Any:
    try:
        return key.parse(cell, table.marks) if cell else None
    except ValueError as error:
        raise InputError(f"{table.where(record, column)}: '{cell[:40]}' {error}") from None


def _ends_in_sums(changes: list[dict[str, Any]]) -> bool:
    if len(changes) <= _FEWEST_SUMMED:
        return False
    *above, last = changes
    given = {name: value for name, value in last.items() if value is not None and name != "title"}
    for name, value in given.items():
        numbers = [row[name] for row in above if type(row[name]) in (int, float)]
        if type(value) not in (int, float) or len(numbers) < _FEWEST_SUMMED or not math.isclose(value, sum(numbers)):
            return False
    return bool(given)
