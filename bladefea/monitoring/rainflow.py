"""Rainflow counting (ASTM E1049, 5.4.4) of a history that may arrive in pieces.

Closed cycles are taken out by the four-point rule. What stays open is the residual: it goes in front of the next
piece, and after the last one each of its ranges is half a cycle. That gives the standard's count for every range.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats

# A pass over the whole array pays only with more points than this, and if it closes a cycle in so many points.
_FEW_POINTS = 64
_MOST_POINTS_A_CYCLE = 50


@dataclass(frozen=True, eq=False)
class Cycles:
    """Unbinned cycles, in the unit of the history. A count is 1 or 0.5."""

    ranges: Floats
    means: Floats
    counts: Floats


def reversals(history: ArrayLike) -> Floats:
    """The peaks and valleys, with the first and the last value. A plateau counts as one point."""
    values = np.asarray(history, dtype=float)
    if not np.isfinite(values).all():
        raise ValueError("Rainflow counting needs finite values.")
    if len(values) > 1 and not (moves := values[1:] != values[:-1]).all():
        values = values[np.r_[True, moves]]
    if len(values) < 3:
        return values
    rises = values[1:] > values[:-1]
    return values[np.flatnonzero(np.r_[True, rises[1:] != rises[:-1], True])]


def close_cycles(history: ArrayLike, residual: ArrayLike = ()) -> tuple[Cycles, Floats]:
    """The cycles that close when `history` follows an earlier `residual`, and the new residual."""
    points = reversals(np.concatenate([np.asarray(residual, dtype=float), np.asarray(history, dtype=float)]))
    firsts = []
    seconds = []
    while len(points) > _FEW_POINTS:
        # Every pair that lies within both its neighbours' ranges can go in the same pass.
        ranges = np.abs(np.diff(points))
        inner = 1 + np.flatnonzero((ranges[1:-1] <= ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        # A long decay closes only one cycle in each pass.
        if len(inner) * _MOST_POINTS_A_CYCLE < len(points):
            break
        if not (apart := np.diff(inner) > 1).all():
            # Equal ranges in a row share points, so only every other one is a cycle.
            run_start = np.maximum.accumulate(np.where(np.r_[True, apart], inner, 0))
            inner = inner[(inner - run_start) % 2 == 0]
        firsts.append(points[inner])
        seconds.append(points[inner + 1])
        stays = np.ones(len(points), dtype=bool)
        stays[inner] = stays[inner + 1] = False
        points = points[np.flatnonzero(stays)]
    pairs, points = _one_by_one(points)
    return _cycles(np.concatenate([*firsts, pairs[0::2]]), np.concatenate([*seconds, pairs[1::2]]), 1.0), points


def half_cycles(residual: Floats) -> Cycles:
    """Each range of the residual as half a cycle (ASTM E1049, 5.4.4.1, steps 5 and 6)."""
    return _cycles(residual[:-1], residual[1:], 0.5)


def _one_by_one(points: Floats) -> tuple[Floats, Floats]:
    stack: list[float] = []
    pairs: list[float] = []
    for point in points.tolist():
        while len(stack) > 2 and abs(stack[-1] - stack[-2]) <= min(abs(stack[-2] - stack[-3]), abs(point - stack[-1])):
            pairs += stack[-2:]
            del stack[-2:]
        stack.append(point)
    return np.array(pairs), np.array(stack)


def _cycles(first: Floats, second: Floats, count: float) -> Cycles:
    return Cycles(np.abs(second - first), (first + second) / 2, np.full(len(first), count))
