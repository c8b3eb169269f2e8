import math

import numpy as np
import pytest
from cases import assumed, check_of, coarse_check, example_case, reference_case

import bladefea
from bladefea.assess.blade.convergence import trend
from bladefea.fem import cholesky


@pytest.fixture(scope="module")
def coarse():
    return coarse_check()


def test_the_forward_force_bends_the_blade_forward_and_stretches_the_face(reference_result):
    fields = reference_result.fields
    tip = fields["r/R"] > 0.95
    root = (abs(fields["r/R"] - 0.4) < 0.05) & (abs(fields["x/c"] - 0.45) < 0.15)
    for name, sign in (("LC3", 1), ("LC4", 1), ("LC1", -1), ("LC2", -1)):
        assert sign * fields[f"{name} displacement"][tip, 0].mean() > 0
        assert np.all(sign * fields[f"{name} stress"][root & (fields["depth"] == 0), 2] > 0)
        assert np.all(sign * fields[f"{name} stress"][root & (fields["depth"] == 1), 2] < 0)


def test_reactions_balance_the_applied_force(reference_result):
    for case in reference_result.data["load_cases"].values():
        assert case["reaction_kN"] == pytest.approx(-np.array(case["force_kN"]), abs=1e-3)


def test_the_range_is_the_sum_of_the_two_largest_principal_magnitudes(reference_result):
    fields = reference_result.fields
    peaks = [np.maximum(fields[f"{name} max principal"], -fields[f"{name} min principal"]) for name in ("LC1", "LC3")]
    assert fields["LC1-LC3 stress range"] == pytest.approx(peaks[0] + peaks[1])
    assert np.all(fields["LC1-LC3 difference tensor range"] <= fields["LC1-LC3 stress range"] + 1e-9)


def test_only_static_and_fatigue_decide(reference_result):
    assert [check.id for check in reference_result.checks if check.required] == ["blade.static", "blade.fatigue"]
    assert (reference_result.verdict, reference_result.governing.id) == ("pass", "blade.static")
    assert check_of(reference_result, "hub.all").status == "not assessed"
    assert check_of(reference_result, "edges.all").value is None
    # 0.00328 * 525^1.0076 * log10(4.95e7)^2.101
    assert check_of(reference_result, "blade.fatigue_avoidance").limit == pytest.approx(131.4, abs=0.05)


def test_a_weak_material_fails():
    result = coarse_check(material={"name": "CU1", "yield_MPa": None, "tensile_MPa": None}, ice={"class": "PC3"})
    assert result.verdict == "fail"
    assert result.governing.utilisation > 1.5


def test_a_left_handed_blade_has_the_same_stresses(coarse):
    left = coarse_check(propeller={"hand": "left"})
    assert left.fields["LC5 von Mises"] == pytest.approx(coarse.fields["LC5 von Mises"], abs=1e-5)
    assert left.mesh.points_mm == pytest.approx(coarse.mesh.points_mm * [1, -1, 1])


@pytest.mark.parametrize(
    ("propeller", "ice", "names"),
    [
        ({"ducted": True}, "PC5", "LC1 LC3 LC5"),
        ({"reversing": False}, "PC5", "LC1 LC2 LC3 LC4"),
        ({}, "IA", "LC1 LC2 LC3 LC4"),
        ({"pitch_control": "fixed"}, "IA", "LC1 LC2 LC3 LC4 LC5"),
    ],
)
def test_the_load_cases_that_apply(propeller, ice, names):
    assert list(coarse_check(propeller=propeller, ice={"class": ice}).data["load_cases"]) == names.split()


@pytest.mark.parametrize("name", ["PC2", "IB"])
def test_a_row_of_the_class_table_is_what_that_class_gives(coarse, name):
    row = next(row for row in coarse.data["ice_classes"] if row["class"] == name)
    result = coarse_check(ice={"class": name})
    assert (row["static"], row["fatigue"]) == pytest.approx([check.value for check in result.checks[:2]])


