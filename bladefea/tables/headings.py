"""From a column's heading to the name and the unit of what it holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from bladefea.tables.units import is_unit, plain_text, plain_unit

# For each name that a caller knows, the other ways to write it. Case, spaces and punctuation do not count.
Spellings: TypeAlias = Mapping[str, Sequence[str]]

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# In the key "load_case[2].rpm", the brackets hold no unit.
_INDEX = re.compile(r"\[(\d+)\]\.")
_RATIO = re.compile(r"\w+/[A-Za-z]")
# A note such as "% of c" gives the unit and what it is a share of.
_PERCENT_OF = re.compile(r"(?:%|pct|percent) ?(?:of ?)?([a-z]+)")
# A longer cell is a title or a remark.
_LONGEST_HEADING = 80
_REMARK = re.compile(
    r"(remark|comment|note|description|bemerkung|anmerkung|kommentar|merknad|anmärkning|remarque|opmerking)(s|en|e|er|ar)?"
    r"|huom(autus|autukset)?|примечани[ея]|комментари[йи]|备注|備註|備考|비고"
)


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
    text = _INDEX.sub(r" \1.", plain_text(heading))
    stem, _, per = _BRACKETS.sub(" ", text).partition("/")
    words = _words(stem)
    name, rest = _leading_name(words, names)
    if name is None:
        return Column(index, shown, None)

    # Drop a word that repeats the name, as in "Chord c". In "r_R" the second letter is not such a word.
    rest = [word for word in rest if names.get(word) != name or word == words[0]]
    # "chord in mm" is not in inches.
    if len(rest) > 1 and rest[0] == "in":
        rest = rest[1:]
    if rest and rest[0] == "ratio":
        rest = rest[1:]
        per = per or "ratio"
    notes = [*_BRACKETS.findall(text), _BRACKETS.sub(r"\1", plain_text(unit_cell))]
    per_words = _words(per)
    if len(per_words) > 1 and is_unit(per_words[-1]):
        notes.append(per_words.pop())
    unit, per = _unit_and_per("".join(rest), "".join(per_words))
    if not is_unit(unit) and not unit.startswith(("%", "pct")):
        return Column(index, shown, None)
    unit, per = _stated_unit([unit, *notes], per, name, names)
    return Column(index, shown, name, unit, per)


def _unit_and_per(after_name: str, after_slash: str) -> tuple[str, str]:
    """Tells a unit from a ratio, in what follows the name of a heading."""
    if after_slash and is_unit(f"{after_name}/{after_slash}"):  # "stress N/mm2"
        return f"{after_name}/{after_slash}", ""
    if after_slash and is_unit(after_slash) and not after_name:  # "chord/mm"
        return after_slash, ""
    if len(after_name) == 1 and after_name.isalpha() and not is_unit(after_name) and not after_slash:  # "c_D"
        return "", after_name
    return after_name, after_slash


def _stated_unit(notes: list[str], per: str, name: str, names: Mapping[str, str]) -> tuple[str, str]:
    """The `unit` and `per` of a column, from all the places in its heading that may state them."""
    units = []
    for note in notes:
        numerator, slash, denominator = note.partition("/")
        if percent_of := _PERCENT_OF.fullmatch(note.strip()):
            unit = "%"
            per = percent_of[1]
        elif not is_unit(note) and names.get("".join(_words(numerator))) == name:  # "Chord (c/D)"
            unit = ""
            per = denominator.strip() if slash else per
        elif note == "t" and names.get(note) == name:  # "Thickness (t)" is not in tonnes.
            unit = ""
        else:
            unit = plain_unit(note)
        if unit and unit not in units:
            units.append(unit)
    # Two different units are joined into one that no caller knows, so that the user gets an error.
    return " and ".join(units), per


def is_unit_row(cells: Sequence[str]) -> bool:
    """Whether a row below the headings holds their units."""
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if is_unit(cell) or _BRACKETS.fullmatch(cell) or _RATIO.fullmatch(cell)]
    has_number = any(re.match(r"[-+\u2212]?[.,]?\d", cell) for cell in filled if not is_unit(cell))
    return not has_number and 2 * len(units) >= len(filled) and any(cell != "1" for cell in units)


def is_remark(heading: str) -> bool:
    """Whether the column is for the user's own remarks, as "Notes" or "Comment 2" is."""
    return any(_REMARK.fullmatch(word) for word in _words(heading)[:1])


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|[°%]", plain_text(text))


def _leading_name(words: list[str], names: Mapping[str, str]) -> tuple[str | None, list[str]]:
    """The name that the most words from the start spell, and the words that are left."""
    for count in range(len(words), 0, -1):
        if name := names.get("".join(words[:count])):
            return name, words[count:]
    return None, words
