"""The messages for a case that is not valid TOML, or whose keys or values are wrong."""

import re

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from bladefea.case.base import table_in
from bladefea.case.schema import Case
from bladefea.errors import suggestion

# The keys and list indices that lead to a value, such as ("hub", "rod", "fillet", 0, "radius_mm").
Place = tuple[int | str, ...]

# The advice for a line that matches each pattern. The first match is used.
_TOML_ADVICE = (
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    ("[\u201c\u201d\u2018\u2019]", 'Use straight quotes (").'),
    ("[\u2212\u2013]", "Use a plain minus sign."),
    ("\u00a0", "It holds a no-break space; use plain spaces."),
    (r"(?i)=\s*(true|false|yes|no)\b", "Write true or false, in lower case."),
    (r"=\s*[A-Za-z]", "Put text in quotes."),
    (r"=\s*[\d.]+\s*[A-Za-z]", "Write the number alone; its unit is in the key."),
    (r"\\", "Write / in place of \\, or use single quotes."),
)
# By the type of pydantic's error.
_WANTED = {
    "bool_type": "should be true or false, without quotes",
    "float_type": "should be a number, without quotes",
    "int_type": "should be a whole number, without quotes",
    "string_type": "should be text in quotes",
    "tuple_type": "should be a list in square brackets",
}
# A message quotes only the start of a long line or value.
_QUOTED_LINE_LENGTH = 80
_QUOTED_VALUE_LENGTH = 60


def syntax_problem(error: Exception, text: str) -> str:
    """The line of `text` at which tomllib gave this error, and how to mend it."""
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", str(error))
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    cause = str(error).split(" (at ")[0]
    if "twice" in cause or "overwrite" in cause:
        advice = "This is given twice; keep one."
    elif "limit" in cause:
        advice = "Is it the right file?"
    else:
        advice = next((hint for pattern, hint in _TOML_ADVICE if re.search(pattern, line)), "Write key = value.")
    return f"line {number}, '{line[:_QUOTED_LINE_LENGTH]}', is not valid TOML ({cause}). {advice}"


def validation_problems(error: ValidationError) -> list[str]:
    """One message for each wrong key."""
    # A misspelt key also shows as a missing one, so the misspelling comes first.
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    return list(dict.fromkeys(_problem(detail) for detail in details))


def _problem(detail: ErrorDetails) -> str:
    place = detail["loc"]
    if detail["type"] == "extra_forbidden":
        return _unknown_key(place)
    if detail["type"] == "missing":
        return _missing_key(place)
    if detail["type"] != "value_error":
        return _wrong_value(detail)
    # The tables' own validators raise this type, with a message that is ready but for its last full stop.
    cause = str(detail["ctx"]["error"])
    if not cause.endswith((".", "?")):
        cause += "."
    return f"{_key(place)}: {cause}" if place else cause


def _unknown_key(place: Place) -> str:
    typed = str(place[-1])
    parent = place[:-1]
    other_tables = [table for table in _fields_at(()) if typed in _fields_at((table,)) and (table,) != parent]
    advice = f"It belongs under [{other_tables[0]}]." if other_tables else suggestion(typed, _fields_at(parent))
    return f"{_key(place)} is not a known key. {advice}"


def _missing_key(place: Place) -> str:
    if _fields_at(place):
        return f"the table [{_key(place)}] is missing. Add it."
    field = _fields_at(place[:-1]).get(str(place[-1]))
    if field and field.description:
        return f"{_key(place)} is missing. Add it: {field.description}."
    return f"{_key(place)} is missing. Add it."


def _wrong_value(detail: ErrorDetails) -> str:
    key = _key(detail["loc"])
    if detail["type"] == "model_type":
        wanted = f"should be a table, written [{key}]"
    elif detail["type"] == "tuple_type" and _fields_at(detail["loc"]):
        wanted = f"should be a list of tables, each written [[{key}]]"
    else:
        # pydantic's own message serves once its first word is dropped: "Input should be less than 20".
        wanted = _WANTED.get(detail["type"], re.sub(r"^\w+ ", "", detail["msg"]))
    message = f"{key} is {str(detail['input'])[:_QUOTED_VALUE_LENGTH]!r}, but {wanted}."
    if detail["type"].startswith(("less", "greater")):
        message += " Check its unit."
    return message


def _key(place: Place) -> str:
    """The place as the user knows it, with lists counted from 1: "hub.rod.fillet[1].radius_mm"."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")


def _fields_at(place: Place) -> dict[str, FieldInfo]:
    """The fields of the table at this place in the case, by key. There are none if it is not a table."""
    fields = _fields_of(Case)
    for part in place:
        if isinstance(part, str):
            table = table_in(fields[part].annotation) if part in fields else None
            fields = _fields_of(table) if table else {}
    return fields


def _fields_of(table: type[BaseModel]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in table.model_fields.items()}
