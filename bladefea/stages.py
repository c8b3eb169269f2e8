"""Tells the user which stage is running, and keeps the time spent in each."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self

# Shorter work gets no estimate, and longer work gets one at most this often.
_QUIET_S = 3.0
_ESTIMATE_EVERY_S = 1.0

# It is called with the share of a piece of work that is done, from 0 to 1.
Meter = Callable[[float], None]


def part_of(meter: Meter, start: float, size: float) -> Meter:
    """The meter of a part of the work. It begins when the share `start` is done, and is the share `size` of it."""
    return lambda share: meter(start + share * size)


class Estimate(str):
    """A line of progress that tells the time left. A caller that shows a bar finds its length in `share`."""

    share: float

    def __new__(cls, work: str, share: float, spent_s: float) -> Self:
        left = _duration(spent_s * (1 - share) / share)
        line = super().__new__(cls, f"{work}: {share:.0%}, about {left} left")
        line.share = share
        return line


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"


@dataclass(frozen=True)
class Stages:
    """`announce` is called with the name of each stage as it starts. `seconds` adds up the time under each name."""

    announce: Callable[[str], None] | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    def meter(self, work: str) -> Meter:
        """Starts the clock on a piece of work. If that proves long, its time left is announced as it goes on."""
        start = time.perf_counter()
        due = start + _QUIET_S

        def done(share: float) -> None:
            nonlocal due
            if self.announce and 0 < share < 1 and (now := time.perf_counter()) >= due:
                due = now + _ESTIMATE_EVERY_S
                self.announce(Estimate(work, share, now - start))

        return done

    @contextmanager
    def run(self, name: str) -> Iterator[None]:
        if self.announce:
            self.announce(name)
        start = time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - start
