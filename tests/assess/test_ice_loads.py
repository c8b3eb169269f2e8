"""The expected values were worked out from the printed formulas, apart from the code."""

import pytest
from cases import reference_case

import bladefea
from bladefea.rules import ice_loads as rule
from bladefea.rules.blade_strength import simplified_root_stress
from bladefea.rules.ice_classes import ICE_CLASSES, ice_class
from bladefea.rules.load_cases import load_cases


def loads(**tables):
    return bladefea.rule_loads(reference_case(**tables))["loads"]


@pytest.mark.parametrize(
    ("ice", "D", "n", "ducted", "force", "equation"),
    [
        ("PC1", 5, 2, False, 2297.8, 1),
        ("PC7", 3, 3, False, 320.755, 2),
        ("PC5", 3, 3, True, 247.831, 7),
        ("IC", 5, 2, True, 491.76, 8),
    ],
)
def test_backward_force(ice, D, n, ducted, force, equation):
    found = rule.backward_force(ICE_CLASSES[ice], D, n, 0.6, 4, ducted)
    assert (found.value, found.equation) == (pytest.approx(force, rel=1e-5), equation)


@pytest.mark.parametrize(
    ("ice", "ducted", "force", "equation"),
    [("PC1", False, 937.5, 4), ("IB", False, 642.857, 5), ("PC1", True, 937.5, 10), ("IB", True, 642.857, 11)],
)
def test_forward_force(ice, ducted, force, equation):
    found = rule.forward_force(ICE_CLASSES[ice], 5, 1.5, 0.6, 4, ducted)
    assert (found.value, found.equation) == (pytest.approx(force, rel=1e-5), equation)


@pytest.mark.parametrize(
    ("ice", "D", "ducted", "torque", "equation"),
    [
        ("PC1", 5, False, 1835.78, 26),
        ("PC7", 2, False, 74.552, 26),
        ("PC7", 5, False, 687.885, 27),
        ("PC1", 5, True, 1298.78, 29),
        ("IA", 2, True, 52.6652, 29),
        ("PC5", 5, True, 900.649, 30),
        ("IA", 5, False, 687.553, 27),
        ("IA", 5, True, 484.941, 30),
    ],
)
def test_ice_torque(ice, D, ducted, torque, equation):
    found = rule.ice_torque(ICE_CLASSES[ice], D, 0.3 * D, 0.8 * D, 2, ducted)
    assert (found.value, found.equation) == (pytest.approx(torque, rel=1e-5), equation)


@pytest.mark.parametrize(("f", "k2"), [(-0.5, 1.3), (0.5, 0.6), (2, 0.2), (3, 0.1)])
def test_immersion_factor(f, k2):
    assert rule.immersion_factor(f).value == pytest.approx(k2)


@pytest.mark.parametrize(
    ("controllable", "ducted", "drive", "thrust", "speed"),
    [
        (True, False, "diesel", 125, 1),
        (True, True, "diesel", 110, 1),
        (False, False, "electric", 100, 1),
        (False, True, None, 100, 1),
        (False, False, "diesel", 85, 0.85),
        (False, True, "diesel", 75, 0.85),
    ],
)
def test_bollard_condition(controllable, ducted, drive, thrust, speed):
    assert rule.bollard_thrust(100, controllable, ducted, drive) == pytest.approx(thrust)
    assert rule.bollard_speed(1, controllable, drive) == speed


def test_blade_failure_and_root_stress():
    assert rule.blade_failure_load(1.0, 0.2, 0.6, 4.0, 400) == pytest.approx(2400)
    assert rule.failure_spindle_arm(0.5, 0.75, 0.5, 4) == pytest.approx(0.6 * 0.6125)
    assert rule.failure_spindle_arm(0.7, 0.75, 0.9, 4) == pytest.approx(0.7 * 0.3)
    assert rule.failure_spindle_arm_dnv(0.5, 0.75) == pytest.approx(0.25)
    assert simplified_root_stress(500, 2.0, 0.25, 1.0, 0.2) == pytest.approx(200)


