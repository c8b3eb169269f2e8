"""The mesh, load and solver functions as a user calls them in a notebook, slips included."""

import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import bladefea as bf

TIP = bf.Patch("back", r_R=(0.9, 1.0))


@pytest.fixture(scope="module")
def made():
    blade = bf.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
    mesh = bf.mesh_blade(blade, refine=0.25)
    model = bf.blade_model(mesh, bf.material("CU3"))
    load = bf.patch_load(mesh, TIP, force_kN=100.0)
    points = mesh.points_mm[mesh.assessed]
    field = bf.field_from_points(blade, points, 1 - mesh.depth[mesh.assessed])
    # The mirrored blade's mesh has the same number of nodes, so the shape of a load cannot tell the two apart.
    mirrored = bf.mesh_blade(replace(blade, hand="left"), refine=0.25)
    assert mirrored.points_mm.shape == mesh.points_mm.shape
    return SimpleNamespace(
        blade=blade,
        mesh=mesh,
        model=model,
        load=load,
        points=points,
        ones=np.ones(len(points)),
        field=field,
        field_load=bf.field_load(mesh, field),
        solution=bf.solve(model, [load.forces_N])[0],
        mirrored_load=bf.patch_load(mirrored, TIP, force_kN=100.0),
    )


def test_one_load_gives_one_solution_and_a_list_gives_a_list(made):
    forces = made.load.forces_N
    for one in (made.load, forces):
        assert np.array_equal(bf.solve(made.model, one).stress_MPa, made.solution.stress_MPa)
    for several in ([made.load, 2 * forces], np.array([forces, 2 * forces]), {"a": forces, "b": 2 * forces}.values()):
        single, double = bf.solve(made.model, several)
        assert single.reaction_N == pytest.approx(-forces.sum(axis=0))
        assert double.reaction_N == pytest.approx(-2 * forces.sum(axis=0))
    assert bf.solve(made.model, []) == []


def test_a_field_load_serves_like_a_patch_load(made, tmp_path):
    total = made.field_load.load.forces_N.sum(axis=0)
    assert bf.solve(made.model, made.field_load).reaction_N == pytest.approx(-total)
    bf.write_deck(tmp_path / "a.inp", made.mesh, "CU3", {"cfd": made.field_load}, notes="One note.")
    deck = (tmp_path / "a.inp").read_text()
    assert len(re.findall(r"(?m)^\d+, P\d, ", deck)) == len(made.field_load.load.triangles)
    assert re.findall("Note: .*", deck) == ["Note: One note."]


def test_numpy_numbers_give_the_same_mesh_and_load(made):
    mesh = bf.mesh_blade(made.blade, refine=np.float32(0.25), layers=np.int64(3), patches=TIP)
    assert np.array_equal(mesh.points_mm, made.mesh.points_mm)
    load = bf.patch_load(mesh, TIP, force_kN=np.float32(100))
    # An equal mesh counts as the same mesh, as when a notebook's cell is run again.
    assert np.array_equal(bf.solve(made.model, load).stress_MPa, made.solution.stress_MPa)


def test_numpy_numbers_in_a_material_give_the_same_deck(made, tmp_path):
    bronze = replace(bf.material("CU3"), youngs_modulus_GPa=np.float32(114), density_kg_m3=np.int64(7640))
    bf.write_deck(tmp_path / "numpy.bdf", made.mesh, bronze, {"tip": made.load})
    bf.write_deck(str(tmp_path / "plain.bdf"), made.mesh, "CU3", {"tip": made.load})
    assert (tmp_path / "numpy.bdf").read_bytes() == (tmp_path / "plain.bdf").read_bytes()


def test_sides_may_be_given_as_zeros_and_ones(made):
    points = made.blade.point_mm(0.7, 0.5, np.array([0.0, 1.0, 1.0]))
    field = bf.field_from_points(made.blade, points.tolist(), [[1], [2], [3]], on_back=[0, 1, 1])
    assert field.pressure_MPa[field.on_face].tolist() == [1]
    assert field.pressure_MPa[field.on_back].tolist() == [2, 3]


def test_every_repr_is_one_short_line(made):
    [mode] = bf.natural_modes(made.model, np.int64(1))
    for thing in (made.mesh, made.model, made.load, made.field, made.field_load, made.solution, mode):
        assert re.fullmatch(rf"<{type(thing).__name__}: .{{5,80}}>", repr(thing))


