"""Makes a validated case from a TOML file or a dictionary."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bladefea.arguments import as_path, wrong_argument
from bladefea.case.base import named_files
from bladefea.case.messages import syntax_problem, validation_problems
from bladefea.case.monitor import MonitorTable
from bladefea.case.propeller import BladeTable, MaterialTable, PropellerTable
from bladefea.case.schema import Case
from bladefea.case.toml import parse_toml
from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, text_or_named
from bladefea.files import encoding_doubt, read_bytes, read_text, sha256
from bladefea.geometry.cad.scenes import side_files

_NEWEST_FORMAT = 1
# The longest example has 16 kB, so a file beyond this limit is not a case.
_MAX_BYTES = 1_000_000
# In double quotes, TOML would read the \b and \n of "data\blade\new.csv" as control characters.
_WINDOWS_PATH = re.compile(r'([=\[,]\s*)"([^"\n]*\\[^"\n]*\.[A-Za-z]\w{1,4})"')


class _MonitorCase(Case):
    """Monitoring needs no blade. Do not pass such a case to code that reads the three tables that it may lack."""

    propeller: PropellerTable | None = None  # type: ignore[assignment]
    blade: BladeTable | None = None  # type: ignore[assignment]
    material: MaterialTable | None = None  # type: ignore[assignment]
    monitor: MonitorTable


def read_case(path: Path | str) -> Case:
    """Reads and validates a case file. The tables that it names, such as the blade's sections, are read later.

    Only the mass-elastic table of [shaftline] is read at once, since other keys refer to its names.

    Args:
        path: The TOML file. The files that it names are relative to its folder.

    Raises:
        InputError: The file cannot be read, or a key or value is wrong. The message lists every wrong key.

    Example:
        >>> import bladefea
        >>> case = bladefea.read_case(bladefea.example_path("open-pc5"))
        >>> case.propeller.diameter_m, case.blade.sections.name
        (4.0, 'sections.csv')
    """
    return _read(as_path("path", path, "For a dictionary, use make_case."), Case)


def make_case(data: Mapping[str, Any], folder: Path | str = ".") -> Case:
    """Makes a validated case from a dictionary that is laid out as the case file is.

    Args:
        data: A dictionary for each table, and a list of dictionaries for each `[[table]]`. A key's name states its
            unit. A number may be one of NumPy's, a list may be an array, and a file may be a Path.
        folder: The files that the case names are relative to this folder.

    Raises:
        InputError: A key or value is wrong. The message lists every wrong key.

    Example:
        >>> import bladefea
        >>> propeller = {"diameter_m": 3.0, "hub_diameter_m": 0.9, "blades": 4, "ear": 0.55, "rpm": 200}
        >>> case = bladefea.make_case({
        ...     "propeller": propeller | {"pitch_control": "fixed", "ducted": False, "reversing": True},
        ...     "blade": {"series": "B", "pitch_ratio": 0.9},
        ...     "material": {"name": "CU3"},
        ...     "ice": {"class": "IA"},
        ... })

        A case cannot be changed. For a variant, make a new one from `given()`:

        >>> bladefea.make_case(case.given() | {"ice": {"class": "PC6"}}).ice.ice_class
        'PC6'
    """
    try:
        tables = dict(data)
    except (TypeError, ValueError):
        raise wrong_argument("data", "a dictionary of tables", data, "For a case file, use read_case.") from None
    return _validated(_python_values(tables), as_path("folder", folder), "case", Case)


def as_case(case: Case | Path | str) -> Case:
    """The case itself, or the one in the file at this path."""
    if isinstance(case, Case):
        return case
    if isinstance(case, str | os.PathLike):
        return read_case(case)
    advice = " Make a case of a dictionary with make_case." if isinstance(case, Mapping) else ""
    raise InputError(f"The case must be a Case or the path of a case file, not a {type(case).__name__}.{advice}")


def input_files(case: Case) -> list[Path]:
    """The case's own file, if it has one, and every file that it uses."""
    return [*([case.path] if case.path else []), *used_files(case)]


def used_files(case: Case) -> list[Path]:
    """The files that the case names, and those that they refer to."""
    return list(dict.fromkeys(file for path in named_files(case.given()) for file in (path, *side_files(path))))


def monitor_case(case: Case | Mapping[str, Any] | Path | str) -> Case:
    """A case that must have [monitor], and may lack [propeller], [blade] and [material]."""
    if isinstance(case, Mapping):
        return _validated(_python_values(case), Path(), "case", _MonitorCase)
    if isinstance(case, str | os.PathLike):
        return _read(Path(case), _MonitorCase)
    case = as_case(case)
    if case.monitor is None:
        raise InputError(f"{case.path or 'case'}: the table [monitor] is missing. Add it.")
    return case


def _read(path: Path, schema: type[Case]) -> Case:
    with text_or_named(path, Wanted.CASE, Kind.CASE):
        text = _WINDOWS_PATH.sub(_keep_backslashes, read_text(path, _MAX_BYTES))
        try:
            data = parse_toml(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: {syntax_problem(error, text)}") from None
    case = _validated(data, path.parent, str(path), schema)
    case._path = path
    content = read_bytes(path)
    case._sha256 = sha256(content)
    # A wrong guess at the encoding does no harm to a comment.
    if not json.dumps(data, ensure_ascii=False, default=str).isascii() and (doubt := encoding_doubt(content)):
        case._warnings = (f"{path.name}: {doubt}",)
    return case


def _keep_backslashes(match: re.Match[str]) -> str:
    """Doubles each backslash of a path, whether or not the user has doubled it already."""
    single = match[2].replace("\\\\", "\\")
    return match[1] + '"' + single.replace("\\", "\\\\") + '"'


def _python_values(value: Any) -> Any:
    """The tables are strict about types, so NumPy's numbers and arrays become Python's numbers and lists."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _python_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_python_values(item) for item in value]
    return Path(value) if isinstance(value, os.PathLike) else value


def _validated(data: dict[str, Any], folder: Path, name: str, schema: type[Case]) -> Case:
    if isinstance(data.get("format"), int) and data["format"] > _NEWEST_FORMAT:
        raise InputError(
            f"{name}: format {data['format']} is newer than this bladefea reads ({_NEWEST_FORMAT}). Upgrade it."
        )
    try:
        return schema.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        raise InputError(f"{name}: " + "\n  ".join(validation_problems(error))) from None
