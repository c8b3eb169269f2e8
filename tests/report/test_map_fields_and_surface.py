import subprocess
import sys

import numpy as np
import pytest
from shown_results import changed, from_another_mesh, in_ice, without_ice

from bladefea import AnalysisError, Result
from bladefea.results.fields import blade_fields
from bladefea.results.scales import Scale
from bladefea.results.surface import blade_surface, hot_spots


def groups(result):
    return list(dict.fromkeys(field.group.name for field in blade_fields(result).values()))


def test_groups_come_in_the_order_to_show_them():
    assert groups(in_ice()) == ["LC1-LC3", "LC2-LC4", "fatigue", "LC1", "LC2", "LC3", "LC4", "LC5"]
    assert groups(without_ice()) == ["hit", "mode 1", "mode 2"]
    assert "LC1 deflection" not in blade_fields(from_another_mesh())


def test_a_field_knows_its_kind_unit_load_cases_and_critical_end():
    fields = blade_fields(in_ice()) | blade_fields(without_ice())
    expected = {
        "LC1-LC3 stress range": ("pair", ("LC1", "LC3"), "MPa", "high"),
        "fatigue safety factor": ("fatigue", ("LC2", "LC4"), "", "low"),
        "LC5 min principal": ("rule load case", ("LC5",), "MPa", "low"),
        "hit deflection": ("own load case", ("hit",), "mm", "high"),
        "hit pressure": ("own load case", ("hit",), "MPa", None),
        "mode 2 amplitude": ("mode", (), "", "high"),
    }
    for name, described in expected.items():
        group, quantity = fields[name].group, fields[name].quantity
        assert (group.kind, group.load_cases, quantity.unit, quantity.critical) == described


def test_a_result_without_a_mesh_has_no_maps():
    assert blade_fields(Result(in_ice().data)) == {}
    with pytest.raises(AnalysisError, match="no mesh"):
        blade_surface(Result(in_ice().data))


def test_compared_fields_share_a_scale_that_holds_their_peaks():
    fields, cases = blade_fields(in_ice()), in_ice().data["load_cases"]
    (scale,) = {fields[f"{name} von Mises"].scale for name in cases}
    peak = max(case["max_von_mises_MPa"] for case in cases.values())
    assert scale.low == 0
    assert peak <= scale.high < 1.2 * peak
    assert fields["LC1-LC3 stress range"].scale == fields["LC2-LC4 stress range"].scale


def test_signed_fields_are_centred_on_zero():
    for field in (blade_fields(in_ice())["LC1 max principal"], blade_fields(without_ice())["hit pressure"]):
        assert (field.scale.colour_map, field.scale.low) == ("coolwarm", -field.scale.high)
        assert 0 in field.scale.ticks


def test_the_clamp_does_not_set_the_scale():
    result, name = in_ice(), "LC1 von Mises"
    spoiled = np.where(result.fields["assessed"] > 0, result.fields[name], 1e6)
    assert blade_fields(changed(result, {name: spoiled}))[name].scale == blade_fields(result)[name].scale


def test_a_huge_safety_factor_does_not_flatten_the_map():
    result, name = in_ice(), "fatigue safety factor"
    values = np.where(result.fields["r/R"] > 0.99, 3e38, result.fields[name])
    scale = blade_fields(changed(result, {name: values}))[name].scale
    assert (scale.low, scale.log, scale.beyond) == (1.5, True, "max")
    assert scale.high < 100


def test_fractions_and_ticks():
    assert Scale(1, 100, "viridis", log=True).fraction(np.array([0, 10, 1e9])) == pytest.approx([0, 0.5, 1])
    assert Scale(0, 0.35, "viridis").ticks == [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35]


@pytest.mark.parametrize("hand", ["right", "left"])
def test_the_surface_is_closed_and_holds_the_blade_s_volume(hand):
    surface = blade_surface(in_ice(hand))
    a, b, c = surface.points_mm[surface.triangles()].transpose(1, 0, 2)
    assert np.abs(np.cross(b - a, c - a).sum(axis=0)).max() < 1e-3
    assert np.sum(a * np.cross(b, c)) / 6e9 == pytest.approx(in_ice(hand).data["blade"]["volume_m3"], rel=0.03)
    assert surface.r_R.min() == pytest.approx(0.3)


def test_element_edges_are_the_elements_own():
    surface = blade_surface(in_ice())
    edges = surface.element_edges()
    assert len(edges) == 3 * len(surface.faces)  # three edges a face, each shared by two and in two halves
    assert (np.isin(edges, surface.faces[:, :3]).sum(axis=1) == 1).all()  # never from middle to middle


@pytest.mark.parametrize(("hand", "side", "right"), [("right", "face", 1), ("right", "back", -1), ("left", "face", -1)])
def test_seen_from_aft_a_right_handed_blade_leads_to_the_right(hand, side, right):
    surface = blade_surface(in_ice(hand))
    view = surface.view(side)
    across = surface.points_mm @ view[0]
    assert np.sign(across[surface.edge("leading")].mean() - across[surface.edge("trailing")].mean()) == right
    assert (view[2, 0] < 0) == (side == "face")
    assert np.linalg.det(view) == pytest.approx(1)


def test_hot_spots_are_those_of_the_checks():
    result = in_ice()
    surface, fields = blade_surface(result), blade_fields(result)
    check = next(check for check in result.checks if check.id == "blade.fatigue")
    worst, other = hot_spots(surface, fields["fatigue safety factor"]).values()
    assert (worst.at, worst.worst, other.worst) == (check.at, True, False)
    assert result.fields["fatigue safety factor"][worst.node] == pytest.approx(check.value)
    lowest = next(iter(hot_spots(surface, fields["LC1 min principal"]).values()))
    assert lowest.value == pytest.approx(result.data["load_cases"]["LC1"]["min_principal_MPa"])
    assert hot_spots(surface, fields["LC1 pressure"]) == {}


def test_another_solver_s_peak_is_given_as_recorded():
    result = from_another_mesh()
    surface, field = blade_surface(result), blade_fields(result)["LC2-LC4 stress range"]
    spot = hot_spots(surface, field)["back"]
    assert (spot.value, spot.at.r_R) == (520, 0.811)
    assert surface.r_R[spot.point] == pytest.approx(0.811, abs=0.04)
    assert field.scale.high >= 520


def test_only_the_child_process_loads_vtk_for_the_picture():
    code = "import sys, bladefea.view.picture, bladefea.cli.view; sys.exit('vtkmodules' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
