"""Which peak torque the shaft line gets: the simple estimate, the frequency domain or the time domain."""

import json
import math

import numpy as np
import pytest
from cases import REFERENCE
from pytest import approx
from shaft_cases import MOTOR, assessed, case_data, clutch, coupling, geared_line, make_line, two_masses

from bladefea.assess.run import check
from bladefea.assess.shaft.plant import make_plant
from bladefea.assess.shaft.starts import Start, first_starts, operating_points
from bladefea.assess.shaft.time_domain import engine_phases, ice_runs
from bladefea.case.read import make_case
from bladefea.shaftline.transient import simulate

STATION = {"name": "shaft", "inertia_share": 0.6}
DIESEL = {"elastic_coupling": True, "strokes": 4, "cylinders": 6}
CURVE = {"masses": ["motor"], "speed_percent": [0, 85, 100], "torque_percent": [30, 80, 100]}
CLUTCH = {"clutch": [clutch(at="shaft")]}
# It fails, so it keeps its working also where the estimate may not be used.
WEAK_COUPLING = {"coupling": [coupling(at="shaft", max_torque_kNm=1, torque_range_kNm=1)]}
FIXED = {"pitch_control": "fixed"}


def torque(findings, name="shaft"):
    return findings.parts.shaftline.torques[name]


@pytest.mark.parametrize(
    ("propeller", "engine", "Q_emax"),
    [
        ({"drive": "electric"}, {"max_torque_percent": 150}, 600),
        ({"drive": "diesel"}, DIESEL, 400),
        ({"drive": "turbine"} | FIXED, {}, 400),
        ({"drive": "diesel"} | FIXED, DIESEL, 300),
        ({"drive": "diesel"}, DIESEL | {"speed_percent": [0, 100], "torque_percent": [110, 100]}, 440),
    ],
)
def test_simple_estimate_with_table_11(propeller, engine, Q_emax):
    found = torque(assessed({"station": [STATION], "engine": engine} | WEAK_COUPLING, **propeller)[1])
    assert (found.Q_peak_kNm, found.Q_Amax_kNm) == approx((Q_emax + 480, 480))


def test_a_two_stroke_adds_its_vibration_and_a_gear_divides_the_torque():
    station = STATION | {"vibratory_torque_kNm": 50, "speed_ratio": 4}
    engine = {"elastic_coupling": False, "strokes": 2}
    found = torque(assessed({"station": [station], "engine": engine} | WEAK_COUPLING, drive="diesel")[1])
    assert (found.Q_peak_kNm, found.Q_Amax_kNm) == approx((100 + 50 + 120, 170))
    assert found.source.startswith("Eq. 36")


def verdict_of(shaftline, **propeller):
    return check(make_case(case_data(shaftline, **propeller), REFERENCE), only="shaft")


@pytest.mark.parametrize(
    ("hertz", "propeller", "verdict"),
    [
        ([7.9, 12.1], {}, "pass"),  # 118.5 and 181.5 rpm, around 150 +- 30
        ([3, 8.1], {}, "fail"),
        ([11.9], {}, "fail"),
        ([], {}, "not assessed"),
        ([10.6], FIXED | {"drive": "diesel"}, "pass"),  # 159 rpm, above 127.5 + 30
        ([6.6], FIXED | {"drive": "diesel"}, "fail"),
    ],
)
def test_the_simple_estimate_passes_only_clear_of_resonance(hertz, propeller, verdict):
    table = {"station": [STATION], "natural_frequencies_Hz": hertz, "engine": DIESEL | {"max_torque_percent": 100}}
    result = verdict_of(table | CLUTCH, **propeller)
    statuses = {each.id: each.status for each in result.checks}
    assert result.verdict == statuses["shaft.resonance"] == verdict
    assert statuses["shaft.clutch_static.a"] == ("pass" if verdict == "pass" else "not assessed")
    assert any("may not be used" in warning for warning in result.data["warnings"]) == (verdict != "pass")
    assert result.mesh is None


def test_a_part_that_fails_even_the_estimate_still_fails():
    table = {
        "station": [STATION],
        "engine": {"max_torque_percent": 100},
        "clutch": [clutch(at="shaft", static_torque_kNm=9)],
    }
    assert verdict_of(table).verdict == "fail"


