"""Azimuthing thrusters in the Baltic rules (6.6.5). Expected forces are worked out apart from the code."""

import copy
import math
import re
import tomllib
from pathlib import Path

import pytest
from baltic_cases import LIGHT, THRUSTER, baltic_case, baltic_check
from cases import EXAMPLES, assumed, by_id, example_with, warned

import bladefea
from bladefea.assess.inputs.numbers import given_numbers

MANUAL = (Path(__file__).parents[2] / "docs" / "thrusters.md").read_text(encoding="utf-8")
SAMPLE = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[0]
UNIT = tomllib.loads(SAMPLE)["appendages"]
ID = "appendages.thruster_"
BIG_POD = {"pulling": False, "front": False, "strut_side_area_m2": 18, "strut_front_area_m2": 5}
BIG_POD |= {"pod_side_area_m2": 22, "pod_front_area_m2": 6}
PULLING = {"pulling": True, "thrust_bearing_factor": 1.2}
SHAPE = {"end_cap_radius_m": 0.6, "body_diameter_m": 2.0, "hub_cap_radius_m": 1.0}


def ducted(changes=None, **thruster):
    """The manual's unit on its example: class IA, on the wing, four blades at 220 rpm."""
    thruster = {f"appendages.thruster.{key.replace('__', '.')}": value for key, value in thruster.items()}
    case = example_with("ducted-1a", {"appendages": copy.deepcopy(UNIT)} | (changes or {}) | thruster)
    return bladefea.check(case, only="appendages")


def open_unit(ice="IA Super", pod=None, thruster=SHAPE, propeller=None, **tables):
    appendages = {"pod": BIG_POD | (pod or {}), "thruster": thruster} | tables
    particulars = {"diameter_m": 5.6, "rpm": 110, "azimuthing": True, "ballast_depth_m": 5.5} | (propeller or {})
    case = baltic_case(LIGHT, propeller=particulars, ice={"class": ice}, appendages=appendages)
    return bladefea.check(case, only="appendages")


def cases_of(result, attribute="force_kN"):
    return {name: getattr(case, attribute) for name, case in result.appendages.thruster.load_cases.items()}


def demanded(result):
    return {
        check.id.removeprefix("appendages.")
        for check in result.checks
        if check.demanded and check.group == "appendages"
    }


@pytest.mark.parametrize(("ice", "small", "large"), [("IA Super", 2347, 3030), ("IA", 1645, 2123)])
def test_the_end_that_leads_is_hit_at_the_speed_ahead(ice, small, large):
    pushing = cases_of(open_unit(ice))
    pulling = cases_of(open_unit(ice, PULLING))
    assert (pushing["T1a"], pulling["T2a"]) == pytest.approx((small, large), abs=0.5)
    slower = (4 / 6 if ice == "IA Super" else 3 / 5) ** 0.666
    assert (pulling["T1a"], pushing["T2a"]) == pytest.approx((slower * small, slower * large), abs=0.5)
    assert (pushing["T1b"], pushing["T2b"]) == (pushing["T1a"] / 2, pushing["T2a"] / 2)
    assert set(pushing) - set(pulling) == {"T5a"} and "T1c" not in pushing


@pytest.mark.parametrize(
    ("area", "front", "force"), [(17, False, 2674), (17, True, 3494), (40, False, 5037), (40, True, 6582)]
)
def test_the_ridge_load_needs_only_the_pods_areas(area, front, force):
    result = open_unit(pod={"front": front, "pod_side_area_m2": area - 8, "strut_side_area_m2": 8}, thruster=None)
    forces = cases_of(result)
    assert (forces["T5a"], 2 * forces["T5b"]) == pytest.approx((force, force), abs=0.5)
    assert result.appendages.loads["thruster_T5a_kN"] == forces["T5a"]
    assert demanded(result) == {
        "blade_loss",
        *(f"thruster_{name}" for name in ("impact", "stress", "components", "vibration", "local_pressure")),
    }


@pytest.mark.parametrize(("front", "allowable", "force"), [(False, 3500, 5037), (True, 4900, 6582)])
def test_a_large_pod_is_held_to_the_ridge_load(front, allowable, force):
    position = {"position": "pulling" if front else "centre"}
    result = open_unit(
        pod={"front": front}, thruster=None, propeller=position, allowable={"pod_total_transverse_kN": allowable}
    )
    check = result.get_check("appendages.pod_total_transverse")
    assert (result.verdict, check.value) == ("fail", pytest.approx(force, abs=0.5))
    assert check.clause.startswith("FSICR 2021 Eq. 6.48") and not warned(result, "pod.pulling is false")


