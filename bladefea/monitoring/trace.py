"""The lowest and highest torque over time, in a fixed number of points, for a chart that loses no peak."""

import numpy as np

from bladefea.arrays import Floats


class Envelope:
    """Bins of one width from the clock's start. The width doubles whenever the record outgrows them."""

    def __init__(self, width_s: float, bins: int) -> None:
        self.width_s = width_s
        self._low, self._high = np.full(bins, np.nan), np.full(bins, np.nan)

    def add(self, clock_s: Floats, values: Floats) -> None:
        bins = len(self._low)
        while clock_s[-1] >= (bins - 0.001) * self.width_s:
            self.width_s *= 2
            self._low, self._high = (
                np.r_[extreme(side[0::2], side[1::2]), np.full(bins // 2, np.nan)]
                for extreme, side in ((np.fmin, self._low), (np.fmax, self._high))
            )
        of_sample = (clock_s / self.width_s + 1e-4).astype(np.int64)
        starts = np.flatnonzero(np.r_[True, of_sample[1:] != of_sample[:-1]])
        at = of_sample[starts]
        self._low[at] = np.fmin(self._low[at], np.minimum.reduceat(values, starts))
        self._high[at] = np.fmax(self._high[at], np.maximum.reduceat(values, starts))

    def summary(self) -> dict[str, object]:
        """None stands for a bin without samples."""
        used = np.flatnonzero(np.isfinite(self._low))[-1] + 1
        low, high = (rounded(side[:used]) for side in (self._low, self._high))
        return {"step_s": self.width_s, "min_kNm": low, "max_kNm": high}


def rounded(values: Floats) -> list[float | None]:
    """Five figures, which is more than a chart shows."""
    return [float(f"{value:.5g}") if np.isfinite(value) else None for value in values]
