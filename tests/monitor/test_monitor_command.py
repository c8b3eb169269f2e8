import copy
import io
import json
import pickle
import shutil

import numpy as np
import pytest
from cases import REFERENCE
from commands import invoke
from milling_line import coarse_line, milling
from torque_logs import CASE_TEXT, CURVE, bursts, case, expected_damage, write_log

import bladefea
from bladefea import monitor
from bladefea.errors import InputError
from bladefea.report.charts.monitor import monitor_charts
from bladefea.results.monitor import MonitorResult

TIME, TORQUE = bursts()


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "log.csv", TIME, TORQUE)


def run(folder, text, *arguments):
    (folder / "case.toml").write_text(text)
    return invoke("monitor", folder / "case.toml", *arguments)


def test_json_alone_from_a_case_with_only_the_monitor_table(tmp_path, log):
    ended = run(tmp_path, CASE_TEXT, log, "--json", "--out", tmp_path / "out")
    result = json.loads(ended.stdout)
    assert (ended.exit_code, result["format"]) == (0, 1)
    assert result["damage"] == pytest.approx(expected_damage(TORQUE))
    assert json.loads((tmp_path / "out" / "monitor.json").read_text()) == result
    assert {"monitor.bore_mm", "monitor.residual", "monitor.uncertainty.correlation"} <= {
        assumption["key"] for assumption in result["assumptions"]
    }
    assert {check["id"]: check["status"] for check in result["checks"]} == {
        "monitor.gauge": "pass",
        "monitor.inverse": "not assessed",
    }


def test_a_complete_case(tmp_path, log):
    folder = shutil.copytree(REFERENCE, tmp_path / "blade")
    ended = run(folder, (folder / "case.toml").read_text() + "\n" + CASE_TEXT, log, "--json")
    damage = monitor(bladefea.read_case(folder / "case.toml"), [log])["damage"]
    assert json.loads(ended.stdout)["damage"] == damage == pytest.approx(expected_damage(TORQUE))


def test_other_commands_still_need_a_blade():
    with pytest.raises(InputError, match=r"\[propeller\] is missing"):
        bladefea.make_case(case())


def test_the_terminal_states_the_residual_and_the_correlation(tmp_path, log):
    text = run(tmp_path, CASE_TEXT + "hours_per_year = 800\n", log).stdout
    assert all(words in text for words in ("half a cycle", "same in every event", "Monte Carlo", "years", "PASS"))


@pytest.mark.parametrize(("prior", "status"), [(0.999, 0), (1, 1), (2, 1)])
def test_a_damage_of_one_fails(tmp_path, prior, status):
    steady = write_log(tmp_path / "log.csv", [0, 0.01], [350, 350])
    assert run(tmp_path, f"{CASE_TEXT}prior_damage = {prior}\n", steady).exit_code == status


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"title": "none"}, r"\[monitor\] is missing"),
        (case(bore_mm=400), "less than diameter_mm"),
        (case(bore=100), "Did you mean 'bore_mm'"),
        (case(sn_curve=CURVE | {"log_k1": 21.05}), "must meet at 3e6"),
        (case(sn_curve=CURVE | {"log_k1": 63.03}), "in MPa"),
        (case(gauge_spring="shaft"), r"\[shaftline\]"),
    ],
)
def test_bad_cases(log, data, words):
    with pytest.raises(InputError, match=words):
        monitor(data, log)


def test_a_missing_log_is_found_before_the_others_are_read(tmp_path):
    (tmp_path / "empty.csv").touch()
    with pytest.raises(InputError, match=r"absent\.csv: no such file"):
        monitor(case(), [tmp_path / "empty.csv", tmp_path / "absent.csv"])


def drawn(result):
    charts = monitor_charts(MonitorResult(json.loads(json.dumps(result))))
    for figure in charts.values():
        figure.savefig(io.BytesIO(), format="png", dpi=30)
    return charts


def test_all_charts_are_drawn_from_the_saved_result(tmp_path):
    time, _, springs, _ = milling(rate_Hz=200)
    section = {"name": r"_aft $\x$", "spring": "shaft 1", "diameter_mm": 380}
    data = case(gauge_spring="shaft 2", section=[section]) | {"shaftline": coarse_line()}
    torque = np.where(time == 0.1, np.nan, springs[15] / 1e3)
    charts = drawn(monitor(data, write_log(tmp_path / "log.npy", time, torque)))
    assert list(charts) == ["torque", "damage", "spectrum", "ice_torque", "sensitivity", "life"]
    assert any("_aft" in text.get_text() for text in charts["spectrum"].legends[0].get_texts())


@pytest.mark.parametrize(("scale", "names"), [(0, ["torque"]), (1e-6, ["torque", "spectrum", "sensitivity"])])
def test_charts_without_anything_to_show_are_left_out(tmp_path, scale, names):
    assert list(drawn(monitor(case(), write_log(tmp_path / "log.npy", TIME, 350 + scale * TORQUE)))) == names


def test_the_result_is_a_dictionary_with_typed_parts(log):
    result = monitor(case() | {"title": "<b>ship</b>"}, log)
    assert isinstance(result, dict)
    assert result == json.loads(json.dumps(result)) == pickle.loads(pickle.dumps(result)) == copy.deepcopy(result)
    assert all(hasattr(result, key) for key in result.keys() - {"format"})
    assert result.sections[0].damage == result.damage == pytest.approx(expected_damage(TORQUE))
    assert len(repr(result)) < 80
    assert "&lt;b&gt;ship" in result._repr_html_()


def test_only_the_inverse_adds_an_ice_torque_even_if_it_finds_none(log):
    assert "ice_torque_kNm" not in monitor(case(), log)["events"][0]
    slow = np.column_stack([TIME, TORQUE])[::7]
    event = monitor(case(gauge_spring="shaft 2") | {"shaftline": coarse_line()}, slow)["events"][0]
    assert (event["ice_torque_kNm"], event["doubts"]) == (None, ["slow"])


@pytest.mark.parametrize("scale", [1, 0.2], ids=["above the knee", "below the knee"])
def test_the_working_leads_from_one_cycle_to_the_damage(scale):
    torque = scale * np.array([1500, -1500, 1500])
    check = monitor(case(bore_mm=100, prior_damage=0.25), np.column_stack([[0, 0.01, 0.02], torque])).checks[0]
    values = {step.symbol: step.value for step in check.steps}
    assert (check.title, check.kind) == ("Shaft fatigue damage at the gauge", "damage")
    assert [values[symbol] for symbol in ("Q_a", "n", "D_prior")] == pytest.approx([scale * 1500, 1, 0.25])
    assert values["D_cycle"] == pytest.approx(expected_damage(torque, bore_mm=100), rel=1e-9, abs=0)


@pytest.mark.parametrize("given", [np.column_stack([TIME, TORQUE]), {"torque_kNm": TORQUE, "time_s": list(TIME)}])
def test_a_log_in_memory(given):
    assert monitor(case(diameter_mm=np.int64(400)), given).damage == pytest.approx(expected_damage(TORQUE))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (TORQUE, "^logs: holds torque without times"),
        ((TIME, TORQUE), "column_stack"),
        ({"t": TIME, "Q": TORQUE}, "time_s and torque_kNm"),
        ({"time_s": TIME, "torque_kNm": TORQUE[1:]}, "one length"),
        (None, "logs must be a path"),
    ],
)
def test_wrong_logs_in_memory(given, words):
    with pytest.raises(InputError, match=words):
        monitor(case(), given)
