"""What the appendages group checks, what it leaves, and its bad input."""

from dataclasses import replace

import numpy as np
import pytest
from cases import reference_case
from plain_appendages import APPENDAGES, PULLING, loads_of, run_appendages
from plain_hub import by_name

import bladefea
from bladefea import write_report
from bladefea.errors import InputError


def statuses(changes=None, **options):
    return {name: check.status for name, check in by_name(run_appendages(changes, **options), "appendages").items()}


def test_a_load_alone_is_never_a_pass():
    result = run_appendages(tables={"shaft": APPENDAGES["shaft"]})
    assert (result.verdict, result.mesh) == ("not assessed", None)
    assert set(by_name(result, "appendages")) == set(APPENDAGES)
    trace = result.data["appendages"]["load_trace"]["shaft_kN"]
    assert trace["clause"] == "CG-0041 Sec.8 Eq. 2, Figure 5"
    assert trace["inputs"] == pytest.approx({"A_m2": 0.7, "k": 0.6, "sigma_ice_MPa": 5.6})


def test_loads_are_checked_against_what_is_allowable():
    allowable = {"shaft_kN": 1500, "rudder_LC1_kN": 2000, "accelerations_1_vertical_m_s2": 1.0}
    equipment = [{"name": "Engine", "x_m": 25, "height_m": -5, "allowable_m_s2": 2.0}]
    found = statuses({"appendages.allowable": allowable, "appendages.accelerations.equipment": equipment})
    assert (found["shaft"], found["rudder_LC1"], found["rudder"]) == ("pass", "fail", "not assessed")
    assert (found["accelerations_1_longitudinal"], found["accelerations_1_vertical"]) == ("pass", "fail")
    assert "accelerations" not in found


@pytest.mark.parametrize(
    ("key", "name", "passes", "fails"),
    [
        ("steering.holding_torque_kNm", "steering_holding_torque", 900, 899),
        ("steering.design_pressure_bar", "steering_design_pressure", 200, 199),
        ("steering.relief_speed_deg_s", "steering_relief_speed", 7.5, 7.4),
        ("steering.fast_relief_speed_deg_s", "steering_fast_relief_speed", 20, 19),
        ("steering.fast_relief_pressure_bar", "steering_fast_relief_pressure", 230, 231),
        ("ice_boxes.volumes_m3", "ice_box_volume", [10, 30], [9.9, 30]),
        ("ice_horn.extension_m", "ice_horn_extension", 1.0, 1.01),
    ],
)
def test_each_limit(key, name, passes, fails):
    gear = {"open_water_torque_kNm": 300, "working_pressure_bar": 160, "design_pressure_bar": 250}
    gear |= {"safety_valve_bar": 200, "fast_relief_pressure_bar": 210, "fast_relief_speed_deg_s": 25}
    changes = {"ice.icebreaker": True, "appendages.steering": gear}
    found = [statuses(changes | {f"appendages.{key}": value})[name] for value in (passes, fails)]
    assert found == ["pass", "fail"]


def test_steering_gear_that_is_not_described_is_not_assessed():
    found = statuses({"ice.icebreaker": True})
    assert [status for name, status in found.items() if name.startswith("steering")] == ["not assessed"] * 5


def test_baltic_classes_get_the_pod_s_loads_alone():
    result = run_appendages({"ice.class": "IA", "appendages.allowable": {"shaft_kN": 9999}})
    assert all(key.startswith(("pod", "thruster", "blade_loss")) for key in result.data["appendages"]["loads"])
    assert by_name(result, "appendages")["shaft"].note == "the clause holds for polar classes only"


def test_warns_where_the_pod_and_the_propeller_s_position_disagree():
    for changes in ({"propeller.position": "pulling"}, PULLING | {"propeller.position": "centre"}):
        assert any("appendages.pod.pulling is" in warning for warning in run_appendages(changes).data["warnings"])


def test_optional_sizes():
    given = run_appendages(PULLING | {"appendages.pod.blade_area_m2": 1, "appendages.rudder.torque_arm_m": None})
    trace = given.data["appendages"]["load_trace"]
    assert trace["pod_total_axial_kN"]["inputs"]["area_m2"] == 5  # the pod's front is larger than blades and hub
    assert "rudder_torque_kNm" not in trace
    horn = run_appendages(tables={"ice_horn": APPENDAGES["ice_horn"]})
    assert horn.data["appendages"]["loads"] == pytest.approx({"ice_horn_kN": 1262.4}, rel=1e-4)


