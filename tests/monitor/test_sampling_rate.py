"""A log that is too slow to show the cycles can fail, but it cannot pass."""

import numpy as np
import pytest
from milling_line import coarse_line
from torque_logs import CASE_TEXT, bursts, case, expected_damage, write_log

from bladefea import monitor
from bladefea.monitoring.logs import channels

TIME, TORQUE = bursts()


def verdict(time, torque, data=None):
    return monitor(data or case(), np.column_stack([time, torque])).verdict


def test_the_means_of_a_power_meter_do_not_pass_a_shaft_that_fails(cli, tmp_path):
    time = np.arange(72_000) / 200
    milling = np.clip(np.sin(np.pi * (time % 20 - 5) / 10), 0, 1) ** 2
    torque = 350 + milling * (250 + 2300 * np.sin(2 * np.pi * 10 * time + 0.3))
    fast = monitor(case(), np.column_stack([time, torque]))
    assert (fast.verdict, fast.damage) == ("fail", pytest.approx(expected_damage(torque)))

    (tmp_path / "case.toml").write_text(CASE_TEXT)
    means = write_log(tmp_path / "means.csv", time[::200], torque.reshape(-1, 200).mean(axis=1))
    status, printed, error = cli("monitor", tmp_path / "case.toml", means, "--out", tmp_path / "out")
    assert status == 3
    assert "PASS" not in printed
    assert "too slow to show the cycles" in " ".join(error.split())
    assert "No verdict" in (tmp_path / "out" / "monitor.html").read_text(encoding="utf-8")


def test_milliseconds_under_a_heading_of_seconds_get_a_warning():
    result = monitor(case(), np.column_stack([1000 * TIME, TORQUE]))
    assert result.verdict == "not assessed"
    assert any("sampling rate" in warning and "time's unit" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("every", "data", "expected"),
    [
        (2, case(), "pass"),
        (3, case(), "not assessed"),
        (3, case(rpm=90), "pass"),
        (1, case(rpm=400), "not assessed"),
        (3, case(rpm=90) | {"shaftline": {"natural_frequencies_Hz": [8, 40]}}, "not assessed"),
        (4, case(rpm=60, gauge_spring="shaft 2") | {"shaftline": coarse_line()}, "not assessed"),
    ],
)
def test_the_least_rate_follows_the_blade_frequency_and_the_lowest_mode(every, data, expected):
    assert verdict(TIME[::every], TORQUE[::every], data) == expected


def test_a_slow_log_can_still_fail():
    assert verdict(TIME[::20], 20 * TORQUE[::20]) == "fail"


@pytest.mark.parametrize("piece", [7, 10_000])
def test_a_slow_meter_behind_a_fast_logger_and_a_slow_part(monkeypatch, piece):
    monkeypatch.setattr(channels, "PIECE", piece)
    assert verdict(TIME, np.repeat(TORQUE[::25], 25)) == "not assessed"
    kept = np.r_[:2500, 2500:4000:100]
    assert verdict(TIME[kept], TORQUE[kept]) == "not assessed"


def test_one_slow_log_among_fast_ones_is_named(tmp_path):
    paths = [write_log(tmp_path / "a.npy", TIME, TORQUE), write_log(tmp_path / "b.npy", 40 + TIME[::50], TORQUE[::50])]
    assert monitor(case(), paths).get_check("monitor.gauge").note.startswith("b.npy has a sample every 0.5 s")


def test_gaps_and_coarse_time_stamps_are_no_slow_log():
    assert verdict(TIME + 30 * (TIME // 2), TORQUE) == verdict(np.floor(TIME), TORQUE) == "pass"
