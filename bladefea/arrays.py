"""The array types, and the vector functions that several packages share."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# A formula with this type takes one value or a whole field, and returns the same kind.
Values = TypeVar("Values", float, Floats)


def unit_vector(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))


def turned(points: Floats, angle: float) -> Floats:
    """The points (..., 3), rotated about the x axis from +z toward -y by an angle in radians."""
    cos = np.cos(angle)
    sin = np.sin(angle)
    return np.asarray(points @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]))
