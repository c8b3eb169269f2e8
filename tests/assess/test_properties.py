"""What must hold of every result, on seeded cases through `check`."""

import copy
import re
import tomllib

import numpy as np
import pytest
from cases import EXAMPLES, holds_numbers

import bladefea
from bladefea.case.base import table_in

SEEDS = range(3)
LADDERS = (["PC7", "PC6", "PC5", "PC4", "PC3", "PC2", "PC1"], ["IC", "IB", "IA", "IA Super"])
# This one would take the place of the ship's speed, which must then be left out.
REPLACES_A_KEY = "open_water.load_fluctuation"


def seeded_case(seed):
    """A series propeller, and the next higher class. The seeds take the three rule sets in turn."""
    rng = np.random.default_rng(seed)
    ladder = LADDERS[seed % 3 == 1 or (seed % 3 == 2 and rng.random() < 0.5)]
    step = int(rng.integers(len(ladder) - 1))
    D = float(rng.uniform(2, 6))
    ducted = bool(rng.integers(2))
    propeller = {
        "diameter_m": D,
        "blades": 4,
        "ear": float(rng.uniform(0.55, 0.7)),
        "rpm": float(rng.uniform(25, 38) * 60 / (np.pi * D)),
        "pitch_control": str(rng.choice(["fixed", "controllable"])),
        "ducted": ducted,
        "reversing": bool(rng.integers(2)),
    }
    data = {
        "propeller": propeller,
        "blade": {"series": "Ka" if ducted else "B", "pitch_ratio": float(rng.uniform(0.7, 1.2))},
        "material": {"name": str(rng.choice(["CU3", "CU4", "13Cr4Ni", "12Cr1Ni"]))},
        "ice": {"class": ladder[step]} | ({"rules": "dnv-cg-0041"} if seed % 3 == 2 else {}),
        "mesh": {"refine": 0.3},
    }
    data["blade"]["thickness_scale"] = float(rng.uniform(1.2, 1.7))
    return data, ladder[step + 1]


def typed(data, changes):
    """A copy with these keys set. A table of a list goes by its place or its name."""
    data = copy.deepcopy(data)
    for key, value in changes.items():
        *path, last = key.split(".")
        table = data
        for part in path:
            name, _, which = part.removesuffix("]").partition("[")
            table = table.setdefault(name, {})
            if which:
                table = table[int(which) - 1] if which.isdigit() else next(t for t in table if t["name"] == which)
        table[last] = value
    return data


def can_be_typed(default):
    """Whether its key is a case key. The default of a number can also be told in words, such as "none"."""
    table = bladefea.Case
    for part in re.sub(r"\[.*?\]", "", default.key).split("."):
        fields = {field.alias or name: field for name, field in table.model_fields.items()} if table else {}
        if part not in fields:
            return False
        annotation = fields[part].annotation
        table = table_in(annotation)
    in_words = isinstance(default.value, str) and holds_numbers(annotation)
    return table is None and not in_words and default.key != REPLACES_A_KEY


def run(data, only="blade", folder="."):
    return bladefea.check(bladefea.make_case(data, folder), only=only)


def utilisations(result):
    return {check.id: check.utilisation for check in result.checks if check.utilisation is not None}


def assert_defaults_can_be_typed(data, result, **where):
    defaults = {each.key: each.value for each in result.assumptions if can_be_typed(each)}
    assert len(defaults) > 10
    again = run(typed(data, defaults), **where)
    assert utilisations(again) == pytest.approx(utilisations(result), rel=1e-9)
    assert (again.verdict, again.needs_approval) == (result.verdict, result.needs_approval)


@pytest.fixture(scope="module", params=SEEDS)
def seeded(request):
    data, higher_class = seeded_case(request.param)
    return data, higher_class, run(data)


@pytest.mark.parametrize("change", ["higher class", "weaker material", "thinner blade"])
def test_a_worse_case_never_has_more_margin(seeded, change):
    data, higher_class, result = seeded
    strengths = {key: value for key, value in result.data["material"].items() if key.endswith("_MPa")}
    changes = {
        "higher class": {"ice.class": higher_class},
        "weaker material": {f"material.{key}": 0.9 * value for key, value in strengths.items()},
        "thinner blade": {"blade.thickness_scale": 0.9 * data["blade"]["thickness_scale"]},
    }
    worse = run(typed(data, changes[change]))
    for id in ("blade.static", "blade.fatigue", "blade.root_simplified"):
        assert worse.get_check(id).utilisation >= (1 - 1e-9) * result.get_check(id).utilisation, id


def test_typing_the_blades_defaults_changes_nothing(seeded):
    data, _, result = seeded
    assert_defaults_can_be_typed(data, result)


def test_an_input_that_adds_no_load_changes_no_result(seeded):
    data, _, result = seeded
    idle = {"title": "Another name", "modes.count": 1, "propeller.power_kW": 4000, "edges.limit_MPa": 100}
    again = run(typed(data, idle))
    assert utilisations(again) == pytest.approx(utilisations(result), rel=1e-9)
    assert again.loads == result.loads


def test_typing_a_whole_lines_defaults_changes_nothing():
    folder = EXAMPLES / "propulsion-line"
    data = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
    data = typed(data, {"mesh.refine": 0.3, "shaftline.method": "frequency-domain"})
    where = {"only": ["open-water", "hub", "shaft", "appendages"], "folder": folder}
    result = run(data, **where)
    assert_defaults_can_be_typed(data, result, **where)
    idle = {"shaftline.mass": [{"name": "wheel", "absorbed_kW": 0}], "shaftline.engine.cylinders": 8}
    assert utilisations(run(typed(data, idle), **where)) == pytest.approx(utilisations(result), rel=1e-9)
