"""Where chapter 6 of the Finnish-Swedish rules differs from UR I3. Rule values are worked out from its formulas."""

import pytest
from baltic_cases import LIGHT, POD, SKEWED, THRUSTER, baltic_case, baltic_check
from cases import assumed, by_id, example_with, warned

import bladefea
from bladefea.rules import ice_loads as rule
from bladefea.rules.ice_classes import ICE_CLASSES
from bladefea.study.demand import demand


def loads(tables, **changes):
    return bladefea.rule_loads(baltic_case(tables, **changes))


def test_the_formula_for_a_small_propeller_holds_at_the_limit_too():
    common = (2 * 6) ** 0.7 * 0.15**0.3
    assert rule.backward_force(ICE_CLASSES["IA"], 6, 2, 0.6, 4, True).value == pytest.approx(9.5 * common * 36)
    large = 66 * common * 6**0.6 * 1.5**1.4
    assert rule.backward_force(ICE_CLASSES["PC7"], 6, 2, 0.6, 4, True).value == pytest.approx(large)
    for name, D in (("IA Super", 3.15), ("IA", 2.7), ("IB", 2.16), ("IC", 1.8)):
        torque = rule.ice_torque(ICE_CLASSES[name], D, 0.3 * D, D, 2, False)
        assert torque.value == pytest.approx(10.9 * 0.7 * (2 * D) ** 0.17 * D**3)
    assert rule.ice_torque(ICE_CLASSES["PC7"], 2.7, 0.81, 2.7, 2, False).equation == 27


def test_typing_the_reported_depth_changes_nothing():
    silent = baltic_check(LIGHT)
    typed = baltic_check(LIGHT, propeller={"shaft_depth_m": assumed(silent)["propeller.shaft_depth_m"]})
    assert (typed.checks, typed.warnings, typed.verdict) == (silent.checks, silent.warnings, "pass")
    assert silent.get_check("propeller.ballast_depth").demanded
    assert warned(silent, "Designed as IA, the blade would fail")
    assert baltic_check(LIGHT, propeller={"ballast_depth_m": 2.0}).verdict == "fail"


@pytest.mark.parametrize(
    ("in_ice", "in_ballast", "designed_as"),
    [(3.5, 2.39, "IA"), (3.5, 2.4, "IC"), (3.5, None, "IC"), (2.3, None, "IA"), (None, 2.0, "IA"), (2.0, 2.0, "IA")],
)
def test_the_ballast_depth_decides_the_class_and_the_ice_waterline_the_cycles(in_ice, in_ballast, designed_as):
    data = loads(LIGHT, propeller={"shaft_depth_m": in_ice, "ballast_depth_m": in_ballast})
    assert data["ice"]["designed_as"] == designed_as
    assert data["load_trace"]["N_ice"]["inputs"]["h0_m"] == (in_ice or 2.0)


def test_a_ballast_depth_below_the_ice_waterline_is_doubted():
    data = loads(LIGHT, propeller={"shaft_depth_m": 2.2, "ballast_depth_m": 3.0})
    assert any("IC holds only because" in warning for warning in data["warnings"])


def test_a_unit_that_meets_the_ice_first_has_three_times_the_loads():
    result = baltic_check(THRUSTER, appendages={"pod": POD})
    f = (1.9 - 1.5) / 1.4 - 1
    assert result.loads.N_ice == pytest.approx(3 * (0.8 - f) * 1.2 * 6e6 * 260 / 60)
    assert (result.verdict, result.governing.id) == ("fail", "blade.fatigue")
    assert warned(result, "appendages.pod.front is true, so N_ice has k1 = 3 (FSICR 2021 Table 6-7)")


@pytest.mark.parametrize(
    ("ice", "pod", "k1"),
    [
        ("IA", {"front": False}, 1),
        ("PC7", {"front": True}, 1),
        ("PC7", {"front": False, "pulling": True, "thrust_bearing_factor": 1.5}, 3),
    ],
)
def test_the_position_that_is_reported_is_the_one_that_is_used(ice, pod, k1):
    data = loads(THRUSTER, propeller={"position": None}, ice={"class": ice}, appendages={"pod": POD | pod})
    reported = {entry["key"]: entry["value"] for entry in data["assumptions"]}["propeller.position"]
    assert (data["load_trace"]["N_ice"]["inputs"]["k1"], reported) == (k1, "pulling" if k1 == 3 else "centre")


def test_one_slope_is_held_to_the_range_of_its_formula_and_compared_with_the_rules_curve():
    result = baltic_check(THRUSTER, propeller={"position": "pulling"}, material={"sn_slope": 3})
    assert result.loads.N_ice > 1e8 and result.fatigue.method == "miner"
    assert "where FSICR 2021 Eq. 6.44 holds" in next(a.reason for a in result.assumptions if "method" in a.key)
    assert by_id(result)["blade.fatigue"].status == "pass"
    assert warned(result, "two-slope S-N curve for material.sn_slope, blade.fatigue would fail")
    assert baltic_check(THRUSTER, material={"sn_slope": 3}).fatigue.method == "constant-slope"


