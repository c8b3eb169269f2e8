"""What all tables of the case file share."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from bladefea.checks import Assumption


class Table(BaseModel):
    """Strict, so that `true` is never read as a number, nor "no" as true.

    A field's description serves the messages and the reports of defaults.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _freeze_lists(cls, data: Any) -> Any:
        return {key: _frozen(value) for key, value in data.items()} if isinstance(data, dict) else data


def _frozen(value: Any) -> Any:
    return tuple(_frozen(item) for item in value) if isinstance(value, list) else value


def _beside_case(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError('must be a file name in quotes, such as "sections.csv"')
    folder = Path((info.context or {}).get("folder", "."))
    return (folder / str(value).strip().replace("\\", "/")).absolute()


def word(**synonyms: str) -> BeforeValidator:
    """For a choice among lower case words: accepts any letter case, and these other spellings."""

    def tidy(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return synonyms.get(value.strip().lower(), value.strip().lower())

    return BeforeValidator(tidy)


File = Annotated[Path, BeforeValidator(_beside_case)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
NotNegative = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(gt=0, le=1)]
Strength = Annotated[float, Field(ge=10, le=2500)]  # MPa; the bounds catch Pa, GPa and psi


def defaults_used(table: Table, prefix: str, *names: str) -> list[Assumption]:
    """The named fields, or else all, that the case leaves at a default other than None."""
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


def named_files(value: Any) -> list[Path]:
    """The files that `Case.given()`, or a part of it, names; each once."""
    if isinstance(value, dict):
        return named_files(list(value.values()))
    if isinstance(value, list | tuple):
        return list(dict.fromkeys(path for item in value for path in named_files(item)))
    return [value] if isinstance(value, Path) else []
