import csv
import json
import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from cases import EXAMPLES, check_of, example_case, ice_free_case, reference_case
from commands import invoke

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.errors import InputError
from bladefea.geometry.sections import Profile, RadialTable
from bladefea.mesh.tets import volume_mm3
from bladefea.report.charts.study import sizing_chart
from bladefea.results.study import Bounds, SizingSummary
from bladefea.study.search import wrapped
from bladefea.study.sizing import size
from bladefea.study.thickness import Family

COARSE = {"refine": 0.3}
FEW_EDGES = {"largest_area_mm2": 20, "radii": [0.9]}
TIP_HIT = {"name": "hit", "side": "back", "r_R": [0.6, 1.0], "force_kN": 600, "allowable_MPa": 300}
OWN_LOAD = """
[mesh]
refine = 0.3
[[load_case]]
name = "hit"
side = "back"
r_R = [0.6, 1.0]
force_kN = 600
allowable_MPa = 300
"""


def scaled(blade, factor):
    def thicker(profile):
        middle, half = (profile.back_mm + profile.face_mm) / 2, factor * (profile.back_mm - profile.face_mm) / 2
        return replace(profile, back_mm=middle + half, face_mm=middle - half)

    return replace(blade, profiles=tuple(map(thicker, blade.profiles)))


def bands(result, field, edges):
    r_R, values = (result.fields[name][result.fields["assessed"] > 0] for name in ("r/R", field))
    return np.array([values[(r_R >= low) & (r_R <= high)].max() for low, high in pairwise(edges)])


def written_blade(sizing, folder):
    sizing.write(folder)
    return bladefea.case_blade(bladefea.read_case(folder / "case.toml"))


