"""The shaft in any place, and roots as they are exported, on a propeller that is drawn without any of bladefea."""

import re
import tomllib

import invented_blade as invented
import numpy as np
import pytest
import trimesh
from cad_exports import all_round, cylinder, turned
from cases import example_case
from invented_blade import R, body, grid, parts, sheet

import bladefea
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg

ASKEW = trimesh.transformations.rotation_matrix(2.0, [1, 2, -0.5], point=[900, -4000, 2500])
BLADE = grid(30, 25)
BURIED = grid(30, 25, hub=0.21)


def together(*meshes):
    return trimesh.util.concatenate(meshes)


def askew(mesh):
    return mesh.copy().apply_transform(ASKEW)


@pytest.fixture
def read(tmp_path):
    def from_mesh(mesh, **options):
        mesh.export(tmp_path / "part.stl")
        return bladefea.read_blade(tmp_path / "part.stl", **{"unit": "mm", "edge_thickness_mm": 0} | options)

    return from_mesh


def found(blade):
    return {entry.key: entry.value for entry in blade.assumptions}


def warned(blade, text):
    return any(text in warning for warning in blade.warnings)


def assert_is_the_blade(blade, skew=12.0):
    """The values are those that hold for any reference line."""
    r_R = np.array([0.3, 0.5, 0.7, 0.9, 0.97])
    assert blade.hand == "right"
    assert blade.diameter_mm == pytest.approx(2 * R, rel=1e-3)
    assert blade.hub_r_R == pytest.approx(0.25, abs=1e-3)
    assert blade.chord_mm(r_R) == pytest.approx(invented.chord(r_R), rel=0.005)
    assert blade.pitch_mm(r_R) == pytest.approx(invented.PITCH, rel=0.005)
    assert blade.thickness_mm(r_R, 0.35) == pytest.approx(np.subtract(*invented.offsets(r_R, 0.35)), rel=0.005)
    assert skew_extent_deg(blade) == pytest.approx(skew, abs=0.2)


def assert_forward(blade, direction):
    assert np.array(found(blade)["blade.axis"].split(","), dtype=float) == pytest.approx(direction, abs=1e-3)


def test_a_single_blade_without_skew(read):
    blade = read(body(grid(30, 25, skew=0)), blades=4)
    assert found(blade)["blade.axis"] == "+x"
    assert_is_the_blade(blade, skew=0)
    assert expanded_area_ratio(blade) == pytest.approx(0.513, abs=0.001)
    assert not blade.warnings


def test_a_single_blade_that_is_tilted_by_three_degrees(read):
    tilted = turned(body(BLADE), 3, (0, 1, 0))
    blade = read(tilted, blades=4)
    assert_is_the_blade(blade)
    assert_forward(blade, [np.cos(np.radians(3)), 0, -np.sin(np.radians(3))])
    assert warned(blade, "tilted by 3 degrees")
    assert blade.chord_mm(1) == pytest.approx(320, rel=0.05)
    assert blade.max_thickness_mm(1) == pytest.approx(24, rel=0.02)

    believed = read(tilted, blades=4, axis="+x")
    assert believed.cad.axis == "+x"
    assert warned(believed, "tilted from that by 3 degrees")


@pytest.mark.parametrize(
    "mesh",
    [
        pytest.param(body(BLADE), id="closed root"),
        pytest.param(sheet(BLADE), id="open root and tip"),
        pytest.param(together(body(BURIED), invented.hub()), id="one blade in a hub"),
        pytest.param(all_round(body(BLADE), 2), id="two blades and no hub"),
        pytest.param(invented.propeller(), id="whole propeller"),
    ],
)
def test_a_shaft_that_lies_askew_and_off_the_origin(mesh, read):
    blade = read(askew(mesh), blades=4)
    assert_is_the_blade(blade)
    assert_forward(blade, ASKEW[:3, 0])
    through = np.array(found(blade)["cad.shaft_through"].strip("()").split(","), dtype=float)
    assert np.linalg.norm(np.cross(through - ASKEW[:3, 3], ASKEW[:3, 0])) < 0.002 * R


