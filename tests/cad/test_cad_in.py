"""Blades written as CAD and read back, held against the tables that they were made from."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh
from cad_blades import BLADES, DIAMETER, make_blade

import bladefea
from bladefea.errors import InputError
from bladefea.exchange.step import write_step
from bladefea.exchange.surface import propeller_surface, write_surface
from bladefea.geometry.cad import load
from bladefea.geometry.cad.deviation import deviation
from bladefea.geometry.cad.read import read_cad
from bladefea.geometry.properties import volume_mm3
from bladefea.geometry.skin import blade_skin
from bladefea.gmsh_session import gmsh_session

PLAIN = BLADES["plain"]


def surface(blade=PLAIN, radii=61, stations=41):
    skin = blade_skin(blade, radii, stations)
    return trimesh.Trimesh(skin.points_mm, skin.triangles)


def turned(mesh, degrees, about):
    return mesh.copy().apply_transform(trimesh.transformations.rotation_matrix(np.radians(degrees), about))


def saved(mesh, folder, name="blade.stl", **options):
    mesh.export(folder / name, **options)
    return folder / name


def found(source):
    return {entry.key: entry.value for entry in source.assumptions}


def rebuilt(source, blade):
    return replace(blade, radial=source.radial, profiles=source.profiles, root_fillet_mm=source.root_fillet_mm)


def assert_same(source, blade):
    assert source.hand == blade.hand
    assert source.diameter_mm == pytest.approx(blade.diameter_mm, rel=1e-4)
    assert source.hub_diameter_mm == pytest.approx(blade.hub_diameter_mm, rel=1e-3)
    read, r = rebuilt(source, blade), np.linspace(blade.hub_r_R, 0.95, 60)
    assert volume_mm3(read) == pytest.approx(volume_mm3(blade), rel=0.005)
    for quantity in ("chord_mm", "pitch_mm", "max_thickness_mm"):
        assert getattr(read, quantity)(r) == pytest.approx(getattr(blade, quantity)(r), rel=0.005), quantity
    assert read.skew_deg(r) == pytest.approx(blade.skew_deg(r), abs=0.1)
    assert read.rake_mm(r) == pytest.approx(blade.rake_mm(r), abs=0.0005 * DIAMETER)


@pytest.mark.parametrize("name", BLADES)
def test_round_trip(name, tmp_path):
    write_surface(BLADES[name], tmp_path / "blade.stl")
    source = read_cad(tmp_path / "blade.stl", axis="x", unit="mm")
    assert_same(source, BLADES[name])
    assert source.blades is None
    assert found(source).get("cad.root_fillet_mm", 0) == pytest.approx(BLADES[name].root_fillet_mm, rel=0.02)
    assert not source.warnings


def test_round_trip_keeps_the_peak_stress(tmp_path):
    def peaks(blade):
        mesh = bladefea.mesh_blade(blade)
        patches = bladefea.Patch("back", (0.6, 1), (0, 0.2)), bladefea.Patch("face", (0.9, 1))
        loads = [bladefea.patch_load(mesh, patch, force_kN=500).forces_N for patch in patches]
        solutions = bladefea.solve(bladefea.blade_model(mesh, bladefea.material("CU3")), loads)
        return [bladefea.von_mises(each.stress_MPa)[mesh.assessed].max() for each in solutions]

    blade = BLADES["blunt tail"]
    write_surface(blade, tmp_path / "blade.stl")
    assert peaks(bladefea.read_blade(tmp_path / "blade.stl", unit="mm", blades=2)) == pytest.approx(
        peaks(blade), rel=0.02
    )


def test_a_whole_propeller_off_centre_on_another_axis_in_metres(tmp_path):
    blade = BLADES["left-handed"]
    mesh = turned(propeller_surface(blade), 90, [0, 1, 0]).apply_scale(0.001).apply_translation([3, -5, 0])
    source = read_cad(saved(mesh, tmp_path, "propeller.ply"), unit="m")
    assert (source.blades, found(source)["blade.axis"]) == (3, "-z")
    assert found(source)["cad.shaft_through"] == "(3, -5, 0)"
    assert source.hand == "left"
    assert source.hub_diameter_mm == pytest.approx(blade.hub_diameter_mm, rel=1e-3)
    assert volume_mm3(rebuilt(source, blade)) == pytest.approx(volume_mm3(blade), rel=0.005)
    assert rebuilt(source, blade).pitch_mm(0.7) == pytest.approx(blade.pitch_mm(0.7), rel=0.005)


def test_blades_that_pass_through_a_separate_hub(tmp_path):
    deep = surface(replace(PLAIN, hub_diameter_mm=800.0))
    hub = turned(trimesh.creation.cylinder(PLAIN.hub_diameter_mm / 2, 1500, sections=48), 90, [0, 1, 0])
    mesh = trimesh.util.concatenate([hub, *(turned(deep, 90 * k, [1, 0, 0]) for k in range(4))])
    source = read_cad(saved(mesh, tmp_path, "propeller.obj"), diameter_mm=DIAMETER)
    assert source.blades == 4
    assert_same(source, PLAIN)


def test_step_in_its_own_unit(tmp_path):
    blade = BLADES["skewed and raked"]
    write_step(blade, tmp_path / "blade.step")
    text = (tmp_path / "blade.step").read_text()
    assert ".MILLI." in text
    (tmp_path / "lapa å.STP").write_text(text.replace(".MILLI.", ".CENTI."))
    source = read_cad(tmp_path / "lapa å.STP")
    assert source.diameter_mm == pytest.approx(10 * DIAMETER, rel=1e-4)
    assert_same(source.scaled_to(DIAMETER), blade)


def test_iges(tmp_path):
    write_step(PLAIN, tmp_path / "blade.step")
    with gmsh_session() as gmsh:
        gmsh.model.occ.importShapes(str(tmp_path / "blade.step"))
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "blade.iges"))
    assert_same(read_cad(tmp_path / "blade.iges"), PLAIN)


def test_holes_are_bridged_with_a_warning(tmp_path):
    mesh = surface(radii=121, stations=81)
    mesh.update_faces(np.random.default_rng(0).random(len(mesh.faces)) > 0.02)
    source = read_cad(saved(mesh, tmp_path), unit="mm")
    assert_same(source, PLAIN)
    assert any("holes" in warning for warning in source.warnings)


def test_a_coarse_file_gets_a_warning(tmp_path):
    source = read_cad(saved(surface(radii=7, stations=7), tmp_path), unit="mm")
    assert any("Bending stress may be off" in warning for warning in source.warnings)


def test_deviation_of_a_blade_one_millimetre_thicker_on_each_side():
    thicker = [replace(p, back_mm=p.back_mm + 1, face_mm=p.face_mm - 1) for p in PLAIN.profiles]
    source = surface(replace(PLAIN, profiles=tuple(thicker)), 121, 81).triangles
    for distances in deviation(PLAIN, np.array(source), PLAIN.hub_r_R + 0.01):
        # A little under 1 mm, since the surface leans to the offsets' direction.
        assert 0.9 < distances.rms_mm < 1.02
        assert distances.largest_share == pytest.approx(1 / PLAIN.max_thickness_mm(0.975), rel=0.2)


def test_what_is_ambiguous_is_asked_for(tmp_path):
    path = saved(surface(), tmp_path)
    with pytest.raises(InputError, match=r"states no unit.*4000 across"):
        read_cad(path)
    with pytest.raises(InputError, match="seems to lie along x"):
        read_cad(path, axis="z", unit="mm")
    assert any("tilted from that by 90" in warning for warning in read_cad(path, axis="+y", unit="mm").warnings)
    with pytest.raises(InputError, match="not an axis"):
        read_cad(path, axis="w", unit="mm")
    with pytest.raises(InputError, match="Did you mean 'in'"):
        read_cad(path, unit="inch")
    symmetric = saved(surface(make_blade(nose=False, camber=0)), tmp_path, "symmetric.stl")
    with pytest.raises(InputError, match="which end is forward"):
        read_cad(symmetric, unit="mm")


def test_a_blade_that_faces_aft(tmp_path):
    path = saved(turned(surface(), 180, [0, 0, 1]), tmp_path)
    with pytest.raises(InputError, match="face -x"):
        read_cad(path, axis="x", unit="mm")
    assert any("sign of the axis" in warning for warning in read_cad(path, axis="+x", unit="mm").warnings)
    assert_same(read_cad(path, axis="-x", unit="mm"), PLAIN)


@pytest.mark.parametrize("mesh", [trimesh.creation.box([100, 200, 300]), trimesh.creation.icosphere()])
def test_other_shapes_are_refused(mesh, tmp_path):
    with pytest.raises(InputError, match="not a propeller or a blade"):
        read_cad(saved(mesh, tmp_path), unit="mm")


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "ply", "step"])
def test_a_file_that_is_cut_off(kind, tmp_path):
    path = tmp_path / f"blade.{kind.removesuffix('_ascii')}"
    if kind == "step":
        write_step(PLAIN, path)
    else:
        surface().export(path, file_type=kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(InputError, match="cut off"):
        read_cad(path, unit="mm")


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".ply", ".step", ".stp", ".iges", ".igs"])
def test_a_file_of_something_else(suffix, tmp_path):
    (tmp_path / f"notes{suffix}").write_text("r/R,c/D\n0.2,0.3\n")
    with pytest.raises(InputError, match=f"notes{suffix}: (not|holds no)"):
        read_cad(tmp_path / f"notes{suffix}", unit="mm")


def test_text_as_windows_saves_it(tmp_path):
    path = saved(surface(radii=9, stations=9), tmp_path, file_type="stl_ascii")
    clean = load.load_triangles(path)
    path.write_bytes(path.read_text().upper().replace(".", ",").replace("\n", "\r\n").encode("utf-16"))
    assert np.array_equal(load.load_triangles(path), clean)


def test_too_many_triangles(tmp_path, monkeypatch):
    monkeypatch.setattr(load, "MAX_TRIANGLES", 1000)
    with pytest.raises(InputError, match="the limit is 1,000"):
        read_cad(saved(surface(), tmp_path), unit="mm")
