"""Excel's .xlsx and .xlsm files, by openpyxl.

Its worksheets give either the formulas or their values, and tell of merged and hidden cells only when all is held in
memory. So the rows come from the parser behind them, which has all of that for one row at a time.
"""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from bladefea.tables.doubts import Doubt
from bladefea.tables.text import MAX_COLUMNS, Row
from bladefea.tables.workbooks.sheet import Area, Cell, Sheet, Style, excel_style, row_of

_MERGED = re.compile(rb"""mergeCell\s[^>]*ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
# The end of a formula, and then a saved value that is neither empty nor zero.
_WORKED_OUT = re.compile(rb"f(?:>|\s[^<>]*/>)\s*<(?:\w+:)?v>(?!0?<)")
_CALCULATION = re.compile(rb"calcPr\s[^>]*")
_PIECE_BYTES = 1 << 20
# The pieces overlap by more than any of these patterns is long.
_OVERLAP_BYTES = 1000
_TRUE = ("1", "true")


def xlsx_sheets(content: bytes) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    reader.read()
    # openpyxl fills in its own settings for those that the file leaves out.
    settings = b" ".join(_CALCULATION.findall(reader.archive.read(reader.parser.workbook_part_name)))
    visible = [sheet for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]
    return [Sheet(sheet.title, _rows(sheet, settings), _merged(sheet)) for sheet in visible]


def _search(sheet: Any, pattern: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
    """Looks ahead in the sheet's XML, which is far quicker than to parse it. A match may come twice."""
    with sheet._get_source() as source:
        text = b""
        while piece := source.read(_PIECE_BYTES):
            text = text[-_OVERLAP_BYTES:] + piece
            yield from (match for match in pattern.finditer(text) if match.end() < len(text))


def _merged(sheet: Any) -> list[Area]:
    from openpyxl.utils import range_boundaries

    bounds = {range_boundaries(match[1].decode()) for match in _search(sheet, _MERGED)}
    return [Area(range(top, bottom + 1), range(left - 1, right)) for left, top, right, bottom in sorted(bounds)]


def _rows(sheet: Any, settings: bytes) -> Iterator[Row]:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    @cache
    def style(index: int) -> Style:
        look = ReadOnlyCell(sheet, 1, 1, None, style_id=index)
        try:
            return excel_style(look.number_format, bool(look.font.strike))
        except IndexError:  # Some programs write no styles at all.
            return Style()

    # A script that cannot work a formula out stores zero, and asks the spreadsheet to calculate on opening.
    asks_to_calculate = re.search(rb"fullCalcOnLoad=.(1|true)", settings) is not None
    may_be_old = re.search(rb"calcMode=.manual", settings) and re.search(rb"calcOnSave=.(0|false)", settings)

    @cache
    def doubt_of_zero() -> Doubt | None:
        has_values = any(_search(sheet, _WORKED_OUT))
        if asks_to_calculate and not has_values:
            return Doubt.UNCALCULATED
        return Doubt.MAYBE_UNCALCULATED if asks_to_calculate or not has_values else None

    class Parser(WorkSheetParser):  # type: ignore[misc]
        def parse_cell(self, element: Any) -> Cell:
            found = super().parse_cell(element)
            value = found["value"]
            if isinstance(value, str):
                value = value.replace("_x000D_", "")  # Excel's code for the first half of a Windows line end
            doubt = None
            if element.find(FORMULA_TAG) is not None:
                # Excel saves an empty text, as from =IF(A1>0,A1,""), with the type "str".
                if value is None and element.get("t") != "str":
                    doubt = Doubt.UNCALCULATED
                elif may_be_old:
                    doubt = Doubt.MAYBE_UNCALCULATED
                elif value == 0 or (value is None and asks_to_calculate):
                    doubt = doubt_of_zero()
            return Cell(found["column"] - 1, value, style(found["style_id"] or 0), doubt)

    book = sheet.parent
    with sheet._get_source() as source:
        parser = Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        hidden_columns = None
        for number, cells in parser.parse():
            if hidden_columns is None:
                hidden_columns = _hidden_columns(parser.column_dimensions.values())
            is_hidden = _is_hidden(parser.row_dimensions.pop(str(number), {}), "ht")
            if (row := row_of(number, cells, is_hidden, hidden_columns))[1]:
                yield row


def _hidden_columns(spans: Any) -> set[int]:
    hidden = [span for span in spans if _is_hidden(span, "width")]
    return {i for span in hidden for i in range(int(span["min"]) - 1, min(int(span["max"]), MAX_COLUMNS))}


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(size) or 1) == 0
