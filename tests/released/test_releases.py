"""What each release wrote still opens, and each name that it had is still there.

No test here holds a computed value, since a later release may correct a number or change the mesh.
"""

import csv
import json
import shutil
from pathlib import Path
from typing import NamedTuple

import meshio
import numpy as np
import pytest
from record_release import CHECKS, RELEASED, REQUIRED, RUNS, WITH_MESH, Interface, names_in, run, run_sweep
from report_pages import Page

import bladefea
from bladefea.report.html.page import write_monitor_report
from bladefea.results.fields import blade_fields
from bladefea.results.monitor import MonitorResult
from bladefea.study import sweeps, task

VERSIONS = sorted(path.parent.name for path in RELEASED.glob("*/interface.json"))
RESULTS = [*CHECKS, "post"]


class Release(NamedTuple):
    interface: dict
    cases: Path
    written: Path

    def folder(self, name):
        if not (self.written / name).exists():
            pytest.skip("This run was added to the record after this release.")
        return self.written / name


@pytest.fixture(scope="module", params=VERSIONS)
def release(request, tmp_path_factory):
    folder = RELEASED / request.param
    written = tmp_path_factory.mktemp("written")
    shutil.unpack_archive(folder / "written.zip", written)
    return Release(read_json(folder / "interface.json"), folder / "cases", written)


@pytest.fixture(scope="module")
def interface():
    return Interface()


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def leaves(value, path=""):
    """Each number or text in JSON data, with its place."""
    if isinstance(value, dict):
        return {leaf for key, item in value.items() for leaf in leaves(item, f"{path}.{key}")}
    if isinstance(value, list | tuple):
        return {leaf for index, item in enumerate(value) for leaf in leaves(item, f"{path}[{index}]")}
    return {(path, value)}


def broken_calls(old, new):
    """How a call, a command line or a table that suits the parameters `old` would go wrong with `new`."""
    problems = []
    # A command's last argument may come to take several values.
    if old["order"] and new["order"] == [*old["order"][:-1], f"{old['order'][-1]}..."]:
        last = old["order"][-1]
        defaults = {last if name == f"{last}..." else name: default for name, default in new["defaults"].items()}
        new = {"order": old["order"], "defaults": defaults}
    if new["order"][: len(old["order"])] != old["order"]:
        problems.append(f"the order was {old['order']}, and is {new['order']}")
    for name, default in old["defaults"].items():
        if name not in new["defaults"]:
            problems.append(f"{name} is gone")
        elif default not in (REQUIRED, new["defaults"][name]):
            problems.append(f"the default of {name} was {default}, and is {new['defaults'][name]}")
    for name, default in new["defaults"].items():
        if name not in old["defaults"] and default == REQUIRED:
            problems.append(f"{name} is new, and has no default")
    return problems


@pytest.mark.parametrize(
    ("order", "defaults", "problem"),
    [
        (["a", "b", "c"], {"a": "None", "b": "1", "c": "2"}, None),
        (["a", "b..."], {"a": REQUIRED, "b...": "1"}, None),
        (["b", "a"], {"a": REQUIRED, "b": "1"}, "the order was"),
        (["a", "b"], {"a": REQUIRED}, "b is gone"),
        (["a", "b"], {"a": REQUIRED, "b": "2"}, "the default of b was 1"),
        (["a", "b"], {"a": REQUIRED, "b": "1", "c": REQUIRED}, "c is new"),
    ],
)
def test_the_guard_tells_an_addition_from_a_break(order, defaults, problem):
    old = {"order": ["a", "b"], "defaults": {"a": REQUIRED, "b": "1"}}
    found = broken_calls(old, {"order": order, "defaults": defaults})
    assert [text.startswith(problem) for text in found] == ([True] if problem else [])


def test_the_first_release_is_on_record():
    assert "0.1.0" in VERSIONS


def test_every_name_attribute_and_choice_is_kept(release, interface):
    gone = [
        f"{label}: {name}"
        for label, names in release.interface["names"].items()
        for name in names
        if name not in interface.names.get(label, ())
    ]
    assert gone == []


def test_every_parameter_flag_and_case_key_is_kept(release, interface):
    recorded = release.interface["parameters"]
    assert recorded.keys() - interface.parameters.keys() == set()
    problems = [
        f"{label}: {problem}"
        for label, old in recorded.items()
        for problem in broken_calls(old, interface.parameters[label])
    ]
    assert problems == []


