"""The hub against CG-0041 Sec.3, UR I3 6.4 and CG-0039 Sec.6.

The sources have no worked example. The expected values were calculated from their formulas by a separate program,
to five figures, for the hub of plain_hub. It finds each block's life and each safety factor by bisection.
"""

import math

import numpy as np
import pytest
from plain_hub import DNV, by_name, run_hub

from bladefea.rules import hub_fatigue as fatigue
from bladefea.rules import hub_loads as loads
from bladefea.rules import hub_parts as parts


def near(value):
    return pytest.approx(value, rel=1e-4)


@pytest.fixture(scope="module")
def i3():
    return run_hub()


@pytest.fixture(scope="module")
def dnv():
    return run_hub(DNV)


# Blade failure gives F_crp = 0.67 x 900 / 0.2 / cos 30 = 3481.4 kN. The ice load gives half: 1.5 x 300 = 450 kNm.
@pytest.mark.parametrize(
    ("name", "value", "limit"),
    [
        ("blade_bolts_failure", 529.47, 650),  # 400 + 0.3 x 2200e6 / 5.0979e6
        ("blade_bolts_ice", 477.68, 650),
        ("blade_bolt_separation_ice", 400, 181.25),
        ("blade_bolt_diameter_failure", 68, 52.931),
        ("dowel_pins_failure", 80, 72.480),  # 1.3 x Q_sex
        ("dowel_pins_ice", 80, 44.950),
        ("carrier_failure", 137.87, 245),
        ("carrier_ice", 137.87 * 0.6, 245),
        ("carrier_radial_pressure_failure", 99.702, 245),
        ("crank_pin_failure", 653.00, 600),
        ("crank_pin_ice", 326.50, 600),
        ("actuating_pin_failure", 592.89, 600),
        ("actuating_pin_ice", 592.89 / 2.6, 600),
        ("crank_pin_pressure_failure", 483.53, 600),
        ("guide_block_failure", 241.77, 280),
        ("retaining_wall_failure", 532.28, 500),
        ("retaining_wall_pressure_failure", 435.18, 500),
        ("servo_pressure", 80, 35.156),
        ("cylinder_wall_failure", 162.47, 245),
        ("cylinder_end_failure", 189.42, 245),
        ("cylinder_wall_design", 112, 245),
        ("cylinder_end_design", 130.58, 245),
        ("cylinder_bolts_failure", 517.02, 640),
        ("cylinder_separation_ice", 400, 118.80),
        ("rod_section_failure", 221.63, 500),
        ("rod_buckling_failure", 3481.4, 6477.4),  # Euler: pi^2 E I / L^2
        ("rod_thread_1_failure", 191.89, 500),
        ("rod_thread_1_shear_failure", 191.89, 380.04),
        ("rod_sleeve_1_failure", 114.54, 400),
        ("rod_sleeve_1_shear_failure", 153.38, 215.02),
        ("rod_bolts_failure", 502.61, 640),
        ("rod_shrink_fit_failure", 109.82, 92.348),
        ("rod_shrink_stress", 298.96, 350),
        ("carrier_fatigue", 15.618, 1.5),
        ("crank_pin_fatigue", 6.5888, 1.5),
        ("retaining_wall_fatigue", 9.0403, 1.5),
        ("rod_fillet_1_fatigue", 14.548, 1.5),
        ("rod_boring_1_fatigue", 18.991, 1.5),
        ("rod_weld_1_fatigue", 12.024, 1.5),
        ("crank_pin_open_water", 6.3424, 1.5),
        ("retaining_wall_open_water", 4.8470, 1.5),
        ("rod_fillet_1_open_water", 4.4324, 1.5),
    ],
)
def test_each_check_under_ur_i3(i3, name, value, limit):
    check = by_name(i3)[name]
    assert (check.value, check.limit) == (near(value), near(limit))


def test_only_the_overstressed_parts_fail(i3):
    assert [c.id for c in i3.checks if c.status == "fail"] == ["hub.crank_pin_failure", "hub.retaining_wall_failure"]
    assert i3.verdict == "fail"


@pytest.mark.parametrize(
    ("name", "amplitude", "mean", "K_t"),
    [
        ("carrier", 29.132, 5.9591, 3.1196),
        ("crank_pin", 97.147, 97.147 * 20 / 150.75, 4.2434),  # F_f's torque is Eq. 13's 150, not LC3's 110
        ("retaining_wall", 68.364, 81.969, 2.5316),
    ],
)
def test_fatigue_stresses(i3, name, amplitude, mean, K_t):
    entry = i3.data["hub"]["checks"][f"hub.{name}_fatigue"]
    assert (entry["amplitude_MPa"], entry["mean_MPa"], entry["K_t"]) == (near(amplitude), near(mean), near(K_t))


