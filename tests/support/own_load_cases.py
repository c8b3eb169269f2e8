"""The example propeller without its ice class, on a coarse mesh, for the tests of other loads."""

import tomllib
from pathlib import Path

import bladefea.examples
from bladefea import make_case
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job

FOLDER = Path(bladefea.examples.__file__).parent / "open-pc5"


def example(**tables):
    """A given table is merged into the example's own."""
    data = tomllib.loads((FOLDER / "case.toml").read_text(encoding="utf-8")) | {"mesh": {"refine": 0.4}}
    del data["ice"]
    merged = {name: data[name] | table for name, table in tables.items() if name in data}
    return make_case(data | tables | merged, FOLDER)


def example_job(**tables):
    return make_job(design_basis(example(**tables)))


def assumed(result):
    return {entry["key"]: entry["value"] for entry in result.data["assumptions"]}


def by_id(result):
    return {check.id: check for check in result.checks}


def warned(result, text):
    return any(text in warning for warning in result.data["warnings"])
