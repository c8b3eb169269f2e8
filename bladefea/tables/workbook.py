"""The rows of an Excel workbook, as text."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bladefea.errors import InputError
from bladefea.file_kinds import Kind, kind_of
from bladefea.files import read_bytes
from bladefea.tables.text import Row

# A workbook is a zip file, so a small one can unpack to more than the memory holds.
MAX_PACKED_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 300_000_000
# XML takes far more room than plain text, so a workbook may unpack to this many times the limit for a text file.
_UNPACKED_TO_TEXT = 10
# openpyxl reads the sheets row by row, but holds the other parts in memory at once.
_MAX_OTHER_PART_BYTES = 30_000_000
_EXCEL_ROWS = 1_048_576


def is_workbook(path: Path) -> bool:
    """Judges by the content, whatever the suffix is. An old .xls file counts, so that it gets its own message."""
    return kind_of(path) in (Kind.XLSX, Kind.XLS, Kind.ODS)


def sheets(path: Path, max_bytes: int) -> dict[str, Iterator[Row]]:
    """The rows of each visible sheet, with the values that Excel last worked out for its formulas."""
    import openpyxl

    content = io.BytesIO(read_bytes(path, min(max_bytes, MAX_PACKED_BYTES)))
    with _as_input_error(path):
        parts = zipfile.ZipFile(content).infolist()
        limit = min(_UNPACKED_TO_TEXT * max_bytes, MAX_UNPACKED_BYTES)
        in_memory = [p for p in parts if p.filename.endswith(".xml") and "worksheets/" not in p.filename]
        for group, most in ((parts, limit), (in_memory, _MAX_OTHER_PART_BYTES)):
            if sum(part.file_size for part in group) > most:
                raise InputError(
                    f"{path}: unpacks to more than the limit of {most / 1e6:g} MB. Save the table alone as CSV."
                )
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions, which do not matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _rows(path, sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _rows(path: Path, sheet: Any) -> Iterator[Row]:
    with _as_input_error(path):
        sheet.reset_dimensions()  # Some programs state them wrongly.
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _EXCEL_ROWS:
                raise ValueError
            yield number, [_text(cell) for cell in cells]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    is_percentage = cell.number_format.endswith("%") and not cell.number_format.endswith("\\%")
    text = f"{value * 100:.15g}" if is_percentage else repr(value)
    # A fourth decimal keeps 1.234 from being taken for grouped digits.
    if text[-4:-3] == ".":
        text += "0"
    return f"{text}%" if is_percentage else text


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # A damaged workbook can raise nearly anything.
        raise InputError(
            f"{path}: not a workbook that can be read. It may be damaged, have a password, or be an .xls "
            "or .ods file. Save it as .xlsx or CSV."
        ) from None
