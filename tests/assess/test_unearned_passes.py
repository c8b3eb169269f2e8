"""Inputs and defaults that ease a check must be refused, or must show in the result."""

import math

import pytest
from cases import assumed, check_of, coarse_check, ice_free_case, reference_case, warned
from plain_appendages import APPENDAGES

from bladefea import Check, InputError, check, rule_loads
from bladefea.assess.blade.convergence import Governing, convergence_findings
from bladefea.assess.verdict import make_result
from bladefea.results.findings import Findings

WATER = {"U1_MPa": 60, "U2": 0.2, "high_cycle_safety": 1.6, "speed_kn": 15, "low_cycle_safety": 1.2}
TUNNEL = {"tunnel": True, "tunnel_safety": 2}


def open_water(table, propeller=None, **tables):
    return check(
        ice_free_case(open_water=table, propeller={"power_kW": 5000} | (propeller or {}), **tables), refine=0.3
    )


def said(text, **tables):
    return any(text in warning for warning in rule_loads(reference_case(**tables))["warnings"])


@pytest.mark.parametrize(
    ("utilisations", "verdict", "highest"),
    [
        ((0.93, 0.97, 0.99), "not assessed", "1.010"),  # the rises halve: 0.99 + 0.01 + 0.005 + ...
        ((0.90, 0.94, 0.96), "pass", None),  # the same, toward 0.98
        ((1.05, 1.01, 0.99), "pass", None),  # falling toward 0.97
        ((0.97, 1.00, 0.98), "not assessed", "1.010"),  # a scatter of 0.03
        ((0.75, 0.85, 0.95), "not assessed", "1.050"),  # singular, and one more rise is too much
        ((0.3, 0.4, 0.5), "pass", None),
        ((0.95, 0.99, 1.01), "fail", None),
    ],
)
def test_a_pass_needs_more_margin_than_its_mesh_error(utilisations, verdict, highest):
    findings = convergence_findings([], [{"blade.static": Governing(value, "utilisation")} for value in utilisations])
    finest = Findings(checks=[Check("blade.static", "", utilisations[-1], 1, "-", utilisations[-1], required=True)])
    result = make_result(reference_case(), finest + findings, None, {})
    assert result.verdict == verdict
    assert warned(result, f"may reach {highest}") == bool(highest)


def strength_for(safety, amplitude, thickness, N_ice):
    """sigma_exp of a stainless steel that gives this safety factor, from UR I3 Eq. 47 and 49 to 51."""
    sigma_fl = (safety * 0.000747 * amplitude**1.0645 * math.log10(N_ice) ** 2.22) ** (1 / 1.0565)
    return sigma_fl / (0.85 * 0.75 * 0.75 * (1 - 0.05 * math.log(thickness / 25)))


@pytest.fixture(scope="module")
def hot_spot():
    fatigue = coarse_check().data["fatigue"]
    return fatigue["amplitude_MPa"], fatigue["section_thickness_mm"]


def test_it_says_when_the_default_position_decides():
    # A coarse mesh would be refined for so close a pass, which would move the hot spot's stress.
    def standard_check(**tables):
        return check(reference_case(**tables), only="blade")

    fatigue = standard_check().fatigue
    # N_ice is 1.8 * 11e6 * 2.5. Twice that lowers the factor by (7.695 / 7.996)^2.22 = 0.918.
    material = {"fatigue_strength_MPa": strength_for(1.55, fatigue.amplitude_MPa, fatigue.section_thickness_mm, 4.95e7)}
    result = standard_check(material=material)
    assert result.verdict == "pass"
    assert warned(result, 'position = "wing", blade.fatigue would fail: safety factor 1.42, not 1.55')
    assert not warned(standard_check(material=material, propeller={"position": "centre"}), "propeller.position")


def test_it_says_when_given_cycles_decide(hot_spot):
    result = coarse_check(material={"fatigue_strength_MPa": strength_for(1.2, *hot_spot, 4.95e7)}, ice={"cycles": 1e4})
    assert result.verdict == "pass"
    assert [(entry.key, entry.rule_value) for entry in result.needs_approval] == [("ice.cycles", pytest.approx(4.95e7))]
    assert warned(result, "for ice.cycles, blade.fatigue would fail: safety factor 1.20")
    assert not said("ice.cycles", ice={"cycles": 6e7})


def test_it_says_when_the_chosen_method_decides(hot_spot):
    # Ten blocks are well on the safe side of the regression.
    material = {"fatigue_strength_MPa": strength_for(1.55, *hot_spot, 4.95e7)}
    result = coarse_check(material=material, ice={"fatigue_method": "miner-blocks", "fatigue_blocks": 10})
    assert result.verdict == "fail"
    assert warned(result, "(UR I3 Eq. 45 to 47, 49), blade.fatigue would pass: safety factor 1.55")


