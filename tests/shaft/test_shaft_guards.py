"""Inputs that must not lead to a pass: each is refused, counted or reported."""

import pytest
from pytest import approx
from shaft_cases import GIVEN, MOTOR, ROLLING, assessed, bearing, flange, geared_line, section, spline, two_masses

from bladefea.errors import InputError

STATION = {"station": [{"name": "s", "inertia_share": 0.5}]}
FIXED_DIESEL = {"drive": "diesel", "pitch_control": "fixed"}
CURVE = {"speed_percent": [0, 85, 100], "torque_percent": [30, 80, 100]}


def given(**parts):
    return {"station": [GIVEN]} | {key: [part] for key, part in parts.items()}


def with_engine(**keys):
    return STATION | {"engine": {"elastic_coupling": True} | keys}


def with_mesh(**keys):
    table = geared_line()
    table["gear_mesh"][0] |= keys
    return table


def assumed(findings):
    return {assumption.key: assumption.value for assumption in findings.assumptions}


@pytest.mark.parametrize(
    ("table", "propeller", "words"),
    [
        (with_engine(max_torque_percent=40), {}, "gives 100%"),
        (with_engine(max_torque_percent=90), {"drive": "diesel"}, "gives 100%"),
        (with_engine(max_torque_percent=110, speed_percent=[0, 100], torque_percent=[150, 100]), {}, "gives 150%"),
        (with_engine(max_torque_percent=75, **CURVE), FIXED_DIESEL, "gives 80%"),  # at 85% speed, by Table 8
        (two_masses(30) | {"impact_angles_deg": [10, 10, 10, 10]}, {}, r"prescribes \[90, 135, 45, 45\]"),
        (with_mesh(ratio=0.25), {}, "0.25 times the propeller's speed"),
        (with_mesh(pinion="wheel", wheel="pinion"), {}, "0.25 times the propeller's speed"),
        (given(section=section(), flange=flange(kind="intermediate", carries_thrust=False)), {}, "loads the bolts"),
        (given(bearing=bearing(kind="other", capacity_kN=None, ice_load_factor=2, **ROLLING)), {}, "ice_load_factor"),
    ],
)
def test_contradictions_are_refused(table, propeller, words):
    with pytest.raises(InputError, match=words):
        assessed(table, **propeller)


@pytest.mark.parametrize(
    ("keys", "Q_emax"),
    [({}, 300), ({"characteristic": "constant-torque"}, 400), (CURVE | {"max_torque_percent": 80}, 320)],
)
def test_table_11_serves_only_where_the_torque_is_not_known(keys, Q_emax):
    findings = assessed(with_engine(**keys), **FIXED_DIESEL)[1]
    assert findings.parts.shaftline.torques["s"].Q_peak_kNm == approx(Q_emax + 0.5 * 800)


@pytest.mark.usefixtures("few_starts")
def test_a_default_peak_torque_is_reported_in_the_time_domain():
    engine = {"masses": ["motor"], "characteristic": "constant-power"}
    assert assumed(assessed(two_masses(30, engine), drive="turbine")[1])["shaftline.engine.max_torque_percent"] == 100


def test_min_rpm_does_not_hide_the_start_above_a_resonance():
    checks, findings = assessed(two_masses(3, magnifier=50) | {"min_rpm": 150}, loads={"Q_max_kNm": 520})
    runs = findings.parts.shaftline.time_domain.runs
    low = [run for run in runs if run.rpm == approx(1.03 * 3 * 60 / 4)]
    assert [run.case for run in low] == [1, 2, 3, 4]
    assert any(run.stalled for run in runs if run.rpm < 150)
    assert checks["stall"].status == "pass"
    assert checks["stall"].note.endswith("0 of 4 runs stall, from 150 rpm up")


@pytest.mark.usefixtures("few_starts")
def test_a_given_vibration_counts_beside_weaker_harmonics():
    engine = MOTOR | {"harmonic": [{"order": 1, "torque_kNm": 4}]}
    plain, shaken = (
        assessed(two_masses(30, engine, **more))[1].parts.shaftline.torques["shaft"]
        for more in ({}, {"vibratory_torque_kNm": 100})
    )
    # At 2.5 Hz, the propeller's impedance is |50.9 + 157.1i| of the line's |50.9 + 628.3i| kNms. It takes that share
    # of the 4 kNm, magnified by 1 / (1 - (2.5 / 30)^2), which makes 1.055 kNm.
    for key in ("Q_peak_kNm", "Q_Amax_kNm"):
        assert getattr(shaken, key) - getattr(plain, key) == approx(100 - 1.055, abs=0.02)


def test_a_shaft_under_its_rule_diameter_fails():
    check = assessed(given(section=section(rule_diameter_mm=420)))[0]["rule_diameter.a"]
    assert (check.status, check.required, check.utilisation) == ("fail", True, approx(1.05))


def test_a_notch_in_torsion_does_not_lessen_the_bending():
    # On 400 mm, 400 kNm give 31.831 MPa of shear, and 0.4 x 4 m x 700 kN give 178.254 MPa of bending.
    checks, _ = assessed(given(section=section(torsion_notch_factor=2, bending_notch_factor=1)))
    assert checks["fatigue.a"].value == approx((31.831**2 + 178.254**2 / 3) ** 0.5, rel=1e-5)


@pytest.mark.parametrize(("ratio", "warned"), [(1, True), (4, False)])
def test_a_given_peak_under_the_nominal_torque_is_doubted(ratio, warned):
    station = {"name": "s", "peak_torque_kNm": 250, "torque_amplitude_kNm": 150, "speed_ratio": ratio}
    assert any("400 kNm" in warning for warning in assessed({"station": [station]})[1].warnings) == warned


def test_what_the_checks_take_for_granted_is_listed():
    rolling = bearing(kind="other", capacity_kN=None, **ROLLING)
    findings = assessed(given(section=section(), flange=flange(), spline=spline(), bearing=rolling))[1]
    keys = ("section[a].rule_diameter_mm", "spline[a]", "bearing[a].equivalent_load_kN")
    assert {f"shaftline.{key}" for key in keys} <= assumed(findings).keys()
