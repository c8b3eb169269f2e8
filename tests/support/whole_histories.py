"""Rainflow counting of a history in one piece."""

import numpy as np

from bladefea.monitoring.rainflow import Cycles, close_cycles, half_cycles


def count_cycles(history):
    closed, residual = close_cycles(history)
    halves = half_cycles(residual)
    return Cycles(
        np.r_[closed.ranges, halves.ranges], np.r_[closed.means, halves.means], np.r_[closed.counts, halves.counts]
    )
