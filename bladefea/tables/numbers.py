"""Numbers as people write them: either decimal mark, grouped digits, a typographic minus."""

import re
import statistics
from dataclasses import dataclass

from bladefea.tables.units import plain_text

# No quantity in any unit comes near this, and the product of two stays finite.
LARGEST = 1e100

_STARTS_AS_NUMBER = re.compile(r"['\u200b\u200e]?[-+\u2010-\u2015\u2212]?\s?[.,]?\d")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
# "1,250" or "1.250", where the mark may be decimal or may group the digits.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
# "1 250,5" or "1'250.5".
_SPACED = re.compile(r"[-+]?\d{1,3}([ '\u2019]\d{3})+([.,]\d*)?")
# "1,250,000" or "1.250,5".
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
# "2024-05-01", "1.5.24", "1-may" or "may-24".
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[-./] ?([a-z]{3}|\d\d?[-./]\d)|[a-z]{3}[-. ]+\d\d$")


@dataclass(frozen=True)
class Marks:
    """How a table uses points and commas, which decides the value of a cell such as "1,250".

    `decimal` and `grouping` hold the marks that some cell has shown to be of that kind. `separator` parts the cells.
    """

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()
    separator: str = ""

    def with_evidence(self, cells: str) -> "Marks":
        """These marks, with what the `cells` prove about them. Each cell stands on a line of its own."""
        decimal = set(self.decimal)
        grouping = set(self.grouping)
        for mark, other in ((".", ","), (",", ".")):
            if mark not in cells:
                continue
            if mark not in decimal and _proves_decimal(cells, re.escape(mark), re.escape(other)):
                decimal.add(mark)
            if _proves_grouping(cells, re.escape(mark), re.escape(other)):
                grouping.add(mark)
        return Marks(frozenset(decimal), frozenset(grouping), self.separator)

    def is_decimal(self, mark: str) -> bool | None:
        """Whether `mark` before three digits is a decimal mark. It is None where the table leaves that open."""
        if mark in self.decimal and mark in self.grouping:
            return None
        if mark in self.decimal or mark in self.grouping:
            return mark in self.decimal
        if self.decimal:
            # The other mark is decimal. Excel groups digits by commas in quoted cells, where commas part the cells.
            return False if mark == self.separator else None
        # No cell proves anything. Excel parts the cells by semicolons where the decimal mark is a comma.
        usual_mark = "," if self.separator == ";" else "."
        return True if mark == usual_mark else None


def _proves_decimal(cells: str, mark: str, other: str) -> bool:
    """Whether some cell has `mark` where it cannot group digits."""
    by_digits_before = rf"(?:0?|\d{{4,}}|\d[\d{other}]*{other}\d{{3}}){mark}\d+"  # 0.250, 1250.000 or 1,250.000
    by_digits_after = rf"\d+{mark}(?:\d{{1,2}}|\d{{4,}}|\d+(?=[eE]))"  # 1.25, 1.2500 or 1.250e3
    return bool(re.search(rf"(?m)^[-+\u2212]?(?:{by_digits_before}|{by_digits_after})(?:[eE][-+]?\d+)?%?$", cells))


def _proves_grouping(cells: str, mark: str, other: str) -> bool:
    """Whether some cell has a further mark after `mark`, as 1,250,000 and 1,250.5 have."""
    # This first search is much faster, and rules out most tables.
    if not re.search(rf"{mark}\d{{3}}[.,]\d", cells):
        return False
    return bool(re.search(rf"(?m)^[-+\u2212]?[1-9]\d{{0,2}}{mark}\d{{3}}(?:{mark}\d{{3}}|{other}\d+)+$", cells))


def doubtful_thousands(cells: str, marks: Marks, *, in_workbook: bool) -> int | None:
    """The index of a cell such as "2.500" that is read as 2.5, though its column suggests 2500 as much or more.

    Each of the column's `cells` stands on a line of its own. A workbook's numbers are not typed text, so they
    prove nothing about a text that stands among them.
    """
    for mark, other in ((".", ","), (",", ".")):
        if mark not in cells or not marks.is_decimal(mark):
            continue
        if not in_workbook and _proves_decimal(cells, re.escape(mark), re.escape(other)):
            continue
        if not re.search(rf"(?m)^[-+]?[1-9]\d{{0,2}}{re.escape(mark)}\d{{3}}$", cells):
            continue
        lines = cells.split("\n")
        doubtful = {i for i, cell in enumerate(lines) if (found := _AMBIGUOUS.fullmatch(cell)) and found[1] == mark}
        small = statistics.median(abs(float(lines[i].replace(",", "."))) for i in doubtful)
        plain = (abs(float(cell)) for i, cell in enumerate(lines) if i not in doubtful and _PLAIN.fullmatch(cell))
        if others := [value for value in plain if value]:
            # On a logarithmic scale, this is halfway between the two readings.
            if statistics.median(others) > small * 1000**0.5:
                return min(doubtful)
        elif in_workbook or mark not in marks.decimal:
            return min(doubtful)
    return None


def looks_numeric(cell: str) -> bool:
    return _STARTS_AS_NUMBER.match(cell) is not None


def parse_number(cell: str, marks: Marks) -> float:
    """The number in a cell. If there is none, the ValueError's text completes a sentence that starts with the cell."""
    text = re.sub(r"^([-+]) ", r"\1", plain_text(cell).lstrip("'"))
    text = re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", text)  # Fortran writes 1.5d3.
    if _SPACED.fullmatch(text):
        text = re.sub("[ '\u2019]", "", text)
    elif ambiguous := _AMBIGUOUS.fullmatch(text):
        mark = ambiguous[1]
        is_decimal = marks.is_decimal(mark)
        if is_decimal is None:
            small = float(text.replace(mark, "."))
            large = text.replace(mark, "")
            raise ValueError(f"may mean {small:g} or {large}. Use one decimal mark, and no mark for thousands.")
        text = text if is_decimal else text.replace(mark, "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if _PLAIN.fullmatch(text) and abs(value := float(text)) <= LARGEST:
        return value
    if _DATE.match(text):
        raise ValueError("is a date. The spreadsheet may have changed a number into it: type it again.")
    raise ValueError("is not a number. Write a finite number there.")