@pytest.mark.parametrize(
    ("ice", "block", "H_r", "speeds", "sheltered", "bow_first", "thruster_first"),
    [
        ("IA Super", (1.17, 8670, 1.3), 8, (6, 4, 4), 3, (4, 2), (6, 3)),
        ("IA", (1.0, 5460, 1.2), 8, (5, 3, 3), 2, (2, 1), (4, 2)),
        ("IB", (0.8, 2800, 1.1), 6.5, (5, 3, 3), 2, (2, 1), (4, 2)),
        ("IC", (0.67, 1600, 1.0), 5, (5, 3, 3), 2, (2, 1), (4, 2)),
    ],
)
def test_the_tables(ice, block, H_r, speeds, sheltered, bow_first, thruster_first):
    def used(result):
        return tuple(cases_of(result, "speed_m_s")[name] for name in ("T1a", "T2a", "T3a", "T4a", "T5a"))

    centre = open_unit(ice)
    assert used(centre) == (*speeds[:2], sheltered, *bow_first)
    assert used(open_unit(ice, propeller={"position": "wing"})) == (*speeds, *bow_first)
    assert used(open_unit(ice, {"front": True})) == (*speeds, *thruster_first)
    H_iced, mass, C_DMI = block
    forces = cases_of(centre)
    assert forces["T3a"] == pytest.approx(C_DMI * 34.5 * math.sqrt(H_iced / 2) * (mass * sheltered**2) ** 0.333)
    assert forces["T4a"] == pytest.approx(32 * bow_first[0] ** 0.66 * H_r**0.9 * 11**0.74)


def test_the_lower_speeds_need_a_unit_that_is_known_to_be_sheltered():
    def transverse(**changes):
        speeds = cases_of(open_unit(**changes), "speed_m_s")
        return speeds["T3a"], speeds["T5b"]

    assert transverse(pod=PULLING, propeller={"position": "pulling"}) == (4, 2)
    assert transverse(pod=PULLING, propeller={"position": "pulling"}, thruster=SHAPE | {"centreline": True}) == (3, 2)
    assert transverse(propeller={"position": "pulling"}, thruster=SHAPE | {"centreline": True}) == (4, 3)


def test_a_shallow_unit_of_class_ic_has_the_loads_of_ia():
    assert cases_of(open_unit("IC", propeller={"ballast_depth_m": 3.0})) == cases_of(open_unit("IA"))


def test_the_radii_of_a_ducted_unit():
    radii = cases_of(ducted(body_diameter_m=0.7, nozzle_length_m=0.9), "radius_m")
    expected = {"T1a": 0.55, "T1c": math.sqrt(0.3 / math.pi), "T2a": 0.35, "T3a": 0.35, "T3b": 0.45}
    assert {name: radii[name] for name in expected} == pytest.approx(expected)
    radii = cases_of(ducted(nozzle_thickness_m=0.9), "radius_m")
    assert (radii["T1c"], radii["T3a"], radii["T3b"]) == (0.5, 0.5, 0.5)
    pulling = ducted({f"appendages.pod.{key}": value for key, value in PULLING.items()})
    assert cases_of(pulling, "speed_m_s")["T1c"] == 5 and cases_of(pulling, "area_m2")["T5a"] == pytest.approx(8.3)


def test_the_manuals_unit_passes_and_typing_its_defaults_changes_nothing():
    result = ducted()
    assert (result.verdict, demanded(result)) == ("pass", {"blade_loss", "thruster_local_pressure"})
    assert not result.needs_approval and not any("thruster" in warning for warning in result.warnings)
    defaults = {key: value for key, value in assumed(result).items() if key.startswith("appendages.thruster.")}
    again = ducted(defaults)
    assert len(defaults) == 12 and not again.needs_approval
    assert again.appendages.thruster == result.appendages.thruster


@pytest.mark.parametrize(
    ("key", "rule_value", "load_case", "power"),
    [
        ("dynamic_factor", 1.2, "T1a", 1),
        ("hub_cap_radius_m", 0.35, "T2a", 0.5),
        ("impact_ahead_m_s", 5, "T1a", 0.666),
        ("impact_reversing_m_s", 3, "T2a", 0.666),
        ("impact_transverse_m_s", 3, "T3b", 0.666),
        ("ridge_longitudinal_m_s", 2, "T4a", 0.66),
        ("ridge_transverse_m_s", 1, "T5b", 0.66),
        ("ridge_front_area_m2", 4.8, "T4b", 0.74),
        ("ridge_side_area_m2", 8.3, "T5a", 0.74),
    ],
)
def test_an_own_value_is_used_and_a_lower_one_needs_approval(key, rule_value, load_case, power):
    lower = ducted(**{key: 0.8 * rule_value})
    higher = ducted(**{key: 1.2 * rule_value})
    assert cases_of(higher)[load_case] / cases_of(lower)[load_case] == pytest.approx(1.5**power)
    (entry,) = lower.needs_approval
    assert (entry.key, entry.rule_value) == (f"appendages.thruster.{key}", pytest.approx(rule_value))
    assert not higher.needs_approval


