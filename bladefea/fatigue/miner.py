"""The Weibull spectrum of ice loads and its Miner sum (DNVGL-CG-0041 App.A [3], [4])."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bladefea.arrays import Floats
from bladefea.fatigue.curves import SNCurve

# This floor keeps a node without any stress from a division by zero.
_LEAST_SCALE = 1e-30
# The allowable peak is sought between these multiples of the knee's stress, which is wide enough for any curve.
_SEARCH_FROM = 1e-4
_SEARCH_TO = 1e9
# Each round narrows the search to one of its intervals, so seven rounds find the peak to about 12 digits.
_SEARCH_INTERVALS = 100
_SEARCH_ROUNDS = 7


@dataclass(frozen=True)
class Spectrum:
    """A number of load `cycles`, Weibull distributed with shape `k`. Amplitudes are shares of the largest one."""

    cycles: float
    k: float

    @property
    def scale(self) -> float:
        """The Weibull scale parameter q_w over the peak."""
        return float(np.log(self.cycles) ** (-1 / self.k))

    def share_exceeded(self, times: ArrayLike) -> Floats:
        """The share of the peak that is exceeded so many times (UR I3 Rev.2, Eq. 15)."""
        return np.asarray(np.maximum(1 - np.log(times) / np.log(self.cycles), 0) ** (1 / self.k))

    def blocks(self, count: int) -> tuple[Floats, Floats]:
        """Each block's share of the peak and its cycles, largest first (UR I3 Rev.2, Eq. 61).

        A block takes the amplitude of its upper end, so few blocks are on the safe side.
        """
        shares = np.linspace(1, 0, count + 1)
        return shares[:-1], np.diff(self.cycles ** (1 - shares[1:] ** self.k), prepend=0)


def miner_sum(peak_MPa: ArrayLike, spectrum: Spectrum, curve: SNCurve, blocks: int | None = None) -> Floats:
    """The damage for each peak amplitude: over so many `blocks`, or else integrated in closed form."""
    peak = np.asarray(peak_MPa, dtype=float)
    if blocks is not None:
        steps = zip(*spectrum.blocks(blocks), strict=True)
        return np.asarray(sum(cycles * curve.damage_per_cycle(share * peak) for share, cycles in steps))
    # Between two stresses, each slope integrates to a difference of incomplete gamma functions.
    scale = np.maximum(peak * spectrum.scale / curve.knee_MPa, _LEAST_SCALE)
    # The limits are in the variable of those functions, (stress / Weibull scale)^k.
    at_peak = np.log(spectrum.cycles)
    at_knee = np.minimum(scale**-spectrum.k, at_peak)
    integral = 0.0
    for m, low, high in ((curve.m2, 0.0, at_knee), (curve.m1, at_knee, at_peak)):
        a = 1 + m / spectrum.k
        integral += scale**m * special.gamma(a) * (special.gammainc(a, high) - special.gammainc(a, low))
    # The integral leaves out the one cycle at the peak, so that is added.
    return np.asarray(integral * spectrum.cycles / curve.knee_cycles + curve.damage_per_cycle(peak))


def allowable_peak_MPa(spectrum: Spectrum, curve: SNCurve, blocks: int | None = None) -> float:
    """The peak amplitude that makes the sum 1. Divided by the actual peak, it gives the safety factor on stress."""
    # The sum rises with the peak, so a fine grid in the logarithm, narrowed a few times, finds it.
    low = curve.knee_MPa * _SEARCH_FROM
    high = curve.knee_MPa * _SEARCH_TO
    for _ in range(_SEARCH_ROUNDS):
        peaks = np.geomspace(low, high, _SEARCH_INTERVALS + 1)
        allowed = np.count_nonzero(miner_sum(peaks, spectrum, curve, blocks) <= 1)
        last_allowed = np.clip(allowed - 1, 0, _SEARCH_INTERVALS - 1)
        low = peaks[last_allowed]
        high = peaks[last_allowed + 1]
    return float(low)
