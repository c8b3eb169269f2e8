"""DNVGL-CG-0039 (December 2015), Sec.1 to 5.

The guideline has no worked example. The expected values were worked out from its printed formulas with the
calculator bc, for the blade below, or are simple enough to see. Stainless steel and the clamps follow apart.

    D = 4 m, Z = 4, hub 0.3R, 150 rpm, 5000 kW, 20 kn, CU3, U1 = 80 MPa, U2 = 0.2, S = 1.6
    C = 1.6 - 0.8 r m, h = 1 + 0.2 (r - 0.7), skew = 40 (r - 0.3)^2 degrees
    t = 200 - 175 r mm and f = 10 mm, both parabolic along the chord
"""

import math

import numpy as np
import pytest

from bladefea import check, make_case
from bladefea.rules import open_water as rule

FORMULAS = [
    (rule.root_radius, (0.3,), 0.3),
    (rule.root_radius, (0.1 + 0.2,), 0.3),
    (rule.root_radius, (0.301,), 0.35),
    (rule.bending_strength, (1.2, 100.0, 0.3), 30000),
    (rule.high_cycle_safety, (80, 0.2, 0.8664999, 62.62722, 0.967116, 0.4362889), 2.149269),
    (rule.high_cycle_safety, (100, 0.25, 0.9, 50, 0.8, 0.5, 10), 75 / 20),
    (rule.allowable_mean_stress, (100, 0.25, 0.9, 3.75, 0.8, 0.5, 10), 50),
    (rule.load_correction, (1.3315361,), 0.967116),
    (rule.load_correction, (1.0,), 1.0),
    (rule.load_correction, (3.0,), 0.7),
    (rule.thickness_factor, (147.5, False), 0.8225048),
    (rule.thickness_factor, (25 * math.e**2, True), 0.9),
    (rule.thickness_factor, (20, False), 1.0),
    (rule.thickness_factor, (20, True), 1.0),
    (rule.load_fluctuation, (4, 10.288889, 0.3111762, 2.5, 4, 0.5, False), 0.4362889),
    (rule.load_fluctuation, (4, 10.288889, 0.3111762, 2.5, 4, 0.5), 0.5),
    (rule.load_fluctuation, (4, 10.288889, 0.3111762, 2.5, 4, 1.0), 0.8725778),
    (rule.load_fluctuation, (4, 10.288889, 0.3111762, 2.5, 4, 1.5), 1.0),
    (rule.oblique_wake_variation, (12, True), 0.6),
    (rule.oblique_wake_variation, (6, True), 0.35),
    (rule.oblique_wake_variation, (6, False), 0.3),
    (rule.oblique_wake_variation, (2, False), 0.25),
    (rule.mean_stress, (1.0350257, 0.01537665, 1025, 2.5, 4, 0.07101763, 1.36, 147.5), 42.23249),
    (rule.root_skew_coefficient, (4, 0, -0.0849796, -0.722064), -0.0483223),
    (rule.root_skew_coefficient, (4, 0.1, 0.3, -0.4), 0.01),
    (rule.root_skew_factor, (-0.0483223,), 1.0350257),
    (rule.skew_coefficient_06, (4, 0.3, 1.36, 1.12, 0.88, 0, -0.0849796, -0.4820219), 0.2600522),
    (rule.skew_coefficient_06, (2, 0.3, 1.0, 1.3, 1.6, 0.1, 0.1, -0.2), 0.5),
    (rule.skew_coefficient_06, (4, 0.3, 1.0, 1.4, 0.8, 0, 0, 0), 0.0),
    (rule.skew_factor_06, (0.2600522,), 1.3315361),
    (rule.bending_moment_coefficient, (0.1925, 4, 0.04852285, 0.3111762, 0.77333), 0.01537665),
    (rule.moment_arm_factor, (0.3,), 0.1925),
    (rule.moment_arm_factor, (1.0,), 0.0),
    (rule.pitch_angle, (0.92, 0.3), 0.77333),
    (rule.thrust_coefficient, (410e3, 1025, 2.5, 4), 0.25),
    (rule.estimated_thrust_coefficient, (0.04852285, 1.0066), 0.3111762),
    (rule.mean_pitch_ratio, (0.92, 1.0, 1.06), 1.0066),
    (rule.torque_coefficient, (5e6, 1025, 2.5, 4), 0.04852285),
    (rule.section_modulus_coefficient, (1.2, 40, 10, 100), 0.09),
    (rule.camber_factor, (10, 147.5, 1.035), 1.0474576),
    (rule.camber_factor, (20, 100, 1.1), 1.14),
    (rule.camber_factor, (20, 100, 1.25), 1.035),
    (rule.camber_factor, (20, 100, 1.4), 1.0),
    (rule.camber_factor, (70, 100, 1.0), 1.21),
    (rule.static_thickness_factor, (38.4, False), 0.9570818),
    (rule.static_thickness_factor, (38.4, True), 1.0),
    (rule.static_safety, (245, 0.9570818, 99.10496), 2.366028),
    (rule.astern_thrust, (4, 1025, 0.2724262, 2.4468896, 1.7853571), 396714.3),
    (rule.astern_peak_stress, (4, 396714.3, 0.08840793, 0.96, 38.4), 99.10496),
    (rule.astern_thrust_coefficient, (4, 0.96, 4, 1.0066), 0.2724262),
    (rule.astern_moment_coefficient, (4, 4, 0.96, 0.84, -0.3013744, -0.5940969), 0.08840793),
    (rule.astern_speed, (1, 5e6, 1025, 0.05065211, 2.5, 4), 2.4468896),
    (rule.astern_speed, (0.25, 5e6, 1025, 0.05065211, 2.5, 4), 1.2234448),
    (rule.astern_speed, (1.5, 5e6, 1025, 0.05065211, 2.5, 4), 2.5),
    (rule.astern_torque_coefficient, (4, 0.96, 4, 1.0066), 0.05065211),
    (rule.cavitation_speed, (4, 8, 2.44), 1.7853571),
    (rule.cavitation_speed, (4, 8, 1.5), 1.5),
    (rule.default_submersion, (4, True), 20),
    (rule.default_submersion, (4, False), 8),
    (rule.tunnel_allowable_stress, (245, 590), 245),
    (rule.tunnel_allowable_stress, (550, 750), 375),
    (rule.tunnel_mean_stress, (96604.46, 33351.97, 1.36, 147.5), 48.8014),
    (rule.tunnel_thrust, (5e6,), 6e5),
    (rule.tunnel_load_radius, (True,), 0.82),
    (rule.tunnel_load_radius, (False,), 0.75),
    (rule.tunnel_thrust_moment, (4, 6e5, 4, 0.75, 0.3, 0.77333), 96604.46),
    (rule.tunnel_torque_moment, (4, 212206.6, 4, 0.75, 0.3, 0.77333), 33351.97),
    (rule.torque_force, (5e6, 2.5, 0.75, 4), 212206.6),
    (rule.tunnel_thickness_06, (100.32936, 1.36 / 1.12, 0.8610417), 71.81226),
    (rule.tip_thickness, (4, 83.86988), 29.96747),
]


