"""The parts of the shaft line against values from the printed formulas, for Q_peak 1000 kNm and F_ex 2000 kN."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from shaft_cases import GIVEN, LOADS, ROLLING, assessed, bearing, clutch, coupling, fit, flange, gear, section, spline

BALTIC, DNV = {"class": "IA"}, {"rules": "dnv-cg-0041"}


def parts(ice=None, loads=None, station=GIVEN, **tables):
    listed = {key: [value] if isinstance(value, dict) else value for key, value in tables.items()}
    return assessed({"station": [station], "bearing_spans_m": [5, 4]} | listed, ice, loads)


def near(value):
    return approx(value, rel=2e-5)


def test_propeller_shaft_under_blade_failure():
    checks, findings = parts(section=section())
    assert checks["bending.a"].limit == near(403.175)  # 160 x 16^(1/3)
    assert checks["bending.a"].status == "fail"
    entry = findings.parts.pyramid["shaft.bending.a"]
    assert dict(entry) == {"part": "Shaft: a", "yield_load_kN": near(1953.125), "F_ex_kN": 2000}  # 2.5^3 x 500 / 4


def test_hollow_shaft():
    # With a bore of half the diameter, 1 - d_i^4 / d^4 is 15/16.
    checks, findings = parts(section=section(diameter_mm=411.942, bore_mm=205.971))
    assert checks["bending.a"].limit == near(411.942)
    assert findings.parts.pyramid["shaft.bending.a"].yield_load_kN == near(2000)
    assert parts(section=section(bore_mm=154.729))[0]["torsion.a"].limit == near(309.458)


@pytest.mark.parametrize(
    ("place", "share"),
    [({"distance_m": x}, share) for x, share in ((-1, 1), (2.5, 0.625), (5, 0.25), (7, 0.125))]
    + [({"bending_share": 0.5}, 0.5)],
)
def test_moment_falls_toward_the_third_bearing(place, share):
    checks, findings = parts(section=section(**place))
    assert checks["bending.a"].limit == near(403.175 * share ** (1 / 3))
    assert findings.parts.pyramid["shaft.bending.a"].yield_load_kN == near(1953.125 / share)
    assert ("aft_section" in checks) == (share < 1)


@pytest.mark.parametrize("changes", [{"distance_m": 9.5}, {"kind": "intermediate"}])
def test_no_bending_beyond_the_third_bearing(changes):
    checks, findings = parts(section=section(**changes))
    assert not {"bending.a", "peak_stress.a"} & checks.keys()
    assert findings.parts.pyramid is None


@pytest.mark.parametrize(
    ("ice", "alpha", "diameter", "equation"),
    [
        (None, 1, 302.872, 66),
        (None, 1.4, 302.872, 66),
        (None, 2, 333.354, 67),
        (BALTIC, 1, 288.764, 66),
        (BALTIC, 2, 363.820, 67),
    ],
)
def test_diameter_for_peak_torque(ice, alpha, diameter, equation):
    check = parts(ice, section=section(kind="intermediate", torsion_notch_factor=alpha))[0]["torsion.a"]
    assert check.limit == near(diameter)
    assert check.clause.endswith(f"Eq. {equation}")


def test_gear_shaft_combines_bending_by_von_mises():
    checks, findings = parts(section=section(kind="gear", bending_moment_kNm=750))
    assert checks["torsion.a"].limit == near(332.480)  # 210 x (1322.876 x 1.5 / 500)^(1/3)
    assert findings.parts.shaftline.fatigue["a"].bending_amplitude_MPa == near(119.366)
    notched = section(kind="gear", bending_moment_kNm=750, torsion_notch_factor=2, bending_notch_factor=2)
    assert parts(section=notched)[0]["torsion.a"].limit == near(365.942)


def test_blade_bending_enters_fatigue_and_its_cut_off():
    notched = section(torsion_notch_factor=1.5, bending_notch_factor=2, notch_sensitivity=0.8)
    checks, _ = parts(section=notched)
    # 700 kN x 1.6 m gives 178.254 MPa, the amplitude 31.831 MPa and the peak 79.577 MPa; K_f is 1.8 and 1.4.
    assert checks["fatigue.a"].value == near(math.sqrt(31.831**2 + (178.254 * 1.8 / 1.4) ** 2 / 3))
    assert checks["peak_stress.a"].value == near(math.sqrt((2 * 178.254) ** 2 + 3 * (1.5 * 79.577) ** 2))
    forward = parts(loads={"F_f_kN": 1400}, section=section())[1].parts.shaftline.fatigue["a"]
    assert forward.bending_amplitude_MPa == near(356.507)


def damage_of_a_cycle(stress, low, knee, high):
    """CG-0041 Sec.5 [3.2], in its own terms."""
    m = 2.47712 / math.log10(low / knee) if stress > knee else 2.52288 / math.log10(knee / high)
    return stress**m / (3e6 * knee**m)


def ten_blocks(peak, points):
    exceeded = [0, *(10 ** (0.8 * i) for i in range(1, 11))]
    return sum((exceeded[i + 1] - exceeded[i]) * damage_of_a_cycle(peak * (1 - i / 10), *points) for i in range(10))


# 490 / sqrt(3) = 282.902 at 1e4 cycles, and 295 / sqrt(3) x 0.8 x 0.75 = 102.191 at 3e6.
BY_CYCLES, FLAT, GUIDELINE = (226.321, 63.869, 56.773), (188.601, 68.127, 60.558), (226.321, 68.127, 60.558)


@pytest.mark.parametrize(("ice", "curves"), [(None, [BY_CYCLES, FLAT]), (BALTIC, [FLAT]), (DNV, [GUIDELINE])])
def test_allowable_amplitude_makes_the_worst_miner_sum_one(ice, curves):
    check = parts(ice, section=section(kind="intermediate"), fatigue_blocks=10)[0]["fatigue.a"]
    # The Baltic rules add the 9.629 MPa of 2.2 x 550 kN, by von Mises.
    assert check.value == near(32.313 if ice == BALTIC else 31.831)
    assert max(ten_blocks(check.limit, points) for points in curves) == approx(1, rel=1e-3)


def test_yield_can_set_the_low_cycle_point_and_a_notch_lowers_the_knee():
    notched = section(kind="intermediate", tensile_MPa=900, torsion_notch_factor=2, surface_factor=0.9)
    curve = parts(DNV, section=notched)[1].parts.shaftline.fatigue["a"].sn_curve
    assert curve.cycles[1:] == (1e4, 3e6, 1e9)
    assert curve.amplitude_MPa[1:] == approx([230.94, 30.657, 27.251], rel=1e-4)


def given_curve(points, **changes):
    return section(kind="intermediate", sn_points_MPa=points, size_factor=None, mean_stress_factor=None, **changes)


def test_miner_sums_and_equivalent_stress_on_a_given_curve():
    points = [100, 20, 15]
    peak = 16e6 * 400 / (math.pi * 252**3)
    checks, findings = parts(section=given_curve(points, diameter_mm=252), fatigue_blocks=10)
    entry, scale = findings.parts.shaftline.fatigue["a"], peak / math.log(1e8)
    integral = quad(lambda s: 1e8 * math.exp(-s / scale) / scale * damage_of_a_cycle(s, *points), 0, peak, points=[20])
    assert entry.miner_blocks == approx(ten_blocks(peak, points), rel=1e-4)
    assert entry.miner_closed_form == approx(integral[0], rel=1e-3)
    assert 1e6 * damage_of_a_cycle(entry.equivalent_MPa, *points) == approx(integral[0], rel=1e-3)
    assert checks["fatigue.a"].status == "fail"
    assert not entry.below_knee


def test_open_water_damage_takes_its_share_of_the_sum():
    check = parts(section=given_curve([100, 40, 30], open_water_damage=0.4), fatigue_blocks=10)[0]["fatigue.a"]
    assert ten_blocks(check.limit, [100, 40, 30]) == approx(0.6, rel=1e-3)


@pytest.mark.parametrize(("points", "waivers"), [([100, 40, 35], (True, True)), ([100, 33, 20], (True, False))])
def test_waivers_are_reported(points, waivers):
    entry = parts(section=given_curve(points))[1].parts.shaftline.fatigue["a"]
    assert (entry.below_knee, entry.below_1e8_strength) == waivers


def test_a_level_curve_and_an_absurd_stress_stay_finite():
    checks, findings = parts(section=given_curve([40.002, 40.001, 40], diameter_mm=10))
    entry = findings.parts.shaftline.fatigue["a"]
    assert (entry.m1, entry.m2) == (100, 100)
    assert np.isfinite([entry.miner_blocks, entry.miner_closed_form, entry.equivalent_MPa]).all()
    assert checks["fatigue.a"].status == "fail"


@pytest.mark.parametrize(
    ("changes", "pressure", "limit"),
    [
        ({}, 33.9531, 250),
        ({"kind": "coupling", "materials": "steel-bronze"}, 35.2589, 250),
        (
            {"kind": "gear-wheel", "glycerine": True, "hub_yield_MPa": 400, "permissible_hub_stress_MPa": None},
            24.1245,
            320,
        ),
    ],
)
def test_keyless_fit(changes, pressure, limit):
    checks, _ = parts(fit=fit(**changes))
    assert (checks["fit_pressure.a"].value, checks["fit_pressure.a"].limit) == (60, near(pressure))
    assert (checks["fit_hub_stress.a"].value, checks["fit_hub_stress.a"].limit) == (near(233.333), limit)


def test_propeller_flange():
    # The aft end's required diameter and whole moment count, wherever the named section lies.
    checks, findings = parts(section=section(distance_m=5), flange=flange(recess_mm=25))
    assert (checks["flange_thickness.a"].value, checks["flange_thickness.a"].limit) == (95, near(100.794))
    assert checks["flange_fillet.a"].limit == near(40.3175)
    assert checks["flange_pins.a"].limit == near(59.4916)
    assert checks["fitted_bolts.a"].limit == near(41.5241)
    assert checks["flange_bolts.a"].limit == near(66.9527)
    assert findings.parts.pyramid["shaft.flange_bolts.a"].yield_load_kN == near(2186.20)


@pytest.mark.parametrize(
    ("tightening", "factor", "diameter"),
    [("elongation", None, 60.3504), ("angle", None, 57.9828), ("other-elongation", None, 55.5143), (None, 2.4, 82.0)],
)
def test_tightening(tightening, factor, diameter):
    checks, _ = parts(section=section(), flange=flange(tightening=tightening, tightening_factor=factor))
    assert checks["flange_bolts.a"].limit == near(diameter)


def test_intermediate_flange():
    shaft, joint = section(kind="intermediate", distance_m=5), flange(kind="intermediate")
    checks, _ = parts(section=shaft, flange=joint)
    assert checks["flange_thickness.a"].limit == near(0.2 * 302.872)
    assert checks["flange_fillet.a"].limit == near(32)
    assert checks["flange_pins.a"].limit == near(63.9042)
    assert checks["flange_bolts.a"].limit == near(42.3446)
    assert parts(BALTIC, section=shaft, flange=joint)[0]["flange_pins.a"].limit == near(59.4916)
    assert parts(section=shaft | {"rule_diameter_mm": 380}, flange=joint)[0]["flange_thickness.a"].limit == near(76)


def test_friction_flange_forward_of_the_thrust_bearing():
    bare = dict.fromkeys(["pins", "pin_diameter_mm", "pin_yield_MPa", "pin_circle_mm", "fitted_diameter_mm"])
    joint = flange(kind="intermediate", carries_thrust=False, tightening=None, **bare)
    checks, _ = parts(section=section(kind="intermediate"), flange=joint)
    assert checks["flange_pins.a"].status == "not assessed"
    assert "flange_bolts.a" not in checks


@pytest.mark.parametrize(("keyed", "status"), [(None, "not assessed"), ([], "pass"), (["wheel"], "fail")])
def test_keys_are_not_permitted(keyed, status):
    assert parts(keyed_connections=keyed)[0]["keys"].status == status


def test_spline_and_clutch():
    checks, _ = parts(spline=spline(), clutch=clutch())
    assert (checks["spline_contact.a"].value, checks["spline_contact.a"].limit) == (near(55.5556), 80)
    assert (checks["spline_shear.a"].value, checks["spline_shear.a"].limit) == (near(34.7222), 60)
    assert (checks["clutch_static.a"].limit, checks["clutch_dynamic.a"].limit) == (near(1300), near(866.667))


def test_gear_spectrum():
    checks, findings = parts(gear=gear(pinions=2), station=GIVEN | {"speed_ratio": 3})
    entry = findings.parts.shaftline.gears["a"]
    assert entry.torque_kNm[:2] == (1000, 980)
    assert entry.cycles[:2] == approx([2.5119, 3.7977], rel=1e-4)  # 10^0.4, and 10^0.8 less that
    assert [sum(getattr(entry, key)) for key in ("cycles", "wheel_cycles", "pinion_cycles")] == approx(
        [1e8, 1.5e8, 7.5e8], 1e-4
    )
    assert entry.subsurface_kNm == near(676.144)  # 600 + 400 x (1 - 6.47712 / 8)
    assert checks["gear_root.a"].status == "not assessed"
    checks, _ = parts(gear=gear(root_safety=1.4, pitting_safety=1.6, scuffing_safety=2.4))
    assert [checks[f"gear_{name}.a"].utilisation for name in ("root", "pitting", "scuffing")] == approx(
        [15 / 14, 0.75, 0.5]
    )


def test_elastic_coupling():
    checks, findings = parts(coupling=coupling())
    found = [
        (checks[f"coupling_{n}.a"].value, checks[f"coupling_{n}.a"].limit)
        for n in ("peak", "repeated", "vibratory", "range")
    ]
    # The spectrum stands at 0.412629 after 5e4 cycles, and at 0.25 after 1e6.
    assert found == [(1000, 1600), (near(618.943), 900), (near(375), 400), (near(495.155), 800)]
    assert not findings.warnings
    assert parts(coupling=coupling(limiter_torque_kNm=1200))[0]["coupling_peak.a"].limit == near(960)


@pytest.mark.parametrize(
    ("key", "limit", "told"), [("vibratory_torque_kNm", 200, "Eq. 73"), ("torque_range_kNm", 300, "Eq. 74")]
)
def test_a_reading_that_fails_a_coupling_is_told(key, limit, told):
    assert told in parts(coupling=coupling(**{key: limit}))[1].warnings[0]
    assert not parts(coupling=coupling(**{key: 100}))[1].warnings


def test_radial_bearings_under_blade_failure():
    both = [bearing(name=kind, kind=kind, static_load_kN=100, capacity_kN=1000) for kind in ("aft", "second")]
    checks, findings = parts(bearing=both)
    # 3200 kNm: 1.25 x 3200 / 5, and that plus 0.25 x 3200 / 4.
    assert (checks["bearing_failure.aft"].value, checks["bearing_failure.second"].value) == approx((900, 1100))
    assert findings.parts.pyramid["shaft.bearing_failure.second"].yield_load_kN == near(1800)


@pytest.mark.parametrize(
    ("ice", "loads", "thrust"), [(None, {}, 1810), (None, {"T_b_kN": 1400}, 2100), (BALTIC, {}, 2353)]
)
def test_thrust_bearing(ice, loads, thrust):
    checks, _ = parts(ice, loads, bearing=bearing())
    assert (checks["thrust.a"].value, checks["bearing_failure.a"].value) == (near(thrust), 2000)


def test_rolling_bearing_life():
    plain = bearing(kind="other", capacity_kN=None, life_factor=2, speed_ratio=5, **ROLLING)
    assert parts(bearing=plain)[0]["bearing_life.a"].value == near(44444.4)  # 2 x 1e9 / (60 x 750)
    # Ice adds an exponential load of mean q = 1210 / ln(1e8) in 1e8 of 1.44e9 blade passages, and with it
    # 3 P^2 q + 6 P q^2 + 6 q^3 to P^3.
    assert parts(bearing=bearing(**ROLLING), fatigue_blocks=2000)[0]["bearing_life.a"].value == approx(107301, rel=1e-3)


def test_what_is_not_described_is_not_assessed():
    checks, findings = assessed({})
    assert {check.status for check in checks.values()} == {"not assessed"}
    assert {"propeller_shaft", "clutch", "thrust_bearing", "elastic_coupling"} <= checks.keys()
    assert dict(findings.parts.shaftline.thrust) == approx({"forward_kN": 1810, "backward_kN": 1155, "T_r_kN": 1810})


@pytest.mark.parametrize("seed", range(4))
def test_a_larger_load_never_lowers_a_utilisation(seed):
    random = np.random.default_rng(seed)
    size, alpha = random.uniform(250, 600), random.uniform(1, 2.5)
    shaft = section(diameter_mm=size, bore_mm=size * random.uniform(0.1, 0.6), distance_m=random.uniform(0, 8))
    tables = {
        "section": shaft | {"torsion_notch_factor": alpha, "bending_notch_factor": 1.2 * alpha},
        "bearing": [bearing(**ROLLING), bearing(name="b", kind="second", static_load_kN=80, **ROLLING)],
        "fatigue_blocks": 10,
    } | {"fit": fit(), "flange": flange(), "spline": spline(), "clutch": clutch(), "coupling": coupling()}
    ice = [None, BALTIC, DNV, None][seed]
    loads, station = dict(LOADS), dict(GIVEN)
    before = parts(ice, loads, station, **tables)[0]
    for values, key in [(loads, key) for key in LOADS] + [
        (station, "peak_torque_kNm"),
        (station, "torque_amplitude_kNm"),
    ]:
        values[key] *= random.uniform(1.01, 2)
        after = parts(ice, loads, station, **tables)[0]
        changes = [after[id].utilisation - check.utilisation for id, check in before.items() if check.required]
        assert len(changes) > 20
        assert min(changes) > -1e-9, key
        before = after
