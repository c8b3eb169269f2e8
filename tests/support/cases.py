"""The example cases, with changes, and what tests look up in a result."""

import tomllib
from pathlib import Path
from typing import get_args

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job

EXAMPLES = Path(bladefea.__file__).parent / "examples"
REFERENCE = EXAMPLES / "open-pc5"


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


def ice_free_case(**tables):
    """The reference case without its ice class, on a coarse mesh, for the tests of other loads."""
    return reference_case(**{"ice": None} | tables | {"mesh": {"refine": 0.4} | tables.get("mesh", {})})


def job_of(case, refine=None, blade=None):
    return make_job(design_basis(case, blade), refine)


def coarse_check(**tables):
    return bladefea.check(reference_case(**tables), only="blade", refine=0.35)


def by_id(result):
    return {check.id: check for check in result.checks}


def check_of(result, name):
    return by_id(result)[name]


def assumed(result):
    return {entry["key"]: entry["value"] for entry in result.data["assumptions"]}


def warned(result, text):
    return any(text in warning for warning in result.data["warnings"])


def example_with(name, changes):
    """The example with values set by their keys, such as "shaftline.mass.0.inertia_kgm2". None takes a key away."""
    data = tomllib.loads((EXAMPLES / name / "case.toml").read_text(encoding="utf-8"))
    if any(key.startswith(("shaftline.mass.", "shaftline.spring.")) for key in changes):
        # An entry with the name of a row of the mass-elastic table changes that row.
        line = bladefea.read_case(EXAMPLES / name / "case.toml").shaftline
        data["shaftline"] |= {key: [{"name": row.name} for row in getattr(line, key)] for key in ("mass", "spring")}
    for key, value in changes.items():
        *path, last = key.split(".")
        table = data
        for part in path:
            table = table[int(part)] if isinstance(table, list) else table.setdefault(part, {})
        if value is None:
            del table[last]
        else:
            table[last] = value
    return bladefea.make_case(data, EXAMPLES / name)


def holds_numbers(annotation):
    return annotation in (int, float) or type(annotation) is int or any(map(holds_numbers, get_args(annotation)))
