"""The example cases, with changes."""

import tomllib
from pathlib import Path

import bladefea

EXAMPLES = Path(bladefea.__file__).parent / "examples"


def example_case(name, **tables):
    """Each keyword updates one table. None takes a key, or a whole table, away."""
    data = tomllib.loads((EXAMPLES / name / "case.toml").read_text(encoding="utf-8"))
    for table, changes in tables.items():
        if isinstance(changes, dict):
            changes = {key: value for key, value in (data.get(table, {}) | changes).items() if value is not None}
        data[table] = changes
    return bladefea.make_case({key: value for key, value in data.items() if value is not None}, EXAMPLES / name)


def reference_case(**tables):
    return example_case("open-pc5", **tables)


def coarse_check(**tables):
    return bladefea.check(reference_case(**tables), only="blade", refine=0.35)


def check_of(result, name):
    return next(check for check in result.checks if check.id == name)
