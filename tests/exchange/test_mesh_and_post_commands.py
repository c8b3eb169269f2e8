import json
import shutil

import meshio
import numpy as np
import pytest
import trimesh
from cases import REFERENCE
from commands import invoke
from external_solvers import reference, write_table

import bladefea
from bladefea.errors import InputError
from bladefea.exchange.decks import write_deck
from bladefea.gmsh_session import gmsh_session

CASE = REFERENCE / "case.toml"
GROUPS = {"BLADE", "FACE", "BACK", "ROOT", *(f"LC{n}_PATCH" for n in range(1, 6))}


def tip_patch_points():
    own = reference()[0]
    return own.points_mm[(own.r_R > 0.9 - 1e-9) & np.isin(np.arange(len(own.r_R)), own.side("back"))]


@pytest.mark.parametrize("suffix", [".msh", ".med"])
def test_gmsh_reads_the_groups_and_sound_elements(tmp_path, suffix):
    path = tmp_path / f"bläde{suffix}"
    assert invoke("mesh", CASE, "-o", path, "--refine", 0.5).exit_code == 0
    elements = len(reference()[0].tets)
    with gmsh_session() as gmsh:
        gmsh.open(str(shutil.copy(path, tmp_path / f"plain{suffix}")))
        model = gmsh.model
        groups = {model.getPhysicalName(*group).strip(): group for group in model.getPhysicalGroups()}
        assert set(groups) == GROUPS
        tets = model.mesh.getElementsByType(11)[0]
        assert len(tets) == elements and model.mesh.getElementQualities(tets, "minDetJac").min() > 0
        patch = model.mesh.getNodesForPhysicalGroup(*groups["LC2_PATCH"])[1].reshape(-1, 3)
    assert np.sort(patch[:, 0]) == pytest.approx(np.sort(tip_patch_points()[:, 0]))


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
def test_meshio_reads_the_groups(tmp_path, suffix):
    path = tmp_path / f"blade{suffix}"
    assert invoke("mesh", CASE, "-o", path, "--refine", 0.5).exit_code == 0
    found = meshio.read(path)
    assert list(tmp_path.glob("[!.]*")) == [path] and {*found.cell_data, *found.point_data} > GROUPS
    assert np.array_equal(found.cells_dict["tetra10"], reference()[0].tets)
    if suffix == ".vtu":
        nodes = np.unique(found.cells_dict["triangle6"][found.cell_data_dict["LC2_PATCH"]["triangle6"] == 1])
    else:
        nodes = np.flatnonzero(found.point_data["LC2_PATCH"])
    assert found.points[nodes] == pytest.approx(tip_patch_points())


def test_surfaces_and_the_solid(tmp_path):
    invoke("mesh", CASE, "-o", tmp_path / "one.stl")
    invoke("mesh", CASE, "-o", tmp_path / "all.stl", "--whole-propeller")
    one, whole = trimesh.load(tmp_path / "one.stl"), trimesh.load(tmp_path / "all.stl")
    assert one.is_watertight and whole.is_watertight and whole.volume > 4 * one.volume
    invoke("mesh", CASE, "-o", tmp_path / "blade.step")
    assert "MANIFOLD_SOLID_BREP" in (tmp_path / "blade.step").read_text()


def test_the_plastic_deck_states_its_curve(tmp_path):
    printed = invoke("mesh", CASE, "-o", tmp_path / "a.inp", "--plastic", "backward", "--refine", 0.3).stdout
    assert "elongation_percent: 15" in printed
    curve = (tmp_path / "a.inp").read_text().split("*PLASTIC\n")[1].split("\n*")[0].replace("\n", ",").split(",")
    assert list(map(float, curve)) == pytest.approx([550, 0, 750 * 1.15, np.log(1.15)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.xyz"], "names no format"),
        (["a.dat"], "Name the solver"),
        (["a.bdf", "--solver", "abaqus"], r"end the name in \.inp"),
        (["a.inp", "--solver", "abacus"], "Did you mean 'abaqus'"),
        (["a.stl", "--solver", "ansys"], "no use for --solver"),
        (["a.inp", "--whole-propeller"], "no use for --whole-propeller"),
        (["a.bdf", "--plastic", "forward"], "CalculiX or Abaqus"),
        (["a.inp", "--elongation", "20"], "Add --plastic"),
        (["a.inp", "--plastic", "forward", "--elongation", "0.2"], "in percent"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        invoke("mesh", CASE, "-o", tmp_path / arguments[0], *arguments[1:])
    assert not list(tmp_path.iterdir())


def test_a_deck_without_a_case_file(tmp_path):
    own = reference()[0]
    load = bladefea.patch_load(own, bladefea.Patch("face", (0.6, 0.9)), force_kN=100.0)
    write_deck(tmp_path / "a.inp", own, bladefea.material("CU3"), {"my load": load}, solver="Abaqus")
    assert "*STEP, NAME=MY_LOAD" in (tmp_path / "a.inp").read_text()


def test_post_saves_the_results_and_the_curve_of_a_table(tmp_path):
    own, solutions = reference()
    stresses = write_table(tmp_path / "s.csv", own.points_mm, {name: s.stress_MPa for name, s in solutions.items()})
    # The first point is the blade's elastic stiffness by CalculiX. The force peaks before the tip reaches 400 mm.
    curve = tmp_path / "curve.csv"
    curve.write_text("time,RF1,U1\n0,0,0\n0.01,525e3,6.1\n0.5,6e6,300\n1,5e6,500\n")
    ran = invoke("post", CASE, stresses, curve, "--refine", 0.5, "--out", tmp_path / "out", "--no-report")
    data = json.loads((tmp_path / "out" / "results.json").read_text())
    assert (ran.exit_code, data["verdict"], data["loads"]["F_ex_plastic_kN"]) == (0, "pass", 6000)
    assert "Not assessed: Edges and tip (edges.all)" in ran.stdout and tmp_path.name not in json.dumps(data)
    assert (tmp_path / "out" / "load_deflection.csv").read_text().splitlines()[-1] == "500,5000"
    with pytest.raises(InputError, match="is an input of this run"):
        invoke("post", CASE, tmp_path / "out" / "stress.vtu", "--out", tmp_path / "out")
