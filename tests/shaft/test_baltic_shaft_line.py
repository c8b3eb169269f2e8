"""Where the Baltic rules ask other things of a shaft line than UR I3. The values are worked out by hand."""

import math

import pytest
from cases import REFERENCE
from pytest import approx
from shaft_cases import GIVEN, MOTOR, assessed, bearing, case_data, clutch, fit, flange, gear, section, two_masses

import bladefea

BALTIC = {"class": "IA"}
BY_GUIDELINE = BALTIC | {"rules": "dnv-cg-0041"}
ESTIMATE = {"station": [{"name": "s", "inertia_share": 0.5}], "engine": {"max_torque_percent": 100}}


@pytest.mark.parametrize(
    ("bollard_rpm", "resonant_rpm", "status"),
    [(130, 103, "pass"), (130, 105, "fail"), (130, 155, "fail"), (130, 157, "pass"), (160, 191, "fail")],
)
def test_the_band_is_a_fifth_of_the_bollard_speed(bollard_rpm, resonant_rpm, status):
    """6.5.3.3, at a nominal speed of 150 rpm. UR I3 takes a fifth of that."""
    table = ESTIMATE | {"min_rpm": 120, "natural_frequencies_Hz": [resonant_rpm * 4 / 60]}
    assert assessed(table, BALTIC, bollard_rpm=bollard_rpm)[0]["resonance"].status == status


def test_equation_6_34_takes_the_ice_torque_of_each_speed():
    """The line is so stiff that both orders pass it statically, by I_e / I_t = 0.75. Case 2 of Table 6-12."""
    table = two_masses(500, MOTOR, magnifier=10) | {"method": "frequency-domain"}
    curves = assessed(table, BALTIC, bollard_rpm=120)[1].parts.shaftline.frequency_domain
    at_150_rpm = 400 + 0.75 * 800 * (0.9375 * (150 / 120) ** 0.17 + 0.0625)
    assert curves.Q_peak_kNm["shaft"]["case 2"][-1] == approx(at_150_rpm, rel=1e-3)


def test_the_guideline_leaves_a_baltic_class_its_design_torque_and_its_factors_on_yield():
    table = ESTIMATE | {"natural_frequencies_Hz": [6.9], "bearing": [bearing(capacity_kN=2000)]}
    checks, _ = assessed(table | {"section": [section(at="s")]}, BY_GUIDELINE)
    # 103.5 rpm is a running speed (6.5.3.3), and T_r = 600 + 2.2 x 550 has a factor of 1.3 (6.6.4).
    assert checks["resonance"].status == "fail"
    assert (checks["thrust.a"].status, checks["thrust.a"].value) == ("fail", approx(1.3 * 1810))
    assert checks["fatigue.a"].clause == "CG-0041 Sec.5 [3]"


def test_the_design_thrust_loads_the_shaft():
    # On 400 mm: 1120 kNm give 178.254 MPa, T_r = 1810 kN gives 14.404 MPa, and 1000 kNm give 79.577 MPa in shear.
    check = assessed({"station": [GIVEN], "section": [section()]}, BALTIC)[0]["peak_stress.a"]
    assert check.value == approx(math.hypot(178.254 + 14.404, 3**0.5 * 79.577), rel=1e-5)
    # With a bore of 200 mm, the area is 3/4 and the section modulus 15/16 of that.
    check = assessed({"station": [GIVEN], "section": [section(bore_mm=200)]}, BALTIC)[0]["peak_stress.a"]
    assert check.value == approx(math.hypot(178.254 + 14.404 * 1.25, 3**0.5 * 79.577) * 16 / 15, rel=1e-5)


@pytest.mark.parametrize(("share", "pull_kN"), [(0, 2710), (0.1, 2710 + 112 * 0.4 / (0.8**2 / 8))])
def test_flange_bolts_that_take_the_blade_failure_load_can_yield_under_the_design_thrust(share, pull_kN):
    """T_r = 1500 + 2.2 x 550. A tenth of the blade's 1120 kNm is too little to press the flange's edge down.

    So the bolts share it about the centre, where a ring of z has the sum z PCD^2 / 8 and the farthest is PCD / 2 away.
    """
    shaft = section(kind="intermediate", bending_share=share)
    joint = flange(kind="intermediate", bolt_diameter_mm=36 if share else 31)
    checks, _ = assessed({"station": [GIVEN], "section": [shaft], "flange": [joint]}, BALTIC, {"T_bollard_kN": 1500})
    in_ice = checks["flange_bolts_ice.a"]
    area_mm2 = 10 * math.pi / 4 * joint["bolt_diameter_mm"] ** 2
    assert (in_ice.value, in_ice.limit) == approx((1.6 * 1000 * pull_kN / area_mm2, 600 / 1.3))
    assert (checks["flange_bolts.a"].status, in_ice.status) == ("pass", "fail")


def test_a_stern_tube_bearing_has_a_factor_on_the_largest_ice_load():
    # Each kN on a blade gives the aft bearing 1.25 x 1.6 / 5 = 0.4 kN.
    table = {"bearing_spans_m": [5, 5], "bearing": [bearing(kind="aft", static_load_kN=200, capacity_kN=600)]}
    checks, _ = assessed(table, BALTIC, {"F_ex_kN": 900})
    assert checks["bearing_failure.a"].status == "pass"
    assert (checks["bearing_ice.a"].status, checks["bearing_ice.a"].value) == ("fail", approx(1.3 * (280 + 200)))
    assert "bearing_ice.a" not in assessed(table)[0]


