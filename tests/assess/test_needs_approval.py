"""Inputs that depart from a rule toward the unsafe side. Each rule value is that of the clause beside it."""

import json

import pytest
from cases import example_with
from commands import invoke

import bladefea
from bladefea.study.task import result_row

LINE = "propulsion-line"
BALTIC = "ducted-1a"
DNV = "skewed-pc7"
INFLATED = {
    "material.yield_MPa": (650, 245),  # VTT 2021 Table 6
    "material.tensile_MPa": (950, 590),
    "material.fatigue_strength_MPa": (300, 120),  # UR I3 Table 15
    "material.scatter_factor": (1, 0.85),  # UR I3 6.3.3.3
    "material.variable_amplitude_factor": (1, 0.75),
    "material.mean_stress_factor": (1, 0.75),
}


def listed(name, changes, only=None):
    case = example_with(name, changes)
    data = bladefea.check(case, only=only, refine=0.3).data if only else bladefea.rule_loads(case)
    return {entry["key"]: entry["rule_value"] for entry in data["needs_approval"]}


@pytest.mark.parametrize("name", [LINE, BALTIC, DNV, "open-pc5"])
def test_the_examples_need_none(name):
    assert listed(name, {}) == {}


@pytest.mark.parametrize(
    "name, key, unsafe, rule_value, safe",
    [
        (BALTIC, "material.yield_MPa", 260, 245, 230),
        (BALTIC, "material.sn_slope", 3, 4.5, 8),
        (BALTIC, "material.sn_slope", 14, 10, 10),
        (BALTIC, "material.scatter_factor", 0.85, 0.67, 0.6),  # FSICR 2021 6.6.2.4
        (BALTIC, "edges.limit_MPa", 300, 245, 200),
        (BALTIC, "propeller.bollard_rpm", 180, 220, 220),  # UR I3 Table 8
        (BALTIC, "ice.pressure_direction", "fixed", "normal", "normal"),
        (DNV, "material.fatigue_strength_1e7_MPa", 180, 165, 150),  # CG-0041 Sec.2 Table 5
        (DNV, "material.sn_slope", 8, 4.5, 4.5),
        (LINE, "material.yield_MPa", 200, 245, 245),  # It lowers F_ex on the hub and the shaft.
        (LINE, "material.size_coefficient", 0.05, 0.1, 0.12),
        (LINE, "ice.immersion", "as-printed", "corrected", "corrected"),
        (LINE, "propeller.bollard_thrust_kN", 500, 1.25 * 480, 650),  # UR I3 Table 7
        (LINE, "open_water.wake_variation", 0.3, 0.5, 0.6),  # CG-0039 Sec.2 [4.1]
        (LINE, "hub.friction", "calculated", "one-third", "one-third"),  # UR I3 6.4.3
        (LINE, "hub.rod.shrink_fit.friction_coefficient", 0.2, 0.15, 0.12),  # CG-0041 Sec.3 [5.8.2]
        (LINE, "hub.rod.bolts.bolt_factor", 0.1, 0.25, 0.3),
        (LINE, "hub.rod.boring.0.stress_concentration", 2, 3, 3.5),  # CG-0041 Sec.3 [5.8.3]
        (LINE, "hub.open_water.greatest_pressure_bar", 40, 0.8 * 60, 55),  # CG-0039 Sec.6 [1]
        (LINE, "shaftline.mass.0.damping_Nms_rad", 5e4, 0, 0),
        (LINE, "shaftline.section.1.notch_sensitivity", 0.8, 1, 1),
        (LINE, "shaftline.bearing.3.life_factor", 3, 1, 0.8),
        (LINE, "appendages.accelerations.friction_angle_deg", 5, 10, 12),  # UR I3 8.4
    ],
)
def test_only_the_unsafe_side_is_listed(name, key, unsafe, rule_value, safe):
    parts = [f"[{int(part) + 1}]" if part.isdigit() else f".{part}" for part in key.split(".")]
    assert listed(name, {key: unsafe}) == {"".join(parts)[1:]: pytest.approx(rule_value)}
    assert listed(name, {key: safe}) == {}


def test_an_own_material_has_no_rule_value():
    own = {"yield_MPa": 300, "tensile_MPa": 650, "fatigue_strength_MPa": 130}
    rest = {"name": None, "youngs_modulus_GPa": 120, "poisson": 0.3, "density_kg_m3": 7600, "size_coefficient": 0.1}
    changes = {f"material.{key}": value for key, value in (own | rest).items()}
    assert listed(BALTIC, changes) == {f"material.{key}": None for key in own}


def test_the_groups_add_what_only_they_work_out():
    # CG-0039 Sec.2 [2] gives K_str from 0.7 to 1, and [4] an Mt of 0.5 to 1.
    changes = {"open_water.load_correction": 0.7, "open_water.wake_variation": 2}
    found = listed(LINE, changes, only=["open-water", "hub"])
    assert found.keys() == {"open_water.load_correction", "hub.open_water.load_fluctuation"}
    assert 0.7 < found["open_water.load_correction"] <= 1
    assert found["hub.open_water.load_fluctuation"] == 1


def test_it_stands_beside_the_verdict(tmp_path):
    assert invoke("new", tmp_path, "--example", DNV).exit_code == 0
    path = tmp_path / "case.toml"
    typed = "".join(f"\n{key.removeprefix('material.')} = {given}" for key, (given, _) in INFLATED.items())
    text = path.read_text(encoding="utf-8").replace('rules = "dnv-cg-0041"', "")
    path.write_text(text.replace('"16Cr5Ni"', f'"CU3"{typed}'), encoding="utf-8")
    done = invoke("check", path, "--only", "blade", "--refine", "0.3", "--out", tmp_path / "out")
    (verdict,) = [line for line in done.stdout.splitlines() if line.startswith("PASS")]
    assert verdict.endswith("6 inputs need approval")
    result = bladefea.read_result(tmp_path / "out")
    assert {entry.key: (entry.value, entry.rule_value) for entry in result.needs_approval} == INFLATED
    assert json.loads(invoke("loads", path, "--json").stdout)["needs_approval"] == result.data["needs_approval"]
    first_page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8").split("</header>")[0]
    for key in INFLATED:
        assert key in done.stdout
        assert key in first_page
        assert key in result_row(result)["needs_approval"]