def test_the_failure_load_by_fe_asks_for_upper_strengths():
    ice, upper = {"rules": "dnv-cg-0041", "failure_load": "fe"}, {"upper_yield_MPa": 660, "upper_tensile_MPa": 900}
    used = {entry["key"]: entry["value"] for entry in rule_loads(reference_case(ice=ice))["assumptions"]}
    assert (used["material.upper_yield_MPa"], used["material.upper_tensile_MPa"]) == (550, 750)
    assert said("too low a load", ice=ice)
    assert not said("too low a load", ice=ice, material=upper)
    assert said("serve F_ex_fe_kN alone", material=upper, appendages={"blade_loss": APPENDAGES["blade_loss"]})


def test_a_baltic_class_says_that_it_leaves_out_load_case_5():
    assert assumed(coarse_check(ice={"class": "IA"}))["load case 5"] == "left out"


@pytest.mark.parametrize(
    ("text", "tables", "mended"),
    [
        ("twice as many", {"open_water": {"shaft_brackets": True}}, {"propeller": {"position": "wing"}}),
        (
            "load case 5 is left out",
            {"open_water": {"astern": True}, "propeller": {"reversing": False}},
            {"propeller": {"reversing": True}},
        ),
        (
            "size_coefficient changes nothing",
            {"ice": {"class": "IA"}, "material": {"size_coefficient": 0.2}},
            {"material": {"size_coefficient": 0.2, "scatter_factor": 0.85}},
        ),
    ],
)
def test_keys_that_the_ice_rules_pass_over_get_a_warning(text, tables, mended):
    assert said(text, **tables)
    assert not said(text, **tables | mended)


@pytest.mark.parametrize(
    ("keys", "tables", "message"),
    [
        ({}, {"edges": {"required": True}}, "edges.required needs an ice class"),
        ({"load_correction": 0.1}, {}, "no less than 0.7"),
        ({"fillet_by": "stress"}, {}, "needs the fillet in the model"),
        ({"stainless": True}, {"material": {"name": "CU3"}}, "CU3 is a copper alloy"),
        ({"shaft_brackets": True}, {"propeller": {"position": "pulling"}}, "not for a pulling propeller"),
    ],
)
def test_what_would_pass_unearned_is_refused(keys, tables, message):
    with pytest.raises(InputError, match=message):
        open_water(WATER | keys, **tables)


def test_a_tunnel_thruster_carries_its_bollard_thrust():
    # 900 kN on four blades, from 0.82R to 0.3R, at a pitch ratio of 0.902: 2 * 225 * 0.52 * cos(43.743 degrees).
    result = open_water(TUNNEL, {"thrust_kN": 500, "bollard_thrust_kN": 900})
    assert result.data["open_water"]["tunnel"]["M_th_kNm"] == pytest.approx(169.05, rel=1e-4)
    assert not warned(result, "its power suggests")
    assert warned(open_water(TUNNEL, {"thrust_kN": 60}), "its power suggests 600 kN")


def test_the_shaft_is_at_least_as_deep_as_in_ice():
    result = open_water(WATER | {"astern_rpm": 150}, {"shaft_depth_m": 10})
    assert result.data["open_water"]["astern"]["n_cav_rps"] == pytest.approx(math.sqrt(26 + 2.5 * 12) / 4)


def test_a_fillet_held_in_the_sections_cannot_hide_a_weak_root(tmp_path):
    # C t^2 / (0.7 - r) at 0.35R is (100 / 240)^2 * 0.4 / 0.35 = 0.1984 of that at the hub.
    rows = [(0.2, 0.06), (0.3, 0.06), (0.35, 0.025), (0.4, 0.025), (0.6, 0.025), (0.8, 0.015), (1.0, 0.005)]
    table = "r/R,c/D,P/D,skew_deg,rake/D,t/D,f/c\n" + "".join(f"{r},0.3,1,0,0,{t},0.01\n" for r, t in rows)
    (tmp_path / "sections.csv").write_text(table, encoding="utf-8")
    blade = {"sections": str(tmp_path / "sections.csv"), "offsets": None}
    blade |= {"thickness_form": "naca66-mod", "mean_line": "a0.8"}
    result = check(reference_case(ice=None, blade=blade, open_water=WATER, propeller={"power_kW": 5000}), refine=0.3)
    required = result.data["open_water"]["ahead"]["sections"]["root"]["required_thickness_mm"]
    assert check_of(result, "open-water.high_cycle_root").status == "pass"
    assert warned(result, f"at r/R 0.35 the blade has {0.1984 * (240 / required) ** 2:.0%} of the required")
    assert not warned(open_water(WATER), "the root may fail")
