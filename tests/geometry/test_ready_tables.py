"""The folder geometry/ holds designs that pass as its README says."""

from pathlib import Path

import pytest

import bladefea

FOLDER = Path(__file__).parents[2] / "geometry"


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
