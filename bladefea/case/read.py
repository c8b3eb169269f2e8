"""Reads and validates a case, and words what is wrong with it."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bladefea.case.monitor import MonitorTable
from bladefea.case.propeller import BladeTable, MaterialTable, PropellerTable
from bladefea.case.schema import Case
from bladefea.errors import InputError, suggestion
from bladefea.files import read_bytes, read_text, sha256

_MAX_BYTES = 1_000_000
# In double quotes, TOML would read the \b and \n of "data\blade\new.csv" as control characters.
_WINDOWS_PATH = re.compile(r'(=\s*)"([^"\n]*\\[^"\n]*\.[A-Za-z]\w{1,4})"')
_NOT_TOML = (
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    ("[\u201c\u201d\u2018\u2019]", 'Use straight quotes (").'),
    ("[\u2212\u2013]", "Use a plain minus sign."),
    ("\u00a0", "It holds a no-break space; use plain spaces."),
    (r"(?i)=\s*(true|false|yes|no)\b", "Write true or false, in lower case."),
    (r"=\s*[A-Za-z]", "Put text in quotes."),
    (r"=\s*[\d.]+\s*[A-Za-z]", "Write the number alone; its unit is in the key."),
    (r"\\", "Write / in place of \\, or use single quotes."),
)


class _MonitorCase(Case):
    """Monitoring needs no blade. Only what never looks at these tables may be given such a case."""

    propeller: PropellerTable | None = None  # type: ignore[assignment]
    blade: BladeTable | None = None  # type: ignore[assignment]
    material: MaterialTable | None = None  # type: ignore[assignment]
    monitor: MonitorTable


def read_case(path: Path | str) -> Case:
    """The case in a TOML file. The files that it names are relative to it."""
    return _read(Path(path), Case)


def as_case(case: Case | Path | str) -> Case:
    """The case itself, or the one in the file at this path."""
    if isinstance(case, Case):
        return case
    if isinstance(case, str | os.PathLike):
        return read_case(case)
    advice = " Make a case of a dictionary with make_case." if isinstance(case, Mapping) else ""
    raise InputError(f"The case must be a Case or the path of a case file, not a {type(case).__name__}.{advice}")


def monitor_case(case: Case | Mapping[str, Any] | Path | str) -> Case:
    """A case that must have [monitor], and may lack [propeller], [blade] and [material]."""
    if isinstance(case, Case):
        if case.monitor is None:
            raise InputError(f"{case.path or 'case'}: the table [monitor] is missing. Add it.")
        return case
    if isinstance(case, Mapping):
        return _validated(dict(case), Path(), "case", _MonitorCase)
    return _read(Path(case), _MonitorCase)


def _read(path: Path, schema: type[Case]) -> Case:
    text = _WINDOWS_PATH.sub(_keep_backslashes, read_text(path, _MAX_BYTES))
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {_syntax_problem(error, text)}") from None
    case = _validated(data, path.parent, str(path), schema)
    case._path, case._sha256 = path, sha256(read_bytes(path))
    return case


def make_case(data: Mapping[str, Any], folder: Path | str = ".") -> Case:
    """The case in a dictionary laid out as the file is. The files that it names are relative to `folder`."""
    return _validated(dict(data), Path(folder), "case")


def _keep_backslashes(match: re.Match[str]) -> str:
    return match[1] + '"' + match[2].replace("\\\\", "\\").replace("\\", "\\\\") + '"'


def _syntax_problem(error: Exception, text: str) -> str:
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", str(error))
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line, cause = lines[number - 1].strip(), str(error).split(" (at ")[0]
    if "twice" in cause or "overwrite" in cause:
        advice = "This is given twice; keep one."
    else:
        advice = next((hint for pattern, hint in _NOT_TOML if re.search(pattern, line)), "Write key = value.")
    return f"line {number}, '{line[:80]}', is not valid TOML ({cause}). {advice}"


def _validated(data: dict[str, Any], folder: Path, name: str, schema: type[Case] = Case) -> Case:
    if isinstance(data.get("format"), int) and data["format"] > 1:
        raise InputError(f"{name}: format {data['format']} is newer than this bladefea reads (1). Upgrade it.")
    try:
        return schema.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        # A misspelt key also shows as a missing one, so the misspelling comes first.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        problems = list(dict.fromkeys(_problem(detail) for detail in details))
        raise InputError(f"{name}: " + "\n  ".join(problems)) from None


def _problem(detail: ErrorDetails) -> str:
    place = detail["loc"]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    fields = _fields_at(place[:-1])
    if detail["type"] == "extra_forbidden":
        typed = str(place[-1])
        homes = [table for table in _fields_at(()) if typed in _fields_at((table,)) and (table,) != place[:-1]]
        advice = f"It belongs under [{homes[0]}]." if homes else suggestion(typed, fields)
        return f"{key} is not a known key. {advice}"
    if detail["type"] == "missing":
        field = fields.get(str(place[-1]))
        if _fields_at(place):
            return f"the table [{key}] is missing. Add it."
        return f"{key} is missing. Add it" + (f": {field.description}." if field and field.description else ".")
    if detail["type"] == "value_error":
        cause = str(detail["ctx"]["error"])
        return (f"{key}: " if key else "") + cause + ("" if cause.endswith((".", "?")) else ".")
    wanted = {
        "bool_type": "should be true or false, without quotes",
        "float_type": "should be a number, without quotes",
        "int_type": "should be a whole number, without quotes",
        "string_type": "should be text in quotes",
        "model_type": f"should be a table, written [{key}]",
        "tuple_type": f"should be a list of tables, each written [[{key}]]"
        if _fields_at(place)
        else "should be a list in square brackets",
    }.get(detail["type"], re.sub(r"^\w+ ", "", detail["msg"]))
    unit_slip = " Check its unit." if detail["type"].startswith(("less", "greater")) else ""
    return f"{key} is {str(detail['input'])[:60]!r}, but {wanted}.{unit_slip}"


def _fields_at(place: tuple[int | str, ...]) -> dict[str, Any]:
    """The fields of the table at this place in the case, by key; none if it is not a table."""
    table: type[BaseModel] | None = Case
    fields: dict[str, Any] = {}
    for part in (None, *(part for part in place if isinstance(part, str))):
        if part is not None:
            table = table_in(fields[part].annotation) if part in fields else None
        fields = {field.alias or name: field for name, field in table.model_fields.items()} if table else {}
    return fields


def table_in(annotation: Any) -> type[BaseModel] | None:
    """The table that a field holds, be it optional or one of a list."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(table_in, get_args(annotation))), None)
