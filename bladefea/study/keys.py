"""The keys that a sweep varies, and their values as they are typed in an option or a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from bladefea.case.schema import Case
from bladefea.case.toml import parse_toml
from bladefea.errors import InputError, suggestion
from bladefea.tables.numbers import Marks, parse_number
from bladefea.user_text import one_spelling

MAX_CASES = 100_000
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# A comma separates two values, unless it stands in quotes or in a list.
_VALUE = re.compile(r"""\s*("[^"]*"|'[^']*'|\[.*?\]|[^,]*?)\s*(,|$)""")


@dataclass(frozen=True)
class Key:
    """`place` leads to the value in `Case.given()`. `kinds` are the types that it may have."""

    name: str
    place: tuple[str | int, ...]
    kinds: frozenset[Any]

    def parse(self, text: str, marks: Marks) -> Any:
        """The value that was typed. The text of a ValueError is worded to follow the quoted value in a message."""
        if tuple in self.kinds and text.startswith("["):
            try:
                return parse_toml(f"value = {text}")["value"]
            except (ValueError, RecursionError):
                raise ValueError("is not a list. Write it as in the case file, such as [0.6, 0.9].") from None
        if bool in self.kinds and text.lower() in _TRUTHS:
            return _TRUTHS[text.lower()]
        is_text = bool(self.kinds & {str, Path})
        if self.kinds & {int, float}:
            try:
                value = parse_number(text.removesuffix("%"), marks)
                if text.endswith("%") and not str(self.place[-1]).endswith("_percent"):
                    value /= 100
                return int(value) if float not in self.kinds and value.is_integer() else value
            except ValueError:
                if not is_text:
                    raise
        if is_text:
            return one_spelling(text) if self.name == "title" else text
        raise ValueError("is neither true nor false. Write one." if bool in self.kinds else "is not a list in [ ].")


class Keys:
    """Every key of a case. One of several tables goes by its number, `load_case[2].rpm`, or by its name."""

    def __init__(self, case: Case) -> None:
        self._keys = {key.name.lower(): key for key in _keys(Case, case.given(), "", ())}

    @property
    def names(self) -> list[str]:
        return [key.name for key in self._keys.values() if dict not in key.kinds]

    def find(self, typed: str) -> Key:
        name = typed.strip()
        if (key := self._keys.get(name.lower())) and dict not in key.kinds:
            return key
        table, _, entry = name.rpartition(".")
        if (key := self._keys.get(table.lower())) and dict in key.kinds:
            return Key(f"{key.name}.{entry}", (*key.place, entry), key.kinds - {dict})
        raise InputError(f"'{name[:80]}' is not a key of this case. {self._advice(name)}")

    def _advice(self, name: str) -> str:
        if full_names := [known for known in self.names if known.lower().endswith(f".{name.lower()}")]:
            return f"Did you mean '{full_names[0]}'?"
        if (table := re.split(r"[.\[]", name)[0]) in Case.model_fields and not any(
            known.startswith(table) for known in self.names
        ):
            return f"Add a [[{table}]] to the case first."
        nearest = suggestion(name, self.names)
        return nearest if nearest.startswith("Did") else "Write the table and the key, such as ice.class."


def _kinds(annotation: Any) -> Iterator[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _kinds(arguments[0])
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _kinds(argument)
    elif origin is Literal:
        yield from map(type, arguments)
    elif annotation is not NoneType:
        yield annotation


def _table_among(kinds: Sequence[Any]) -> type[BaseModel] | None:
    return next((k for k in kinds if get_origin(k) is None and isinstance(k, type) and issubclass(k, BaseModel)), None)


def _keys(table: type[BaseModel], given: Mapping[str, Any], prefix: str, place: tuple[str | int, ...]) -> Iterator[Key]:
    for attribute, field in table.model_fields.items():
        word = field.alias or attribute
        kinds = list(_kinds(field.annotation))
        name = prefix + word
        here = (*place, word)
        items = [item for kind in kinds if get_origin(kind) is tuple for item in _kinds(get_args(kind)[0])]
        entries = [entry for kind in kinds if get_origin(kind) is dict for entry in _kinds(get_args(kind)[1])]
        if inner := _table_among(kinds):
            yield from _keys(inner, given.get(word) or {}, f"{name}.", here)
        elif inner := _table_among(items):
            for i, item in enumerate(given.get(word) or ()):
                yield from _keys(inner, item, f"{name}[{i + 1}].", (*here, i))
                # A name that two tables share is no key, since it could mean either.
                names = [str(other.get("name")).lower() for other in given[word]]
                if item.get("name") and names.count(names[i]) == 1:
                    yield from _keys(inner, item, f"{name}.{item['name']}.", (*here, i))
        else:
            yield Key(name, here, frozenset(get_origin(kind) or kind for kind in (*kinds, *entries)))


def changed(data: Any, place: Sequence[str | int], value: Any) -> Any:
    """A copy of `Case.given()` with another value at one place. A table that is missing is added."""
    if not place:
        return value
    first = place[0]
    if isinstance(first, int):
        return [changed(item, place[1:], value) if i == first else item for i, item in enumerate(data)]
    table = data or {}
    return table | {first: changed(table.get(first), place[1:], value)}


def parse_vary(case: Case, options: Sequence[str]) -> dict[str, list[Any]]:
    """From options such as "ice.class=PC5,PC6" to the values of each key."""
    keys = Keys(case)
    grid = {}
    for option in options:
        name, equals, typed = option.partition("=")
        if not equals:
            raise InputError(f"--vary {option[:80]}: there are no values. Write KEY=A,B, as in ice.class=PC5,PC6.")
        key = keys.find(name)
        values = []
        if key.name in grid:
            raise InputError(f"--vary {key.name} is given twice. Put all its values in one.")
        for text, comma in _VALUE.findall(typed):
            if not text:
                raise InputError(f"--vary {key.name}: a value is empty. Write KEY=A,B with no spaces, or in quotes.")
            is_quoted = text[0] in "\"'" and text[-1] == text[0]
            try:
                values.append(key.parse(text[1:-1] if is_quoted else text, Marks()))
            except ValueError as error:
                raise InputError(f"--vary {key.name}: '{text[:40]}' {error}") from None
            if not comma:
                break
        grid[key.name] = values
    return grid
