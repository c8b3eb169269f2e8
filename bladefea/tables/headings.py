"""From a column's heading to the name and the unit of what it holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from bladefea.tables.units import is_unit, plain_text, plain_unit

# For each name that a caller knows, the other ways to write it. Case, spaces and punctuation do not count.
Spellings: TypeAlias = Mapping[str, Sequence[str]]

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_RATIO = re.compile(r"\w+/[A-Za-z]")
_LONGEST_HEADING = 80


@dataclass(frozen=True)
class Column:
    """`name` is None for a heading that the caller does not know.

    "Chord [mm]" has the `unit` "mm". "t/c [%]" has the unit "%" and is `per` "c". Both are in lower case.
    """

    index: int
    heading: str
    name: str | None
    unit: str = ""
    per: str = ""


def lookup(spellings: Spellings) -> dict[str, str]:
    """The name for each spelling."""
    return {"".join(_words(word)): name for name, others in spellings.items() for word in (name, *others)}


def parse_heading(index: int, heading: str, names: Mapping[str, str], unit_cell: str = "") -> Column:
    """`names` comes from `lookup`. `unit_cell` is the cell below, where the table has a row of units."""
    shown = " ".join(f"{heading} {unit_cell}".split())
    if len(heading) > _LONGEST_HEADING:
        return Column(index, shown[:_LONGEST_HEADING] + "...", None)
    text = plain_text(heading)
    stem, _, per = _BRACKETS.sub(" ", text).partition("/")
    words = _words(stem)
    name, rest = _leading_name(words, names)
    if name is None:
        return Column(index, shown, None)

    # "Chord c" says the name twice, "r_R" does not, and "chord in mm" is not in inches.
    rest = [word for word in rest if names.get(word) != name or word == words[0]]
    if len(rest) > 1 and rest[0] == "in":
        rest = rest[1:]
    if rest[:1] == ["ratio"]:
        rest, per = rest[1:], per or "ratio"
    notes = [*_BRACKETS.findall(text), _BRACKETS.sub(r"\1", plain_text(unit_cell))]
    tail, below = "".join(rest), _words(per)
    if len(below) > 1 and is_unit(below[-1]):
        notes.append(below.pop())
    per = "".join(below)
    if per and is_unit(f"{tail}/{per}"):
        tail, per = f"{tail}/{per}", ""
    elif per and is_unit(per) and not tail:
        tail, per = per, ""
    elif len(tail) == 1 and not is_unit(tail) and tail.isalpha() and not per:
        tail, per = "", tail
    if not is_unit(tail) and not tail.startswith(("%", "pct")):
        return Column(index, shown, None)

    units = []
    for note in (tail, *notes):
        above, slash, under = note.partition("/")
        of_what = re.fullmatch(r"(?:%|pct|percent) ?(?:of ?)?([a-z]+)", note.strip())
        if of_what:
            note, per = "%", of_what[1]
        elif not is_unit(note) and names.get("".join(_words(above))) == name:
            note, per = "", under.strip() if slash else per
        elif note == "t" and names.get(note) == name:
            note = ""
        if (unit := plain_unit(note)) and unit not in units:
            units.append(unit)
    # Two units that disagree make one that nobody knows, and so a message.
    return Column(index, shown, name, " and ".join(units), per)


def is_unit_row(cells: Sequence[str]) -> bool:
    """Whether a row below the headings holds their units."""
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if is_unit(cell) or _BRACKETS.fullmatch(cell) or _RATIO.fullmatch(cell)]
    has_number = any(re.match(r"[-+\u2212]?[.,]?\d", cell) for cell in filled if not is_unit(cell))
    return not has_number and 2 * len(units) >= len(filled) and any(cell != "1" for cell in units)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|[°%]", plain_text(text))


def _leading_name(words: list[str], names: Mapping[str, str]) -> tuple[str | None, list[str]]:
    for count in range(len(words), 0, -1):
        if name := names.get("".join(words[:count])):
            return name, words[count:]
    return None, words
