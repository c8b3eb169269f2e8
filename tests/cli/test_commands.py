import json
import subprocess
import sys

import meshio
import pytest
from cases import EXAMPLES

import bladefea
from bladefea.examples import example_names
from bladefea.files import whole_file, write_text
from bladefea.results.folder import held
from bladefea.results.store import RESULT_FILES

CASE = EXAMPLES / "open-pc5" / "case.toml"
QUICK = ("--refine", "0.3", "--only", "blade", "--no-report")


@pytest.mark.parametrize("name", example_names())
def test_every_example_is_written_and_passes(cli, tmp_path, name):
    assert cli("new", tmp_path / "new", "--example", name)[0] == 0
    status, out, error = cli("check", tmp_path / "new" / "case.toml", "--out", tmp_path, "--refine", 0.5, "--no-report")
    assert status == 0, out + error
    assert "PASS" in out


def test_new_overwrites_nothing(cli, tmp_path):
    (tmp_path / "case.toml").write_text("mine")
    status, _, error = cli("new", tmp_path)
    assert (status, [path.name for path in tmp_path.iterdir()]) == (2, ["case.toml"])
    assert "case.toml already exists" in error


def test_loads_as_json_alone(cli):
    status, out, _ = cli("loads", CASE, "--json")
    data = json.loads(out)
    assert (status, data["loads"]["F_f_kN"]) == (0, pytest.approx(559))
    assert data["load_trace"]["F_f_kN"]["clause"] == "UR I3 Eq. 4"
    assert data["blade"]["mass_kg"] == pytest.approx(0.16555 * 7800, rel=1e-3)


@pytest.mark.parametrize("arguments", [["--help"], ["loads", str(CASE)]])
def test_light_commands_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "bladefea", *arguments]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"gmsh", "vtk", "vtkmodules", "pyvista", "cvxopt", "skfem", "matplotlib", "trimesh"}


def test_check_writes_results_that_read_back(cli, tmp_path):
    status, out, error = cli("check", CASE, "--out", tmp_path, *QUICK)
    assert status == 0
    assert "PASS: Blade static strength (blade.static) governs" in out and "Meshing" in error
    data = json.loads((tmp_path / "results.json").read_text())
    assert (data["format"], data["verdict"]) == (1, "pass")
    assert {"mesh", "assemble", "solve", "recover"} <= set(data["timings_s"])
    assert set(data["provenance"]["sha256"]) == {"case.toml", "sections.csv", "offsets.csv"}
    stored = meshio.read(tmp_path / "stress.vtu")
    ranges = stored.point_data["LC2-LC4 stress range"][stored.point_data["assessed"] == 1]
    assert ranges.max() == pytest.approx(2 * data["stress_amplitude"]["LC2-LC4"]["max_MPa"])
    result = bladefea.read_result(tmp_path)
    assert (result.governing.id, result.to_pyvista().n_cells) == ("blade.static", data["mesh"]["elements"])
    assert result.to_pyvista().volume > 0


def test_a_failing_blade_ends_with_status_1(cli, tmp_path):
    cli("new", tmp_path)
    case = tmp_path / "case.toml"
    case.write_text(case.read_text().replace("yield_MPa = 550", "yield_MPa = 100").replace("= 750", "= 300"))
    status, out, _ = cli("check", case, "--out", tmp_path, *QUICK)
    assert status == 1
    assert "FAIL: Blade static strength (blade.static) governs" in out


def test_a_run_that_does_not_finish_leaves_the_earlier_result_whole_and_marked(cli, tmp_path):
    cli("check", CASE, "--out", tmp_path, *QUICK)
    write_text(tmp_path / "report.html", "of the first run")
    before = (tmp_path / "results.json").read_bytes()
    assert cli("check", CASE, "--out", tmp_path, "--refine", "19")[0] == 2
    assert (tmp_path / "results.json").read_bytes() == before
    assert "out of date" in bladefea.read_result(tmp_path).data["warnings"][0]
    cli("check", CASE, "--out", tmp_path, *QUICK)
    assert {path.name for path in tmp_path.glob("[!.]*")} == {"results.json", "stress.vtu"}


def test_files_of_two_runs_are_never_read_as_one(cli, tmp_path):
    cli("check", CASE, "--out", tmp_path, *QUICK)
    with (tmp_path / "stress.vtu").open("a") as file:
        file.write(" ")
    with pytest.raises(bladefea.InputError, match="another run"):
        bladefea.read_result(tmp_path)


def test_two_runs_cannot_share_a_folder(cli, tmp_path):
    with held(tmp_path, RESULT_FILES):
        status, _, error = cli("check", CASE, "--out", tmp_path, *QUICK)
    assert status == 3
    assert "another run" in error


def test_a_file_is_written_whole_or_not_at_all(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with pytest.raises(bladefea.AnalysisError, match="No space"), whole_file(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.txt", "old")]


@pytest.mark.parametrize(("group", "words"), [("blades", "Did you mean 'blade'?"), ("hub", "needs the table [hub]")])
def test_a_group_that_cannot_run_is_bad_input(cli, tmp_path, group, words):
    status, _, error = cli("check", CASE, "--out", tmp_path, "--only", group)
    assert status == 2
    assert words in error


def test_an_unexpected_error_never_looks_like_a_verdict(cli, monkeypatch):
    monkeypatch.delenv("BLADEFEA_TRACEBACK", raising=False)
    monkeypatch.setattr("bladefea.assess.basis.design_basis", lambda case: 1 / 0)
    status, _, error = cli("loads", CASE)
    assert status == 3
    assert "ZeroDivisionError" in error and "Traceback" not in error


def test_every_public_name_loads():
    assert all(getattr(bladefea, name).__doc__ for name in bladefea.__all__)
