"""What every kind of log is turned into: named channels, and a way to read some of them in step."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np

from bladefea.arrays import Floats, Ints

Array: TypeAlias = np.ndarray[Any, Any]
# A binary log is read this many samples at a time.
PIECE = 250_000


@dataclass(frozen=True)
class Channel:
    """A column of a table, or an array of a binary file. `number` counts from 1.

    `unit` is one that the file states apart from the heading. `step_s` is the channel's own time step, if it has one.
    A `bare` channel is a column of a NumPy array without names, which is in s, kNm or rpm unless the case says else.
    """

    number: int
    heading: str
    unit: str = ""
    length: int | None = None
    step_s: float | None = None
    start_s: float = 0.0
    bare: bool = False

    def __str__(self) -> str:
        return f"'{self.heading}'" if self.heading else f"column {self.number}"


class Piece(Protocol):
    """Some rows of the chosen channels."""

    @property
    def rows(self) -> Ints:
        """The number of each row in the file, from 1."""

    def numbers(self, channel: Channel) -> Floats:
        """As written. A missing value is not finite."""

    def text(self, channel: Channel) -> list[str] | None:
        """The cells, or None if the file stores numbers."""

    def dates_s(self, channel: Channel) -> Floats | None:
        """The seconds since 1970, if the file stores the channel as dates."""


@dataclass(frozen=True, eq=False)
class Source:
    """An open log. `name` starts a message about it. `pieces` may be called once.

    `share_read` tells how much of a text has been read. Other logs show that by the `length` of their channels.
    """

    name: str
    channels: Sequence[Channel]
    pieces: Callable[[Sequence[Channel]], Iterator[Piece]]
    warnings: Callable[[], Sequence[str]] = tuple
    share_read: Callable[[], float] | None = None