@pytest.mark.parametrize(
    ("changes", "name", "safety"),
    [
        ({"propeller.ducted": True}, "crank_pin_fatigue", 4.9318),
        (
            {"hub.carrier.seawater": True, "hub.carrier.alloy": "CU3", "hub.carrier.notch": "u-notch"},
            "carrier_fatigue",
            10.770,
        ),
    ],
)
def test_ducted_spectrum_and_sea_water_curve(changes, name, safety):
    assert by_name(run_hub(changes))[name].value == near(safety)


def test_calculated_friction_and_support_under_cg0041(dnv):
    checks, entries = by_name(dnv), dnv.data["hub"]["checks"]
    assert checks["blade_bolts_failure"].value == near(516.52)  # k_sup = 0.9
    assert entries["hub.crank_pin_failure"]["Q_crp_kNm"] == near(558.77)
    assert entries["hub.crank_pin_ice"]["Q_crp_kNm"] == near(212.56)  # 1.3 on the load and on its friction
    pins = entries["hub.dowel_pins_failure"]
    assert (pins["Q_fr1_kNm"], pins["Q_fr2_kNm"]) == (near(81.487), near(407.15))
    assert checks["dowel_pins_failure"].limit == near(52.505)
    assert checks["dowel_pins_ice"].utilisation == 0  # the bolts' grip holds all of it


@pytest.mark.parametrize(
    ("rules", "id", "yield_load", "held_against"),
    [
        ("i3", "hub.blade_bolts_failure", 3012.4, 2000),  # the joint opens first: 650 W / 1.1 m
        ("i3", "hub.cylinder_bolts_failure", 2000 * 640 / (117.02 / 0.33), 2000),
        ("i3", "hub.dowel_pins_failure", 3167.5, 2600),
        ("i3", "hub.crank_pin_failure", 2000 * 600 / 653.00, 2000),
        ("dnv", "hub.dowel_pins_failure", 3328.4, 2000),  # the bolts' grip does not grow with the load
    ],
)
def test_pyramid(request, rules, id, yield_load, held_against):
    step = request.getfixturevalue(rules).data["pyramid"][id]
    assert (step["yield_load_kN"], step["F_ex_kN"]) == (near(yield_load), near(held_against))


def test_tight_bolts_yield_before_the_joint_opens():
    step = run_hub({"hub.blade_bolts.prestress_MPa": 500}).data["pyramid"]["hub.blade_bolts_failure"]
    assert step["yield_load_kN"] == near(150 / 0.3 * 5.0979 / 1.1)


def test_pin_in_the_cross_head():
    result = run_hub({"hub.crank.pin_in": "cross-head", "hub.crank.stop_angle_deg": None})
    entries = result.data["hub"]["checks"]
    assert entries["hub.crank_pin_failure"]["F_crp_kN"] == near(603 / 0.2)
    assert entries["hub.crank_pin_fatigue"]["amplitude_MPa"] == near(92.208)
    assert entries["hub.crank_pin_open_water"]["start_stop_amplitude_MPa"] == near(33.294)
    assert loads.crank_pin_force(100, 200, math.pi / 3, "cross-head") == near(250)
    assert loads.servo_pressure(250, 1e5, math.pi / 3, "cross-head") == near(12.5)


@pytest.mark.parametrize(
    ("changes", "angle", "least_pressure"),
    [
        ({}, 30, 35.156),
        ({"hub.servo.design_pressure_bar": 106}, 17.657, 35.156),
        ({"hub.servo.design_pressure_bar": 106, "hub.servo.relief_side": "pump"}, 30, 105.47),
        ({"hub.servo.design_pressure_bar": 200, "hub.crank.zero_pitch_angle_deg": -20}, 20, 33.5 / 0.93969),
        ({"hub.crank.ice_angle_deg": 60, "hub.servo.relief_pressure_bar": 70}, 60, 70),
    ],
)
def test_crank_angle_and_design_pressure(changes, angle, least_pressure):
    result = run_hub(changes)
    assert result.data["hub"]["crank_angle_deg"]["static"] == near(angle)
    assert by_name(result)["servo_pressure"].limit == near(least_pressure)


def test_open_water_cycles(i3):
    cycles = i3.data["hub"]["open_water"]
    assert [list(cycle.values()) for cycle in cycles.values()] == [
        near([1e5, 975, 975, 0]),  # 65 bar on 0.3 m2
        near([1e7, 1462.5, 150, 0]),  # 75% of it
        near([1e8, 1462.5, 0, 19.485]),  # 0.2 x 0.6 x 1.2 x 135.31
    ]
    assert loads.greatest_operating_pressure(50) == 40
    assert loads.mean_operating_pressure(100, 60) == 50
    assert [loads.start_stop_cycles(v, False) for v in ("short", "long", "other")] == [1e6, 1e4, 1e5]
    assert loads.start_stop_cycles("long", True) == 1e6
    assert [loads.pitch_change_cycles(*c) for c in ((True, True), (False, True))] == [1e10, 1e8]
    assert loads.blade_load_cycles(True) == 1e10