def test_a_root_on_a_cone_is_not_taken_for_a_tilt(read):
    deep = grid(30, 25, hub=0.3)
    on_cone = np.empty_like(deep[0])
    for index in range(len(on_cone)):
        r_R = 0.25
        for _ in range(8):
            on_cone[index] = grid(1, 25, hub=r_R)[0, index]
            r_R = 0.24 + 0.1 * on_cone[index, 0] / R
    blade = read(askew(body(np.concatenate([[on_cone], deep]))), blades=4)
    assert_forward(blade, ASKEW[:3, 0])
    assert blade.diameter_mm == pytest.approx(2 * R, rel=1e-3)
    assert blade.hub_r_R == pytest.approx(np.hypot(*on_cone[:, 1:].T).max() / R, abs=1e-3)


def test_a_flat_root_is_asked_about_and_the_pasted_lines_read_it(read):
    flat = body(grid(30, 25, flat=True, skew=0))
    with pytest.raises(bladefea.InputError, match=r"--axis \+x --origin 0,0,0") as asked:
        read(flat, blades=4)
    lines = tomllib.loads(re.split(r"under \[blade\]:", str(asked.value))[1])
    blade = read(flat, blades=4, **lines)
    assert warned(blade, "no hub or cylindrical root confirms")
    assert warned(blade, "not cut round")
    assert blade.diameter_mm == pytest.approx(2 * R, rel=0.005)
    assert blade.hub_r_R == pytest.approx(0.25, abs=0.002)
    # A cylinder cuts a blade of flat sections at a slightly steeper pitch.
    assert blade.pitch_mm(0.7) == pytest.approx(invented.PITCH, rel=0.06)


def test_a_case_gives_the_shaft_as_numbers(tmp_path):
    askew(body(grid(30, 25, flat=True))).export(tmp_path / "blade.stl")
    tables = {
        "propeller": {"blades": 4, "rpm": 140, "pitch_control": "fixed", "ducted": False, "reversing": True},
        "blade": {"sections": "blade.stl", "unit": "mm"},
        "material": {"name": "CU3"},
    }
    with pytest.raises(bladefea.InputError, match=r"axis = \[X, Y, Z\]"):
        bladefea.case_blade(bladefea.make_case(tables, tmp_path))
    tables["blade"] |= {"axis": ASKEW[:3, 0].tolist(), "origin": ASKEW[:3, 3].tolist()}
    blade = bladefea.case_blade(bladefea.make_case(tables, tmp_path))
    assert blade.hub_diameter_mm == pytest.approx(1000, rel=0.01)
    assert blade.pitch_mm(0.7) == pytest.approx(invented.PITCH, rel=0.06)


@pytest.mark.parametrize(
    ("key", "value"), [("axis", "0,0,0"), ("axis", "1,2"), ("origin", "a,b,c"), ("origin", [1, 2])]
)
def test_a_bad_axis_or_origin(key, value, read):
    with pytest.raises(bladefea.InputError, match=r"is not an? (axis|point)"):
        read(body(grid()), **{key: value})


def flange():
    return trimesh.creation.cylinder(480, 110, sections=96).apply_translation([0, 0, 445])


def test_a_blade_that_reaches_into_a_flange(read):
    blade = read(together(body(BURIED), flange()), blades=4)
    assert_is_the_blade(blade)
    assert found(blade)["cad.ignored"] == "a flange"
    assert warned(blade, "flange")


