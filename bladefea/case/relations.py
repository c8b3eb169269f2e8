"""How the keys of one table must relate, for use in its validators. A key left out is passed over."""

from itertools import pairwise

from bladefea.case.base import Table


def rising(table: Table, *keys: str) -> None:
    given = [(key, value) for key in keys if (value := getattr(table, key)) is not None]
    for (low, a), (high, b) in pairwise(given):
        if a >= b:
            raise ValueError(f"{low} ({a:g}) must be less than {high} ({b:g}). Check both")


def not_above(table: Table, low: str, high: str) -> None:
    a, b = getattr(table, low), getattr(table, high)
    if a is not None and b is not None and a > b:
        raise ValueError(f"{low} ({a:g}) cannot be above {high} ({b:g}). Check both")


def together(table: Table, *keys: str) -> None:
    missing = [key for key in keys if getattr(table, key) is None]
    if 0 < len(missing) < len(keys):
        raise ValueError(f"{', '.join(keys[:-1])} and {keys[-1]} go together. Add {', '.join(missing)}")


def one_of(table: Table, first: str, second: str) -> None:
    if (getattr(table, first) is None) == (getattr(table, second) is None):
        raise ValueError(f"give either {first} or {second}")


def at_most_one(table: Table, *keys: str) -> None:
    if len(given := [key for key in keys if getattr(table, key) is not None]) > 1:
        raise ValueError(f"{' and '.join(given)} cannot both be given. Keep one")
