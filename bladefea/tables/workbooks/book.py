"""Opens a workbook of any format, within the limits on its size."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

from bladefea.errors import InputError
from bladefea.file_kinds import Kind, kind_of
from bladefea.files import read_bytes
from bladefea.tables.text import Row
from bladefea.tables.workbooks.ods import ods_sheets
from bladefea.tables.workbooks.sheet import Sheet, TooLarge
from bladefea.tables.workbooks.xls import xls_sheets
from bladefea.tables.workbooks.xlsx import xlsx_sheets

_READERS = {Kind.XLSX: xlsx_sheets, Kind.XLS: xls_sheets, Kind.ODS: ods_sheets}
# Most workbooks are zip files, so a small one can unpack to more than the memory holds.
MAX_PACKED_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 300_000_000
# XML takes far more room than plain text, so a workbook may unpack to this many times the limit for a text file.
_UNPACKED_TO_TEXT = 10
# The sheets of an .xlsx file are read row by row. Its other parts, and all of an .ods file, are held in memory.
_MAX_HELD_BYTES = 30_000_000
# No spreadsheet has more rows.
_MAX_SHEET_ROWS = 1_048_576
_BATCH_ROWS = 200


def is_workbook(path: Path) -> bool:
    """Judges by the content, whatever the suffix is."""
    return kind_of(path) in _READERS


def sheets(path: Path, max_bytes: int) -> list[Sheet]:
    """The visible sheets, with the values that were last saved for their formulas."""
    kind = kind_of(path)
    content = read_bytes(path, min(max_bytes, MAX_PACKED_BYTES))
    with _as_input_error(path):
        if kind is not Kind.XLS:
            _check_unpacked_size(path, content, max_bytes)
        return [replace(sheet, rows=_checked(path, sheet.rows)) for sheet in _READERS[kind](content)]


def _check_unpacked_size(path: Path, content: bytes, max_bytes: int) -> None:
    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    limit = min(_UNPACKED_TO_TEXT * max_bytes, MAX_UNPACKED_BYTES)
    held = [part for part in parts if part.filename.endswith(".xml") and "worksheets/" not in part.filename]
    for group, most in ((parts, limit), (held, _MAX_HELD_BYTES)):
        if sum(part.file_size for part in group) > most:
            raise InputError(
                f"{path}: unpacks to more than the limit of {most / 1e6:g} MB. Save the table alone as CSV."
            )


def _checked(path: Path, rows: Iterator[Row]) -> Iterator[Row]:
    while True:
        with _as_input_error(path):
            batch = list(islice(rows, _BATCH_ROWS))
            if not batch:
                return
            if batch[-1][0] > _MAX_SHEET_ROWS:
                raise TooLarge(f"{_MAX_SHEET_ROWS:,} rows")
        yield from batch


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        # The libraries warn about styles and extensions, which do not matter here.
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError):
        raise
    except TooLarge as limit:
        raise InputError(f"{path}: a sheet has more than the limit of {limit}. Save the table alone as CSV.") from None
    except Exception:  # A damaged workbook can raise nearly anything.
        raise InputError(
            f"{path}: not a workbook that can be read. It may be damaged or have a password. "
            "Open it, and save it again as .xlsx or CSV."
        ) from None