def test_what_an_optional_size_would_check_is_listed_as_not_assessed():
    assert statuses({"appendages.rudder.torque_arm_m": None})["rudder_torque"] == "not assessed"
    assert statuses({"appendages.rudder": None})["ice_horn_extension"] == "not assessed"


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"appendages.steering.fast_relief_speed_deg_s": 5}, "fast-acting relief is not checked"),
        ({"appendages.shaft.baltic_force_kN": 9000}, "not used for PC5"),
        ({"ice.class": "IA"}, "set propeller.azimuthing = true"),
    ],
)
def test_warns_of_input_that_takes_no_effect(changes, text):
    found = [any(text in warning for warning in run_appendages(case).data["warnings"]) for case in (changes, {})]
    assert found == [True, False]


def test_pc6_takes_the_baltic_force_where_that_is_greater():
    assert statuses({"ice.class": "PC6"})["baltic_forces"] == "not assessed"
    baltic = {"appendages.shaft.baltic_force_kN": 1300, "appendages.rudder.baltic_force_kN": 10}
    loads, plain = loads_of({"ice.class": "PC6"} | baltic), loads_of({"ice.class": "PC6"})
    assert (loads["shaft_kN"], loads["rudder_LC2_kN"]) == (1300, plain["rudder_LC2_kN"])


