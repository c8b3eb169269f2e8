"""Miner's sum of counted cycles, kept in a fixed amount of memory, and how it changes with a factor on stress."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bladefea.arrays import Floats
from bladefea.fatigue.curves import TwoLineCurve

# The classes of amplitude are equally wide in ln(amplitude / knee). They reach from about 1e-6 to 150 times the
# knee, and the outermost also take what lies beyond.
_WIDTH = 0.005
_BELOW = 2800
_ABOVE = 1000
_EDGES = np.arange(-_BELOW, _ABOVE) * _WIDTH
# The response is worked out for factors on stress from 1/12 to 12, in several batches to save memory.
_LOG_FACTORS = np.arange(-500, 501, dtype=np.float64) * _WIDTH
_BATCHES = 10
# Exponents are held within this, so that sums of their exponentials stay finite.
_LARGEST_LOG = 600


@dataclass(frozen=True, eq=False)
class Response:
    """ln of the damage when every amplitude is multiplied by exp(`log_factors`)."""

    log_factors: Floats
    log_damage: Floats

    def __call__(self, log_factor: ArrayLike) -> Floats:
        x = self.log_factors
        y = self.log_damage
        at = np.asarray(log_factor, dtype=float)
        below = np.minimum(at - x[0], 0)
        above = np.maximum(at - x[-1], 0)
        beyond = below * (y[1] - y[0]) / (x[1] - x[0]) + above * (y[-1] - y[-2]) / (x[-1] - x[-2])
        return np.asarray(np.interp(at, x, y) + beyond)


class Tally:
    """`damage` sums each cycle at its own amplitude. The classes serve only the spectrum and the response."""

    def __init__(self, curve: TwoLineCurve) -> None:
        self.curve = curve
        self.damage = 0.0
        self.largest_MPa = 0.0
        # Each class has its cycles, and their sums of (amplitude / lower edge)^m for the two slopes.
        self._sums = np.zeros((3, len(_EDGES)))

    @property
    def cycles(self) -> float:
        return float(self._sums[0].sum())

    def add(self, amplitudes_MPa: Floats, counts: Floats) -> float:
        """Adds cycles, and returns their damage (Purcell et al., Eq. 3)."""
        if not len(counts):
            return 0.0
        damage = float(counts @ self.curve.damage_per_cycle(amplitudes_MPa))
        self.damage += damage
        self.largest_MPa = max(self.largest_MPa, float(amplitudes_MPa.max()))
        logs = np.log(np.maximum(amplitudes_MPa, 1e-300) / self.curve.knee_MPa)
        classes = np.clip(np.floor(logs / _WIDTH).astype(np.int64) + _BELOW, 0, len(_EDGES) - 1)
        over = logs - _EDGES[classes]
        for sums, m in zip(self._sums, (0, self.curve.m1, self.curve.m2), strict=True):
            weights = counts * np.exp(np.clip(m * over, -_LARGEST_LOG, _LARGEST_LOG)) if m else counts
            sums += np.bincount(classes, weights, len(_EDGES))
        return damage

    def spectrum(self, merge: int = 8) -> tuple[Floats, Floats, Floats]:
        """For each group of `merge` classes that has cycles, largest first: its top amplitude, cycles and damage."""
        cycles = self._sums[0].reshape(-1, merge).sum(axis=1)
        damage = np.exp(self._log_damage(np.zeros(1))[0]).reshape(-1, merge).sum(axis=1)
        tops = np.minimum(self.curve.knee_MPa * np.exp(_EDGES[::merge] + merge * _WIDTH), self.largest_MPa)
        used = np.flatnonzero(cycles)[::-1]
        return tops[used], cycles[used], damage[used]

    def response(self) -> Response:
        """The response is exact at its points, since a factor of whole classes moves whole classes across the knee."""
        batches = np.array_split(_LOG_FACTORS, _BATCHES)
        parts = [special.logsumexp(self._log_damage(batch), axis=1) for batch in batches]
        return Response(_LOG_FACTORS, np.concatenate(parts))

    def _log_damage(self, log_factors: Floats) -> Floats:
        curve = self.curve
        edges = _EDGES + log_factors[:, None]
        with np.errstate(divide="ignore"):
            upper, lower = np.log(self._sums[1:] / curve.knee_cycles)
        below = lower + curve.m2 * edges + math.log(curve.step)
        return np.asarray(np.where(edges > -_WIDTH / 2, upper + curve.m1 * edges, below))