def test_the_far_end_is_hit_no_slower_than_the_side():
    assert cases_of(ducted(impact_transverse_m_s=4.5), "speed_m_s")["T2a"] == 4.5


# The manual's unit under T1a, in kN.
T1A = 1.2 * 34.5 * math.sqrt(0.55) * (5460 * 25) ** 0.333


@pytest.mark.parametrize(("factor", "status"), [(0.999, "pass"), (1.001, "fail")])
def test_each_criterion_at_its_limit(factor, status):
    stress = {"load_case": "t1A", "force_kN": T1A / 2, "yield_MPa": 260, "nominal_MPa": 100 * factor}
    stress["local_MPa"] = 130 * factor
    result = ducted(stress=[*UNIT["thruster"]["stress"], stress], component__0__capacity_kN__T1a=1.3 * T1A / factor)
    checks = [result.get_check(ID + name) for name in ("nominal_stress", "local_stress", "component_1")]
    assert [(check.status, check.utilisation) for check in checks] == [(status, pytest.approx(factor))] * 3
    row = result.appendages.thruster.load_cases["T1a"]
    assert [row.nominal_safety, row.local_safety, row.component_safety] == [check.value for check in checks]


@pytest.mark.parametrize(("force", "status"), [(1000, "not assessed"), (300, "fail")])
def test_some_load_cases_can_fail_a_criterion_but_not_pass_it(force, status):
    stress = [UNIT["thruster"]["stress"][0] | {"force_kN": force}]
    result = ducted(stress=stress, component__0__capacity_kN={"T1a": 3 * force}, vibration=None)
    assert result.verdict == status
    for name in ("nominal_stress", "local_stress", "component_1"):
        check = result.get_check(ID + name)
        assert check.status == status
        assert (check.demanded and "lacks T1b, T1c" in check.note) == (status == "not assessed")


def test_it_says_when_the_limit_on_the_sides_radius_decides():
    # T3b is 1068 kN on 0.5 m, and 1264 kN on half the nozzle's length.
    result = ducted(component__0__capacity_kN__T3b=1500)
    assert result.verdict == "pass" and warned(result, "thruster_component_1 would fail: safety factor 1.19, not 1.40")


def test_it_says_when_the_default_position_decides():
    # By Eq. 6.46 the side takes 815 kN in IA at the 2 m/s of Table 6-18, and 1068 kN at the 3 m/s of Table 6-19.
    capacities = dict.fromkeys(cases_of(open_unit("IA")), 9000) | {"T3a": 1200}
    unit = SHAPE | {"component": [{"name": "Bolts", "capacity_kN": capacities}]}
    result = open_unit("IA", thruster=unit, propeller={"position": None})
    assert warned(result, "Table 6-19), appendages.thruster_component_1 would fail: safety factor 1.12, not 1.47")
    assert not warned(open_unit("IA", thruster=unit), "Table 6-19")


def test_a_load_case_that_does_not_apply_is_told():
    part = {"name": "Bolts", "capacity_kN": dict.fromkeys(cases_of(ducted()), 9000)}
    result = open_unit(pod=PULLING, thruster=SHAPE | {"component": [part]})
    assert result.get_check(ID + "component_1").status == "pass" and warned(result, "has T1c and T5a, which")


@pytest.mark.parametrize(
    ("Hz", "changes", "status"),
    [
        # Four blades meet f Hz at 15 f rpm. High power is from 174.6 to 220 rpm, and the margin is 10%.
        (16.2, {}, "pass"),
        (16.1, {}, "fail"),
        (13.0, {}, "fail"),
        (10.6, {}, "fail"),
        (10.5, {}, "pass"),
        # A diesel has 187 rpm at bollard, so half power from 148.4 rpm.
        (9.1, {"propeller.drive": "diesel"}, "fail"),
        (8.9, {"propeller.drive": "diesel"}, "pass"),
        (13, {"propeller.pitch_control": "controllable", "appendages.thruster.vibration.half_power_rpm": 220}, "pass"),
        (14, {"propeller.pitch_control": "controllable", "appendages.thruster.vibration.half_power_rpm": 220}, "fail"),
    ],
)
def test_a_resonance_near_high_power_fails(Hz, changes, status):
    result = ducted(changes, vibration__transverse_Hz=[Hz, 40])
    assert (result.get_check(ID + "vibration").status, result.verdict) == (status, status)
    assert result.appendages.thruster.vibration.modes[1].resonant_rpm == pytest.approx(15 * Hz)