@pytest.mark.parametrize("seed", range(3))
def test_a_larger_pod_or_a_higher_class_never_lowers_a_load(seed):
    rng, keys = np.random.default_rng(seed), [key for key in APPENDAGES["pod"] if key.endswith("m2")]
    areas, before = rng.uniform(0.1, 1, 4), {}
    for name in ("PC7", "PC6", "PC5", "PC5", "PC5", "PC4", "PC2", "PC1"):
        areas *= rng.uniform(1, 2.2, 4)
        changes = {f"appendages.pod.{key}": float(area) for key, area in zip(keys, areas, strict=True)}
        loads = loads_of(changes | {"ice.class": name} | (PULLING if seed else {}))
        assert all(loads[key] >= value for key, value in before.items())
        before = loads


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ice": None}, "needs an ice class"),
        ({"appendages.nozzle.length_m": None}, "nozzle.length_m is missing"),
        ({"appendages.shaft.diameter_m": 500}, "Check its unit"),
        ({"appendages.ice_horn": None}, "needs .appendages.ice_horn. with length_m, extension_m"),
        ({"appendages.ice_horn.extension_m": 5}, "less than rudder.height_m"),
        ({"appendages.ice_horn.extension_m": 4.9}, "less than the ice patch"),
        ({"appendages.rudder.waterline_height_m": 1}, "over 1% of rule_length_m"),
        ({"appendages.pod.pulling": True}, "thrust_bearing_factor is missing"),
        ({"appendages.pod.blade_area_m2": 5}, "for a pulling unit"),
        ({"appendages.pod.under_bottom": True}, "needs propeller.shaft_depth_m"),
        ({"propeller.ducted": True}, "nozzle_side_area_m2 and nozzle_front_area_m2 are needed"),
        ({"appendages.blade_loss.bearing_height_m": 0.3}, "less than the hub's radius"),
        ({"appendages.nozzle.diameter_m": 2}, "less than the propeller's diameter"),
        ({"appendages.ice_boxes.installed_power_kW": 5000}, "less than propeller.power_kW"),
        ({"appendages.accelerations.stem_angle_deg": 85}, "under 90"),
        ({"appendages.accelerations.equipment": [{"name": "A", "x_m": 25000, "height_m": 0}]}, "off the ship"),
        ({"appendages.steering.design_pressure_bar": 200}, "Add working_pressure_bar"),
        ({"appendages.steering.safety_valve_bar": 200, "appendages.steering.fast_relief_pressure_bar": 210}, "speed"),
        ({"appendages.allowable": {"shaft_kn": 1}}, "Did you mean 'shaft_kN'"),
        ({"appendages.allowable": {"shaft_kN": 0}}, "greater than 0"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        run_appendages(changes)


GEAR = {"open_water_torque_kNm": 300, "holding_torque_kNm": 950, "relief_speed_deg_s": 9, "fast_relief_speed_deg_s": 25}
GEAR |= {"working_pressure_bar": 160, "design_pressure_bar": 250}
GEAR |= {"safety_valve_bar": 200, "fast_relief_pressure_bar": 210}
EQUIPMENT = [
    {"name": "Engine", "x_m": 25, "height_m": -5, "allowable_m_s2": 2.0},
    {"name": "<b>Winch</b>", "x_m": 90, "height_m": 8},
]
DUCTED = {"propeller.ducted": True, "appendages.pod.nozzle_side_area_m2": 9, "appendages.pod.nozzle_front_area_m2": 4}


@pytest.mark.parametrize(
    "changes",
    [
        PULLING | {"ice.icebreaker": True, "appendages.steering": GEAR, "appendages.ice_boxes.volumes_m3": [12]},
        PULLING | DUCTED | {"appendages.pod.blade_area_m2": 6, "appendages.pod.front": True},
        {"appendages.pod.strut_front_area_m2": 0.5, "appendages.pod.under_bottom": True, "propeller.shaft_depth_m": 9},
        {"ice.class": "PC7", "appendages.rudder.baltic_force_kN": 600},
        {"appendages.accelerations.equipment": EQUIPMENT, "appendages.accelerations.icebreaking_astern": True},
        {"ice.class": "IA"},
    ],
)
def test_the_working_leads_to_each_load_and_each_check(changes):
    keys = [key for key in loads_of(changes) if key.endswith(("kN", "kNm", "m_s2"))]
    result = run_appendages(changes | {"appendages.allowable": dict.fromkeys(keys, 1000)})
    for key, trace in result.appendages.load_trace.items():
        assert trace.steps[-1].value == result.appendages.loads[key]
        assert (trace.checked_by is not None) == (key in keys)
        if trace.checked_by:
            assert result.get_check(trace.checked_by).value == result.appendages.loads[key]
    checks = by_name(result, "appendages").values()
    assert len({check.title for check in checks}) == len(checks)
    for check in checks:
        if check.status != "not assessed":
            assert check.kind and check.steps[-1].value == check.utilisation


def test_the_report_shows_the_working_of_every_load_once(tmp_path):
    result = run_appendages({"appendages.accelerations.equipment": EQUIPMENT})
    page = write_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    for key, trace in result.appendages.load_trace.items():
        assert page.count(f'id="working-{trace.checked_by or key}"') == 1
    assert "&lt;b&gt;Winch&lt;/b&gt;: vertical acceleration" in page and "<b>Winch" not in page


def test_the_report_lists_the_inputs_of_a_load_that_was_saved_without_its_working(tmp_path):
    result = run_appendages()
    trace = {"what": "ice force on the ice horn", "clause": "CG-0041 Sec.8 Eq. 2", "inputs": {"A_m2": 0.625}}
    saved = {"loads": {"ice_horn_kN": 1307.0}, "load_trace": {"ice_horn_kN": trace}}
    path = write_report(replace(result, data=result.data | {"appendages": saved}), tmp_path / "report.html")
    page = path.read_text(encoding="utf-8")
    assert all(words in page for words in ("Ice force on the ice horn", "A_m2", "0.625", "1307"))


def test_a_blade_loss_by_fe_shows_its_own_working():
    ice = {"rules": "dnv-cg-0041", "failure_load": "fe"}
    case = reference_case(ice=ice, appendages={"blade_loss": APPENDAGES["blade_loss"]})
    traces = bladefea.check(case, only="appendages", refine=0.35).appendages.load_trace
    force = {step.symbol: step for step in traces["blade_loss_force_kN"].steps}
    torque = {step.symbol: step for step in traces["blade_loss_steering_kNm"].steps}
    assert "sigma_1000" in force and torque["Q_sex"].formula
    assert torque["F_ex"].value == force["F"].value


@pytest.mark.parametrize("ice_class", ["PC5", "IA"])
def test_a_blade_loss_starts_from_the_rule_s_failure_load(ice_class):
    case = reference_case(ice={"class": ice_class}, appendages={"blade_loss": APPENDAGES["blade_loss"]})
    result = bladefea.check(case, only="appendages")
    force = result.appendages.load_trace["blade_loss_force_kN"]
    assert force.steps[:-1] == result.load_trace["F_ex_kN"].steps
    clauses = {"PC5": "UR I3 6.6; F_ex by UR I3 Eq. 19", "IA": "FSICR 2021 6.6.5.1; F_ex by FSICR 2021 Eq. 6.35"}
    assert force.clause == clauses[ice_class]