def test_a_blade_that_is_one_body_with_its_flange(read):
    """The flange's top is flat, and 500 mm from the shaft."""
    points = grid(30, 25, flat=True)
    outward = points[0] * [1, 1, 0] - points[0].mean(axis=0) * [1, 1, 0]
    rim = 620 * outward / np.linalg.norm(outward, axis=1, keepdims=True)
    foot = np.array([0.01 * rim, rim, rim, points[0]])
    foot[:3, :, 2] = [[390], [390], [500]]
    closed = np.concatenate([foot, foot[:, :1]], axis=1)
    sides = [mesh for name, mesh in parts(points).items() if name != "root"]
    blade = read(together(*sides, sheet(closed)), blades=4, axis="+x")
    alone = read(body(points), blades=4, axis="+x")
    assert warned(blade, "flange")
    assert not warned(blade, "Bending stress")
    assert blade.hub_diameter_mm == pytest.approx(1000, rel=0.005)
    r_R = [0.26, 0.3, 0.35, 0.5]
    assert blade.max_thickness_mm(r_R) == pytest.approx(alone.max_thickness_mm(r_R), rel=0.02)
    assert blade.chord_mm(r_R) == pytest.approx(alone.chord_mm(r_R), rel=0.02)


def test_a_duct_a_shaft_and_a_rudder_are_named(read):
    duct = trimesh.creation.annulus(1.02 * R, 1.2 * R, segment=[(-900, 0, 0), (900, 0, 0)], sections=64)
    rudder = trimesh.creation.box([2000, 300, 5000]).apply_translation([-2500, 0, 500])
    blade = read(askew(together(invented.propeller(), duct, cylinder(200, 700, 9000), rudder)))
    assert blade.blades == 4
    assert_is_the_blade(blade)
    assert set(found(blade)["cad.ignored"].split("; ")) == {"a duct", "a shaft or a cap", "another body"}
    assert warned(blade, "propeller.ducted")


def test_wake_sheets_that_hang_on_the_trailing_edges(read):
    points = grid(30, 25, tail=0)
    wake = [invented.turned(points[:, 0], -angle) - [angle * 10, 0, 0] for angle in range(0, 200, 10)]
    blade = read(together(all_round(together(body(points), sheet(np.array(wake))), 4), invented.hub()))
    assert blade.blades == 4
    assert blade.chord_mm(0.7) == pytest.approx(invented.chord(0.7), rel=0.005)
    assert warned(blade, "a sheet, such as a wake (4 times)")


def with_hub(r_R):
    return together(all_round(body(grid(20, 25, hub=r_R - 0.02)), 4), cylinder(r_R * R, -650, 650))


def test_a_large_hub_leaves_the_clauses_of_the_root_area_out(read):
    blade = read(with_hub(0.52), edge_thickness_mm=None)
    assert (blade.blades, blade.hub_r_R) == (4, pytest.approx(0.52, abs=1e-3))
    assert blade.pitch_mm(0.7) == pytest.approx(invented.PITCH, rel=0.005)
    propeller = {"rpm": 140, "pitch_control": "fixed", "ducted": False, "reversing": True}
    case = bladefea.make_case({"propeller": propeller, "material": {"name": "CU3"}, "ice": {"class": "PC6"}})
    result = bladefea.check(case, blade=blade, only="blade", refine=0.35)
    assert result.get_check("blade.static").utilisation > 0
    assert result.get_check("blade.root_simplified").status == "not assessed"
    assert any("F_ex is that of the root section" in warning for warning in result.warnings)
    # This is UR I3 Eq. 19 at the root, whose thickest point is 0.3% thicker than the nominal thickness.
    strength = 0.6 * result.material.yield_MPa + 0.4 * result.material.tensile_MPa
    F_ex = 300 * invented.chord(0.52) * invented.thickness(0.52) ** 2 / 1e9 * strength / (0.8 * 4 - 0.52 * 4)
    assert result.loads.F_ex_kN == pytest.approx(F_ex, rel=0.01)


def test_the_open_water_formulas_are_not_assessed_on_the_largest_hub():
    blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0, hub_diameter_m=2.4)
    case = example_case("propulsion-line", propeller={"hub_diameter_m": None}, hub=None)
    result = bladefea.check(case, blade=blade, only="open-water")
    assert result.get_check("open-water.all").status == "not assessed"
    assert result.verdict != "pass"


def test_a_hub_beyond_the_limit_is_refused_for_that_alone(read):
    with pytest.raises(bladefea.InputError, match=r"the hub reaches 0.65R, and the limit is 0.6R.$"):
        read(with_hub(0.65))