def test_friction_and_pressure_follow_from_a_sinusoidal_pressure():
    theta = np.linspace(-math.pi / 2, math.pi / 2, 20001)
    pressure, R, B = np.cos(theta), 350, 60  # 1 MPa at the peak, on half a ring
    force = np.trapezoid(pressure * np.cos(theta) * B * R, theta) / 1e3
    torque = 0.1 * np.trapezoid(pressure * B * R * R, theta) / 1e6
    assert loads.radial_friction(force, 2 * R, 0.1) == near(torque)
    assert parts.carrier_radial_pressure(force, B, 2 * R) == near(1)
    moment = 2 * force * R / 1e3  # each half of the ring bears on one face
    assert loads.moment_friction(moment, 0.1) == near(2 * torque)
    assert parts.carrier_pressure(moment, B, 2 * R) == near(1)


def test_clamps_of_the_static_formulas():
    assert loads.net_torque(100, 150) == 0
    assert loads.flange_bearing_friction(10, 20, 1) == 0
    assert parts.bolt_stress(100, 0.3, 400) == 400
    assert parts.dished_end_factor(0, 700, 40) == parts.dished_end_factor(70, 700, 40) == near(2.8089)
    assert parts.dished_end_factor(350, 700, 40) == 1
    assert parts.rod_fillet_concentration(180, 150, 6) == near(2.1504)
    assert parts.rod_fillet_concentration(151, 150, 6) == 1
    assert parts.flat_bar_concentration(60, 100, 8, "u-notch") == near(3.2819)
    assert parts.shrink_pressure(0.3, 200, 400, 0, 110000, 205000, 0.3) == near(70.444)


@pytest.mark.parametrize(
    ("alloy", "seat", "k"),
    [("CU3", "steel", 0.3), ("CU1", "bronze", 0.35), ("13Cr4Ni", "steel", 0.25), ("13Cr4Ni", "bronze", 0.3)],
)
def test_table_1(alloy, seat, k):
    result = run_hub({"material.name": alloy, "hub.blade_bolts.seat_material": seat})
    assert result.data["hub"]["checks"]["hub.blade_bolts_failure"]["k"] == k


@pytest.mark.parametrize(("tightening", "alpha"), [("torque", 1.6), ("angle", 1.2), ("other-elongation", 1.1)])
def test_tightening_factors(tightening, alpha):
    check = by_name(run_hub({"hub.blade_bolts.tightening": tightening}))["blade_bolt_diameter_failure"]
    assert check.limit == near(52.931 * math.sqrt(alpha / 1.3))


@pytest.mark.parametrize(
    ("kind", "cycles", "strength"),
    [
        ("bronze", 1e3, 600),
        ("bronze", 1e7, 180),
        ("bronze", 1e8, 133.21),
        ("bronze", 1e10, 121.49),
        ("cast-steel", 1e8, 190.86),
        ("forged-steel", 1e9, 273.60),
        ("nodular-iron", 1e11, 73.5),
    ],
)
def test_table_2(kind, cycles, strength):
    assert fatigue.initial_curve(kind, 600).amplitude_MPa(cycles) == near(strength)


def test_table_3():
    strengths = [float(fatigue.weld_curve(weld).amplitude_MPa(1e6)) for weld in fatigue.WELDS]
    assert strengths == near([147.40, 109.95, 89.006, 55.498])


def test_influence_factors_and_their_clamps():
    N = [1, 1e3, 1e5, 1e7, 1e9]
    assert fatigue.roughness_factor(N, 800, 1.6) == near([0, 0, 0.24099 / 2, 0.24099, 0.24099])
    assert fatigue.roughness_factor(1e7, 800, 0.1) == fatigue.roughness_factor(1e7, 150, 1.6) == 0
    assert fatigue.notch_sensitivity([1, 1e5, 1e7, 1e9], 600, 4) == near([0, 0.47190, 0.82645, 0.82645])
    assert fatigue.notch_sensitivity(1e7, 245, 4) == near(0.78329)
    assert fatigue.notch_sensitivity(1e7, 1400, 4) == near(1)
    assert fatigue.size_factor(N, 100, "bronze") == near([1, 1, 0.91682, 0.83364, 0.83364])
    assert fatigue.size_factor(1e7, 10, "bronze") == fatigue.size_factor(1e7, 100, "forged-steel") == 1
    assert fatigue.load_factor(N, "axial") == near([1, 1, 0.92, 0.84, 0.84])
    assert fatigue.load_factor(N, "shear") == near([0.57735] * 5)
    assert [fatigue.mean_stress_factor(60, 600, wet) for wet in (False, True)] == near([0.9, 0.77113])
    assert fatigue.mean_stress_factor(700, 600, False) == fatigue.mean_stress_factor(500, 600, True) == 0
    assert (fatigue.waiver_stress(245, 590), fatigue.waiver_stress(600, 800)) == (245, 560)