def test_a_fixed_pitch_shows_load_case_5_even_if_it_does_not_reverse():
    reversing = baltic_check(SKEWED)
    ahead = baltic_check(SKEWED, propeller={"reversing": False})
    assert (reversing.verdict, ahead.verdict) == ("fail", "pass")
    assert not reversing.needs_approval
    assert [(entry.key, entry.clause) for entry in ahead.needs_approval] == [
        ("propeller.reversing", "FSICR 2021 6.5.1.6")
    ]
    advice = ahead.get_check("blade.reversed")
    # Where the load case decides, the coarse mesh is refined for it.
    static = pytest.approx(reversing.get_check("blade.static").value, rel=ahead.load_cases["LC5"].stress_error)
    assert (advice.required, advice.value) == (False, static)
    assert ahead.load_cases["LC5"].advice and warned(ahead, "would fail under load case 5")
    assert "blade.reversed" not in by_id(reversing)


ROOT = {"propeller": {"pitch_control": "controllable"}, "blade": {"root_fillet_mm": 30}}


def test_the_beam_formula_decides_on_the_root_only_if_the_case_chooses_it():
    by_fe = baltic_check(SKEWED, refine=0.6, **ROOT)
    assert by_fe.verdict == "fail" and by_fe.governing.at.r_R < 0.5 and not by_fe.needs_approval
    assert warned(by_fe, 'FSICR 2021 6.6.2.1 can accept that: set ice.root_stress = "formula"')

    chosen = baltic_check(SKEWED, refine=0.6, **ROOT, ice={"root_stress": "formula"})
    root = chosen.get_check("blade.root_simplified")
    assert (root.status, root.required, root.value) == ("pass", True, pytest.approx(1.39, abs=0.01))
    # The formula covers only the static strength. In this sharp fillet, fatigue fails by FE.
    assert [check.id for check in chosen.checks if check.required and check.status == "fail"] == ["blade.fatigue"]
    assert chosen.get_check("blade.static").at.r_R > 0.4999
    assert chosen.get_check("blade.root_fe").status == "fail" and warned(chosen, "By FE the root")
    assert [entry.key for entry in chosen.needs_approval] == ["ice.root_stress"]
    assert next(row.static for row in chosen.ice_classes if row.class_ == "IA Super") == root.value
    # Sizing then thickens the root for the formula, and not for the higher stress by FE.
    needs = demand(chosen)
    assert needs.peak == pytest.approx(chosen.governing.utilisation)
    assert pytest.approx(root.utilisation) in needs.utilisation[needs.r_R < 0.5].tolist()


def test_c1_scales_the_beam_stress():
    def check(C1):
        return baltic_check(LIGHT, ice={"root_stress": "formula", "root_stress_factor": C1})

    low = check(1.2)
    high = check(3.6)
    assert low.get_check("blade.root_simplified").value == pytest.approx(3 * high.governing.value)
    assert high.verdict == "fail" and {row.class_: row.status for row in high.ice_classes}["IC"] == "fail"
    assert [len(result.needs_approval) for result in (low, high)] == [2, 1]


def test_cg_0041_has_no_beam_formula():
    with pytest.raises(bladefea.InputError, match="no beam formula"):
        baltic_case(LIGHT, ice={"rules": "dnv-cg-0041", "root_stress": "formula"})


def test_a_failure_load_from_an_own_analysis_goes_on_to_the_parts_behind():
    def check(**ice):
        changes = {"ice.class": "IA", "appendages": {"blade_loss": {"propeller_distance_m": 2, "bearing_height_m": 3}}}
        changes |= {"shaftline.method": "frequency-domain"} | {f"ice.{key}": value for key, value in ice.items()}
        return bladefea.check(example_with("propulsion-line", changes), only="hub,shaft,appendages")

    def used(result):
        forces = {result.hub.loads.F_ex_kN.value, result.shaftline.F_ex_kN}
        (force,) = forces | {result.appendages.loads["blade_loss_force_kN"]}
        return force, result.hub.loads.Q_sex_kNm.value

    def listed(result):
        return {entry.key: entry.rule_value for entry in result.needs_approval if "failure" in entry.key}

    by_rule = bladefea.rule_loads(example_with("propulsion-line", {"ice.class": "IA"}))["loads"]
    F_ex = by_rule["F_ex_kN"]
    Q_sex = by_rule["Q_sex_kNm"]
    larger = check(failure_force_kN=1.25 * F_ex)
    assert used(larger) == pytest.approx((1.25 * F_ex, 1.25 * Q_sex))
    assert larger.loads.F_ex_kN == F_ex and listed(larger) == {}
    smaller = check(failure_force_kN=0.8 * F_ex, failure_torque_kNm=0.5 * Q_sex)
    assert used(smaller) == pytest.approx((0.8 * F_ex, 0.5 * Q_sex))
    assert listed(smaller) == pytest.approx({"ice.failure_force_kN": F_ex, "ice.failure_torque_kNm": 0.8 * Q_sex})
    with pytest.raises(bladefea.InputError, match="take the place of failure_load"):
        baltic_case(LIGHT, ice={"rules": "dnv-cg-0041", "failure_load": "fe", "failure_force_kN": 3000})