def test_simple_estimate_from_a_geared_model():
    table = geared_line() | {"method": "simple", "clutch": [clutch(at="take-off"), clutch(name="b", at="coupling")]}
    table["mass"][3]["absorbed_kW"] = 200 * math.pi  # 10 kNm at 600 rpm
    checks, findings = assessed(table)
    total = 9000 + 2500 + 16 * (40 + 30 + 1200 + 700)
    assert torque(findings).Q_peak_kNm == approx(400 + 800 * (1 - 9000 / total))
    assert torque(findings, "coupling").Q_peak_kNm == approx(110 + 200 * 16 * 1900 / total)
    assert checks["clutch_static.b"].status == "pass"
    assert "branch" in checks["clutch_static.a"].note
    assert any("time domain can give" in warning for warning in findings.warnings)


def test_a_model_without_a_torque_curve_falls_back_on_the_guarded_estimate():
    checks, findings = assessed(two_masses(10, {"masses": ["motor"], "max_torque_percent": 100}) | CLUTCH)
    assert findings.parts.shaftline.method == "simple"
    assert (checks["resonance"].status, checks["resonance"].required) == ("fail", True)


def test_frequencies_that_the_model_lacks_count_and_are_told():
    checks, findings = assessed(two_masses(20) | {"method": "simple", "natural_frequencies_Hz": [10, 20.5]})
    assert checks["resonance"].status == "fail"
    assert sum("Check the model" in warning for warning in findings.warnings) == 1


@pytest.mark.parametrize("baltic", [False, True])
def test_frequency_domain_by_hand(baltic):
    # The motor gives 400 kNm at 150 rpm and 600 kNm at rest. UR I3 Eq. 38 takes the torque at the speed and adds the
    # orders by phase. The Baltic Eq. 6.34 takes Q_emax and adds their amplitudes.
    engine = {"masses": ["motor"], "speed_percent": [0, 100], "torque_percent": [150, 100]}
    table = two_masses(10, engine, magnifier=10, vibratory_torque_kNm=20) | {"method": "frequency-domain"}
    checks, findings = assessed(table | CLUTCH | {"min_rpm": 150}, {"class": "IA"} if baltic else None)
    angle = np.linspace(0, math.tau, 2000)
    spring = 7500 * (math.tau * 10) ** 2 * (1 + 0.1j)
    propeller = 8e5 / (5 * math.pi)

    def response(omega):
        near = -(omega**2) * 1e4 + 1j * omega * propeller
        far = -(omega**2) * 3e4
        return spring * far / (near * far + spring * (near + far))

    first, second = (response(20 * math.pi * i) * np.exp(1j * (i * angle - math.pi / 2)) for i in (1, 2))
    vibration = 0.36 * abs(first) + 0.06 * abs(second) if baltic else (0.36 * first + 0.06 * second).imag
    peak = (600 if baltic else 400) + 20 + 800 * (0.45 * 0.75 + vibration.max())
    curves = findings.parts.shaftline.frequency_domain
    assert curves.Q_peak_kNm["shaft"]["case 1"][-1] == approx(peak, rel=2e-4)
    amplitude = 20 + 800 * (vibration.max() if baltic else np.ptp(vibration) / 2)
    assert torque(findings).Q_Amax_kNm == approx(amplitude, rel=0.01)  # the top lies just under 150 rpm
    assert not checks["resonance"].required


def test_frequency_domain_finds_a_sharp_resonance_and_is_no_lower_than_the_estimate_without_one():
    findings = assessed(two_masses(7.78, magnifier=200) | {"method": "frequency-domain", "min_rpm": 100})[1]
    curves = findings.parts.shaftline.frequency_domain
    assert curves.rpm[np.argmax(curves.Q_peak_kNm["shaft"]["case 1"])] == approx(7.78 * 15, rel=5e-3)
    soft = torque(assessed(two_masses(1, magnifier=5) | {"method": "frequency-domain", "min_rpm": 100})[1])
    assert soft.frequency_domain_kNm < soft.Q_peak_kNm == approx(1000)