@pytest.fixture(scope="module")
def reference():
    """At the standard mesh."""
    return size(reference_case())


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The reference blade under one load of the user's, which is quick to check."""
    folder = shutil.copytree(EXAMPLES / "open-pc5", tmp_path / "mine")
    text = (folder / "case.toml").read_text(encoding="utf-8")
    (folder / "case.toml").write_text(text[: text.index("[ice]")] + OWN_LOAD, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return folder


def command(*arguments):
    return invoke("size", *arguments)


def test_the_reference_blade_is_sized_within_15_solves(reference):
    assert reference.found and reference.after.verdict == "pass"
    assert 0.97 <= reference.after.governing.utilisation <= 1
    kinds = [solve["kind"] for solve in reference.data["solves"]]
    assert len(kinds) <= 15 and "kept mesh" in kinds and kinds[-1] == "full check"
    assert check_of(reference.after, "edges.leading").utilisation is not None
    compared = {row["quantity"]: row for row in reference.data["comparison"]}
    assert compared["F_ex"]["after"] == reference.after.data["loads"]["F_ex_kN"] < compared["F_ex"]["before"]
    assert "blade.root_simplified" in reference.data["warnings"][0]
    assert f"{reference.after.governing.title} ({reference.after.governing.id})" in reference._repr_html_()


def test_stress_is_used_along_the_whole_radius_unlike_with_one_factor(reference):
    case, edges = reference_case(), np.linspace(0.3, 1, 8)
    blade = scaled(bladefea.case_blade(case), reference.data["uniform_scaling"]["factor"])
    uniform = check_job(make_job(design_basis(case, blade)), only="blade")
    allowed_MPa = min(0.7 * 750, 0.6 * 550 + 0.4 * 750) / 1.3  # UR I3 Eq. 42

    def used(result):
        return np.max([bands(result, f"LC{n} von Mises", edges) for n in range(1, 6)], axis=0) / allowed_MPa

    assert uniform.governing.utilisation == pytest.approx(0.985, abs=0.015)
    assert uniform.data["blade"]["mass_kg"] == pytest.approx(reference.data["uniform_scaling"]["mass_kg"], rel=0.01)
    assert used(reference.after).min() > 0.9 > 0.7 > used(uniform).min()
    assert reference.after.data["blade"]["mass_kg"] < 0.9 * uniform.data["blade"]["mass_kg"]


def test_the_written_case_gives_the_same_check_and_only_thickness_has_changed(reference, tmp_path):
    new, old = written_blade(reference, tmp_path), bladefea.case_blade(reference_case())
    again = bladefea.check(bladefea.read_case(tmp_path / "case.toml"), only="blade")
    assert again.governing.utilisation == pytest.approx(reference.after.governing.utilisation, rel=1e-9)
    assert again.data["provenance"]["sha256"] == reference.after.data["provenance"]["sha256"]
    r_R, x_c = np.linspace(0.3, 1, 71)[:, None], np.linspace(0, 1, 21)
    assert new.point_mm(r_R, x_c, 0.5) == pytest.approx(old.point_mm(r_R, x_c, 0.5), abs=1e-6)
    thickness = new.max_thickness_mm(np.linspace(0.3, 1, 15))
    assert np.all(np.diff(thickness) < 0) and np.abs(np.diff(thickness, 2)).max() < 0.03 * thickness[0]


def test_a_cantilever_gets_the_parabola_of_equal_strength():
    # A rectangular blade whose thickness must go as the root of the distance to a load at its tip.
    x_c, radii = np.linspace(0, 1, 5), np.linspace(0.2, 1, 17)
    radial = RadialTable(radii, *np.outer([1000, 3000, 0, 0], np.ones(17)))
    profiles = tuple(Profile(r_R, x_c, np.full(5, 50.0), np.full(5, -50.0)) for r_R in radii)
    family = Family(bladefea.Blade(4000, 800, 4, radial, profiles), Bounds(20, 400, 0.5, 2))
    r_R = np.linspace(0.2, 1, 101)
    wanted = 200 * np.sqrt(1.02 - r_R)
    design = family.lightest(r_R, wanted)
    assert np.all(np.interp(r_R, radii, design) >= wanted - 1e-6)
    exact = 200 * 2 / 3 * (0.82**1.5 - 0.02**1.5)
    assert exact <= np.trapezoid(design, radii) < 1.01 * exact


def test_a_kept_mesh_fills_the_new_blade_unless_it_tangles():
    blade = bladefea.case_blade(reference_case())
    mesh = bladefea.mesh_blade(blade, refine=0.3)
    assert volume_mm3(wrapped(mesh, scaled(blade, 1.1))).sum() == pytest.approx(1.1 * volume_mm3(mesh).sum(), rel=0.003)
    assert wrapped(mesh, scaled(blade, 8)) is None


def test_a_failing_blade_and_a_heavy_one_end_as_the_same_blade():
    def series(scale):
        blade = {"sections": None, "offsets": None, "series": "B", "pitch_ratio": 1.0, "thickness_scale": scale}
        return size(reference_case(ice=None, blade=blade, mesh=COARSE, load_case=[TIP_HIT]))

    thin, heavy = series(0.6), series(2.5)
    assert (thin.before.verdict, heavy.before.verdict) == ("fail", "pass")
    assert all(0.97 <= sizing.after.governing.utilisation <= 1 for sizing in (thin, heavy))
    assert "more than as drawn" in thin.data["conclusion"] and "less than as drawn" in heavy.data["conclusion"]
    at_06 = [np.interp(0.6, s.data["thickness"]["r_R"], s.data["thickness"]["after_mm"]) for s in (thin, heavy)]
    assert at_06[0] == pytest.approx(at_06[1], rel=0.05)


def test_the_bounds_hold_in_the_tables(tmp_path):
    sizing = size(ice_free_case(mesh=COARSE, load_case=[TIP_HIT]), min_thickness_mm=45, min_edge_mm=15)
    blade = replace(written_blade(sizing, tmp_path), edge_thickness_mm=0.0)
    r_R = np.linspace(0.3, 1, 50)
    assert blade.max_thickness_mm(r_R).min() == pytest.approx(45, abs=1e-3)
    assert blade.thickness_mm(r_R, 1.0).min() == pytest.approx(15, abs=1e-3)
    assert {default["key"] for default in sizing.data["assumptions"]} == {"max_thickness_mm", "max_t_c"}
    assert sizing.found and sizing.after.governing.utilisation >= 0.97


def test_a_least_thickness_that_governs_is_named():
    sizing = size(ice_free_case(mesh=COARSE, load_case=[TIP_HIT | {"force_kN": 20}]), min_thickness_mm=60)
    assert sizing.found and "least thickness keeps it" in sizing.data["conclusion"]
    assert sizing.data["thickness"]["after_mm"] == pytest.approx([60] * 19)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"min_thickness_mm": 90, "max_thickness_mm": 80}, "must rise in this order"),
        ({"min_thickness_mm": 0.02}, "its unit"),
        ({"min_edge_mm": float("nan")}, "finite"),
        ({"min_thickness_mm": 60, "max_t_c": 0.02}, "allows only"),
    ],
)
def test_impossible_bounds_are_refused_before_any_solve(bounds, message):
    with pytest.raises(InputError, match=message):
        size(reference_case(), progress=pytest.fail, **bounds)


def test_a_path_and_numpy_bounds(project):
    sizing = size(str(project / "case.toml"), min_thickness_mm=np.int64(45), max_t_c=np.array(0.4))
    assert sizing.found and min(sizing.summary.thickness.after_mm) == pytest.approx(45)
    assert json.loads(json.dumps(sizing.data)) == sizing.data


def test_neighbours_relieve_a_section_that_is_at_its_bound():
    sizing = size(reference_case(mesh=COARSE, edges=FEW_EDGES), max_thickness_mm=127)
    thickness = sizing.data["thickness"]["after_mm"]
    assert max(solve["utilisation"] for solve in sizing.data["solves"]) > 1.1
    assert sizing.found and max(thickness) <= 127 and thickness[-1] < 30