def test_a_key_is_not_forbidden_but_has_to_be_shown():
    check = assessed({"keyed_connections": ["propeller"]}, BALTIC)[0]["keys"]
    assert (check.status, check.demanded, check.clause) == ("not assessed", True, "FSICR 2021 6.6.3, 6.6.4")


def test_each_part_that_the_rules_name_stands_beside_the_verdict():
    data = case_data({"station": [GIVEN], "clutch": [clutch()]}, BALTIC, thrust_kN=None, pitch_control="fixed")
    result = bladefea.check(bladefea.make_case(data, REFERENCE), only="shaft")
    demanded = {check.id for check in result.checks if check.demanded and check.group in ("hub", "shaft")}
    parts = ["propeller_fitting", "propeller_shaft", "aft_bearing", "thrust_bearing", "seals"]
    assert demanded == {"hub.body", *(f"shaft.{name}" for name in [*parts, "design_thrust", "connection_fatigue"])}


def test_what_6_6_3_asks_of_a_fit_and_a_mechanism_beyond_their_checks_stands_beside_the_verdict():
    pins = {"dowel_pins": {"count": 2, "diameter_mm": 80, "pitch_circle_mm": 520, "yield_MPa": 650}}

    def demanded(pitch_control):
        data = case_data({"station": [GIVEN], "fit": [fit(kind="propeller")]}, BALTIC, pitch_control=pitch_control)
        result = bladefea.check(bladefea.make_case(data | {"hub": pins}, REFERENCE), only=["hub", "shaft"])
        return {check.id for check in result.checks if check.demanded}

    fixed = demanded("fixed")
    assert {"shaft.fit_blade_loads", "hub.blade_bolts", "hub.bolt_fatigue"} <= fixed
    assert "hub.mechanism_fatigue" in demanded("controllable") - fixed


def test_the_ice_thrust_counts_in_a_shafts_fatigue():
    # On 400 mm: 400 kNm give 31.831 MPa in shear, 1120 kNm give 178.254 MPa, and 2.2 x 550 kN give 9.629 MPa.
    def amplitude(ice, speed_ratio=1, **changes):
        table = {"station": [GIVEN | {"speed_ratio": speed_ratio}], "section": [section(**changes)]}
        return assessed(table, ice)[1].parts.shaftline.fatigue["a"].amplitude_MPa

    assert amplitude(BALTIC) == approx(math.hypot(31.831, (178.254 + 9.629) / 3**0.5), rel=1e-5)
    assert amplitude(None) == approx(math.hypot(31.831, 178.254 / 3**0.5), rel=1e-5)
    assert amplitude(BALTIC, 4, kind="intermediate") == approx(31.831, rel=1e-5)


PINS = {
    "friction": "one-third",
    "dowel_pins": {"count": 2, "diameter_mm": 80, "pitch_circle_mm": 520, "yield_MPa": 650},
}


def approvals(ice, sections=(), **tables):
    data = case_data({"station": [GIVEN], "section": list(sections)}, ice) | tables
    result = bladefea.check(bladefea.make_case(data, REFERENCE), only="shaft")
    return {entry.key: entry for entry in result.needs_approval}


def test_what_the_guideline_puts_in_place_of_the_baltic_text_needs_approval_where_it_is_used():
    def named(*args, **tables):
        clause = approvals(*args, **tables)["ice.rules"].clause
        return [text for text in ("Eq. 6.43", "Eq. 6.36", "1.25, not 1.5") if text in clause]

    assert named(BY_GUIDELINE) == ["Eq. 6.43"]
    assert named(BY_GUIDELINE, [section()], hub=PINS) == ["Eq. 6.43", "Eq. 6.36", "1.25, not 1.5"]
    assert named(BY_GUIDELINE | {"failure_torque_kNm": 900}, hub=PINS) == ["Eq. 6.43"]
    for ice in (BALTIC, {"rules": "dnv-cg-0041"}):
        assert "ice.rules" not in approvals(ice, [section()], hub=PINS)


def test_an_own_failure_torque_is_held_against_equation_6_36_under_the_guideline_too():
    own, guideline = (approvals(ice | {"failure_torque_kNm": 50}) for ice in (BALTIC, BY_GUIDELINE))
    assert guideline["ice.failure_torque_kNm"] == own["ice.failure_torque_kNm"]


def test_a_part_that_lacks_its_data_stands_beside_the_verdict():
    joint = flange(**dict.fromkeys(["pins", "pin_diameter_mm", "pin_yield_MPa", "pin_circle_mm", "fitted_diameter_mm"]))
    table = {"station": [GIVEN], "section": [section()], "flange": [joint], "gear": [gear()]}
    data = case_data(table, BALTIC, pitch_control="controllable") | {"hub": PINS}
    result = bladefea.check(bladefea.make_case(data, REFERENCE), only=["hub", "shaft"])
    demanded = {check.id for check in result.checks if check.demanded}
    assert {"shaft.flange_pins.a", "shaft.gear_root.a", "hub.retaining_wall", "hub.cylinder", "hub.rod"} <= demanded
