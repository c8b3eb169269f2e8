"""Whole cases whose verdict once hung on the method or the speeds. A least torque is that of one known start."""

import tomllib
from pathlib import Path

import pytest
from pytest import approx

import bladefea

FOLDER = Path(__file__).parent / "cases"


def checked(path, *changes):
    text = path.read_text(encoding="utf-8")
    for old, new in changes:
        assert text.count(old) == 1
        text = text.replace(old, new)
    return bladefea.check(bladefea.make_case(tomllib.loads(text), path.parent), only="shaft")


def test_a_resonance_in_the_baltic_running_range():
    path = FOLDER / "resonance_in_range.toml"
    simple = checked(path, ('method = "time-domain"', ""), ('characteristic = "constant-torque"', ""))
    assert (simple.verdict, simple.governing.id) == ("fail", "shaft.resonance")
    assert simple.get_check("shaft.torsion.intermediate").status == "not assessed"
    in_time = checked(path)
    assert in_time.get_check("shaft.torsion.intermediate").status == "fail"
    assert in_time.shaftline.torques["shaft"].Q_peak_kNm >= 1639


@pytest.mark.parametrize("method", ["time-domain", "frequency-domain"])
def test_a_resonance_in_the_band_below_min_rpm(method):
    result = checked(FOLDER / "resonance_in_band.toml", ("time-domain", method))
    assert result.get_check("shaft.clutch_static.clutch").status == "fail"
    assert result.shaftline.torques["shaft"].Q_peak_kNm >= 2695


@pytest.mark.usefixtures("few_starts")
def test_a_stiffness_in_the_wrong_unit():
    result = checked(FOLDER / "resonance_in_band.toml", ("= 20.5", "= 20500"))
    assert any("stiffness_MNm_rad" in warning and "kNm/rad" in warning for warning in result.warnings)


def test_a_steady_vibration_above_the_knee():
    result = checked(FOLDER / "steady_vibration.toml")
    assert result.shaftline.fatigue["flange"].steady_amplitude_MPa == approx(50.3, abs=0.05)
    assert (result.verdict, result.governing.id) == ("fail", "shaft.fatigue.flange")


@pytest.mark.usefixtures("few_starts")
def test_a_cone_on_the_fast_side_of_the_gear():
    assert checked(FOLDER / "geared_cone.toml").get_check("shaft.fit_pressure.cone").status == "fail"
    wrong = checked(FOLDER / "geared_cone.toml", ('at = "shaft"', 'at = "input"'))
    assert wrong.verdict == "not assessed"
    assert "4 times the propeller's speed" in wrong.get_check("shaft.fit_pressure.cone").note


def test_the_example_meets_its_worst_start_far_below_its_running_speeds():
    result = checked(bladefea.example_path("propulsion-line"), ("cylinders = 6", "cylinders = 8"))
    assert result.verdict == "pass"
    assert result.shaftline.torques["propeller shaft"].Q_peak_kNm == approx(1711, rel=0.01)