def test_load_cases():
    def table(*arguments):
        return {c.name: (c.force_kN, c.side, c.inner_r_R, c.x_c) for c in load_cases(*arguments)}

    assert table(100, 200, False, True) == {
        "LC1": (100, "back", 0.6, (0, 0.2)),
        "LC2": (50, "back", 0.9, (0, 1)),
        "LC3": (200, "face", 0.6, (0, 0.2)),
        "LC4": (100, "face", 0.9, (0, 1)),
        "LC5": (120, "face", 0.6, (0.8, 1)),
    }
    assert table(100, 200, True, False) == {"LC1": (100, "back", 0.6, (0, 0.2)), "LC3": (200, "face", 0.6, (0, 0.5))}


@pytest.mark.parametrize(
    ("typed", "name"),
    [("PC(5)", "PC5"), ("pc-5", "PC5"), ("1A*", "IA Super"), ("ia super", "IA Super"), ("Ice(1C)", "IC"), ("IA", "IA")],
)
def test_classes_as_typed(typed, name):
    assert ice_class(typed).name == name


def test_a_fixed_pitch_lowers_the_speed_in_the_backward_force_alone():
    found = loads(propeller={"pitch_control": "fixed"})
    assert (found["F_b_kN"], found["N_ice"]) == pytest.approx((741.7 * 0.85**0.7, 49.5e6), rel=1e-4)


def test_icebreaker():
    found = loads(ice={"icebreaker": True})
    expected = (1.1 * 741.7, 559, 3 * 49.5e6, 1.21 * 741.7, 1.1 * 559)
    assert [found[key] for key in ("F_b_kN", "F_f_kN", "N_ice", "T_b_kN", "T_f_kN")] == pytest.approx(
        expected, rel=1e-4
    )


def test_cycles():
    # f = (5 - 2) / 2 - 1 = 0.5, or 1.5 as printed.
    deep = {"shaft_depth_m": 5, "position": "wing"}
    found = loads(propeller=deep)
    assert (found["N_ice"], found["N_ice_as_printed"]) == pytest.approx((2 * 0.6 * 27.5e6, 2 * 0.3 * 27.5e6))
    assert loads(propeller=deep, ice={"immersion": "as-printed"})["N_ice"] == pytest.approx(16.5e6)
    assert loads(ice={"cycles": 1e6})["N_ice"] == 1e6
    baltic = loads(propeller={"azimuthing": True, "position": "pulling"}, ice={"class": "IA", "icebreaker": True})
    assert baltic["N_ice"] == pytest.approx(3 * 1.55 * 1.2 * 6e6 * 2.5)


def test_a_shallow_ib_is_designed_as_ia():
    def forces(name, depth):
        return loads(propeller={"shaft_depth_m": depth}, ice={"class": name})["F_b_kN"]

    assert forces("IB", 2.5) == forces("IC", 2.3) == forces("IA", 2.5) > forces("IB", 2.6) > forces("IC", 2.4)


def test_spindle_torque_is_the_largest_patch_torque_or_the_default():
    # The patch's value is that of the independent model of the reference blade.
    assert loads()["Q_smax_kNm"] == pytest.approx(286.2, rel=0.001)
    assert loads(propeller={"reversing": False})["Q_smax_kNm"] == pytest.approx(0.25 * 741.7 * 4 * 0.35676, rel=1e-4)


def test_the_fillet_fixes_the_root_section_of_the_failure_load():
    trace = bladefea.rule_loads(reference_case(blade={"root_fillet_mm": 380}))["load_trace"]["F_ex_kN"]["inputs"]
    assert trace["r_R"] >= 0.49


def test_an_area_ratio_that_differs_from_the_table_is_used_with_a_warning():
    data = bladefea.rule_loads(reference_case(propeller={"ear": 0.6}))
    assert data["loads"]["F_f_kN"] == pytest.approx(600)
    assert any("0.559" in warning for warning in data["warnings"])