def test_the_highest_class_that_passes():
    result = coarse_check(material={"name": "CU3", "yield_MPa": None, "tensile_MPa": None})
    # sigma_ref2 is 383 MPa: over 1.3 times PC4's 206 * 1013.7 / 741.7 MPa, and under that of PC3.
    assert result.data["highest_class"] == {"polar": "PC4", "baltic": "IA Super"}


def test_outside_its_range_the_regression_gives_way_to_the_miner_sum(coarse):
    assert coarse.data["fatigue"]["method"] == "regression"
    fatigue = coarse_check(ice={"icebreaker": True}).data["fatigue"]
    assert (fatigue["method"], set(fatigue["safety_factor"])) == ("miner", {"miner", "miner-blocks"})


def test_constant_slope():
    result = coarse_check(material={"sn_slope": 7.5})
    rho = (math.factorial(10) * 0.495) ** (1 / 7.5) * math.log(4.95e7) ** (-4 / 3)
    assert result.data["fatigue"]["rho"] == pytest.approx(rho)
    assert check_of(result, "blade.fatigue_avoidance").status == "not assessed"


def test_the_dnv_route():
    result = coarse_check(ice={"rules": "dnv-cg-0041"})
    fatigue = result.data["fatigue"]
    size = 1 - 0.05 * math.log(fatigue["section_thickness_mm"] / 25)
    assert fatigue["sigma_fl_MPa"] == pytest.approx(89.9 * size * 0.75, rel=1e-3)
    assert check_of(result, "blade.static").limit == 1.5
    assert fatigue["damage"]["miner"] < fatigue["damage"]["miner-blocks"] < 1
    assert np.array_equal(result.fields["fatigue damage"] > 1, result.fields["fatigue safety factor"] < 1.5)
    assert "design S-N curve" in assumed(result)


def test_damage_passes_one_where_the_safety_factor_falls_below_its_limit():
    result = coarse_check(ice={"rules": "dnv-cg-0041"}, material={"fatigue_strength_1e7_MPa": 35})
    failing = result.fields["fatigue safety factor"] < 1.5
    assert failing.any()
    assert np.array_equal(result.fields["fatigue damage"] > 1, failing)
    assert (result.verdict, result.governing.id) == ("fail", "blade.fatigue")


def test_baltic_fatigue_warns_where_the_lower_published_strength_would_fail():
    material = {"name": "CU1", "yield_MPa": None, "tensile_MPa": None}
    result = coarse_check(material=material, ice={"class": "IA Super"})
    assert result.data["fatigue"]["sigma_fl_MPa"] == pytest.approx(0.67 * 0.75 * 0.75 * 84)
    assert check_of(result, "blade.fatigue").status == "pass"
    assert any("VTT 2021 Table 6" in warning and "would fail" in warning for warning in result.data["warnings"])


def test_a_reading_that_turns_the_verdict_is_named():
    result = coarse_check(material={"fatigue_strength_MPa": 49.5})
    assert result.verdict == "fail"
    assert any("as printed, blade.fatigue would pass" in warning for warning in result.data["warnings"])


def test_failure_load_by_fe_follows_the_upper_strengths(coarse):
    upper = coarse_check(material={"upper_yield_MPa": 660, "upper_tensile_MPa": 900}).data["loads"]
    assert upper["F_ex_fe_kN"] == pytest.approx(1.2 * coarse.data["loads"]["F_ex_fe_kN"])
    assert upper["F_ex_kN"] == coarse.data["loads"]["F_ex_kN"]
    assert upper["Q_sex_fe_kNm"] / upper["F_ex_fe_kN"] == pytest.approx(upper["Q_sex_kNm"] / upper["F_ex_kN"])


def test_defaults_are_reported_and_given_values_are_not(coarse):
    defaults = assumed(coarse)
    assert (defaults["propeller.shaft_depth_m"], defaults["material.mean_stress_factor"]) == (2, 0.75)
    assert {"mesh.clamp_radius", "mesh.layers", "ice.rules", "material.density_kg_m3"} <= set(defaults)
    assert not {"material.yield_MPa", "propeller.ear", "mesh.refine"} & set(defaults)