def test_a_fillet_that_is_too_small_is_not_blamed_on_the_thickness():
    absent = dict.fromkeys(("ice", "hub", "shaftline", "appendages", "monitor"))
    sizing = size(example_case("propulsion-line", mesh=COARSE, blade={"root_fillet_mm": 20}, **absent))
    assert not sizing.found and "Raise blade.root_fillet_mm" in sizing.data["conclusion"]
    assert 0.95 < check_of(sizing.after, "open-water.high_cycle_06R").utilisation <= 1
    assert "no rule load covers the whole blade" in sizing.data["warnings"][0]


def test_required_edges_are_sized_for():
    edges = {"required": True, "limit_MPa": 60, "radii": [0.95], "largest_area_mm2": 200}
    sizing = size(reference_case(mesh=COARSE, edges=edges))
    used = max(check.utilisation or 0 for check in sizing.after.checks if check.id.startswith("edges."))
    assert sizing.found and 0.95 <= used <= 1


def test_open_water_is_sized_for_and_a_larger_failure_load_fails_the_hub():
    line = {"shaftline": None, "appendages": None, "monitor": None, "edges": FEW_EDGES}
    case = example_case("propulsion-line", mesh=COARSE, open_water={"U1_MPa": 20, "fillet_by": "stress"}, **line)
    sizing = size(case)
    assert check_of(sizing.before, "open-water.high_cycle_root").status == "fail"
    assert sizing.found and sizing.after.verdict == "fail"
    used = [check.utilisation or 0 for check in sizing.after.checks if check.required and "open-water" in check.id]
    assert 0.95 <= max(used) <= 1
    assert "F_ex rises" in sizing.data["warnings"][0] and "now fail: hub." in sizing.data["warnings"][0]


def test_a_cartesian_field_follows_the_surface(tmp_path):
    blade = bladefea.case_blade(reference_case())
    r_R, x_c = (grid.ravel() for grid in np.meshgrid(np.linspace(0.3, 1, 15), np.linspace(0.002, 0.998, 15)))
    rows = [[*point, p] for depth, p in ((0, 0.2), (1, 0)) for point in blade.point_mm(r_R, x_c, depth)]
    np.savetxt(tmp_path / "cfd.csv", rows, delimiter=",", header="x [mm],y [mm],z [mm],p [MPa]", comments="")
    load = {"name": "cfd", "field": {"file": str(tmp_path / "cfd.csv"), "scale": 2}}
    sizing = size(ice_free_case(mesh=COARSE, load_case=[load]))
    before, after = (result.data["load_cases"]["cfd"] for result in (sizing.before, sizing.after))
    assert np.abs(np.subtract(*map(sizing.data["thickness"].get, ("before_mm", "after_mm")))).max() > 80
    assert after["thrust_kN"] == pytest.approx(before["thrust_kN"], rel=0.02)
    assert sizing.found and "field-cfd.csv" in [path.name for path in sizing.write(tmp_path / "new")]


def test_the_command_writes_a_case_and_replaces_only_its_own_files(project, tmp_path):
    mine = {path: path.read_bytes() for path in project.iterdir()}
    ran, out = command(project / "case.toml"), tmp_path / "results" / "mine-sized"
    assert ran.exit_code == 0 and "Default: --min-thickness-mm 12" in ran.stdout and "less than as drawn" in ran.stdout
    assert (out / "sizing.png").read_bytes().startswith(b"\x89PNG")
    mass = next(csv.DictReader((out / "sizing.csv").read_text().splitlines()))
    assert float(mass["after"]) == pytest.approx(bladefea.read_result(out).data["blade"]["mass_kg"])

    again = command(project / "case.toml", "--max-thickness-mm", 80, "--no-report")
    assert again.exit_code == 1 and "No blade within the bounds passes" in again.stdout
    summary = json.loads((out / "sizing.json").read_text())
    assert not summary["found"] and max(summary["thickness"]["after_mm"]) == pytest.approx(80)
    assert bladefea.read_result(out).verdict == "fail" and not (out / "sizing.png").exists()
    assert "does not pass" in " ".join(sizing_chart(SizingSummary(**summary)).axes[0].get_legend_handles_labels()[1])

    with pytest.raises(InputError, match="is an input of this run"):
        command(out / "case.toml", "--out", out)
    with pytest.raises(InputError, match="is an input of this run"):
        command(project / "case.toml", "--out", project)
    with pytest.raises(InputError, match="is not known as a file that bladefea wrote"):
        command(out / "case.toml", "--out", project)
    (out / "offsets.csv").write_text("edited")
    with pytest.raises(InputError, match="has been changed since"):
        command(project / "case.toml")
    assert {path: path.read_bytes() for path in project.iterdir()} == mine
    assert not (out / "OUT_OF_DATE.txt").exists()
