"""Names for the array types used throughout."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# For formulas that serve one value and a whole field alike.
Values = TypeVar("Values", float, Floats)