def test_the_clamp_does_not_disturb_the_root_stress(coarse):
    deeper = coarse_check(mesh={"clamp_radius": 0.15})
    assert deeper.data["loads"]["F_ex_fe_kN"] == pytest.approx(coarse.data["loads"]["F_ex_fe_kN"], rel=0.015)
    assert any("disturbs" in warning for warning in coarse_check(mesh={"clamp_radius": 0.29}).data["warnings"])


def test_a_tip_of_no_chord_is_reported_fully_loaded_and_does_not_govern():
    result = bladefea.check(example_case("skewed-pc7"), only="blade", refine=0.5)
    assert any("artificial chord" in warning for warning in result.data["warnings"])
    case = result.data["load_cases"]["LC2"]
    phi = math.atan(1.14 / (0.7 * math.pi))
    assert np.dot(case["force_kN"], [math.cos(phi), math.sin(phi), 0]) == pytest.approx(-case["design_force_kN"])
    assert case["at"]["r_R"] < 0.9 and case["at"]["x_c"] > 0.5


def test_differing_principal_directions_are_warned_of():
    from bladefea.assess.blade.stresses import BladeStresses, CaseStress, range_findings
    from bladefea.rules.load_cases import load_cases

    mesh = bladefea.mesh_blade(bladefea.case_blade(reference_case()), refine=0.2)
    along_x, at_45_degrees = (np.tile(s, (len(mesh.r_R), 1)) for s in ([-80.0, 0, 0, 0, 0, 0], [30.0, 30, 0, 30, 0, 0]))
    stresses = BladeStresses(mesh, {"LC1": CaseStress(1, along_x), "LC3": CaseStress(1, at_45_degrees)})
    findings = range_findings(stresses, load_cases(1, 1, True, False), None, 0)
    entry = findings.parts.stress_amplitude["LC1-LC3"]
    assert (entry.max_MPa, entry.direction_angle_deg, entry.difference_tensor_MPa) == pytest.approx((70, 45, 60))
    assert "45 degrees" in findings.warnings[0]


def test_a_second_order_trend_is_extrapolated_to_its_limit():
    found = trend(92, 96, 98)
    assert (found.extrapolated, found.error, found.singular) == (pytest.approx(100), pytest.approx(2 / 98), False)


def test_a_peak_that_keeps_rising_is_singular_and_scatter_is_not():
    assert trend(*(100 * size**-0.2 for size in (1, 0.5**0.5, 0.5))).singular
    assert (trend(100, 101, 100.5).singular, trend(100, 101, 100).error) == (False, pytest.approx(0.01))


def test_convergence_takes_its_results_from_the_finest_of_three_meshes():
    result = bladefea.check(reference_case(), only="blade", refine=0.3, converge=True)
    meshes, values = result.data["convergence"]["meshes"], result.data["convergence"]["values"]
    assert [mesh["layers"] for mesh in meshes] == [3, 4, 6]
    assert meshes[0]["elements"] < meshes[1]["elements"] < meshes[2]["elements"] == result.data["mesh"]["elements"]
    assert values["LC2 von Mises, MPa"]["values"][-1] == result.data["load_cases"]["LC2"]["max_von_mises_MPa"]
    assert values["LC2 von Mises, MPa"]["extrapolated"] == pytest.approx(206.2, rel=0.02)
    assert not check_of(result, "blade.convergence").required


def test_the_slow_solver_gives_the_same_result_and_a_warning(monkeypatch):
    fast = bladefea.check(reference_case(), only="blade", refine=0.2)
    monkeypatch.setattr(cholesky, "solver_name", lambda: cholesky.SLOW_SOLVER)
    slow = bladefea.check(reference_case(), only="blade", refine=0.2)
    assert slow.governing.value == pytest.approx(fast.governing.value, rel=1e-6)
    assert ("CHOLMOD" in fast.data["provenance"]["solver"], slow.data["provenance"]["solver"]) == (
        True,
        "SuperLU (SciPy)",
    )
    assert any("pip install" in warning for warning in slow.data["warnings"])
