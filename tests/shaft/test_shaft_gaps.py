"""Verdicts that must not hang on the speeds that were run, on a steady vibration left out, or on a wrong place."""

import math

import numpy as np
import pytest
from cases import REFERENCE
from pytest import approx
from scipy.integrate import solve_ivp
from shaft_cases import (
    GIVEN,
    MOTOR,
    assessed,
    case_data,
    clutch,
    coupling,
    fit,
    flange,
    gear,
    geared_line,
    make_line,
    section,
    two_masses,
)

from bladefea.assess.run import check
from bladefea.assess.shaft.plant import make_plant
from bladefea.assess.shaft.starts import Start
from bladefea.assess.shaft.time_domain import ice_runs, time_domain
from bladefea.case.read import make_case
from bladefea.errors import InputError
from bladefea.shaftline.transient import simulate

BALTIC = {"class": "IA"}
DIESEL = {"elastic_coupling": True, "strokes": 4, "cylinders": 6}
TWO_STROKE = {"elastic_coupling": False, "strokes": 2}
ESTIMATE = {"station": [{"name": "s", "inertia_share": 0.5}], "engine": {"max_torque_percent": 100}}


def verdict(table, ice=None, **propeller):
    return check(make_case(case_data(table, ice, **propeller), REFERENCE), only="shaft").verdict


@pytest.fixture(scope="module")
def searched():
    """A line with a blade order resonance at 75 rpm, which is run at 135 rpm or more."""
    plant = make_plant(make_line(two_masses(5, MOTOR | DIESEL, magnifier=12) | {"min_rpm": 135}, drive="diesel"))
    return plant, *time_domain(plant)[:2]


def test_no_start_is_worse_than_the_one_found(searched):
    plant, found, _ = searched
    starts = [Start(case, rpm, plant.bollard_Nm(rpm), "") for rpm in np.arange(50, 150.1, 1) for case in (1, 2, 4)]
    responses = simulate(plant.model, plant.drive, ice_runs(plant, starts))
    peaks = [response.highest_Nm.max() for response in responses]
    assert found.peak_Nm[0] == approx(max(peaks), rel=5e-3)
    assert found.amplitude_Nm[0] == approx(max((r.highest_Nm - r.lowest_Nm).max() / 2 for r in responses), rel=5e-3)
    assert 1.1 * 75 < starts[np.argmax(peaks)].rpm < 135


def test_the_worst_start_against_an_independent_integration(searched):
    plant, found, response = searched
    run = response.runs[response.histories["shaft"].run]
    (ice,) = ice_runs(plant, [Start(run.case, run.rpm, 1e3 * run.mean_torque_kNm, "")])
    K = 7500 * (math.tau * 5) ** 2
    C = K / (12 * ice.order * ice.speed_rad_s)
    gain = 4e5 / (0.05 * 5 * math.pi)

    def shaft(y):
        return K * y[1] + C * (y[3] - y[2])

    def rates(_, y):
        angle, _, propeller, engine, filtered, integral = y
        proportional = gain * (ice.speed_rad_s - filtered)
        load = ice.torque_Nm * (propeller / ice.speed_rad_s) ** 2 + np.interp(angle, ice.angles_rad, ice.ice_Nm)
        drive = np.clip(integral + proportional, 0, 4e5)
        lag = (0.25 * propeller + 0.75 * engine - filtered) / 0.1
        return propeller, engine - propeller, (shaft(y) - load) / 1e4, (drive - shaft(y)) / 3e4, lag, proportional / 2

    start = [0, ice.torque_Nm / K, *[ice.speed_rad_s] * 3, ice.torque_Nm]
    solved = solve_ivp(rates, (0, 3), start, max_step=3e-3)
    assert found.peak_Nm[0] == approx(shaft(solved.y).max(), rel=5e-3)


def test_neither_the_cylinders_nor_min_rpm_change_the_worst_start(searched):
    _, found, _ = searched
    table = two_masses(5, MOTOR | DIESEL | {"cylinders": 7}, magnifier=12)
    other = time_domain(make_plant(make_line(table, drive="diesel")))[0]
    assert [*other.peak_Nm, *other.amplitude_Nm] == approx([*found.peak_Nm, *found.amplitude_Nm], rel=1e-9)


def test_the_frequency_domain_covers_a_resonance_in_the_band_below_min_rpm():
    table = two_masses(8.15, magnifier=180) | {"method": "frequency-domain", "clutch": [clutch(at="shaft")]}
    (checks, narrow), (_, wide) = (assessed(table | {"min_rpm": rpm}) for rpm in (150, 100))
    found = narrow.parts.shaftline.torques["shaft"]
    assert found.Q_peak_kNm == approx(wide.parts.shaftline.torques["shaft"].Q_peak_kNm, rel=2e-4)
    assert float(found.source.split()[-2]) == approx(8.15 * 60 / 4, rel=5e-3)
    assert checks["clutch_static.a"].status == "fail"


