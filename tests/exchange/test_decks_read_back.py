"""The decks that no solver here can run, read by other people's readers and by the solvers' manuals."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from cases import job_of
from external_solvers import OWN_LOAD, coarse_case
from programs import needed

from bladefea.errors import InputError
from bladefea.exchange.deck import solver_names
from bladefea.exchange.decks import write_deck
from bladefea.external.export import case_steps, export_deck, export_plastic_deck

# The middle node of each edge, the same in the manuals of CTETRA, SOLID187 and C3D10.
MIDDLE = {(0, 1): 4, (1, 2): 5, (0, 2): 6, (0, 3): 7, (1, 3): 8, (2, 3): 9}
SOLID187_FACES = {1: "JIK", 2: "IJL", 3: "JKL", 4: "KIL"}
TITLE = "Blåde\n*STEP\r/EXIT $ /EXIT\x0bENDDATA \u2028BEGIN BULK " + "long " * 40


@pytest.fixture(scope="module", params=["right", "left"])
def job(request):
    return job_of(coarse_case(title=TITLE, propeller={"hand": request.param}, load_case=[OWN_LOAD]))


def read_back(path):
    reason = "BLADEFEA_READERS does not name a Python that has pyNastran and mapdl-archive"
    python = needed(os.environ.get("BLADEFEA_READERS"), reason)
    run = subprocess.run(
        [python, Path(__file__).with_name("read_back.py"), path], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr[-2000:]
    found = json.loads(run.stdout.splitlines()[-1])
    found["xyz"] = {int(n): np.array([found["nodes"][str(k)] for k in nodes]) for n, nodes in found["elements"].items()}
    return found


def area_vector(xyz, corners):
    """Of a curved face, exactly: by Archimedes, a parabolic segment is 4/3 of its inscribed triangle."""
    a, b, c = xyz[list(corners)]
    total = np.cross(b - a, c - a) / 2
    for i, j in zip(corners, [*corners[1:], corners[0]], strict=True):
        total += 4 / 3 * np.cross(xyz[MIDDLE[min(i, j), max(i, j)]] - xyz[i], xyz[j] - xyz[i]) / 2
    return total


def assert_sound_mesh(found, mesh):
    xyz = np.array([found["xyz"][n + 1] for n in range(len(mesh.tets))])
    assert np.abs(xyz - mesh.points_mm[mesh.tets]).max() < 1e-4
    # The volume by the Jacobian at the centre, which only the right order of the middle nodes keeps near the truth.
    slopes = np.vstack([-np.ones(3), np.eye(3)])
    jacobian = sum(xyz[:, middle, :, None] * (slopes[i] + slopes[j]) for (i, j), middle in MIDDLE.items())
    assert np.linalg.det(jacobian).min() > 0
    assert np.linalg.det(jacobian).sum() / 6 == pytest.approx(blade_volume(mesh), rel=0.02)


def blade_volume(mesh):
    r_R, x_c = np.linspace(mesh.r_R.min(), 1, 200), np.linspace(0, 1, 200)
    areas = np.trapezoid(mesh.blade.thickness_mm(r_R[:, None], x_c), x_c) * mesh.blade.chord_mm(r_R)
    return np.trapezoid(areas, r_R) * mesh.blade.radius_mm


def assert_right_force(job, name, force):
    step = case_steps(job).steps[name]
    expected = sum(part.forces_N(job.mesh.points_mm).sum(axis=0) for part in step.pressures)
    assert np.linalg.norm(force - expected) < 1e-3 * np.linalg.norm(expected)
    for case in job.basis.ice.cases:
        if case.name == name:
            forward = force @ job.basis.blade.chord_normal(0.7) / 1000
            assert forward == pytest.approx(case.force_kN * (1 if case.side == "face" else -1), rel=1e-5)


def test_pynastran_reads_the_mesh_and_the_right_forces(job, tmp_path):
    export_deck(job, tmp_path / "blade.bdf", None)
    found = read_back(tmp_path / "blade.bdf")
    assert_sound_mesh(found, job.mesh)
    assert (found["types"], found["rejected"]) == (["CTETRA10"], 0)
    assert found["material"] == pytest.approx([200_000, 0.3, 7.8e-9], rel=1e-9, abs=0)
    assert found["held"] == found["sets"]["3"] == (np.flatnonzero(job.mesh.clamped) + 1).tolist()
    assert list(found["steps"]) == ["LC1", "LC2", "LC3", "LC4", "LC5", "HIT"]
    assert found["steps"]["HIT"]["rotation"] == [[2.5, 1, 0, 0]]
    for label, step in found["steps"].items():
        force = np.zeros(3)
        for element, on, off, pressure, direction in step["faces"]:
            nodes, xyz = found["elements"][str(element)], found["xyz"][element]
            corners = [i for i in range(4) if nodes[i] != off]
            assert len(corners) == 3 and nodes.index(on) in corners
            area = area_vector(xyz, corners)
            flat = np.cross(*(xyz[corners[1:]] - xyz[corners[0]]))
            inward = area * np.sign(flat @ (xyz[nodes.index(off)] - xyz[corners[0]]))
            force += pressure * (np.linalg.norm(area) * np.array(direction) if any(direction) else inward)
        assert_right_force(job, label.replace("HIT", "hit"), force)
        if label != "HIT":
            assert np.linalg.norm(step["force_on_flat_faces"]) == pytest.approx(np.linalg.norm(force), rel=0.03)


def test_mapdl_archive_reads_the_mesh_and_its_faces_carry_the_right_forces(job, tmp_path):
    export_deck(job, tmp_path / "blade.cdb", None)
    found = read_back(tmp_path / "blade.cdb")
    assert_sound_mesh(found, job.mesh)
    assert found["types"] == [[1, 187]]
    assert found["sets"]["ROOT"] == (np.flatnonzero(job.mesh.clamped) + 1).tolist()
    assert {"FACE", "BACK", "LC1_PATCH", "HIT_PATCH"} < set(found["sets"])
    # mapdl-archive reads no loads, so the commands are followed here. A second SFE replaces the first.
    loads, names = {}, []
    for line in (tmp_path / "blade.cdb").read_text().splitlines():
        command, *fields = line.split(",")
        if command == "/TITLE":
            names.append(fields[0])
        elif command in ("SFEDELE", "FDELE"):
            loads = {key: load for key, load in loads.items() if key[0] != command.removesuffix("DELE")}
        elif command == "SFE":
            corners = ["IJKL".index(letter) for letter in SOLID187_FACES[int(fields[1])]]
            loads["SFE", *fields[:2]] = -float(fields[4]) * area_vector(found["xyz"][int(fields[0])], corners)
        elif command == "F":
            loads["F", *fields[:2]] = float(fields[2]) * np.eye(3)["XYZ".index(fields[1][1])]
        elif command == "SOLVE":
            assert_right_force(job, names[-1].replace("HIT", "hit"), sum(loads.values()))
    assert len(names) == 6


@pytest.mark.parametrize(
    ("file", "solver", "comment"),
    [("a.inp", "calculix", "** "), ("a.inp", "abaqus", "** "), ("a.bdf", None, "$ "), ("a.cdb", None, "! ")],
)
def test_a_title_stays_in_its_comment_and_the_lines_keep_their_limits(job, tmp_path, file, solver, comment):
    export_deck(job, tmp_path / file, solver)
    lines = (tmp_path / file).read_text(encoding="ascii").splitlines()
    titled = [line for line in lines if any(word in line for word in ("Blade", "EXIT", "long"))]
    assert len(titled) > 1 and all(line.startswith(comment) and "$" not in line[1:] for line in titled)
    reaction = next(line for line in lines if "expected reaction" in line).split()[-3:]
    assert np.array(reaction, float) @ job.basis.blade.chord_normal(0.7) == pytest.approx(
        1000 * job.basis.ice.loads.F_b_kN, 1e-5
    )
    if file == "a.bdf":
        assert max(map(len, lines)) <= 72
    if file == "a.inp":
        data = [line.split(", ") for line in lines if not line.startswith("*")][1:]
        assert max(map(len, data)) <= 16 and max(len(field) for row in data for field in row) <= 20


@pytest.mark.parametrize("way", [None, "backward"])
def test_the_abaqus_deck_is_the_calculix_deck_but_for_names_and_output(job, tmp_path, way):
    def cards(solver):
        path = tmp_path / f"{solver}.inp"
        export_plastic_deck(job, path, solver, way, None) if way else export_deck(job, path, solver)
        return ["*" + card for card in path.read_text().split("\n*")]

    calculix, abaqus = cards("calculix"), cards("abaqus")
    assert {card.split("\n")[0].split(",")[0] for card in calculix if card not in abaqus} == {
        "*STEP", "*NODE FILE", "*EL FILE", "*NODE PRINT"
    }  # fmt: skip
    added = {"*STEP", "*OUTPUT", "*NODE OUTPUT", "*ELEMENT OUTPUT", "*NODE PRINT"} | (
        {"*NODE", "*EQUATION"} if way else set()
    )
    assert {card.split("\n")[0].split(",")[0] for card in abaqus if card not in calculix} == added


def test_any_names_become_distinct_names_that_every_solver_takes():
    names = solver_names(["tip hit", "Tip-Hit", "1", "", "x" * 40, "x" * 41, "*STEP\n"]).values()
    assert len(set(names)) == 7
    assert all(name.isidentifier() and name[0].isalpha() and len(name + "_PATCH_S") <= 32 for name in names)


def test_a_load_from_another_mesh_is_refused(job, tmp_path):
    steps = case_steps(job_of(coarse_case(), 0.3)).steps
    with pytest.raises(InputError, match="another mesh"):
        write_deck(tmp_path / "a.inp", job.mesh, job.basis.material, steps)
    assert not list(tmp_path.iterdir())
