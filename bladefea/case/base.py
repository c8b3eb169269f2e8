"""What all tables of the case file share."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from bladefea.checks import Assumption


class Table(BaseModel):
    """A table of the case file. Its types are strict, so that `true` is never read as a number, nor "no" as true.

    The description of a required key is shown when that key is missing. The description of a key with a default is
    reported as the reason for that default.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _lists_to_tuples(cls, data: object) -> object:
        return {key: _as_tuples(value) for key, value in data.items()} if isinstance(data, dict) else data

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """The repr shows only the keys that were given."""
        return ((name, value) for name, value in self if name in self.model_fields_set)


def _as_tuples(value: object) -> object:
    return tuple(_as_tuples(item) for item in value) if isinstance(value, list) else value


def _point(value: object) -> object:
    if not (isinstance(value, tuple) and len(value) == 3):
        raise ValueError("must be three numbers, such as [0.5, 0, 0]")
    return value


Point = Annotated[tuple[float, float, float], BeforeValidator(_point)]


def path_beside_case(value: object, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError('must be a file name in quotes, such as "sections.csv"')
    folder = Path((info.context or {}).get("folder", "."))
    return (folder / str(value).strip().replace("\\", "/")).absolute()


def _blade_files(value: object, info: ValidationInfo) -> Path | tuple[Path, ...]:
    """A folder stands for the blade's files in it, so that the results can record each of them."""
    names = value if isinstance(value, tuple) and value else (value,)
    paths = []
    for path in (path_beside_case(name, info) for name in names):
        if path.is_dir():
            from bladefea.geometry.gather import files_in_folder

            paths += files_in_folder(path)
        else:
            paths.append(path)
    return paths[0] if len(paths) == 1 else tuple(paths)


def word(**synonyms: str) -> BeforeValidator:
    """Lets a choice among lower case words be written in any letter case, or as one of the `synonyms`."""

    def tidy(value: object) -> object:
        if not isinstance(value, str):
            return value
        typed = value.strip().lower()
        return synonyms.get(typed, typed)

    return BeforeValidator(tidy)


# The least size, load, inertia or stiffness. It only keeps the arithmetic finite, so that a laboratory rig can run.
# A value that is merely unlikely gets a warning from assess/inputs.
SMALLEST = 1e-9

File = Annotated[Path, BeforeValidator(path_beside_case)]
BladeFiles = Annotated[Path | tuple[Path, ...], BeforeValidator(_blade_files)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
NotNegative = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(gt=0, le=1)]
# A strength is in MPa. Its bounds refuse a value in Pa, GPa or psi.
Strength = Annotated[float, Field(ge=10, le=2500)]


def defaults_used(table: Table, prefix: str, *names: str) -> list[Assumption]:
    """An assumption for each of the keys `names` that the case leaves at its default. No names means all keys."""
    fields = type(table).model_fields
    return [
        Assumption(
            f"{prefix}.{fields[name].alias or name}",
            getattr(table, name),
            fields[name].description or "default",
        )
        for name in names or fields
        if name not in table.model_fields_set and isinstance(getattr(table, name), float | int | str)
    ]


def table_in(annotation: object) -> type[BaseModel] | None:
    """The table that a field of this type holds, also where it is optional or one of a list."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(table_in, get_args(annotation))), None)


def named_files(value: object) -> list[Path]:
    """The files named in `Case.given()`, or in a part of it. Each is listed once."""
    if isinstance(value, dict):
        return named_files(list(value.values()))
    if isinstance(value, list | tuple):
        return list(dict.fromkeys(path for item in value for path in named_files(item)))
    return [value] if isinstance(value, Path) else []