@pytest.mark.parametrize(
    ("ice", "hertz", "min_rpm", "expected"),
    [
        (None, 6.9, None, "pass"),  # 103.5 rpm is clear of 150 +- 30, which is all that UR I3 asks
        (BALTIC, 6.9, None, "fail"),
        (BALTIC, 6.9, 110, "pass"),
        (BALTIC, 8.1, 150, "fail"),
        (BALTIC, 11.9, None, "fail"),
        (BALTIC, 12.1, None, "pass"),
    ],
)
def test_the_baltic_rules_forbid_the_estimate_with_a_resonance_at_any_running_speed(ice, hertz, min_rpm, expected):
    table = ESTIMATE | {"natural_frequencies_Hz": [hertz, 40], "clutch": [clutch(at="s")]}
    assert verdict(table | ({"min_rpm": min_rpm} if min_rpm else {}), ice) == expected


def test_the_baltic_safety_factors_and_the_combined_blade_failure():
    checks, _ = assessed({"station": [GIVEN], "section": [section()], "coupling": [coupling()]}, BALTIC)
    # On 400 mm, 2000 kN give 509.296 MPa at an arm of 1.6 m and 15.915 MPa axially. 1000 kNm give 79.577 MPa.
    combined = checks["blade_failure_stress.a"]
    assert (combined.value, combined.limit) == approx((math.hypot(525.211, 3**0.5 * 79.577), 500), rel=1e-5)
    assert "6.6.4.1" in combined.clause
    assert (checks["peak_stress.a"].limit, checks["coupling_peak.a"].limit) == approx((500 / 1.3, 2000 / 1.3))
    factors = [step for step in checks["fatigue.a"].steps + checks["torsion.a"].steps if step.symbol.startswith("S_")]
    assert {step.clause for step in factors if not step.formula} == {"FSICR 2021 6.6.4"}


def vibrating(steady_kNm, **changes):
    """On 400 mm, a kNm gives 0.079577 MPa. The curve allows 30 MPa, or 377 kNm, for 1e9 cycles."""
    station = {"name": "s", "inertia_share": 0.5, "vibratory_torque_kNm": steady_kNm}
    shaft = section(at="s", kind="intermediate", sn_points_MPa=[200, 40, 30], size_factor=None, mean_stress_factor=None)
    table = {"station": [station], "engine": TWO_STROKE, "natural_frequencies_Hz": [30], "fatigue_blocks": 10}
    return assessed(table | {"section": [shaft]} | changes, drive="diesel")


def test_a_steady_vibration_above_the_curve_fails():
    assert [vibrating(kNm)[0]["fatigue.a"].status for kNm in (200, 380)] == ["pass", "fail"]


def test_the_ice_stands_on_top_of_the_steady_vibration():
    def damage(MPa):
        m = math.log(300) / math.log(5) if MPa > 40 else math.log(1000 / 3) / math.log(4 / 3)
        return (MPa / 40) ** m / 3e6

    checks, findings = vibrating(300, gear=[gear(at="s")], coupling=[coupling(at="s")])
    cycles = np.diff([0, *(10 ** (0.8 * i) for i in range(1, 11))])
    ice = sum(n * damage(0.0795775 * (300 + 400 * (1 - i / 10))) for i, n in enumerate(cycles))
    line = findings.parts.shaftline
    assert line.fatigue["a"].miner_blocks == approx(ice + 1e9 * damage(0.0795775 * 300), rel=1e-4)
    assert line.gears["a"].amplitude_kNm[-1] == approx(300 + 400 / 20)
    assert checks["coupling_range.a"].value == approx(1.5 * 2 * (300 + 400 * (1 - math.log10(5e4) / 8)))


def test_a_direct_diesel_needs_its_steady_vibration_for_a_pass():
    table = {"engine": TWO_STROKE, "section": [section(kind="intermediate")]}
    assert verdict(table | {"station": [GIVEN]}, drive="diesel") == "not assessed"
    assert verdict(table | {"station": [GIVEN | {"vibratory_torque_kNm": 50}]}, drive="diesel") == "pass"


def with_harmonic(**changes):
    """Order 6 meets the mode of 6 Hz at 60 rpm."""
    harmonic = {"order": 6, "torque_kNm": 100} | changes
    return two_masses(6, MOTOR | TWO_STROKE | {"cylinders": 6, "harmonic": [harmonic]}, magnifier=20)


