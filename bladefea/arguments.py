"""Checks of the arguments of public functions, so that a slip in a notebook gives a message that says what to write.

In each function, `name` is the parameter's name, and `advice` is a sentence that says what to pass instead.
"""

import math
import os
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING

from bladefea.errors import InputError

if TYPE_CHECKING:
    from bladefea.arrays import Floats


def wrong_argument(name: str, wanted: str, value: object, advice: str = "") -> InputError:
    """The error "mesh must be a BladeMesh, not a Blade.", followed by the advice."""
    return InputError(f"{name} must be {wanted}, not {_described(value)}. {advice}".rstrip())


def require_type(name: str, value: object, kind: type, advice: str = "") -> None:
    if not isinstance(value, kind):
        raise wrong_argument(name, _with_article(kind.__name__), value, advice)


def as_path(name: str, value: object, advice: str = "") -> Path:
    if not isinstance(value, str | os.PathLike):
        raise wrong_argument(name, "a str or a Path", value, advice)
    return Path(value)


def as_number(name: str, value: object) -> float:
    """A finite number of Python's or NumPy's, as a float. True and False do not count as numbers."""
    number = _plain(value)
    if isinstance(number, bool) or not isinstance(number, Real) or not math.isfinite(number):
        raise wrong_argument(name, "a finite number", value)
    return float(number)


def as_integer(name: str, value: object) -> int:
    """A whole number of Python's or NumPy's, such as 3 or 3.0, as an int."""
    number = _plain(value)
    if isinstance(number, bool) or not isinstance(number, Real) or not float(number).is_integer():
        raise wrong_argument(name, "a whole number", value)
    return int(float(number))


def as_floats(name: str, value: object, advice: str = "") -> "Floats":
    """An array, a list or a data frame of real numbers, as an array of floats. The caller checks its shape."""
    import numpy as np

    try:
        array = np.asarray(value)
        # A data frame can hold its numbers as objects.
        if array.dtype.kind in "fiu" or (array.dtype.kind == "O" and all(isinstance(x, Real) for x in array.flat)):
            return array.astype(float, copy=False)
    except (TypeError, ValueError):  # The rows differ in length.
        pass
    raise wrong_argument(name, "an array of numbers", value, advice)


def _plain(value: object) -> object:
    """Python's own number for a NumPy scalar or an array without dimensions. Anything else is returned as it is."""
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        return value.item()
    return value


def _described(value: object) -> str:
    value = _plain(value)
    if value is None or isinstance(value, Real):
        return str(value)
    if isinstance(value, str):
        return f"the text {value[:60]!r}"
    if isinstance(value, os.PathLike):
        return f"the path {os.fspath(value)!r}"
    if isinstance(value, type):
        return f"the class {value.__name__}"
    if callable(value) and hasattr(value, "__name__"):
        return f"the function {value.__name__}"
    if hasattr(value, "__array__") and hasattr(value, "shape"):
        return f"an array of shape {value.shape}"
    if isinstance(value, list | tuple) and value:
        return f"a {type(value).__name__} of {type(value[0]).__name__}"
    return _with_article(type(value).__name__)


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0].lower() in "aeiou" else f"a {noun}"