@pytest.mark.parametrize("name", RUNS)
def test_a_case_runs_and_gives_every_file_key_and_check(release, name, tmp_path):
    recorded = names_in(release.folder(name))
    run(name, release.cases, tmp_path / name)
    assert sorted(recorded - names_in(tmp_path / name)) == []


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_read_and_saved_without_loss(release, name, tmp_path):
    stored = read_json(release.folder(name) / "results.json")
    result = bladefea.read_result(release.folder(name))
    assert leaves(stored) - leaves(result.data) == set()
    found = [(check.id, check.status, check.value, check.limit, check.utilisation) for check in result.checks]
    keys = ("id", "status", "value", "limit", "utilisation")
    assert found == [tuple(check[key] for key in keys) for check in stored["checks"]]
    assert (result.verdict, result.governing.id) == (stored["verdict"], stored["governing"])

    bladefea.save_result(result, tmp_path)
    lost = leaves(stored) - leaves(read_json(tmp_path / "results.json"))
    assert {place for place, _ in lost} <= {".provenance.stress_sha256"}


@pytest.mark.parametrize("name", RESULTS)
def test_every_typed_part_of_a_result_opens(release, name):
    stored = read_json(release.folder(name) / "results.json")
    result = bladefea.read_result(release.folder(name))
    parts = {key: getattr(result, key) for key in dir(result) if not key.startswith("_")}
    parts["mesh"] = result.mesh_summary
    assert [key for key in stored if stored[key] and key != "format" and not parts.get(key)] == []


# The other results have no section that these lack, and a report is slow to draw.
@pytest.mark.parametrize("name", ["open", "line", "baltic", "series", "tunnel", "post"])
def test_a_result_gives_a_report_with_every_check(release, name, tmp_path):
    stored = read_json(release.folder(name) / "results.json")
    text = Page(bladefea.write_report(bladefea.read_result(release.folder(name)), tmp_path / "report.html")).text[""]
    made = [check["id"] for check in stored["checks"] if check["utilisation"] is not None]
    assert [words for words in (stored["title"], *made) if words not in text] == []


def test_the_stresses_are_read_and_saved_without_loss(release, tmp_path):
    stored = meshio.read(release.folder(WITH_MESH) / "stress.vtu")
    bladefea.save_result(bladefea.read_result(release.folder(WITH_MESH)), tmp_path)
    grid = bladefea.read_result(tmp_path).to_pyvista()
    np.testing.assert_array_equal(grid.points, stored.points)
    np.testing.assert_array_equal(grid.cell_connectivity, stored.cells_dict["tetra10"].ravel())
    for name, values in stored.point_data.items():
        np.testing.assert_array_equal(grid.point_data[name], values, err_msg=name)


def test_the_stresses_can_be_viewed(release):
    folder = release.folder(WITH_MESH)
    stored = meshio.read(folder / "stress.vtu").point_data
    maps = blade_fields(bladefea.read_result(folder))
    for name in ("LC1 von Mises", "LC1-LC3 stress range", "fatigue safety factor"):
        np.testing.assert_array_equal(maps[name].values, stored[name])
        parts = bladefea.blade_parts(folder, name, magnify=10)
        assert np.isin(parts["surface"][name], stored[name]).all()
        assert [block for block in ("surface", "patches", "hot spots") if not parts[block].n_cells] == []
    assert bladefea.blade_parts(folder, cut_r_R=0.8)["section"].n_cells > 0


def test_a_sweep_resumes_without_running_a_case(release, tmp_path, monkeypatch):
    # A row is reused only under the versions that made it, so the test takes on those of the release.
    versions = read_json(release.folder(WITH_MESH) / "results.json")["provenance"]["versions"]
    libraries = task._versions()
    monkeypatch.setattr(task, "_versions", lambda: {name: versions.get(name) for name in libraries})
    monkeypatch.setattr(sweeps, "local_pool", lambda *_: pytest.fail("The sweep did not find its stored rows."))
    out = shutil.copytree(release.folder("sweep"), tmp_path / "sweep")
    stored = read_rows(out / "sweep.csv")
    (out / "sweep.csv").unlink()
    resumed = run_sweep(release.cases, out)
    assert (resumed.reused, resumed.solves) == (len(stored), 0)
    assert leaves(stored) - leaves(read_rows(out / "sweep.csv")) == set()


def test_a_monitor_result_gives_its_page(release, tmp_path):
    stored = read_json(release.folder("monitor") / "monitor.json")
    page = Page(write_monitor_report(MonitorResult(stored), tmp_path / "monitor.html"))
    sections = [section["name"] for section in stored["sections"]]
    assert [words for words in (stored["title"], *sections, *stored["warnings"]) if words not in page.text[""]] == []
    assert page.charts()


def test_a_sized_case_gives_its_blade(release):
    folder = release.folder("sizing")
    blade = bladefea.case_blade(bladefea.read_case(folder / "case.toml"))
    chords = [float(row["c/D"]) for row in read_rows(folder / "sections.csv")]
    assert blade.radial.chord_mm / blade.diameter_mm == pytest.approx(chords)
