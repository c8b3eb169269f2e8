"""Numbers on the lines of a design program's file."""

from pathlib import Path

from bladefea.errors import InputError
from bladefea.tables.numbers import Marks, parse_number

# These programs never group digits, so either mark is a decimal mark.
_MARKS = Marks(decimal=frozenset(".,"))
# A format is recognised within this many characters from the start of the file.
HEAD_CHARACTERS = 5000


def numbers_on(path: Path, row: int, line: str, count: int, what: str) -> list[float]:
    """The first `count` numbers on the line. `what` names them in a message."""
    cells = line.replace(", ", " ").split()
    if len(cells) < count:
        raise InputError(
            f"{path}, row {row}: {count} numbers are needed here ({what}), but there are {len(cells)}. "
            "Check this row, and the counts of radii and stations."
        )
    values = []
    for cell in cells[:count]:
        try:
            values.append(parse_number(cell, _MARKS))
        except ValueError as error:
            raise InputError(f"{path}, row {row} ({what}): '{cell[:40]}' {error}") from None
    return values
