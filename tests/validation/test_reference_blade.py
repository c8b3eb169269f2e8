"""The example open-pc5 against a structured model of 20-node bricks (131,367 unknowns) in CalculiX 2.20."""

import json
from pathlib import Path

import pytest
from cases import check_of

EXPECTED = json.loads(Path(__file__).with_name("open_pc5_calculix.json").read_text())


@pytest.mark.parametrize(
    ("key", "tolerance"),
    [("F_b_kN", 0.001), ("F_f_kN", 0.001), ("N_ice", 0.001), ("F_ex_kN", 0.015), ("F_ex_fe_kN", 0.04)],
)
def test_loads(reference_result, key, tolerance):
    assert reference_result.data["loads"][key] == pytest.approx(EXPECTED["loads"][key], rel=tolerance)


def test_volume(reference_result):
    assert reference_result.data["blade"]["volume_m3"] == pytest.approx(EXPECTED["blade"]["volume_m3"], rel=0.001)


@pytest.mark.parametrize("name", EXPECTED["load_cases"])
def test_load_case(reference_result, name):
    found, expected = reference_result.data["load_cases"][name], EXPECTED["load_cases"][name]
    for key in ("design_force_kN", "pressure_MPa", "resultant_kN", "spindle_torque_kNm"):
        assert found[key] == pytest.approx(expected[key], rel=0.002), key
    for key in ("max_deflection_mm", "max_von_mises_MPa"):
        assert found[key] == pytest.approx(expected[key], rel=0.015), key
    assert found["at"] == pytest.approx(expected["at"], abs=0.06)


@pytest.mark.parametrize("pair", EXPECTED["stress_amplitude"])
def test_amplitude(reference_result, pair):
    found, expected = reference_result.data["stress_amplitude"][pair], EXPECTED["stress_amplitude"][pair]
    assert found["max_MPa"] == pytest.approx(expected["max_MPa"], rel=0.015)
    assert found["at"] == pytest.approx(expected["at"], abs=0.06)


@pytest.mark.parametrize("expected", EXPECTED["checks"], ids=lambda check: check["id"])
def test_safety_factor(reference_result, expected):
    assert check_of(reference_result, expected["id"]).value == pytest.approx(expected["value"], rel=0.015)
