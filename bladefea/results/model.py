"""The base of every typed part of a result, and its way into JSON."""

import math
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import BaseModel, ConfigDict

from bladefea.errors import AnalysisError

Part = TypeVar("Part")


class Model(BaseModel):
    """A part of a result. Its attributes are named as the keys in the file.

    An attribute with the default None is left out of the file while it is None. One without a default is always
    written, as null if need be. A key that a released version did not write needs a default, so that its files open.
    """

    # The validators are built on first use, so that a command does not wait for those of parts that it never makes.
    model_config = ConfigDict(frozen=True, defer_build=True, validate_by_name=True)

    def is_written(self, name: str) -> bool:
        """Whether the file holds this attribute."""
        return type(self).model_fields[name].is_required() or getattr(self, name) is not None


def to_json(value: object, key: str = "results") -> Any:
    """The value as JSON holds it. A path gives only its file's name, since results are sent to other people."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        raise AnalysisError(f"{key} came out as {value}, so there is no verdict. Check the inputs behind it.")
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Path):
        return value.name
    if isinstance(value, list | tuple):
        return [to_json(item, key) for item in value]
    return {name: to_json(item, f"{key}.{name}") for name, item in _entries(value).items()}


def _entries(value: object) -> dict[str, object]:
    if isinstance(value, Model):
        described = type(value).model_fields.items()
        return {field.alias or name: getattr(value, name) for name, field in described if value.is_written(name)}
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return value
    raise TypeError(f"JSON cannot hold a {type(value).__name__}.")


def merged(first: Part, second: Part) -> Part:
    """What two stages of a run found for one part. Entries are joined by name, and the later value of each wins."""
    if isinstance(first, dict) and isinstance(second, dict):
        return cast(Part, first | {name: merged(first.get(name), item) for name, item in second.items()})
    if isinstance(first, Model) and type(first) is type(second):
        return cast(Part, first.model_copy(update=merged(vars(first), vars(second))))
    return first if second is None else second