def steady_by_hand(rpm):
    omega = 6 * rpm * math.pi / 30
    spring = 7500 * (math.tau * 6) ** 2 * (1 + 0.05j)
    near = -(omega**2) * 1e4 + 2j * omega * 4e5 * (rpm / 150) ** 2 / (rpm * math.pi / 30)
    far = -(omega**2) * 3e4
    return 100 * abs(spring * near / (near * far + spring * (near + far)))


@pytest.mark.parametrize(
    ("harmonic", "keys", "rpm", "share"),
    [
        ({}, {}, 60, 1),
        ({"speed_percent": [0, 100], "torque_percent": [0, 100]}, {}, 60, 0.4),
        ({}, {"barred_rpm": [[50, 66]]}, 66, 1),
        ({}, {"min_rpm": 90}, 90, 1),
    ],
)
def test_the_steady_vibration_is_the_largest_at_any_running_speed(harmonic, keys, rpm, share):
    findings = assessed(with_harmonic(**harmonic) | keys | {"method": "frequency-domain"}, drive="diesel")[1]
    assert findings.parts.shaftline.torques["shaft"].Q_vib_kNm == approx(share * steady_by_hand(rpm), rel=2e-3)


def test_a_harmonic_follows_its_curve_in_time():
    table = with_harmonic(speed_percent=[0, 100], torque_percent=[0, 100])
    # The formula has no governor, so this one is too weak to answer the vibration.
    table["engine"]["governor_band_percent"] = 100
    plant = make_plant(make_line(table, loads={"Q_max_kNm": 0}, drive="diesel"))
    (response,) = simulate(plant.model, plant.drive, ice_runs(plant, [Start(1, 75, plant.bollard_Nm(75), "")]))
    assert (response.highest_Nm - response.lowest_Nm).item() / 2e3 == approx(0.5 * steady_by_hand(75), rel=0.01)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (with_harmonic(speed_percent=[0, 100]), "Add torque_percent"),
        (with_harmonic(speed_percent=[0, 1], torque_percent=[50, 100]), "must rise, and reach 100"),
        (with_harmonic() | {"barred_rpm": [[66, 50]]}, "lower speed first"),
        ({"station": [GIVEN | {"vibratory_torque_kNm": 500}]}, "has to include it"),
    ],
)
def test_bad_vibration_input(table, words):
    with pytest.raises(InputError, match=words):
        assessed(table, drive="diesel")


RATED = {"root_safety": 2, "pitting_safety": 2, "scuffing_safety": 2}
WHEEL = {"kind": "gear-wheel", "hub_yield_MPa": 400, "permissible_hub_stress_MPa": None}


@pytest.mark.parametrize(
    ("parts", "name", "words"),
    [
        (lambda at: {"fit": [fit(at=at)]}, "fit_pressure.a", "4 times the propeller's speed"),
        (lambda at: {"section": [section(at=at)]}, "torsion.a", "4 times"),
        (lambda at: {"section": [section(at=at, kind="intermediate", distance_m=0)]}, "torsion.a", "4 times"),
        (lambda at: {"section": [section(at=at, kind="intermediate")], "flange": [flange()]}, "flange_pins.a", "4 t"),
        (lambda at: {"fit": [fit(at=at, **WHEEL)]}, "fit_pressure.a", "not the shaft of a wheel"),
        (lambda at: {"gear": [gear(at=at, **RATED)]}, "gear_root.a", "not the shaft of a wheel"),
    ],
)
def test_a_part_on_the_wrong_side_of_the_gear_is_not_assessed(parts, name, words):
    right, wrong = (assessed(geared_line() | {"method": "simple"} | parts(at))[0][name] for at in ("shaft", "coupling"))
    assert (right.status, wrong.status, wrong.required) == ("pass", "not assessed", True)
    assert words in wrong.note


@pytest.mark.parametrize(("at", "words"), [("take-off", "lies in a branch"), ("crankshaft", "lies beyond")])
def test_a_wrong_place_in_a_model_that_is_reduced_to_one_speed(at, words):
    table = geared_line() | {"method": "frequency-domain", "fit": [fit(at=at, pressure_MPa=100)]}
    table["gear_mesh"][0]["ratio"] = 1
    table["section"] = [section(at="take-off", kind="intermediate")]
    checks, findings = assessed(table)
    assert words in checks["fit_pressure.a"].note
    assert any("a branch that does not drive" in warning for warning in findings.warnings)


def test_a_propeller_cone_at_a_fast_station_gives_no_verdict():
    assert verdict({"station": [GIVEN | {"speed_ratio": 4}], "fit": [fit()]}) == "not assessed"
