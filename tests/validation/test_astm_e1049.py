"""The rainflow example of ASTM E1049 (5.4.4, Figure 6)."""

from collections import Counter

import pytest
from whole_histories import count_cycles

from bladefea.monitoring.rainflow import close_cycles, half_cycles

HISTORY = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CYCLES_BY_RANGE = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


def by_range(*parts):
    counts = Counter()
    for cycles in parts:
        for size, count in zip(cycles.ranges, cycles.counts, strict=True):
            counts[size] += count
    return counts


def test_example():
    assert by_range(count_cycles(HISTORY)) == CYCLES_BY_RANGE


def test_the_one_closed_cycle_is_e_f():
    closed, _ = close_cycles(HISTORY)
    assert (closed.ranges.tolist(), closed.means.tolist()) == ([4], [1])


@pytest.mark.parametrize("cut", range(len(HISTORY) + 1))
def test_example_in_two_pieces(cut):
    first, residual = close_cycles(HISTORY[:cut])
    second, residual = close_cycles(HISTORY[cut:], residual)
    assert by_range(first, second, half_cycles(residual)) == CYCLES_BY_RANGE
