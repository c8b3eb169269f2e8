"""Damage, events and faults of a record."""

import tracemalloc

import numpy as np
import pytest
from torque_logs import bursts, case, expected_damage, write_log

from bladefea import monitor
from bladefea.errors import InputError
from bladefea.monitoring import count, run
from bladefea.monitoring.logs import channels

TIME, TORQUE = bursts()


def same(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


@pytest.fixture
def monitored(tmp_path):
    return lambda time=TIME, torque=TORQUE, name="log.npy", **keys: monitor(
        case(**keys), write_log(tmp_path / name, time, torque)
    )


def test_damage_of_a_clean_log(monitored):
    result = monitored(bore_mm=150)
    assert result["damage"] == same(expected_damage(TORQUE, bore_mm=150))
    assert (result["verdict"], result["warnings"], result["faults"]) == ("pass", [], {})
    assert result["record"]["logged_h"] * 3600 == pytest.approx(39.99)
    assert max(result["trace"]["max_kNm"]) == pytest.approx(TORQUE.max(), rel=1e-4)


def test_each_event_is_counted_alone(monitored):
    result = monitored()
    assert result["event_count"] == 3
    for event, start in zip(result["events"], (8, 20, 31), strict=True):
        assert start - 2 <= event["start_s"] < start < start + 3 < event["start_s"] + event["duration_s"] <= start + 5
        assert event["damage"] == same(expected_damage(TORQUE[(start - 1 < TIME) & (start + 4 > TIME)]))
        assert event["accumulated_damage"] == same(expected_damage(TORQUE[start + 4 > TIME]))


@pytest.mark.parametrize("piece", [7, 333])
def test_the_size_of_the_pieces_changes_nothing(monitored, monkeypatch, piece):
    time, torque = np.delete(TIME, slice(1500, 1700)), np.delete(TORQUE, slice(1500, 1700))
    torque[660:680], torque[2600:2750] = np.nan, 351
    whole = monitored(time, torque)
    monkeypatch.setattr(channels, "PIECE", piece)
    pieces = monitored(time, torque)
    assert set(whole["faults"]) == {"gap", "dropout", "frozen"}
    assert all(pieces[key] == whole[key] for key in ("faults", "trace", "warnings"))
    assert pieces["damage"] == same(whole["damage"])
    for key in ("start_s", "duration_s", "damage", "accumulated_damage"):
        assert [event[key] for event in pieces["events"]] == same([event[key] for event in whole["events"]])


def test_the_residual_is_carried_from_file_to_file(tmp_path):
    parts = {"a.csv": slice(2150), "b.npy": slice(2150, 2151), "c.csv": slice(2151, None)}
    result = monitor(case(), [write_log(tmp_path / name, TIME[part], TORQUE[part]) for name, part in parts.items()])
    assert result["damage"] == same(expected_damage(TORQUE))
    assert (result["event_count"], result["faults"]) == (3, {})


def test_a_gap_is_reported_and_is_not_logged_time(monitored):
    result = monitored(TIME + 3600 * (TIME >= 15), name="log.csv")
    (gap,) = result["faults"]["gap"]["first"]
    assert (gap["row"], gap["time_s"], gap["duration_s"]) == pytest.approx((1502, 14.99, 3600))
    assert "Gap in time: once, 3600 s in all, at log.csv, row 1502" in result["warnings"][0]
    assert result["record"]["logged_h"] * 3600 == pytest.approx(39.98)
    assert result["damage"] == same(expected_damage(TORQUE))


def test_a_change_of_level_across_a_gap_is_no_event(monitored):
    assert monitored(TIME + 60 * (TIME >= 15), TORQUE + 300 * (TIME >= 15))["event_count"] == 3


@pytest.mark.parametrize("marker", [np.nan, np.inf, -9999])
def test_dropouts_are_left_out_and_reported(monitored, marker):
    torque, lost = TORQUE.copy(), np.r_[0:2, 2140:2160, 3997:4000]
    torque[lost] = marker
    result = monitored(torque=torque, missing_value_kNm=-9999)
    assert list(result["faults"]) == ["dropout"]
    assert [(one["row"], one["samples"]) for one in result["faults"]["dropout"]["first"]] == [
        (1, 2),
        (2141, 20),
        (3998, 3),
    ]
    assert result["damage"] == same(expected_damage(np.delete(TORQUE, lost)))
    assert [event["complete"] for event in result["events"]] == [True, False, True]


def test_files_out_of_order(tmp_path):
    early, late = (
        write_log(tmp_path / name, TIME[part], TORQUE[part])
        for name, part in (("1.npy", TIME < 15), ("2.npy", TIME >= 15))
    )
    result = monitor(case(), [late, early])
    assert "Time runs backward: once, 39.99 s in all, at 1.npy, row 1" in result["warnings"][0]


def test_repeated_times_lose_no_sample(monitored):
    result = monitored(np.floor(TIME * 10 + 1e-9) / 10)
    assert result["faults"]["repeated"]["count"] == 3600
    assert result["damage"] == same(expected_damage(TORQUE))


def test_times_rounded_to_about_a_step_make_no_gaps(monitored):
    result = monitored((np.arange(len(TIME)) / 800).round(3))
    assert result["faults"] == {}
    assert result["record"]["logs"][0]["step_s"] == pytest.approx(1 / 800, rel=1e-3)


@pytest.mark.parametrize(
    ("torque", "words"),
    [
        (np.where((TIME > 14) & (TIME < 14.05), 0, TORQUE), "jumps to exactly 0"),
        (np.where(TIME > 36, 351, TORQUE), "frozen"),
        (np.minimum(TORQUE, 1100), "clipped"),
        (np.where(TIME == 15, 4000, TORQUE), "spike"),
        (TORQUE * 1000, "extrapolated"),
        (TORQUE / 1000, "unit"),
    ],
)
def test_doubtful_signals_get_a_warning(monitored, torque, words):
    assert any(words in warning for warning in monitored(torque=torque)["warnings"])


def test_life_from_the_logs_rate(monitored):
    life = monitored(prior_damage=0.25, hours_per_year=500)["life"]
    repeats = 0.75 / expected_damage(TORQUE) - 1
    hours = repeats * 39.99 / 3600
    assert [life[f"remaining_{unit}"] for unit in ("h", "events", "years")] == same([hours, 3 * repeats, hours / 500])
    assert life["form"]["remaining_h"] == pytest.approx(life["monte_carlo"]["remaining_h"], rel=0.03)
    assert life["form"]["remaining_h"]["p05"] < life["form_independent"]["remaining_h"]["p05"] < hours
    assert sum(life["importance"].values()) == pytest.approx(1)


def test_no_uncertainty_leaves_the_plain_life(monitored):
    life = monitored(uncertainty=dict.fromkeys(("inverse", "model", "sn_curve", "miner"), 0))["life"]
    assert life["form"]["remaining_h"]["p01"] == same(life["remaining_h"])


def test_a_steady_torque_has_no_damage_and_no_life(monitored):
    result = monitored(torque=np.full(len(TIME), 350.0))
    assert (result["damage"], result["life"], result["events"]) == (0, None, [])


def test_long_milling_is_cut_and_only_the_worst_events_are_listed(monitored, monkeypatch):
    monkeypatch.setattr(count, "LISTED_EVENTS", 2)
    time = np.arange(24000) / 100
    torque = 900 * np.sin(7 * time) * (1 + time / 240)
    result = monitored(time, torque)
    assert (result["event_count"], [event["number"] for event in result["events"]]) == (4, [3, 4])
    assert result["damage"] == same(expected_damage(torque))


def test_a_log_is_never_held_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(channels, "PIECE", 5000)
    monkeypatch.setattr(run, "life_summary", lambda *_: None)
    monitor(case(), path := write_log(tmp_path / "log.npy", TIME, TORQUE))  # imports and schemas come first
    write_log(path, *bursts(seconds=6000))
    tracemalloc.start()
    monitor(case(), path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 4


@pytest.mark.parametrize(
    ("time", "torque", "words"),
    [
        ([0], [1], "two rows or more"),
        ([2, 1, 0], [1, 2, 3], "oldest first"),
        ([0, 1], [np.nan, np.nan], "no torque value"),
        ([0, np.nan, 2], [1, 2, 3], "row 2: the torque has no time"),
        ([0, 1, 2], [1, 3.4e38, 3], "row 2: .*missing_value_kNm"),
    ],
)
def test_unusable_logs(monitored, time, torque, words):
    with pytest.raises(InputError, match=words):
        monitored(time, torque)
