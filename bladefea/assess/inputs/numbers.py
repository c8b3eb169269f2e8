"""Every number of a case, with its key."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bladefea.case.base import Table


@dataclass(frozen=True, eq=False)
class Number:
    """A number that the case gives.

    Attributes:
        prefix: The key of its table, such as "shaftline.mass[2]".
        name: Its own key in that table.
        kind: The whole key without the places in lists, such as "shaftline.mass.inertia_kgm2".
        table: The table that holds it.
    """

    prefix: str
    name: str
    kind: str
    value: float
    table: Any

    @property
    def key(self) -> str:
        return f"{self.prefix}.{self.name}"


def given_numbers(table: Table, prefix: str = "", kind: str = "") -> Iterator[Number]:
    """In the order of the schema. The numbers of a list share their key."""
    for name, field in type(table).model_fields.items():
        if name not in table.model_fields_set:
            continue
        value = getattr(table, name)
        own = field.alias or name
        key = f"{prefix}.{own}".lstrip(".")
        own_kind = f"{kind}.{own}".lstrip(".")
        if isinstance(value, dict):
            entries = ((entry, item) for entry, item in value.items() if _is_number(item))
            yield from (Number(key, entry, own_kind, item, table) for entry, item in entries)
        elif isinstance(value, Table):
            yield from given_numbers(value, key, own_kind)
        else:
            for place, item in enumerate(value if isinstance(value, tuple) else (value,), 1):
                if isinstance(item, Table):
                    yield from given_numbers(item, f"{key}[{place}]", own_kind)
                else:
                    parts = item if isinstance(item, tuple) else (item,)
                    yield from (Number(prefix, own, own_kind, part, table) for part in parts if _is_number(part))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
