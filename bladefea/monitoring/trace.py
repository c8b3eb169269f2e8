"""The lowest and highest torque over time, in a fixed number of points, for a chart that loses no peak."""

import math

import numpy as np

from bladefea.arrays import Floats
from bladefea.results.monitor import Trace


class Envelope:
    """Bins of one width from the clock's start. The width doubles whenever the record outgrows them."""

    def __init__(self, width_s: float, bins: int) -> None:
        self.width_s = width_s
        self._low = np.full(bins, np.nan)
        self._high = np.full(bins, np.nan)

    def add(self, clock_s: Floats, values: Floats) -> None:
        bins = len(self._low)
        # The small shifts keep a sample that lies on a bin's edge clear of rounding.
        while clock_s[-1] >= (bins - 0.001) * self.width_s:
            self.width_s *= 2
            empty = np.full(bins // 2, np.nan)
            self._low = np.r_[np.fmin(self._low[0::2], self._low[1::2]), empty]
            self._high = np.r_[np.fmax(self._high[0::2], self._high[1::2]), empty]
        of_sample = (clock_s / self.width_s + 1e-4).astype(np.int64)
        starts = np.flatnonzero(np.r_[True, of_sample[1:] != of_sample[:-1]])
        at = of_sample[starts]
        self._low[at] = np.fmin(self._low[at], np.minimum.reduceat(values, starts))
        self._high[at] = np.fmax(self._high[at], np.maximum.reduceat(values, starts))

    def summary(self) -> Trace:
        used = np.flatnonzero(np.isfinite(self._low))[-1] + 1
        low, high = (
            tuple(value if math.isfinite(value) else None for value in rounded(side[:used]))
            for side in (self._low, self._high)
        )
        return Trace(step_s=self.width_s, min_kNm=low, max_kNm=high)


def rounded(values: Floats) -> tuple[float, ...]:
    """The values to five figures, which is more than a chart shows."""
    return tuple(float(f"{value:.5g}") for value in values)
