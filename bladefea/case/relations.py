"""How the keys of one table must relate, for use in its validators."""

from itertools import pairwise

from bladefea.case.base import Table


def rising(table: Table, *keys: str) -> None:
    """Each of the keys that are given must be less than the next."""
    given = [(key, value) for key in keys if (value := getattr(table, key)) is not None]
    for (low_key, low), (high_key, high) in pairwise(given):
        if low >= high:
            raise ValueError(f"{low_key} ({low:g}) must be less than {high_key} ({high:g}). Check both")


def not_above(table: Table, low_key: str, high_key: str) -> None:
    """If both are given, the first must not be above the second."""
    low = getattr(table, low_key)
    high = getattr(table, high_key)
    if low is not None and high is not None and low > high:
        raise ValueError(f"{low_key} ({low:g}) cannot be above {high_key} ({high:g}). Check both")


def together(table: Table, *keys: str) -> None:
    """All of the keys must be given, or none."""
    missing = [key for key in keys if getattr(table, key) is None]
    if 0 < len(missing) < len(keys):
        raise ValueError(f"{', '.join(keys[:-1])} and {keys[-1]} go together. Add {', '.join(missing)}")


def one_of(table: Table, first: str, second: str) -> None:
    """Exactly one of the two must be given."""
    if (getattr(table, first) is None) == (getattr(table, second) is None):
        raise ValueError(f"give either {first} or {second}")


def at_most_one(table: Table, *keys: str) -> None:
    given = [key for key in keys if getattr(table, key) is not None]
    if len(given) > 1:
        raise ValueError(f"{' and '.join(given)} cannot both be given. Keep one")