def test_frequency_domain_warns_of_a_non_linear_spring():
    findings = assessed(two_masses(20, cubic_MNm_rad3=10) | {"method": "frequency-domain"})[1]
    assert any("non-linear" in warning for warning in findings.warnings)


def test_damping_that_is_absent_is_told():
    findings = assessed(two_masses(20) | {"method": "frequency-domain"})[1]
    assert {each.key: each.value for each in findings.assumptions}["shaftline.spring.magnifier"] == "none"


def points(table, case=1, **propeller):
    starts = operating_points(make_plant(make_line(table, **propeller)))
    return [(start.point, approx(start.rpm), approx(start.torque_Nm / 1e3)) for start in starts if start.case == case]


def test_operating_points():
    assert points(two_masses(30)) == [("MCR", 150, 400)]
    assert points(two_masses(30, CURVE), drive="diesel", **FIXED) == [("MCR", 150, 400), ("bollard", 127.5, 320)]
    strong = two_masses(30, MOTOR | {"max_torque_percent": 140})
    assert points(strong, **FIXED) == [("MCR", 150, 400), ("bollard at full output", 150, 560)]
    assert points(two_masses(11)) == [("MCR", 150, 400), ("105% speed", 157.5, 400)]


def test_starts_above_resonances():
    def named(table, case):
        starts = first_starts(make_plant(make_line(table)))
        return next((start.point, start.rpm, start.torque_Nm / 1e3) for start in starts if start.case == case)

    above = (approx(139.05), approx(400 * 0.927**2))
    assert named(two_masses(9), 1) == ("above mode 1 at blade order", *above)
    assert named(two_masses(18), 3) == ("above mode 1 at twice blade order", *above)
    assert named(two_masses(0.8) | {"min_rpm": 150}, 1)[1] == approx(1.03 * 12)


def test_constant_power_up_to_the_peak_torque():
    plant = make_plant(
        make_line(two_masses(30, MOTOR | {"characteristic": "constant-power", "max_torque_percent": 160}))
    )
    assert [plant.available_Nm(rpm) / 1e3 for rpm in (150, 120, 50)] == approx([400, 500, 640], rel=1e-4)


def test_a_progressive_coupling_resonates_where_its_own_load_puts_it():
    plant = make_plant(make_line(two_masses(5, cubic_MNm_rad3=2000)))
    ((_, rpm),) = plant.resonances(4)
    A = 7500 * (math.tau * 5) ** 2
    twist = max(np.roots([2e9, 0, A, -4e5 * (rpm / 150) ** 2]).real)
    assert rpm == approx(math.sqrt((A + 6e9 * twist**2) / 7500) / math.tau * 15, rel=1e-3)
    assert rpm > 76


def test_a_stiff_line_in_time_gives_the_simple_estimate():
    # Case 2 peaks at 1.0 Q_max. The heavy motor keeps the speed, and with it the propeller's torque.
    table = two_masses(100, magnifier=5)
    table["mass"][1]["inertia_kgm2"] = 1e7
    found = torque(assessed(table)[1])
    assert found.Q_peak_kNm == approx(400 + 800 * 0.999, rel=0.01)
    assert found.Q_Amax_kNm == approx(400, rel=0.02)


@pytest.mark.usefixtures("few_starts")
def test_the_worst_phase_of_the_engine_is_found():
    engine = CURVE | {
        "elastic_coupling": False,
        "strokes": 2,
        "cylinders": 4,
        "harmonic": [{"order": 4, "torque_kNm": 150}],
    }
    table = two_masses(14, engine, magnifier=10)
    line = assessed(table, loads={"Q_max_kNm": 300}, drive="diesel")[1].parts.shaftline
    found = line.torques["shaft"]
    run = line.time_domain.runs[line.time_domain.histories["shaft"].run]
    plant = make_plant(make_line(table, loads={"Q_max_kNm": 300}, drive="diesel"))
    worst = ice_runs(plant, [Start(run.case, run.rpm, 1e3 * run.mean_torque_kNm, "")])
    responses = simulate(plant.model, plant.drive, worst, np.arange(90) * math.tau / 360)
    by_phase = np.max([response.highest_Nm[:, 0] for response in responses], axis=0) / 1e3
    assert by_phase.min() < 0.95 * by_phase.max()
    assert found.Q_peak_kNm == approx(by_phase.max(), rel=5e-3)


