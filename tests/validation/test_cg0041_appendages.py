"""The appendage loads against CG-0041 Sec.7 and 8, and UR I3 6.6, 8, 10.2 and 13.

The sources have no worked example. The expected values were calculated from their formulas by a separate program.
"""

import math

import pytest
from plain_appendages import PULLING, loads_of, run_appendages
from plain_hub import by_name

from bladefea.rules.appendage_loads import blade_loss_moments
from bladefea.rules.auxiliaries import transverse_factor, vertical_factor

SMALL_FRONT = {"appendages.pod.strut_front_area_m2": 0.5, "appendages.pod.pod_front_area_m2": 1}
SMALL_FRONT |= {"appendages.pod.blade_area_m2": 1}


def near(value):
    return pytest.approx(value, rel=1e-4)


def test_every_load_of_a_pc5_ship():
    # On the pod, F = 1200 x 2^0.8 (A C^0.3)^0.3 C1, with A at most 8 m2.
    expected = {
        "pod_strut_transverse_kN": 3166.8,
        "pod_body_transverse_kN": 4043.7,
        "pod_total_transverse_kN": 4149.8,
        "pod_strut_axial_kN": 2572.3,
        "pod_body_axial_kN": 1.5 * 2905.0,
        "pod_total_axial_kN": 1.5 * 3386.1,  # 5 m2, with the C1 of a pushing pod
        "blade_loss_force_kN": 2000,
        "rudder_LC1_kN": 2275.5,
        "rudder_LC2_kN": 988.65,  # K = 1 + 4 / 5
        "rudder_LC3_kN": 823.88,
        "rudder_LC4_kN": 571.22,
        "rudder_torque_kNm": 988.65 / 2,
        "ice_horn_kN": 1262.4,
        "nozzle_LC1_kN": 4675.8,
        "nozzle_LC2_kN": 1439.1,
        "nozzle_LC3_kN": 1439.1,
        "nozzle_LC4_kN": 2435.7,
        "shaft_bracket_kN": 894.37,
        "shaft_kN": 1439.1,
        "accelerations_1_longitudinal_m_s2": 1.9095,  # 1.5 (1.1 tan 40 + 7 x 5 / 100)
        "accelerations_1_vertical_m_s2": 2.5 * 1.5 * 0.3,
        "accelerations_1_transverse_m_s2": 3 * 0.6 * 0.375,
        "ice_boxes_volume_m3": 10,
        "steering_torque_kNm": 900,
        "steering_relief_speed_deg_s": 7.5,
    }
    loads = loads_of()
    assert {key: loads[key] for key in expected} == near(expected)


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        (PULLING, "pod_strut_axial_kN", 1.5 * 2572.3),
        (PULLING, "pod_body_axial_kN", 2905.0),
        (PULLING, "pod_hub_axial_kN", 4769.4),
        (PULLING, "pod_thrust_bearing_kN", 1.2 * 4769.4),
        (PULLING, "pod_total_axial_kN", 1.5 * 3940.6),  # 9.0066 m2, with the strut's C1
        (PULLING | SMALL_FRONT, "pod_total_axial_kN", 4769.4),  # 2.631 m2 give 4189, less than the hub alone
        ({"appendages.pod.front": True}, "pod_total_transverse_kN", 1.5 * 4149.8),
        ({"appendages.pod.front": True}, "pod_strut_transverse_kN", 1.5 * 3166.8),
        ({"appendages.pod.strut_front_area_m2": 0.5}, "pod_strut_axial_kN", 1159.1),
        ({"appendages.pod.ice_management": True}, "pod_strut_axial_kN", 1.25 * 2572.3),
        ({"ice.icebreaker": True}, "pod_strut_axial_kN", 1.25 * 2572.3),
        ({"ice.icebreaker": True}, "shaft_kN", 1439.1 * 0.8 / 0.6),
        ({"ice.icebreaker": True}, "rudder_LC3_kN", 823.88 * 0.8 / 0.6),
        ({"appendages.pod.under_bottom": True, "propeller.shaft_depth_m": 6.1}, "pod_strut_axial_kN", 2572.3 * 2 / 3),
        ({"appendages.pod.under_bottom": True, "propeller.shaft_depth_m": 6.0}, "pod_strut_axial_kN", 2572.3),
        ({"ice.class": "IC"}, "pod_strut_transverse_kN", 2174.3),
        ({"appendages.accelerations.icebreaking_astern": True}, "accelerations_1_vertical_m_s2", 3.75 * 0.75),
    ],
)
def test_factors_and_branches(changes, key, value):
    assert loads_of(changes)[key] == near(value)


