"""The truth has 31 masses, impacts that follow the shaft's angle and noise; the inverse has 4 masses."""

from functools import cache

import numpy as np
import pytest
from milling_line import coarse_line, milling
from torque_logs import case, expected_damage, write_log

from bladefea import monitor
from bladefea.assess.shaft.lumped import lumped_model
from bladefea.case.shaftline import ShaftlineTable
from bladefea.errors import InputError
from bladefea.monitoring.inverse import steady_ratios, transfer
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel, Mass, Spring
from bladefea.shaftline.modes import harmonic_torques
from bladefea.shaftline.transient import Run, simulate

simulated = cache(milling)
RESONANT = {"peak_Nm": 400e3, "turns": 3}
LOADS = {
    "90 degrees, through resonance": RESONANT,
    "135 degrees": {"impact_deg": 135, "peak_Nm": 300e3, "turns": 3},
    "45 degrees, twice a blade": {"impact_deg": 45, "per_turn": 8, "peak_Nm": 350e3},
    "45 degrees": {"impact_deg": 45, "peak_Nm": 350e3},
    "200 Hz": RESONANT | {"rate_Hz": 200},
}


def measured(load, noise=0.02, seed=0):
    """Time and torque at the middle of the shaft.

    The noise is white, with an r.m.s. at 1 kHz of this share of the largest swing from the steady torque.
    """
    time, _, springs, _ = simulated(**load)
    noise *= np.sqrt(1e-3 / time[1])
    torque = springs[15] / 1e3
    return time, torque + noise * np.abs(torque - torque[0]).max() * np.random.default_rng(seed).normal(size=len(time))


def monitored(folder, time, torque, line=None, **keys):
    data = case(**{"gauge_spring": "shaft 2", "rpm": 150, "event_range_kNm": 100} | keys)
    return monitor(data | {"shaftline": line or coarse_line()}, write_log(folder / "log.npy", time, torque))


@pytest.mark.parametrize("name", LOADS)
@pytest.mark.parametrize("stiffness", [1, 1.02])
@pytest.mark.parametrize("seed", range(5))
def test_peak_within_ten_percent(tmp_path, name, stiffness, seed):
    result = monitored(tmp_path, *measured(LOADS[name], seed=seed), coarse_line(stiffness=stiffness))
    assert result["inverse"]["max_ice_torque_kNm"] == pytest.approx(simulated(**LOADS[name])[1].max() / 1e3, rel=0.1)
    assert result["strongest_event"]["doubts"] == []


@pytest.mark.parametrize("seed", range(5))
def test_the_noise_filter_keeps_the_highest_of_uneven_impacts(tmp_path, seed):
    load = LOADS["45 degrees, twice a blade"] | {"uneven": 0.8}
    found = monitored(tmp_path, *measured(load, seed=seed))["inverse"]["max_ice_torque_kNm"]
    assert found == pytest.approx(simulated(**load)[1].max() / 1e3, rel=0.05)


def test_ice_that_starts_before_the_event_is_noticed(tmp_path):
    event = monitored(tmp_path, *measured(LOADS["45 degrees, twice a blade"]), event_range_kNm=140)["strongest_event"]
    assert event["trace_start_s"] < 2 <= event["start_s"]
    assert event["ice_torque_kNm"] == pytest.approx(350, rel=0.1)


def test_an_unknown_speed_reads_low_and_says_so(tmp_path):
    result = monitored(tmp_path, *measured(LOADS["135 degrees"]), rpm=None)
    assert result["inverse"]["max_ice_torque_kNm"] < 0.9 * 300
    assert any("monitor.rpm" in warning for warning in result["warnings"])


def test_no_event_is_no_ice_torque(tmp_path):
    result = monitored(tmp_path, *measured(RESONANT), event_range_kNm=5000)
    assert result["inverse"]["max_ice_torque_kNm"] is None
    assert "event_range_kNm" in result["warnings"][0]


def test_a_governed_drive(tmp_path):
    load, line = RESONANT | {"rise": 0.3}, coarse_line()
    line["engine"] |= {"max_torque_percent": 130, "governor_band_percent": 5 / 0.3, "governor_reset_s": 1e6}
    governed, constant = (
        monitored(tmp_path, *measured(load), line, power_kW=5498, drive_torque=way)["inverse"]["max_ice_torque_kNm"]
        for way in ("governed", "constant")
    )
    assert governed == pytest.approx(400, rel=0.1)
    assert constant > 1.2 * 400


def coupled_log(**coupling):
    """A line with a soft coupling before the motor, and its torque by the project's own transient."""
    line = coarse_line()
    line["spring"][2] |= {"stiffness_MNm_rad": 2.0, "damping_Nms_rad": 2e4} | coupling
    speed, angles = 150 * np.pi / 30, np.linspace(0, 6 * np.pi, 1081)
    ice = 500e3 * np.abs(np.sin(2 * angles)) * np.minimum(np.minimum(angles, angles[::-1]) / 4, 1)
    drive = Drive(speed, 350e3, np.array([0, speed]), np.full(2, 350e3), 4e5, 2.0, 0.1)
    model = lumped_model(ShaftlineTable.model_validate(line), 150)
    (run,) = simulate(model, drive, [Run(speed, 350e3, 4, angles, ice)])
    time = np.arange(-2, (run.samples[0] - 1) * run.sample_s, 0.002)
    history = np.moveaxis(run.torques_Nm[0], run.torques_Nm[0].shape.index(3), 0)[1, : run.samples[0]]
    torque = np.interp(time, np.arange(len(history)) * run.sample_s, history) / 1e3
    return time, torque + np.random.default_rng(0).normal(size=len(time)), line