def test_harmonics_follow_the_firing_angles_and_the_gear():
    table = geared_line()
    harmonics = [{"order": 1, "torque_kNm": 5, "phase_deg": 90}, {"order": 1.5, "torque_kNm": 2}]
    table["engine"] |= {"masses": ["flywheel", "crank"], "firing_angles_deg": [0, 180], "harmonic": harmonics}
    plant = make_plant(make_line(table))
    first, second = plant.drive.harmonics
    assert (first.order, second.order) == (4, 6)
    assert first.node_torques_Nm[-2:] == approx([2e4j, -2e4j])
    assert second.node_torques_Nm[-2:] == approx([8e3, 8e3j])
    assert engine_phases(plant)[1] * 23 == approx(math.pi)  # two turns of the engine


@pytest.mark.usefixtures("few_starts")
def test_a_stall_a_limiter_and_the_charts_are_reported():
    table = two_masses(6, magnifier=6, twist_limit_deg=4, limiter_stiffness_MNm_rad=40) | {"min_rpm": 140}
    result = verdict_of(table | {"coupling": [coupling(at="shaft")]}, power_kW=3000)
    checks, line = {each.id: each for each in result.checks}, json.loads(json.dumps(result.data))["shaftline"]
    assert (checks["shaft.stall"].status, checks["shaft.stall"].required) == ("fail", False)
    assert checks["shaft.coupling_peak.a"].limit == approx(0.8 * 7.5 * (math.tau * 6) ** 2 * math.radians(4))
    assert {"stalls", "limiter."} <= set(" ".join(result.data["warnings"]).split())
    history = line["time_domain"]["histories"]["shaft"]
    assert max(history["torque_kNm"]) == approx(line["torques"]["shaft"]["Q_peak_kNm"], rel=1e-4)
    assert len({len(history[key]) for key in history if key != "run"}) == 1
    assert len(history["time_s"]) <= 600
    assert line["modes"][0]["frequency_Hz"] == approx(6)
    assert line["campbell"]["resonances"][0] == {
        "mode": 1,
        "order": "blade",
        "rpm": approx(90),
        "frequency_Hz": approx(6),
    }


@pytest.mark.usefixtures("few_starts")
def test_a_given_vibration_rides_on_the_time_domain():
    plain, shaken = (torque(assessed(two_masses(30, **more))[1]) for more in ({}, {"vibratory_torque_kNm": 25}))
    assert [getattr(shaken, key) - getattr(plain, key) for key in ("Q_peak_kNm", "Q_Amax_kNm")] == approx([25, 25])


@pytest.mark.usefixtures("few_starts")
def test_seven_blades_run_on_given_impact_angles():
    findings = assessed(two_masses(40, magnifier=5) | {"impact_angles_deg": [51, 135, 26, 26]}, blades=7)[1]
    assert torque(findings).source.startswith("time domain, case 2")
    assert findings.parts.shaftline.frequency_domain is None


@pytest.mark.parametrize("method", ["simple", "frequency-domain"])
def test_more_ice_torque_never_lowers_the_response(method):
    table = geared_line() | {"method": method, "min_rpm": 140}
    less, more = (assessed(table, loads={"Q_max_kNm": Q})[1].parts.shaftline.torques for Q in (500, 520))
    assert all(more[name].Q_peak_kNm > less[name].Q_peak_kNm for name in less)
    assert all(more[name].Q_Amax_kNm > less[name].Q_Amax_kNm for name in less)


def test_the_failure_load_by_fe_reaches_the_shaft():
    data = case_data({}, {"rules": "dnv-cg-0041", "failure_load": "fe"}, position="pulling")
    result = check(make_case(data, REFERENCE), only="shaft", refine=0.5)
    assert result.mesh is not None
    assert 0.5 < result.data["shaftline"]["F_ex_kN"] / result.data["loads"]["F_ex_kN"] < 0.99
    assert any("pulling" in warning for warning in result.data["warnings"])