def test_a_nozzle_counts_in_the_totals():
    nozzle = {"appendages.pod.nozzle_side_area_m2": 6, "appendages.pod.nozzle_front_area_m2": 4}
    loads = loads_of(nozzle | {"propeller.ducted": True})
    keys = ("pod_nozzle_transverse_kN", "pod_nozzle_axial_kN", "pod_total_transverse_kN")
    assert [loads[key] for key in keys] == near([3576.4, 3166.8, 4270.4])


def test_a_pulling_unit_s_total_takes_the_blades_and_the_hub():
    # A constant chord c at a constant pitch projects to Z c [sqrt(r^2 + (P / 2 pi)^2)] between hub and tip.
    trace = run_appendages(PULLING).data["appendages"]["load_trace"]["pod_total_axial_kN"]
    assert trace["inputs"]["area_m2"] == near(2 + math.pi * 0.36 + 5.8756)


@pytest.mark.parametrize(
    ("name", "sigma_ice", "h", "factor", "speed", "fast_speed", "boxes"),
    [
        ("PC1", 10, 1.2, 5, 10, 40, 2),
        ("PC2", 8.5, 0.8, 5, 10, 40, 2),
        ("PC3", 7.3, 0.7, 3, 7.5, 20, 2),
        ("PC4", 7, 0.6, 3, 7.5, 20, 2),
        ("PC5", 5.6, 0.4, 3, 7.5, 20, 2),
        ("PC6", 4.8, 0.28, 1.5, 6, 15, 1),
        ("PC7", 4.2, 0.2, 1.5, 6, 15, 1),
    ],
)
def test_tables_by_class(name, sigma_ice, h, factor, speed, fast_speed, boxes):
    result = run_appendages({"ice.class": name, "ice.icebreaker": True, "appendages.ice_boxes.volumes_m3": [11]})
    loads = result.data["appendages"]["loads"]
    assert loads["shaft_bracket_kN"] == near(464 * h**0.85 * sigma_ice)
    assert loads["steering_torque_kNm"] == 300 * factor
    assert (loads["steering_relief_speed_deg_s"], loads["steering_fast_relief_speed_deg_s"]) == (speed, fast_speed)
    assert (result.verdict == "fail") == ("ice_box_count" in by_name(result, "appendages")) == (boxes > 1)


def test_acceleration_factors_along_the_hull():
    places = (-0.1, 0, 0.5, 0.75, 1)
    assert [vertical_factor(x, False) for x in places] == near([0.44, 0.4, 0.2, 0.75, 1.3])
    assert [transverse_factor(x, False) for x in places] == near([0.55, 0.5, 0.25, 0.875, 1.5])
    assert (vertical_factor(0, True), transverse_factor(0, True)) == near((1.3, 1.5))


def largest_moments(*arguments):
    return tuple(worst.moment for worst in blade_loss_moments(*arguments))


def test_blade_loss_moments():
    # An axial force bends most with the blade straight down, and turns the unit most with it level.
    assert largest_moments(1000, 0, 1.6, 0, 2.5, 3) == near((4600, 1600))
    # A spindle torque adds as a sine to that cosine.
    assert largest_moments(1000, 1200, 1.6, 0, 2.5, 3)[1] == near(2000)
    # A tangential force turns it most with the blade upright, where the spindle torque adds in full.
    assert largest_moments(1000, 400, 1.6, math.pi / 2, 2.5, 3)[1] == near(2900)
    phi = math.atan(1 / (0.3 * math.pi))
    steering = math.hypot(2000 * 1.6 * math.cos(phi), 2000 * 2.5 * math.sin(phi) + 900)
    loads = loads_of()
    assert loads["blade_loss_steering_kNm"] == near(steering)
    assert loads["blade_loss_bending_kNm"] >= 2000 * 4.6
