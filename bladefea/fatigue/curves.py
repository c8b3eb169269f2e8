"""S-N curves with one or two slopes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats

# The cycles at the knee of a monitored shaft's curve (Purcell et al., Eq. 5).
KNEE_CYCLES = 3e6


@dataclass(frozen=True)
class SNCurve:
    """Stress amplitude against cycles to failure: slope `m1` up to the knee and `m2` beyond it."""

    knee_MPa: float
    knee_cycles: float
    m1: float
    m2: float

    def damage_per_cycle(self, amplitude_MPa: ArrayLike) -> Floats:
        ratio = np.asarray(amplitude_MPa, dtype=float) / self.knee_MPa
        return np.asarray(ratio ** np.where(ratio > 1, self.m1, self.m2) / self.knee_cycles)

    def amplitude_MPa(self, cycles: ArrayLike) -> Floats:
        """The amplitude that fails after so many cycles."""
        ratio = self.knee_cycles / np.asarray(cycles, dtype=float)
        return np.asarray(self.knee_MPa * ratio ** (1 / np.where(ratio > 1, self.m1, self.m2)))


@dataclass(frozen=True)
class TwoLineCurve(SNCurve):
    """A curve given as two lines, each with its own constant K.

    Rounded constants do not meet exactly at the knee. `step` is the factor that this puts on the damage below it.
    """

    step: float = 1.0

    def damage_per_cycle(self, amplitude_MPa: ArrayLike) -> Floats:
        amplitude = np.asarray(amplitude_MPa, dtype=float)
        return super().damage_per_cycle(amplitude) * np.where(amplitude < self.knee_MPa, self.step, 1.0)


def knee_MPa(m: float, log_k: float) -> float:
    """The stress at which the line N = K tau^-m reaches the knee's cycles (Purcell et al., Eq. 8 and 9)."""
    return float((10 ** (log_k / m)) / KNEE_CYCLES ** (1 / m))


def two_line_curve(m1: float, log_k1: float, m2: float, log_k2: float) -> TwoLineCurve:
    """N = K1 tau^-m1 up to 3e6 cycles, and K2 tau^-m2 beyond (Purcell et al., Eq. 5)."""
    knee = knee_MPa(m1, log_k1)
    return TwoLineCurve(knee, KNEE_CYCLES, m1, m2, step=(knee / knee_MPa(m2, log_k2)) ** m2)
