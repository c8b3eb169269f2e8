"""The colour scale of a map: its range, its colours and its ticks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bladefea import palette
from bladefea.arrays import Floats

# A bar has room for this many intervals between its ticks.
_MOST_INTERVALS = 8
# This keeps a rounding error from pushing a round value to the next step.
_ROUNDING = 1e-6
# A logarithmic scale ends this far from its critical end, so that harmless values do not flatten the map.
_SAFETY_SPAN = 10.0
_DAMAGE_SPAN = 1e6
# The damage scale reaches down to this at least, so that it shows the limit of 1 however large the damage is.
_SMALL_DAMAGE = 0.01
# The damage is held within the range of the single precision in which stress.vtu stores it.
_DAMAGE_RANGE = (1e-20, 1e38)


@dataclass(frozen=True)
class Scale:
    """`beyond` is the end past which assessed values lie, in the words of matplotlib's `extend`."""

    low: float
    high: float
    colour_map: str
    log: bool = False
    beyond: Literal["neither", "min", "max"] = "neither"

    @property
    def signed(self) -> bool:
        """Whether the scale is centred on zero."""
        return self.low < 0

    def fraction(self, values: Floats) -> Floats:
        """Where each value lies on the bar, held within 0 and 1."""
        held = np.clip(values, self.low, self.high)
        if self.log:
            return np.asarray(np.log(held / self.low) / np.log(self.high / self.low))
        return np.asarray((held - self.low) / (self.high - self.low))

    @property
    def ticks(self) -> list[float]:
        """Round values to write beside the bar."""
        if self.log:
            first, last = np.log10([self.low, self.high])
            decades = 10.0 ** np.arange(np.floor(first), last + 1)
            every = np.outer(decades, _ticks_in_a_decade(last - first)).ravel()
        else:
            step = _round_step(self.high - self.low)
            every = step * np.arange(np.floor(self.low / step), self.high / step + 1)
        # Adding 0.0 turns -0.0 into 0.0.
        rounded = (float(f"{tick:.6g}") + 0.0 for tick in every)
        return [tick for tick in rounded if self.low <= tick <= self.high]


def linear_scale(least: float, most: float, *, signed: bool = False) -> Scale:
    """From zero to a round value. It is centred on zero if it is `signed` or if a value is negative."""
    top = _rounded_up(max(most, -least))
    if signed or least < 0:
        return Scale(-top, top, palette.DIVERGING_MAP)
    return Scale(0.0, top, palette.RISING_MAP)


def safety_scale(least: float, most: float, required: float) -> Scale:
    """The bar starts at the required factor. If the blade falls short of it, the bar starts up to 100 times lower."""
    low = max(min(least, required), required / 100)
    high = _SAFETY_SPAN * max(least, required / 2)
    return Scale(low, high, palette.FALLING_MAP, log=True, beyond="max" if most > high else "neither")


def damage_scale(least: float, most: float) -> Scale:
    """Down from the power of ten above the largest damage."""
    high = float(f"1e{np.ceil(np.log10(np.clip(most, *_DAMAGE_RANGE))):.0f}")
    low = float(f"{min(high / _DAMAGE_SPAN, _SMALL_DAMAGE):.0e}")
    return Scale(low, high, palette.RISING_MAP, log=True, beyond="min" if least < low else "neither")


def _ticks_in_a_decade(decades: float) -> list[float]:
    """The more decades a bar spans, the fewer ticks fit in each."""
    if decades < 2:
        return [1, 1.5, 2, 3, 5, 7]
    return [1, 3] if decades < 3.5 else [1]


def _round_step(span: float) -> float:
    decade = 10.0 ** np.floor(np.log10(span / _MOST_INTERVALS))
    steps = (factor * decade for factor in (1, 2, 5, 10))
    return float(next(step for step in steps if span <= (_MOST_INTERVALS + _ROUNDING) * step))


def _rounded_up(value: float) -> float:
    if not value > 0:
        return 1.0
    step = _round_step(value) / 2
    return float(f"{np.ceil(value / step - _ROUNDING) * step:.6g}")
