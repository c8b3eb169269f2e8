"""What a reader could not settle in a table, gathered into a few warnings."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Self

# A warning lists this many places.
_LISTED_PLACES = 8


class Doubt(Enum):
    """Each value follows the places in a message, as in "rows 6, 7: hidden, but read ..."."""

    HIDDEN = "hidden, but read like the rest. Delete what should not count, or unhide it."
    STRUCK_OUT = "struck through, but read like the rest. Delete what should not count."
    MAYBE_UNCALCULATED = (
        "the saved value of a formula was read, but it may never have been worked out. "
        "Open the workbook, recalculate it all (Ctrl+Alt+F9 in Excel) and save it."
    )
    UNCALCULATED = (
        "a formula without a saved value, as a script writes it. "
        "Open the workbook, recalculate it all (Ctrl+Alt+F9 in Excel) and save it."
    )
    SCALED = (
        "its format shows the number in thousands or millions, so it could mean either value. "
        "Give it a plain format, and the value that fits the heading's unit."
    )
    COMMENT = "left out as a comment, since it starts with #. Remove the # to have it read."
    TOTAL = "left out, since it is labelled as a total of the other rows."
    ERROR_VALUES = "left out, since it holds error values and no number. Mend its formulas, or delete it."
    NO_HEADING = "the text to the right of the last heading was not used."

    @property
    def forbids_reading(self) -> bool:
        return self in (Doubt.UNCALCULATED, Doubt.SCALED)


@dataclass(frozen=True)
class Place:
    """`kind` is "row", "column" or "cell", and `name` is such as "6", "C" or "C6"."""

    kind: str
    name: str


class DoubtedCell(str):
    """A workbook's cell that deserves a word if it is used. It keeps its place when a table is transposed."""

    doubt: Doubt
    place: Place

    def __new__(cls, text: str, doubt: Doubt, place: Place) -> Self:
        cell = super().__new__(cls, text)
        cell.doubt = doubt
        cell.place = place
        return cell


@dataclass(frozen=True)
class Doubts:
    """The doubts so far about one table. `source` names it without its folder, since results are sent to others."""

    source: str
    _places: dict[tuple[Doubt, str], list[str]] = field(default_factory=dict)
    _sentences: dict[object, str] = field(default_factory=dict)

    def add(self, doubt: Doubt, place: Place) -> None:
        names = self._places.setdefault((doubt, place.kind), [])
        if len(names) <= _LISTED_PLACES and place.name not in names:
            names.append(place.name)

    def say_once(self, topic: object, sentence: str) -> None:
        """`sentence` follows the source's name, and so starts with its own punctuation."""
        self._sentences.setdefault(topic, sentence)

    @property
    def warnings(self) -> tuple[str, ...]:
        by_place = [f", {_listed(kind, names)}: {doubt.value}" for (doubt, kind), names in self._places.items()]
        return tuple(self.source + sentence for sentence in (*by_place, *self._sentences.values()))


def _listed(kind: str, names: list[str]) -> str:
    more = " and more" if len(names) > _LISTED_PLACES else ""
    return f"{kind}{'s' if len(names) > 1 else ''} {', '.join(names[:_LISTED_PLACES])}{more}"
