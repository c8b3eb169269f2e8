"""The folder geometry/ holds what its README says."""

from pathlib import Path

import pytest

import bladefea
from bladefea.geometry.properties import expanded_area_ratio, volume_mm3

FOLDER = Path(__file__).parents[2] / "geometry"


def test_dtmb_4119_has_its_published_area_ratio():
    shape = {"thickness_form": "naca66-mod", "mean_line": "a0.8"}
    blade = bladefea.read_blade(FOLDER / "dtmb-4119/sections.csv", diameter_m=1, hub_diameter_m=0.2, blades=3, **shape)
    assert expanded_area_ratio(blade) == pytest.approx(0.60, abs=0.01)


@pytest.mark.parametrize(
    ("name", "series", "hub"), [("wageningen-b4-70", "B", 0.167), ("wageningen-ka4-70", "Ka", 0.2)]
)
def test_the_series_tables_are_the_series(name, series, hub):
    size = {"diameter_m": 3, "hub_diameter_m": 3 * hub, "blades": 4}
    table = bladefea.read_blade(FOLDER / name / "sections.csv", FOLDER / name / "offsets.csv", **size)
    made = bladefea.series_blade(series, ear=0.7, pitch_ratio=1.0, **size)
    assert volume_mm3(table) == pytest.approx(volume_mm3(made), rel=0.002)


@pytest.mark.parametrize(
    ("name", "forms", "propeller", "material", "ice"),
    [
        ("own-pc3-open", ("naca66-mod", "a0.8"), (5.0, 1.6, 130, "fixed", False, True), "13Cr4Ni", "PC3"),
        ("own-1as-ducted", ("elliptic", "parabolic"), (3.2, 0.896, 190, "controllable", True, False), "CU3", "1A*"),
    ],
)
def test_the_ice_strengthened_designs_pass(name, forms, propeller, material, ice):
    keys = ("diameter_m", "hub_diameter_m", "rpm", "pitch_control", "ducted", "reversing")
    case = {
        "propeller": dict(zip(keys, propeller, strict=True), blades=4),
        "blade": {"sections": "sections.csv", "thickness_form": forms[0], "mean_line": forms[1]},
        "material": {"name": material},
        "ice": {"class": ice, "icebreaker": ice == "PC3"},
    }
    result = bladefea.check(bladefea.make_case(case, FOLDER / name), only="blade", refine=0.5)
    assert 0.5 < result.governing.utilisation < 0.95
