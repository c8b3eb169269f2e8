"""A log whose channels are stored as arrays, each of which is read by itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.monitoring.logs import channels
from bladefea.monitoring.logs.channels import Array, Channel, Source

# A matrix with more rows and more columns than this is no log.
MAX_CHANNELS = 1000


@dataclass(frozen=True, eq=False)
class Stored:
    """A channel, and the way to read it in parts of any size."""

    channel: Channel
    parts: Callable[[], Iterator[Array]]


def sliced(heading: str, length: int, read: Callable[[slice], Array], unit: str = "") -> Stored:
    """A channel of which `read` gives any slice."""

    def parts() -> Iterator[Array]:
        for start in range(0, length, channels.PIECE):
            yield read(slice(start, min(start + channels.PIECE, length)))

    return Stored(Channel(0, heading, unit, length), parts)


def stored_source(path: Path, stored: Sequence[Stored]) -> Source:
    """The channels are numbered in the order given."""
    numbered = [replace(entry.channel, number=number) for number, entry in enumerate(stored, 1)]

    def pieces(chosen: Sequence[Channel]) -> Iterator[_Arrays]:
        done = 0
        for arrays in _in_step([stored[channel.number - 1].parts() for channel in chosen]):
            rows = np.arange(done, done + len(arrays[0])) + 1
            done += len(rows)
            yield _Arrays(path, rows, dict(zip(chosen, arrays, strict=True)))

    return Source(str(path), numbered, pieces)


def _in_step(parts: list[Iterator[Array]]) -> Iterator[list[Array]]:
    """Equally long slices of channels that have one length, but come in parts of different sizes."""
    held: list[Array] = [np.empty(0)] * len(parts)
    while True:
        held = [
            array if len(array) else next(filter(len, more), array) for array, more in zip(held, parts, strict=True)
        ]
        if not (count := min(map(len, held))):
            return
        yield [array[:count] for array in held]
        held = [array[count:] for array in held]


@dataclass(frozen=True, eq=False)
class _Arrays:
    path: Path
    rows: Ints
    arrays: dict[Channel, Array]

    def numbers(self, channel: Channel) -> Floats:
        array = self.arrays[channel]
        if array.dtype.kind not in "fiu" or array.ndim != 1:
            raise InputError(f"{self.path}: {channel} must hold real numbers. Save it as floats.")
        return array.astype(float)

    def text(self, channel: Channel) -> list[str] | None:
        array = self.arrays[channel]
        if array.dtype.kind not in "SUO":
            return None
        cells = (cell.decode(errors="replace") if isinstance(cell, bytes) else cell for cell in array.tolist())
        return ["" if cell is None else " ".join(str(cell).split()) for cell in cells]

    def dates_s(self, channel: Channel) -> Floats | None:
        array = self.arrays[channel]
        if array.dtype.kind not in "Mm":
            return None
        since = array - np.datetime64(0, "s") if array.dtype.kind == "M" else array
        return np.asarray(since / np.timedelta64(1, "s"))
