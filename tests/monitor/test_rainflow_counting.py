from collections import Counter

import numpy as np
import pytest
import rainflow
from whole_histories import count_cycles

from bladefea.monitoring.rainflow import close_cycles, half_cycles, reversals

_RANDOM = np.random.default_rng(4)
_STEPS = np.arange(6000)
HISTORIES = {
    "noise": _RANDOM.standard_normal(6000),
    "walk": _RANDOM.standard_normal(6000).cumsum(),
    "ties and plateaus": _RANDOM.integers(-3, 4, 6000).astype(float),
    "constant amplitude": np.tile([0.0, 1, 0, -1], 1500),
    "decays": np.cos(np.pi * _STEPS) * np.exp(-(_STEPS % 2000) / 500) * (1 + _STEPS // 2000),
    "growth": np.cos(np.pi * _STEPS) * _STEPS,
}


def totals(triples):
    counts = Counter()
    for size, mean, count in triples:
        counts[float(size), float(mean)] += count
    return counts


def ours(*parts):
    return totals(triple for part in parts for triple in zip(part.ranges, part.means, part.counts, strict=True))


@pytest.mark.parametrize("name", HISTORIES)
def test_agrees_with_the_rainflow_package(name):
    expected = totals(cycle[:3] for cycle in rainflow.extract_cycles(HISTORIES[name]))
    assert ours(count_cycles(HISTORIES[name])) == expected


@pytest.mark.parametrize("name", HISTORIES)
@pytest.mark.parametrize("pieces", [2, 17, 400])
def test_chunked_counting_equals_whole_counting(name, pieces):
    history, residual, parts = HISTORIES[name], (), []
    for piece in np.split(history, np.sort(np.random.default_rng(pieces).integers(0, len(history), pieces))):
        closed, residual = close_cycles(piece, residual)
        parts.append(closed)
    assert ours(*parts, half_cycles(residual)) == ours(count_cycles(history))


@pytest.mark.parametrize(("history", "ranges"), [([], []), ([3], []), ([3, 3, 3], []), ([1, 2, 2, 5], [4])])
def test_short_histories(history, ranges):
    assert count_cycles(history).ranges.tolist() == ranges


def test_a_plateau_is_one_point():
    assert reversals([0, 0, 2, 2, 3, 3, 1, 1, 1, 4]).tolist() == [0, 3, 1, 4]


def test_missing_values_are_refused():
    with pytest.raises(ValueError, match="finite"):
        count_cycles([0, np.nan, 1])