def test_a_progressive_coupling(tmp_path):
    (event,) = monitored(tmp_path, *coupled_log(cubic_MNm_rad3=10))["events"]
    assert event["ice_torque_kNm"] == pytest.approx(500, rel=0.05)
    assert "coupling" not in event["doubts"]


def test_a_twist_limiter_that_strikes_is_doubted(tmp_path):
    log = coupled_log(twist_limit_deg=12, limiter_stiffness_MNm_rad=100)
    assert "coupling" in monitored(tmp_path, *log)["events"][0]["doubts"]


def test_the_whole_history_is_recovered(tmp_path):
    event = monitored(tmp_path, *measured(RESONANT))["strongest_event"]
    time, ice, _, _ = simulated(**RESONANT)
    found = np.array(event["ice"]["max_kNm"])
    true = np.interp(event["trace_start_s"] + (np.arange(len(found)) + 0.5) * event["ice"]["step_s"], time, ice / 1e3)
    assert np.sqrt(np.mean((found - true) ** 2)) < 0.06 * true.max()


def test_a_gauge_wired_the_other_way(tmp_path):
    time, torque = measured(RESONANT)
    assert monitored(tmp_path, time, -torque)["inverse"] == pytest.approx(monitored(tmp_path, time, torque)["inverse"])


def test_damage_where_there_is_no_gauge(tmp_path):
    places = {"aft": ("shaft 1", 5), "same": ("shaft 2", 15), "forward": ("shaft 3", 25)}
    sections = [{"name": name, "spring": spring, "diameter_mm": 250} for name, (spring, _) in places.items()]
    result = monitored(tmp_path, *measured(RESONANT, noise=0.002), diameter_mm=250, section=sections)
    gauge, *others = result["sections"]
    truths = [expected_damage(simulated(**RESONANT)[2][index] / 1e3, 250) for _, index in places.values()]
    assert [section["damage"] for section in others] == pytest.approx(truths, rel=0.025)
    assert truths[0] != pytest.approx(truths[1], rel=0.05)  # or the gauge's own damage would pass
    assert others[1]["damage"] == pytest.approx(gauge["damage"])


def test_a_thin_section_fails_the_line(tmp_path):
    thin = {"name": "thin", "spring": "shaft 3", "diameter_mm": 130}
    result = monitored(tmp_path, *measured(RESONANT), section=[thin])
    assert (result["verdict"], result["governing"], result["life"]["section"]) == ("fail", "monitor.thin", "thin")
    assert result["damage"] < 1e-6


def test_a_branch_that_the_inverse_cannot_see_is_not_passed(tmp_path):
    line = coarse_line()
    line["mass"].append({"name": "generator", "inertia_kgm2": 50})
    line["spring"].append({"name": "take-off", "between": ["motor", "generator"], "stiffness_MNm_rad": 2.0})
    branch = {"section": [{"name": "branch", "spring": "take-off", "diameter_mm": 150}]}
    time, torque = measured(RESONANT)

    def status(every, **keys):
        checks = monitored(tmp_path, time[::every], torque[::every], line, **branch, **keys)["checks"]
        return {check["id"]: check["status"] for check in checks}["monitor.branch"]

    assert [status(1), status(50), status(1, event_range_kNm=5000)] == ["pass", "not assessed", "not assessed"]


def test_doubts_are_reported(tmp_path):
    time, torque = measured(RESONANT)
    logs = {
        "slow": (time[::50], torque[::50]),
        "unsteady": (time[2500:], torque[2500:]),
        "broken": (time, np.where(np.abs(time - 2.5) < 0.003, np.nan, torque)),
        "sharp": measured({"impact_deg": 20, "per_turn": 1, "turns": 2}),
        "drift": (time, torque + 150 * np.clip(time - 3, 0, 1)),
    }
    for doubt, log in logs.items():
        result = monitored(tmp_path, *log)
        assert doubt in result["events"][0]["doubts"]
        assert any("event 1" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"gauge_spring": "shaft2"}, "Did you mean 'shaft 2'"),
        ({"drive_torque": "governed"}, "power_kW"),
        ({"section": [{"name": "a", "spring": "tail", "diameter_mm": 300}]}, r"section\[1\].spring"),
        ({"gauge_spring": None, "section": [{"name": "a", "spring": "shaft 1", "diameter_mm": 300}]}, "gauge_spring"),
    ],
)
def test_wrong_names(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        monitored(tmp_path, [0, 1], [1, 2], **keys)


GEARED = LumpedModel(
    (
        Mass("propeller", 0, 9000, damping_Nms_rad=4e3),
        Mass("wheel", 1, 800),
        Mass("port", 2, 200, 5, 10, 0.5),
        Mass("starboard", 3, 260, 4, 0, 0.5),
    ),
    (Spring("shaft", 1, 0, 2e7, 1, 3e3), Spring("a", 2, 1, 4e5, 5, 500), Spring("b", 3, 1, 6e5, 4, 200)),
)


@pytest.mark.parametrize("omega", [0.5, 40, 300])
def test_condensing_a_geared_tree_equals_solving_its_matrices(omega):
    loads = np.array([-1.0, 0, 0.3, 0.2])
    torques, _ = transfer(GEARED, np.array([1j * omega]), loads)
    assert torques[:, 0] == pytest.approx(harmonic_torques(GEARED, omega, loads))


def test_steady_torque_follows_the_gears_and_branches():
    assert steady_ratios(GEARED, 0) == pytest.approx([1, 0.5 / 5, 0.5 / 4])
