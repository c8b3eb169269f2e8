"""The search for the factor on a load at which a part is fully used."""

from collections.abc import Callable

from bladefea.working import Working

SMALLEST_FACTOR = 1e-6
LARGEST_FACTOR = 1e6
# So many halvings of the twelve decades leave a relative error under 1e-12.
_HALVINGS = 45


class _Unrecorded(Working):
    def given(self, symbol: str, value: float, *description: str, **named: str) -> float:
        return value

    def step(self, symbol: str, formula: str, value: float, *description: str, **named: str) -> float:
        return value


# A search tries many loads, and only the one that it finds is printed. So its trials keep no steps.
TRIAL: Working = _Unrecorded()


def limit_factor(utilisation: Callable[[float], float]) -> float | None:
    """The largest factor on a load that keeps a rising utilisation within 1; None if no load brings it there."""
    low = SMALLEST_FACTOR
    high = LARGEST_FACTOR
    if utilisation(high) <= 1:
        return None
    for _ in range(_HALVINGS):
        middle = (low * high) ** 0.5
        if utilisation(middle) <= 1:
            low = middle
        else:
            high = middle
    return low
