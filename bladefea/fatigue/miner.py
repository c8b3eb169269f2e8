"""The Weibull spectrum of ice loads and its Miner sum (DNVGL-CG-0041 App.A [3], [4])."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bladefea.arrays import Floats
from bladefea.fatigue.curves import SNCurve


@dataclass(frozen=True)
class Spectrum:
    """`cycles` amplitudes, Weibull distributed with shape `k`, as shares of the one peak among them."""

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
    scale = np.maximum(peak * spectrum.scale / curve.knee_MPa, 1e-30)
    at_peak = np.log(spectrum.cycles)
    at_knee = np.minimum(scale**-spectrum.k, at_peak)
    integral = 0.0
    for m, low, high in ((curve.m2, 0.0, at_knee), (curve.m1, at_knee, at_peak)):
        a = 1 + m / spectrum.k
        integral += scale**m * special.gamma(a) * (special.gammainc(a, high) - special.gammainc(a, low))
    # The integral stops one cycle short: the peak itself.
    return np.asarray(integral * spectrum.cycles / curve.knee_cycles + curve.damage_per_cycle(peak))


def allowable_peak_MPa(spectrum: Spectrum, curve: SNCurve, blocks: int | None = None) -> float:
    """The peak amplitude that makes the sum 1. Over an actual peak, it is the safety factor on stress."""
    # The sum rises with the peak, so a fine grid in the logarithm, narrowed a few times, finds it.
    low, high = curve.knee_MPa * 1e-4, curve.knee_MPa * 1e9
    for _ in range(7):
        peaks = np.geomspace(low, high, 101)
        last = np.clip(np.count_nonzero(miner_sum(peaks, spectrum, curve, blocks) <= 1) - 1, 0, 99)
        low, high = peaks[last], peaks[last + 1]
    return float(low)
