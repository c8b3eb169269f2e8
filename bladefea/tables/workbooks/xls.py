"""The .xls files of Excel 97 to 2003, by xlrd."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from bladefea.tables.doubts import Doubt
from bladefea.tables.text import Row
from bladefea.tables.workbooks.sheet import Area, Cell, Sheet, Style, excel_style, row_of

# The numbers of the records that hold a formula, and that end a sheet.
_FORMULA_RECORD = 0x0006
_END_RECORD = 0x000A
# A script that cannot work a formula out stores zero or an empty text as its result.
_ZERO = bytes(8)
_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"
# The start of the record in which a spreadsheet notes the version that last calculated the workbook.
_CALCULATED = b"\xc1\x01\x08\x00\xc1\x01"


def xls_sheets(content: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    found = []
    for sheet in book.sheets():
        if sheet.visibility == 0:
            merged = [Area(range(top + 1, end + 1), range(left, right)) for top, end, left, right in sheet.merged_cells]
            found.append(Sheet(sheet.name, _rows(book, sheet), merged))
    return found


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    @cache
    def style(index: int) -> Style:
        try:
            look = book.xf_list[index]
            code = book.format_map[look.format_key].format_str or ""
            return excel_style(code, bool(book.font_list[look.font_index].struck_out))
        except LookupError:  # Some programs write no styles at all.
            return Style()

    doubts = _formula_doubts(book, sheet)
    hidden_columns = {index for index, column in sheet.colinfo_map.items() if column.hidden or not column.width}
    for index in range(sheet.nrows):
        cells = (
            Cell(column, _value(book, cell), style(cell.xf_index), doubts.get((index, column)))
            for column, cell in enumerate(sheet.row(index))
        )
        is_hidden = index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden)
        if (row := row_of(index + 1, cells, is_hidden, hidden_columns))[1]:
            yield row


def _value(book: Any, cell: Any) -> object:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if 0 <= cell.value < 1 else moment
        return "#VALUE!"
    return cell.value


def _formula_doubts(book: Any, sheet: Any) -> dict[tuple[int, int], Doubt]:
    """The doubt about each formula, if none on the sheet has a result. xlrd does not tell which cells are formulas."""
    if book.mem is None:  # Excel 4 and earlier
        return {}
    was_calculated = book.mem.find(_CALCULATED) >= 0
    results = {}
    position = book._sh_abs_posn[sheet.number]
    record = None
    while record != _END_RECORD and position + 4 <= len(book.mem):
        record, length = struct.unpack_from("<HH", book.mem, position)
        if record == _FORMULA_RECORD:
            row, column, _, result = struct.unpack_from("<HHH8s", book.mem, position + 4)
            if result == _ZERO:
                results[row, column] = Doubt.MAYBE_UNCALCULATED
            elif result == _EMPTY_TEXT and not was_calculated:
                results[row, column] = Doubt.UNCALCULATED
            else:
                return {}
        position += 4 + length
    return results
