"""Numbers as people write them: either decimal mark, grouped digits, a typographic minus."""

import re
from dataclasses import dataclass

from bladefea.tables.units import plain_text

# No quantity in any unit comes near this, and the product of two stays finite.
LARGEST = 1e100

_STARTS_AS_NUMBER = re.compile(r"['\u200b\u200e]?[-+\u2010-\u2015\u2212]?\s?[.,]?\d")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[-+]?\d{1,3}([ '\u2019]\d{3})+([.,]\d*)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")


@dataclass(frozen=True)
class Marks:
    """What a table's cells show about its points and commas. It settles a cell such as "1,250"."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()
    separator: str = ""

    def with_evidence(self, cells: str) -> "Marks":
        """Adds what `cells`, one on each line, prove."""
        decimal, grouping = set(self.decimal), set(self.grouping)
        for mark, other in (".,", ",."):
            if mark not in cells:
                continue
            m, o = re.escape(mark), re.escape(other)
            proof = rf"(?:0?|\d{{4,}}|\d[\d{o}]*{o}\d{{3}}){m}\d+|\d+{m}(?:\d{{1,2}}|\d{{4,}}|\d+(?=[eE]))"
            if mark not in decimal and re.search(rf"(?m)^[-+\u2212]?(?:{proof})(?:[eE][-+]?\d+)?%?$", cells):
                decimal.add(mark)
            if re.search(rf"{m}\d{{3}}[.,]\d", cells) and re.search(
                rf"(?m)^[-+\u2212]?[1-9]\d{{0,2}}{m}\d{{3}}(?:{m}\d{{3}}|{o}\d+)+$", cells
            ):
                grouping.add(mark)
        return Marks(frozenset(decimal), frozenset(grouping), self.separator)

    def is_decimal(self, mark: str) -> bool | None:
        """Whether `mark` before three digits is a decimal mark. None where the table leaves it open."""
        if mark in self.decimal or mark in self.grouping:
            return None if mark in self.decimal and mark in self.grouping else mark in self.decimal
        if self.decimal:
            # Where commas part the cells, one inside a quoted cell is Excel's mark for thousands.
            return False if mark == self.separator else None
        return True if mark == ("," if self.separator == ";" else ".") else None


def looks_numeric(cell: str) -> bool:
    return _STARTS_AS_NUMBER.match(cell) is not None


def parse_number(cell: str, marks: Marks) -> float:
    """Raises a ValueError whose text, written for the user, follows the quoted cell."""
    text = re.sub(r"^([-+]) ", r"\1", plain_text(cell).lstrip("'"))
    text = re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", text)  # Fortran's exponent
    if _SPACED.fullmatch(text):
        text = re.sub("[ '\u2019]", "", text)
    elif either := _EITHER.fullmatch(text):
        is_decimal = marks.is_decimal(either[1])
        if is_decimal is None:
            small, large = text.replace(",", "."), text.replace(either[1], "")
            raise ValueError(f"may mean {float(small):g} or {large}. Use one decimal mark, and no mark for thousands.")
        text = text if is_decimal else text.replace(either[1], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if _PLAIN.fullmatch(text) and abs(value := float(text)) <= LARGEST:
        return value
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[-./] ?([a-z]{3}|\d\d?[-./]\d)|[a-z]{3}[-. ]+\d\d$", text):
        raise ValueError("is a date. The spreadsheet may have changed a number into it: type it again.")
    raise ValueError("is not a number. Write a finite number there.")
