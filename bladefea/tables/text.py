"""The rows of a text file, split at a separator."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO, TypeAlias

from bladefea.errors import InputError
from bladefea.files import MAX_TEXT_BYTES, read_bytes, read_text, text_encoding

# A row's number in the file, and its cells.
Row: TypeAlias = tuple[int, list[str]]

SPACES = " "
SEPARATORS = ("\t", ";", ",", "|", SPACES)
# No table has a longer line. Without this limit, a file with no line ends would be read whole.
MAX_LINE_CHARACTERS = 100_000
MAX_COLUMNS = 1000
# The encoding of a large file is judged from its start.
_ENCODING_SAMPLE_BYTES = 1_000_000

_QUOTED_OR_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


def lines(path: Path, max_bytes: int) -> Iterator[str]:
    """The lines of a text file. A large file is read line by line, and is never held whole."""
    try:
        is_large = MAX_TEXT_BYTES < file_size(path) <= max_bytes
        # A pipe has no size and is read whole, so it gets the lower limit.
        limit = max_bytes if file_size(path) else min(max_bytes, MAX_TEXT_BYTES)
        with _open_large(path) if is_large else io.StringIO(read_text(path, limit)) as file:
            for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_CHARACTERS + 1), ""), 1):
                if len(line) > MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{path}, row {number}: longer than the limit of {MAX_LINE_CHARACTERS:,} characters. "
                        "Is it the right file?"
                    )
                yield line
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error}). Close it in other programs.") from None


def split(path: Path, text: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == SPACES:
        for number, line in enumerate(text, 1):
            # str.split is faster, but it would split quoted text, and at a no-break space that groups digits.
            if '"' in line or not line.isascii():
                found = _QUOTED_OR_WORD.findall(line.strip())
                yield number, [(quoted or word).strip() for quoted, word in found]
            else:
                yield number, line.split()
        return
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}, row {number}: a quotation mark is never closed. Remove it.") from None


def spaced_headings(line: str) -> list[list[str]]:
    """Two ways to split a line of headings, which may hold spaces themselves: at each space, or at wide gaps only."""
    line = line.strip().lstrip("#%!").strip()
    words = re.findall(r'(?:"[^"]*"|[(\[][^)\]]*[)\]]|\S)+(?:\s+[(\[][^)\]]*[)\]])*', line)
    return [[cell.strip(' "') for cell in way] for way in (words, re.split(r"\s*\t\s*|\s{2,}", line))]


def spaced_units(heading_line: str, headings: list[str], line: str) -> list[str]:
    """The unit under each heading. Where the row of units has gaps, each unit goes to the nearest heading."""
    if line.count("\t") == heading_line.count("\t") == len(headings) - 1:
        return [cell.strip() for cell in line.split("\t")]
    found = list(re.finditer(r"[(\[][^)\]]*[)\]]|[^\s#]+", line.expandtabs()))
    if len(found) >= len(headings):
        return [match[0] for match in found]
    heading_line = heading_line.expandtabs()
    centres = []
    end = 0
    for heading in headings:
        end = max(heading_line.find(heading, end), end) + len(heading)
        centres.append(end - len(heading) / 2)
    units = [""] * len(headings)
    for match in found:
        distances = [abs(centre - sum(match.span()) / 2) for centre in centres]
        units[distances.index(min(distances))] += match[0]
    return units


def file_size(path: Path) -> int:
    """The size in bytes, or zero if this is not a plain file. The error is left to the code that reads it."""
    try:
        return path.stat().st_size if path.is_file() else 0
    except (OSError, ValueError):
        return 0


def first_bytes(path: Path, count: int) -> bytes:
    if not file_size(path):
        return b""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError:
        # This fails too, but with a message for the user.
        return read_bytes(path)[:count]


def _open_large(path: Path) -> TextIO:
    encoding = text_encoding(first_bytes(path, _ENCODING_SAMPLE_BYTES), whole=False)
    # A damaged byte further on then spoils only its own cell, and the error names that cell.
    return path.open(encoding=encoding, errors="replace")