@pytest.mark.parametrize(("formula", "arguments", "expected"), FORMULAS)
def test_formula(formula, arguments, expected):
    assert formula(*arguments) == pytest.approx(expected, rel=2e-6, abs=1e-12)


@pytest.fixture(scope="module")
def assess(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cg0039")
    radii, stations = np.arange(4, 21) / 20, np.arange(21) / 20
    sections = [f"{r},{(1.6 - 0.8 * r) / 4},{1 + 0.2 * (r - 0.7)},{40 * (r - 0.3) ** 2},0" for r in radii]
    offsets = [
        f"{r},{x},{4 * x * (1 - x) * (110 - 87.5 * r)},{4 * x * (1 - x) * (87.5 * r - 90)}"
        for r in radii
        for x in stations
    ]
    (folder / "sections.csv").write_text("\n".join(["r/R,c/D,P/D,skew_deg,rake/D", *sections]))
    (folder / "offsets.csv").write_text("\n".join(["r/R,x/c,back_mm,face_mm", *offsets]))
    propeller = {"diameter_m": 4, "hub_diameter_m": 1.2, "blades": 4, "rpm": 150, "power_kW": 5000}
    propeller |= {"pitch_control": "fixed", "ducted": False, "reversing": True}
    blade = {"sections": "sections.csv", "offsets": "offsets.csv"}

    def run(**open_water):
        case = {"propeller": propeller, "blade": blade, "material": {"name": "CU3"}, "open_water": open_water}
        result = check(make_case(case, folder), refine=0.4)
        return result, {entry.id.removeprefix("open-water."): entry for entry in result.checks}

    return run


def test_whole_propeller(assess):
    result, checks = assess(
        U1_MPa=80, U2=0.2, high_cycle_safety=1.6, low_cycle_safety=2.5, speed_kn=20, all_low_cycle_loads_considered=True
    )
    data = result.data["open_water"]
    sections = data["ahead"]["sections"]
    assert checks["high_cycle_root"].value == pytest.approx(3.112734, rel=1e-4)
    assert checks["high_cycle_06R"].value == pytest.approx(2.149269, rel=1e-4)
    assert sections["root"]["required_thickness_mm"] == pytest.approx(109.1207, rel=1e-4)
    assert sections["06R"]["required_thickness_mm"] == pytest.approx(83.86988, rel=1e-4)
    assert data["fillet"]["required_radius_mm"] == pytest.approx(0.75 * 109.1207, rel=1e-4)
    assert (checks["tip_thickness"].value, checks["tip_thickness"].limit) == pytest.approx((42.5, 29.96747), rel=1e-4)
    assert checks["low_cycle_astern"].value == pytest.approx(2.366028, rel=1e-4)
    assert (result.verdict, result.governing.id) == ("fail", "open-water.low_cycle_astern")


def test_whole_tunnel_thruster(assess):
    result, checks = assess(tunnel=True, tunnel_safety=2)
    assert checks["tunnel_root"].value == pytest.approx(4.12926, rel=1e-4)
    assert result.data["open_water"]["tunnel"]["required_thickness_mm"] == pytest.approx(100.32936, rel=1e-4)
    assert checks["tunnel_thickness_06R"].limit == pytest.approx(71.81226, rel=1e-4)
    assert "high_cycle_root" not in checks
    assert result.verdict == "pass"
