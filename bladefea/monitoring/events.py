"""Splits a record into ice events and the quiet stretches between them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bladefea.errors import InputError
from bladefea.monitoring.record import Samples, join

# The torque's range is taken over two blocks of this length.
BLOCK_S = 0.5
# An event starts two blocks before the pair whose range is exceeded, and ends two blocks after it.
# These count from the pair's second block.
_BEFORE = 3
_AFTER = 2
# An event is cut at this many blocks or samples, which bounds the memory.
_MOST_BLOCKS = 120
_MOST_SAMPLES = 2**19
# More samples than this in a few blocks show that the log's times are wrong.
_MOST_HELD = 4_000_000


@dataclass(frozen=True, eq=False)
class Stretch:
    samples: Samples
    is_event: bool


def stretches(record: Iterable[Samples], range_kNm: float, step_s: float) -> Iterator[Stretch]:
    """Every sample once and in order, whatever the size of the pieces that `record` comes in.

    An event comes whole. Milling that outlasts a minute is cut into several events, which bounds the memory.
    """
    parts: list[Samples] = []
    size = 0
    last_block = 0
    for samples, block in _blocks(record, range_kNm, max(BLOCK_S, 2 * step_s)):
        if parts and (block != last_block + 1 or len(parts) == _MOST_BLOCKS or size >= _MOST_SAMPLES):
            yield Stretch(join(parts), True)
            parts = []
            size = 0
        if block is None:
            yield Stretch(samples, False)
        else:
            parts.append(samples)
            size += len(samples)
            last_block = block
    if parts:
        yield Stretch(join(parts), True)


def _blocks(record: Iterable[Samples], range_kNm: float, block_s: float) -> Iterator[tuple[Samples, int | None]]:
    """Each block of an event with its number, and runs of quiet blocks with None."""
    pieces = iter(record)
    held: list[Samples] = []
    last_yielded = -1
    while True:
        piece = next(pieces, None)
        if piece is None and not held:
            return
        samples = join(held if piece is None else [*held, piece])
        # The small shift keeps a sample that lies on a block's edge clear of rounding.
        of_sample = (samples.clock_s / block_s + 1e-4).astype(np.int64)
        starts = np.flatnonzero(np.r_[True, of_sample[1:] != of_sample[:-1]])
        numbers = of_sample[starts]
        ends = np.r_[starts[1:], len(samples)]
        high = np.maximum.reduceat(samples.torque_kNm, starts)
        low = np.minimum.reduceat(samples.torque_kNm, starts)
        follows = np.diff(numbers) == 1
        pairs = np.maximum(high[1:], high[:-1]) - np.minimum(low[1:], low[:-1])
        active = numbers[np.maximum(high - low, np.r_[0, pairs * follows]) > range_kNm]
        inside = np.searchsorted(active, numbers + _BEFORE, "right") > np.searchsorted(active, numbers - _AFTER)

        # The last block may still grow, and could then draw the blocks just before it into an event.
        ready = numbers[-1] - (0 if piece is None else _BEFORE + 1)
        first, stop = np.searchsorted(numbers, [last_yielded, ready], "right")
        if first < stop:
            flags = inside[first:stop]
            cuts = first + np.flatnonzero(np.r_[True, flags[1:] | flags[:-1], True])
            for a, b in pairwise(cuts.tolist()):
                yield samples[starts[a] : ends[b - 1]], int(numbers[a]) if inside[a] else None
            last_yielded = ready
        if piece is None:
            return
        held = [samples[int(np.searchsorted(of_sample, last_yielded - _AFTER - 1)) :]]
        if len(held[0]) > _MOST_HELD:
            raise InputError(
                f"More than {_MOST_HELD:,} samples lie within a few seconds of the time {piece.time_s[-1]:.13g} s. "
                "Check the log's times and their unit."
            )
