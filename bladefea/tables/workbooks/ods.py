"""The .ods files of LibreOffice and others, by odfdo.

A row or a cell may stand for a million equal ones, so the elements are walked as they are stored.
"""

import io
from collections.abc import Iterator, Mapping
from typing import Any

from bladefea.tables.doubts import Doubt
from bladefea.tables.text import MAX_COLUMNS, Row
from bladefea.tables.workbooks.sheet import Area, Cell, Sheet, Style, TooLarge, row_of

_CELLS = "table:table-cell | table:covered-table-cell"
# A file within the limit on its size can hold so many cells only as repeats.
_MAX_CELLS = 2_000_000
_NUMBER_TYPES = ("float", "percentage", "currency")
_WORKED_OUT = ".//table:table-cell[@table:formula][@office:value != 0 or (not(@office:value) and text:p != '')]"


def ods_sheets(content: bytes) -> list[Sheet]:
    from odfdo import Document

    document: Any = Document(io.BytesIO(content))
    parts = [document.get_part(name) for name in ("styles.xml", "content.xml") if name in document.parts]
    hidden = _style_names(parts, "//style:style[style:table-properties/@table:display = 'false']")
    styles = _styles(parts)
    tables = document.body.get_elements("table:table")
    visible = [table for table in tables if _attribute(table, "table:style-name") not in hidden]
    return [Sheet(_attribute(table, "table:name"), _rows(table, styles), _merged(table)) for table in visible]


def _attribute(element: Any, name: str) -> str:
    return element.get_attribute_string(name) or ""


def _style_names(parts: list[Any], query: str) -> set[str]:
    return {str(name) for part in parts for name in part.xpath(f"{query}/@style:name")}


def _formats(parts: list[Any], query: str) -> set[str]:
    """The number formats that the query finds, and those that use one of them for some values."""
    found = _style_names(parts, query)
    uses = [use for part in parts for use in part.get_elements("//style:map")]
    return found | {
        _attribute(use.parent, "style:name") for use in uses if _attribute(use, "style:apply-style-name") in found
    }


def _styles(parts: list[Any]) -> dict[str, Style]:
    scaled = _formats(parts, "//number:number-style[number:number/@number:display-factor != 1]")
    percentages = _formats(parts, "//number:percentage-style")
    struck_out = _style_names(parts, "//style:style[style:text-properties/@style:text-line-through-style != 'none']")
    styles = {}
    for element in (element for part in parts for element in part.get_elements("//style:style")):
        name = _attribute(element, "style:name")
        number_format = _attribute(element, "style:data-style-name")
        is_share = number_format in percentages
        styles[name] = Style(is_share, 100 if is_share else 1, number_format in scaled, name in struck_out)
    return styles


def _runs(parent: Any, query: str, direction: str) -> Iterator[tuple[range, Any]]:
    """Each row, column or cell, with the places that it stands for. They count from 0."""
    start = 0
    for element in parent.get_elements(query):
        stop = start + max(int(_attribute(element, f"table:number-{direction}-repeated") or 1), 1)
        yield range(start, stop), element
        start = stop


def _is_hidden(element: Any) -> bool:
    return _attribute(element, "table:visibility") in ("collapse", "filter")


def _merged(table: Any) -> list[Area]:
    areas: list[Area] = []
    spanning = "table:table-cell[@table:number-rows-spanned > 1 or @table:number-columns-spanned > 1]"
    for rows, row in _runs(table, ".//table:table-row", "rows"):
        for columns, cell in _runs(row, _CELLS, "columns") if row.get_elements(spanning) else ():
            height = int(_attribute(cell, "table:number-rows-spanned") or 1)
            width = int(_attribute(cell, "table:number-columns-spanned") or 1)
            if height * width > 1:
                across = range(columns.start, columns.start + width)
                if len(areas) + len(rows) > _MAX_CELLS:
                    raise TooLarge(f"{_MAX_CELLS:,} cells")
                areas += [Area(range(top + 1, top + 1 + height), across) for top in rows]
    return areas


def _rows(table: Any, styles: Mapping[str, Style]) -> Iterator[Row]:
    hidden_columns: set[int] = set()
    column_styles: dict[int, str] = {}
    for columns, column in _runs(table, ".//table:table-column", "columns"):
        within = range(columns.start, min(columns.stop, MAX_COLUMNS))
        column_styles |= dict.fromkeys(within, _attribute(column, "table:default-cell-style-name"))
        if _is_hidden(column):
            hidden_columns.update(within)
    has_results = bool(table.get_elements(f"({_WORKED_OUT})[1]"))
    count = 0
    for rows, row in _runs(table, ".//table:table-row", "rows"):
        cells = []
        for columns, element in _runs(row, _CELLS, "columns"):
            value = _value(element)
            doubt = _formula_doubt(element, value, has_results)
            if value == "" and not doubt:
                continue
            own_style = _attribute(element, "table:style-name")
            is_share = _attribute(element, "office:value-type") == "percentage"
            shows_percent = _shown(element).endswith("%")
            for column in columns[: max(MAX_COLUMNS + 1 - columns.start, 1)]:
                style = styles.get(own_style or column_styles.get(column, ""), Style())
                if is_share:
                    style = style._replace(is_percentage=True, shown_times=100)
                elif shows_percent:
                    style = style._replace(is_percentage=True)
                cells.append(Cell(column, value, style, doubt))
        count += len(rows) * (cells[-1].column + 1 if cells else 0)
        if count > _MAX_CELLS:
            raise TooLarge(f"{_MAX_CELLS:,} cells")
        for index in rows if cells else ():
            yield row_of(index + 1, cells, _is_hidden(row), hidden_columns)


def _shown(cell: Any) -> str:
    """The cell's text. A comment on the cell lies deeper, and is left out."""
    return "\n".join(paragraph.inner_text for paragraph in cell.get_elements("text:p")).strip()


def _value(cell: Any) -> object:
    kind = _attribute(cell, "office:value-type")
    if kind in _NUMBER_TYPES and (number := _attribute(cell, "office:value")):
        # OpenOffice saves a formula that fails as zero, and shows its error.
        is_error = float(number) == 0 and _shown(cell).startswith(("#", "Err:"))
        return "#VALUE!" if is_error else float(number)
    if kind in ("boolean", "date", "time"):
        return cell.get_value()
    return _shown(cell) or _attribute(cell, "office:string-value")


def _formula_doubt(cell: Any, value: object, has_results: bool) -> Doubt | None:
    if not _attribute(cell, "table:formula"):
        return None
    # A formula whose result is an empty text is saved with an empty paragraph.
    if value == "" and not cell.get_elements("text:p"):
        return Doubt.UNCALCULATED
    return Doubt.MAYBE_UNCALCULATED if value == 0 and not has_results else None