def test_what_eases_the_vibration_check_shows_in_the_result():
    accepted = ducted(vibration__longitudinal_Hz=[13, 40], vibration__designed_for_resonance=True)
    advice = accepted.get_check(ID + "vibration")
    assert (accepted.verdict, advice.status, advice.required) == ("pass", "fail", False)
    assert "thruster_resonance" in demanded(accepted) and len(accepted.needs_approval) == 1
    assert ducted(vibration__half_power_rpm=200).needs_approval[0].rule_value == pytest.approx(174.6, abs=0.05)
    assert warned(ducted(vibration__transverse_Hz=[9]), "a higher mode may meet it")


EVERYTHING = {"blade_loss", *(f"thruster_{name}" for name in ("impact", "ridge", "stress", "components", "vibration"))}
EVERYTHING |= {"thruster_local_pressure"}


def test_an_azimuthing_unit_without_data_has_its_requirements_beside_the_verdict(cli, tmp_path):
    case = EXAMPLES / "ducted-1a" / "case.toml"
    status, out, _ = cli("check", case, "--only", "blade", "--refine", 0.35, "--no-report", "--out", tmp_path)
    assert status == 0 and demanded(bladefea.read_result(tmp_path)) == EVERYTHING
    assert all(f"6.6.5.{number}" in out for number in range(1, 6))
    assert demanded(ducted({"appendages": {"allowable": {}}})) == EVERYTHING


def test_other_propellers_have_none_of_them():
    assert demanded(baltic_check(THRUSTER, refine=0.3, propeller={"azimuthing": False})) == set()
    polar = ducted({"ice.class": "PC7", "appendages.allowable": {"thruster_T1a_kN": 3000}})
    assert demanded(polar) == {"pod", "blade_loss"} and warned(polar, "Baltic classes only")
    assert polar.appendages.thruster is None and not any(id.startswith(ID) for id in by_id(polar))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"appendages.pod": None}, "needs .appendages.pod."),
        ({"appendages.thruster.end_cap_radius_m": None}, "end_cap_radius_m is missing"),
        ({"appendages.thruster.nozzle_length_m": None}, "Add nozzle_length_m"),
        (dict.fromkeys(["appendages.thruster.nozzle_length_m", "appendages.thruster.nozzle_thickness_m"]), "ducted is"),
        ({"appendages.thruster.centreline": True}, 'position is "wing"'),
        ({"appendages.thruster.stress.0.load_case": "T6"}, "T5b"),
        ({"appendages.thruster.stress.0.local_MPa": 100}, "cannot be above local_MPa"),
        ({"appendages.thruster.component.0.capacity_kN": {"T1": 900}}, "T1 is not a load case"),
        ({"appendages.thruster.vibration.margin_percent": None}, "margin_percent is missing"),
        ({"appendages.thruster.vibration.half_power_rpm": 230}, "cannot be above propeller.rpm"),
        ({"propeller.pitch_control": "controllable"}, "half_power_rpm is missing"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(bladefea.InputError, match=message):
        ducted(changes)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_no_slip_of_a_unit_passes_in_silence(factor):
    own = {key: value for key, value in assumed(ducted()).items() if key.startswith("appendages.thruster.")}
    case = example_with("ducted-1a", {"appendages": copy.deepcopy(UNIT)} | own)
    numbers = {number.kind: number for number in given_numbers(case) if "thruster" in number.kind}
    assert len(numbers) == 22
    for number in numbers.values():
        key = re.sub(r"\[(\d+)\]", lambda place: f".{int(place[1]) - 1}", number.key)
        slipped = [factor * number.value] if key.endswith("_Hz") else factor * number.value
        try:
            warnings = bladefea.rule_loads(example_with("ducted-1a", {"appendages": copy.deepcopy(UNIT), key: slipped}))
        except bladefea.InputError:
            continue
        assert any(warning.startswith(number.key) for warning in warnings["warnings"]), key


def test_the_saved_result_and_its_report(tmp_path):
    result = ducted(component__0__name="<b>Bearing</b>")
    bladefea.save_result(result, tmp_path)
    saved = bladefea.read_result(tmp_path)
    assert saved.appendages == result.appendages
    page = bladefea.write_report(saved, tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f'id="working-thruster_{name}_kN"' in page for name in cases_of(result))
    assert f'id="working-{ID}vibration"' in page and "292.5" in page
    assert "&lt;b&gt;Bearing" in page and "<b>Bearing" not in page
