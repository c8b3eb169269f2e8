"""A logged speed takes the place of a guessed drive, and the range of the ice torque holds the true peak."""

from functools import cache

import numpy as np
import pytest
from milling_line import coarse_line, milling
from pytest import approx
from scipy.signal import lfilter
from torque_logs import case

from bladefea import monitor
from bladefea.errors import InputError

simulated = cache(milling)
# The motor's torque rises by up to 60% as the ice slows it, and no case here says so.
LOADS = {
    "90 degrees": {"peak_Nm": 400e3, "turns": 3, "rise": 0.6},
    "135 degrees": {"impact_deg": 135, "peak_Nm": 300e3, "turns": 3, "rise": 0.6},
    "45 degrees": {"impact_deg": 45, "peak_Nm": 350e3, "rise": 0.6},
}
SHORT = {"impact_deg": 20, "per_turn": 1, "turns": 2}


def inverted(load, logged=lambda rpm: rpm, line=None, seed=0, **keys):
    """The result, and the true peak. `logged` makes the log's speed from the propeller's, or None for no speed."""
    time, ice, springs, speed = simulated(**load)
    noise = np.random.default_rng(seed).normal(size=(2, len(time)))
    torque = springs[15] / 1e3
    log = {"time_s": time, "torque_kNm": torque + 0.02 * np.abs(torque - torque[0]).max() * noise[0]}
    if logged:
        log["speed_rpm"] = logged(speed * 30 / np.pi + 0.5 * noise[1])
    keys = {"gauge_spring": "shaft 2", "speed_mass": "propeller", "rpm": 150, "event_range_kNm": 100} | keys
    return monitor(case(**keys) | {"shaftline": line or coarse_line()}, log), ice.max() / 1e3


def covers(result, true):
    low, high = result.inverse.range_kNm
    return low <= true <= high


@pytest.mark.parametrize("name", LOADS)
def test_the_speed_shows_what_the_drive_did(name):
    result, true = inverted(LOADS[name], rpm=None)
    assert result.inverse.max_ice_torque_kNm == approx(true, rel=0.1)
    assert result.inverse.drive_torque == "from speed"
    assert not {"speed", "drift"} & set(result.strongest_event.doubts)
    assert covers(result, true)
    assert not any("monitor.rpm" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", LOADS)
def test_without_it_the_range_still_holds_the_true_peak(name):
    result, true = inverted(LOADS[name], logged=None)
    assert result.inverse.max_ice_torque_kNm > 1.3 * true
    assert covers(result, true)
    assert any("monitor.speed_column" in warning for warning in result.warnings)


@pytest.mark.parametrize(("load", "stiffness"), [(LOADS["90 degrees"], 0.92), (LOADS["45 degrees"], 1.08), (SHORT, 1)])
def test_the_range_allows_for_a_wrong_model_and_for_short_impacts(load, stiffness):
    assert covers(*inverted(load, line=coarse_line(stiffness=stiffness)))


def smoothed(rpm):
    return rpm[0] + lfilter([0.005], [1, -0.995], rpm - rpm[0])


@pytest.mark.parametrize(
    ("logged", "drive", "doubted"),
    [
        (lambda rpm: -rpm, "from speed", False),
        (np.round, "from speed", False),
        (lambda rpm: np.where(np.arange(len(rpm)) % 10, np.nan, rpm), "from speed", False),
        (lambda rpm: np.repeat(rpm[::20], 20), "from speed", False),
        (smoothed, "from speed", True),
        (lambda rpm: np.repeat(rpm[::1000], 1000), "constant", True),
        (lambda rpm: 4 * rpm, "constant", True),
        (lambda rpm: 0 * rpm, "constant", True),
    ],
    ids=["astern", "whole rpm", "sparse", "held", "smoothed", "each second", "the engine's", "dead"],
)
def test_speeds_as_meters_give_them(logged, drive, doubted):
    result, true = inverted(LOADS["90 degrees"], logged)
    assert (result.inverse.drive_torque, "speed" in result.strongest_event.doubts) == (drive, doubted)
    assert covers(result, true)


def test_the_speed_of_a_mass_behind_a_gear():
    line = coarse_line()
    line["mass"].append({"name": "encoder", "inertia_kgm2": 0})
    line["gear_mesh"] = [{"pinion": "encoder", "wheel": "propeller", "ratio": 4}]
    geared, _ = inverted(LOADS["90 degrees"], lambda rpm: 4 * rpm, line, speed_mass="encoder")
    assert geared.inverse.max_ice_torque_kNm == approx(inverted(LOADS["90 degrees"])[0].inverse.max_ice_torque_kNm)


def test_a_wrong_name_of_the_mass():
    with pytest.raises(InputError, match="Did you mean 'motor'"):
        inverted(SHORT, speed_mass="moter")