def test_a_solution_shows_the_peak_of_the_assessed_nodes(made):
    node = np.flatnonzero(made.mesh.assessed)[0]
    stress = np.zeros_like(made.solution.stress_MPa)
    stress[made.mesh.clamped, 0] = 999
    stress[node, 0] = 123
    solution = replace(made.solution, stress_MPa=stress)
    assert "123 MPa" in repr(solution)
    assert ">123<" in solution._repr_html_()
    assert f"r/R {made.mesh.r_R[node].round(3):g}," in solution._repr_html_()
    assert f">{len(made.mesh.tets):,}<" in made.mesh._repr_html_()


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda m: bf.mesh_blade("case.toml"), "blade must be a Blade, not the text 'case.toml'. Make it with"),
        (lambda m: bf.mesh_blade(m.blade, layers=3.5), "layers must be a whole number"),
        (lambda m: bf.mesh_blade(m.blade, patches=["back"]), "patches must be a list of Patch"),
        (lambda m: m.mesh.side("suction"), "side must be 'face' or 'back'"),
        (lambda m: bf.blade_model(m.blade, "CU3"), "not a Blade. Make the mesh with mesh_blade(blade)."),
        (lambda m: bf.blade_model(bf.material("CU3"), m.mesh), "mesh must be a BladeMesh, not a Material"),
        (lambda m: bf.blade_model(m.mesh, "CU33"), "Did you mean 'CU3'?"),
        (lambda m: bf.patch_load(m.model, TIP, force_kN=1), "mesh must be a BladeMesh, not a Model"),
        (lambda m: bf.patch_load(m.mesh, "back", force_kN=1), "patch must be a Patch"),
        (lambda m: bf.patch_load(m.mesh, TIP, force_kN=np.nan), "force_kN must be a finite number"),
        (lambda m: bf.rotation_forces(m.blade, "CU3", 100), "mesh must be a BladeMesh, not a Blade"),
        (lambda m: bf.rotation_forces(m.mesh, 100, "CU3"), "material must be a Material, not 100"),
        (lambda m: bf.solve(m.mesh, m.load), "Make the model with blade_model(mesh, material)."),
        (lambda m: bf.solve(m.load, m.model), "model must be a Model, not a PatchLoad"),
        (lambda m: bf.solve(m.model, m.load, m.load), "Put several loads in a list"),
        (lambda m: bf.solve(m.model, TIP), "not a Patch. Make one with patch_load."),
        (lambda m: bf.solve(m.model, {"tip": m.load}), "a load or a list of loads, not a dict"),
        (lambda m: bf.solve(m.model, [m.field]), "not a PressureField. Make the load on the model's mesh"),
        (lambda m: bf.solve(m.model, m.mirrored_load), "made on another mesh"),
        (lambda m: bf.solve(m.model, [m.load.forces_N.T]), "not an array of shape (3, "),
        (lambda m: bf.solve(m.model, m.load.forces_N * np.nan), "NaN or infinite"),
        (lambda m: bf.natural_modes(m.mesh), "model must be a Model, not a BladeMesh"),
        (lambda m: bf.von_mises(m.solution), "not a Solution. Pass a solution's stress_MPa"),
        (lambda m: bf.von_mises(np.ones((5, 4))), "shape (..., 6), not an array of shape (5, 4)"),
        (lambda m: bf.field_from_points(m.mesh, m.points, m.ones), "pass mesh.blade"),
        (lambda m: bf.field_from_points(m.blade, m.points.T, m.ones), "points_mm must be an array of shape (points"),
        (lambda m: bf.field_from_points(m.blade, m.points, m.ones[1:]), "one value for each point"),
        (lambda m: bf.field_from_points(m.blade, m.points, m.ones, on_back=["back"]), "on_back must be True or False"),
        (lambda m: bf.field_load(m.mesh, m.points), "Make it with field_from_points"),
        (lambda m: bf.material(3), "name must be the name of an alloy"),
        (lambda m: replace(bf.material("CU3"), youngs_modulus_GPa=114_000), "Give it in GPa"),
        (lambda m: replace(bf.material("CU3"), poisson=0.5), "between -1 and 0.5"),
        (lambda m: bf.write_deck(m.mesh, "a.inp", "CU3", {"a": m.load}), "The order is write_deck(path, mesh,"),
        (lambda m: bf.write_deck("a.inp", m.mesh, "CU3", m.load), 'Write it as {"tip": load}.'),
        (lambda m: bf.write_deck("a.inp", m.mesh, "CU3", {"a": m.load.forces_N}), "pass the load itself"),
        (lambda m: bf.write_deck("a.inp", m.mesh, "CU3", {"a": m.mirrored_load}), "made on another mesh"),
        (lambda m: bf.write_mesh(m.mesh, "a.vtu"), "The order is write_mesh(path, mesh)."),
        (lambda m: bf.write_step("a.step", m.blade), "The order is write_step(blade, path)."),
        (lambda m: bf.write_surface("a.stl", m.blade), "The order is write_surface(blade, path)."),
    ],
)
def test_a_slip_is_told_what_to_pass(made, slip, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(bf.InputError, match=re.escape(words)):
        slip(made)
    assert not list(tmp_path.iterdir())
