"""The array types used throughout, and what several packages do with vectors."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# For formulas that serve one value and a whole field alike.
Values = TypeVar("Values", float, Floats)


def unit_vector(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))


def turned(points: Floats, angle: float) -> Floats:
    """About the x axis, from +z toward -y, by an angle in radians."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.asarray(points @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]))
