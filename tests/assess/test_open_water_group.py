"""[open_water], from the case to the result. tests/validation holds the formulas' values."""

import numpy as np
import pytest
from cases import assumed, by_id, ice_free_case, job_of, warned

from bladefea import InputError, check, write_report
from bladefea.assess.open_water.by_fe import FeStress
from bladefea.results.findings import Findings

AHEAD = {"U1_MPa": 60, "U2": 0.2, "high_cycle_safety": 1.6, "speed_kn": 30}
BOTH = AHEAD | {"low_cycle_safety": 1.2}


def run(table, blade=None, **propeller):
    return check(
        ice_free_case(open_water=table, propeller={"power_kW": 5000} | propeller, blade=blade or {}), refine=0.3
    )


@pytest.fixture(scope="module")
def plain():
    return run(BOTH)


def test_it_needs_no_ice_class_and_reports_its_defaults(plain):
    assert plain.verdict == "pass"
    assert by_id(plain)["open-water.fillet_radius"].status == "not assessed"
    assert warned(plain, "root fillet is not assessed")
    defaults = {"stainless": True, "wake_variation": 0.5, "submersion_m": 8, "astern_torque_ratio": 1, "astern": True}
    assert {key: assumed(plain)[f"open_water.{key}"] for key in defaults} == defaults


def test_the_fe_stress_stands_beside_each_formula(plain):
    data = plain.data["open_water"]
    for name, entry in data["ahead"]["sections"].items():
        # The formula is an empirical beam theory, so only the order of size can agree.
        assert 0.7 < entry["fe_stress_MPa"] / entry["sigma_m_MPa"] < 1.5
        assert f"(FE {entry['fe_stress_MPa']:.1f} MPa)" in by_id(plain)[f"open-water.high_cycle_{name}"].note
    on_section = np.isclose(plain.fields["r/R"], 0.8) & (plain.fields["assessed"] > 0)
    assert data["astern"]["fe_stress_MPa"] == plain.fields["open water astern von Mises"][on_section].max()


def test_stress_is_interpolated_to_a_radius_without_nodes():
    mesh = job_of(ice_free_case()).mesh
    stress = FeStress(mesh, 100 * mesh.r_R, Findings())
    assert (stress.at_section(0.3517), stress.at_section(0.3), stress.up_to(0.42)) == pytest.approx((35.17, 30, 42))


@pytest.mark.parametrize(
    ("keys", "propeller", "delta_w"),
    [({"shaft_brackets": True}, {}, 0.4), ({"inflow_angle_deg": 3}, {"azimuthing": True}, 0.35)],
)
def test_wake_variation(plain, keys, propeller, delta_w):
    data = run(BOTH | keys | {"all_low_cycle_loads_considered": True}, **propeller).data["open_water"]
    assert data["ahead"]["Mt"] == pytest.approx(plain.data["open_water"]["ahead"]["Mt"] * delta_w / 0.5)
    assert data["astern"]["h_s_m"] == (20 if propeller else 8)


def test_substantiated_values_take_the_formulas_place():
    table = {key: value for key, value in BOTH.items() if key != "speed_kn"}
    table |= {"load_fluctuation": 0.3, "load_correction": 0.8, "astern_rpm": 60, "submersion_m": 3}
    result = run(table, thrust_kN=41)
    ahead, astern = (result.data["open_water"][part] for part in ("ahead", "astern"))
    assert (ahead["Mt"], ahead["K_T"], ahead["sections"]["root"]["K_str"]) == pytest.approx((0.5, 0.025, 0.8))
    assert (astern["n_BA_rps"], astern["n_cav_rps"], astern["h_s_m"]) == (1, 1, 3)
    assert warned(result, "is raised to 0.5")
    assert warned(result, "propeller.thrust_kN is 41")


def test_centrifugal_stress_counts_above_60_m_s():
    ahead = run(AHEAD, rpm=300, power_kW=40000, reversing=False).data["open_water"]["ahead"]
    root = ahead["sections"]["root"]
    assert root["fe_centrifugal_MPa"] > 5
    strength = 60 * root["K_thick"] - 0.2 * (root["sigma_m_MPa"] + root["fe_centrifugal_MPa"])
    assert root["safety_factor"] == pytest.approx(strength / (root["sigma_m_MPa"] * root["K_str"] * ahead["Mt"]))


def test_it_says_where_another_reading_would_fail(plain):
    limits = {"high_cycle_safety": "high_cycle_root", "low_cycle_safety": "low_cycle_astern"}
    result = run(BOTH | {key: 0.999 * by_id(plain)[f"open-water.{name}"].value for key, name in limits.items()})
    assert result.verdict == "pass"
    assert warned(result, "With its centrifugal stress")
    assert warned(result, "With e positive toward the trailing edge")


