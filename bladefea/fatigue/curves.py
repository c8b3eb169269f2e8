"""S-N curves with one or two slopes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats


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
