"""Writing a table as CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from bladefea.files import write_files

# A cell that starts with =, +, - or @ runs as a formula. Some spreadsheets also start a cell after each semicolon.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[-=+@\uff1d\uff0b\uff0d\uff20])')


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Iterable[str | float | None]]) -> None:
    write_files({path.name: csv_content(headings, rows)}, path.parent)


def csv_content(headings: Sequence[str], rows: Iterable[Iterable[str | float | None]]) -> bytes:
    """Text that a spreadsheet would run as a formula gets an apostrophe. None and NaN leave a cell empty."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, headings))
    writer.writerows(map(_cell, row) for row in rows)
    content = buffer.getvalue()
    # Without a byte order mark, Excel reads the file in the local code page.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'", value.replace("\r\n", "\n").replace("\r", "\n"))
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or math.isnan(value):
        return ""
    return f"{value + 0.0:.12g}"  # Adding zero drops the sign of -0.0.