@pytest.mark.parametrize(("by", "verdict"), [("radius", "fail"), ("stress", "pass")])
def test_a_small_fillet_fails_by_radius_and_may_pass_by_stress(by, verdict):
    result = run(BOTH | {"fillet_by": by}, blade={"root_fillet_mm": 40})
    data, checks = result.data["open_water"], by_id(result)
    root = data["ahead"]["sections"]["root"]
    assert (data["r_root"], result.verdict) == (0.35, verdict)
    assert checks["open-water.fillet_radius"].limit == pytest.approx(0.75 * root["required_thickness_mm"])
    assert checks["open-water.fillet_stress"].limit == pytest.approx(1.2 * root["allowable_MPa"])
    assert checks["open-water.fillet_stress"].value > root["fe_stress_MPa"]
    assert checks["open-water.inner_sections"].status == "pass"


def test_an_overloaded_blade_fails_with_finite_numbers():
    result = run(BOTH | {"U1_MPa": 5, "U2": 1}, blade={"root_fillet_mm": 40})
    assert by_id(result)["open-water.high_cycle_root"].value < 0
    assert by_id(result)["open-water.inner_sections"].status == result.verdict == "fail"


@pytest.mark.parametrize(
    ("table", "propeller", "message"),
    [
        ({"U2": 0.2}, {"power_kW": None}, "power_kW; open_water.U1_MPa, .*high_cycle_safety, .*speed_kn .*low_cycle"),
        (AHEAD, {}, "need open_water.low_cycle_safety for running astern"),
        ({"tunnel": True}, {}, "need open_water.tunnel_safety"),
        (BOTH | {"tunnel": True}, {}, "Remove U1_MPa"),
        (BOTH | {"tunnel_safety": 2}, {}, "needs tunnel = true"),
        (BOTH, {"reversing": False}, "low_cycle_safety would not be used"),
        (AHEAD | {"astern": False}, {"pitch_control": "fixed"}, "must be checked astern"),
        (BOTH | {"shaft_brackets": True, "wake_variation": 0.3}, {}, "Keep one"),
        (BOTH | {"load_fluctuation": 0.6}, {}, "takes the place of speed_kn"),
        (BOTH, {"position": "pulling"}, "needs open_water.inflow_angle_deg"),
        (BOTH, {"power_kW": 5}, "estimates no thrust"),
        (BOTH | {"centrifugal": False}, {"rpm": 300, "power_kW": 40000}, "requires it at a tip speed"),
    ],
)
def test_bad_input(table, propeller, message):
    with pytest.raises(InputError, match=message):
        run(table, **propeller)


TUNNEL = {"tunnel": True, "tunnel_safety": 2}
FILLET = {"root_fillet_mm": 40}
GIVEN_MT = {"U1_MPa": 60, "U2": 0.2, "high_cycle_safety": 1.6, "low_cycle_safety": 1.2, "load_fluctuation": 0.3}


def steps_of(result, name):
    return {step.symbol: step for step in result.get_check(f"open-water.{name}").steps}


@pytest.mark.parametrize("table", [BOTH, TUNNEL], ids=["propulsion", "tunnel"])
@pytest.mark.parametrize("stainless", [True, False])
def test_each_check_has_its_title_kind_and_working(table, stainless, tmp_path):
    result = run(table | {"stainless": stainless}, blade=FILLET)
    checks = [made for made in result.checks if made.group == "open-water"]
    assert len({made.title for made in checks}) == len(checks) >= 5
    page = write_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    for made in checks:
        steps = {step.symbol: step for step in made.steps}
        assert steps["utilisation"].value == made.utilisation
        assert (made.kind == "dimension") == (made.unit == "mm")
        assert f'id="working-{made.id}"' in page
        if "t_req" in steps:
            assert steps["S_req"].value == pytest.approx(steps["S_required"].value)


@pytest.mark.parametrize(
    ("table", "symbol", "formula", "value"),
    [
        (BOTH | {"wake_variation": 0.3}, "Delta_w", "", 0.3),
        (BOTH | {"inflow_angle_deg": 3}, "Delta_w", "0.05 * max(alpha, 5)", 0.25),
        (GIVEN_MT | {"all_low_cycle_loads_considered": True}, "Mt", "Mt_given", 0.3),
    ],
)
def test_the_working_shows_the_branch_that_applies(table, symbol, formula, value):
    step = steps_of(run(table), "high_cycle_root")[symbol]
    assert (step.formula, step.value) == (formula, value)


def test_the_working_says_where_no_thickness_is_enough():
    result = run(AHEAD | {"U1_MPa": 5, "U2": 1}, blade=FILLET, rpm=300, power_kW=40000, reversing=False)
    assert "still too low" in steps_of(result, "fillet_radius")["t_req"].remark
    assert steps_of(result, "fillet_stress")["sigma_allowed"].value < 0
    assert result.get_check("open-water.fillet_stress").status == "fail"


def test_the_working_says_where_the_least_thickness_is_enough():
    result = run(TUNNEL, blade=FILLET, power_kW=1e-4)
    assert "already enough" in steps_of(result, "fillet_radius")["t_req"].remark
