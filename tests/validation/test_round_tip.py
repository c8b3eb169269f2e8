"""A round tip, tabulated at a drawing's radii, against 20-node bricks (131,367 unknowns) on the blade as designed."""

import json
from pathlib import Path

import pytest

import bladefea

FOLDER = Path(__file__).with_name("round_tip")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.fixture(scope="module")
def data():
    return bladefea.check(FOLDER / "case.toml", only="blade").data


def test_volume(data):
    assert data["blade"]["volume_m3"] == pytest.approx(EXPECTED["blade"]["volume_m3"], rel=0.001)


@pytest.mark.parametrize(("part", "key"), [("load_cases", "max_von_mises_MPa"), ("stress_amplitude", "max_MPa")])
def test_every_peak(data, part, key):
    for name, expected in EXPECTED[part].items():
        assert data[part][name][key] == pytest.approx(expected[key], rel=0.015), name


def test_the_interpolation_is_reported_and_the_table_is_not_doubted(data):
    assumed = {entry["key"]: entry["value"] for entry in data["assumptions"]}
    assert assumed["blade.interpolation"] == "fair curves, round tip"
    assert not [warning for warning in data["warnings"] if "sections.csv" in warning or "offsets.csv" in warning]
