import json
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from cases import EXAMPLES, example_case, job_of, reference_case
from external_solvers import OWN_LOAD, coarse_case, solved, write_table
from matplotlib.image import imread
from report_pages import HOSTILE, Page, coarse_result, failing_result
from torque_logs import CASE_TEXT, bursts, write_log

import bladefea
from bladefea.errors import AnalysisError, InputError
from bladefea.external.post.run import post
from bladefea.files import file_sha256
from bladefea.report.charts.planform import ExpandedOutline, Planform
from bladefea.report.html import scene
from bladefea.report.html.page import write_report
from bladefea.results.fields import blade_fields
from bladefea.results.folder import mark
from bladefea.results.store import RESULT_FILES, read_result, save_result
from bladefea.results.surface import blade_surface
from bladefea.view import picture


@pytest.fixture
def page_of(tmp_path):
    return lambda result: Page(write_report(result, tmp_path / "report.html"))


@pytest.fixture(scope="module")
def line():
    """The hub, shaft and appendages of the full example, which need no mesh."""
    return bladefea.check(example_case("propulsion-line"), only="hub,shaft,appendages")


def test_the_whole_record_is_in_one_small_file(reference_result, tmp_path):
    path = write_report(reference_result, str(tmp_path / "report.html"))
    page, data = Page(path), reference_result.data
    assert path.stat().st_size < 10e6
    assert (
        page.text["verdict"].startswith("Pass Blade static strength blade.static governs")
        and "not an approval" in page.text[""]
    )
    assert "hidden" in page.attributes("out-of-date") and page.attributes("first-map")
    assert all(check.id in page.text[f"check-{check.id}"] for check in reference_result.checks)
    assert all(entry["key"] in page.text["inputs"] for entry in data["assumptions"])
    assert all(entry["clause"] in page.text["loads"] for entry in data["load_trace"].values())
    assert all(digest in page.text["provenance"] for digest in data["provenance"]["sha256"].values())
    assert {"geometry", "load-cases", "mesh", "viewer", "static", "fatigue", "classes"} <= page.text.keys()
    ids = {attributes.get("id") for _, attributes in page.tags}
    for _, attributes in page.tags:
        link = attributes.get("src") or attributes.get("href") or "data:"
        assert link.startswith("data:") or link.removeprefix("#") in ids


def test_a_failure_and_what_was_not_assessed_never_read_as_passed(page_of):
    page = page_of(failing_result())
    assert page.text["verdict"].startswith("Fail") and "fail" in page.text["check-blade.static"]
    assert all(name in page.text["not-assessed"] for name in ("mechanism hub.all", "line shaft.all", "open-water.all"))
    assert "not assessed" in page.text["check-hub.all"] and "pass" not in page.text["check-hub.all"]
    assert all(warning in page.text["warnings"] for warning in failing_result().data["warnings"])


def test_own_loads_and_modes_without_an_ice_class(page_of):
    case = reference_case(ice=None, load_case=[OWN_LOAD, {"name": "spin", "rpm": 150.0}], modes={"count": 2})
    page = page_of(bladefea.check(case, refine=0.35))
    assert {"own-loads", "modes", "viewer"} <= page.text.keys() and not {"loads", "fatigue"} & page.text.keys()
    page = page_of(bladefea.check(reference_case(ice=None, modes={"count": 1}), refine=0.35))
    assert page.text["verdict"] == "No verdict No required check was made, so nothing has passed."


def test_edges_open_water_and_convergence(page_of):
    case = example_case("propulsion-line", edges={"radii": [0.8], "largest_area_mm2": 20})
    result = bladefea.check(case, only="blade,edges,open-water", refine=0.25, converge=True)
    page = page_of(result)
    assert all(name in page.text["mesh"] for name in result.data["convergence"]["values"])
    assert "Required thickness" in page.text["open-water"] and "leading" in page.text["edges"]
    assert all(any(words in chart for chart in page.charts()) for words in ("Loaded area", "From the finest mesh"))


def test_the_shaft_line_and_the_pyramid_without_a_mesh(line, page_of):
    page = page_of(line)
    assert "viewer" not in page.text and "blade" in page.text["not-assessed"]
    assert all(check.id in page.text[f"check-{check.id}"] for check in line.checks)
    for id, part in line.data["pyramid"].items():
        load, F_ex = part["yield_load_kN"], part["F_ex_kN"]
        assert f"{line.get_check(id).title} {load:.0f} {F_ex:.0f} {load / F_ex:.2f} pass" in page.text["pyramid"]
    assert len({part["F_ex_kN"] for part in line.data["pyramid"].values()}) > 1
    for words in ("Resonance", "Amplitude", "Peak torque", "Time [s]", "Design S-N curve", "Accumulated cycles"):
        assert any(words in chart for chart in page.charts()), words


def test_a_new_check_needs_no_layout(page_of):
    result = bladefea.check(example_case("propulsion-line"), only="appendages")
    check = result.data["checks"][-1] | {"id": "seal.lip", "utilisation": 0.99, "status": "pass", "required": True}
    check |= {"value": 9.9, "limit": 10}
    page = page_of(replace(result, data=result.data | {"checks": [check]}))
    assert "0.990 pass" in page.text["check-seal.lip"]


def test_a_users_text_stays_text(line, page_of):
    name = "_$\\frac{<b>$ \x07螺"
    source = json.dumps(line.data | {"title": HOSTILE, "warnings": [HOSTILE]})
    for own in ("propeller shaft", "flywheel", "reduction gear", "aft bearing", "Main engine"):
        source = source.replace(own, json.dumps(name + own[:2])[1:-1])
    with matplotlib.rc_context({"text.usetex": True}):  # the user's own settings do not reach the report
        page = page_of(replace(line, data=json.loads(source)))
    assert page.text[""].count(HOSTILE) == 3  # the window's title, the heading and the warning
    assert all("onerror" not in attributes for _, attributes in page.tags)
    texts = [text for chart in page.charts() for text in ElementTree.fromstring(chart).itertext()]
    assert all(any(text.endswith(f"_$\\frac{{<b>$  螺{own}") for text in texts) for own in ("pr", "fl", "re", "af"))


def test_results_from_another_mesh_and_a_plastic_run(tmp_path, page_of):
    case = coarse_case()
    other = job_of(case, 0.6)
    stresses = {name: solution.stress_MPa for name, solution in solved(other).items()}
    curve = tmp_path / "curve.csv"
    curve.write_text("time,RF1,U1\n0,0,0\n0.01,525e3,6.1\n0.5,6e6,300\n1,5e6,500\n")
    page = page_of(post(case, write_table(tmp_path / "other.csv", other.mesh.points_mm, stresses)))
    assert "not in the solver's results" in page.text["load-cases"] and "interpolated" in page.text["mesh"]
    assert "other.csv" in page.text["provenance"] and "from another solver" in page.text[""]
    page = page_of(post(case, curve))
    assert page.text["verdict"].startswith("No verdict") and any("6000 kN" in chart for chart in page.charts())


def test_a_saved_result_that_is_out_of_date_says_so(tmp_path, page_of):
    save_result(coarse_result(), tmp_path)
    mark(tmp_path, RESULT_FILES)
    assert "hidden" not in page_of(read_result(tmp_path)).attributes("out-of-date")


def test_only_an_html_file_is_written(tmp_path):
    with pytest.raises(InputError, match="is an HTML file"):
        write_report(coarse_result(), tmp_path / "results.json")


def test_the_command_without_opengl_and_after_a_run_that_fails(cli, tmp_path, monkeypatch):
    def no_opengl(folder):
        raise AnalysisError("no OpenGL")

    monkeypatch.setattr(picture, "write_picture", no_opengl)
    case, out = shutil.copytree(EXAMPLES / "ducted-1a", tmp_path / "case") / "case.toml", tmp_path / "out"
    status, printed, _ = cli("check", case, "--only", "blade", "--refine", 0.35, "--out", out)
    assert status == 0 and "report.html, stress_range.png" in printed
    assert (np.ptp(imread(out / "stress_range.png")[..., :3], axis=2) > 0.2).mean() > 0.1
    assert "hidden" in Page(out / "report.html").attributes("out-of-date")
    current = (out / "report.html").read_bytes()
    assert cli("check", case, "--only", "hub", "--out", out)[0] == 2
    assert "hidden" not in Page(out / "report.html").attributes("out-of-date")
    (out / "report.html").write_bytes(current)
    case.write_text("not a case")
    assert cli("check", case, "--out", out)[0] == 2
    assert "hidden" not in Page(out / "report.html").attributes("out-of-date")


def test_the_monitors_page(cli, tmp_path):
    (tmp_path / "case.toml").write_text(CASE_TEXT)
    log = write_log(tmp_path / "$log & co$.csv", *bursts())
    cli("monitor", tmp_path / "case.toml", log, "--out", tmp_path)
    page = Page(tmp_path / "monitor.html")
    assert (
        page.text["verdict"].startswith("Pass")
        and "monitor.gauge" in page.text["verdict"]
        and "monitor.inverse" in page.text["not-assessed"]
    )
    assert log.name in page.text["events"] and "Monte Carlo" in page.text["life"] and len(page.charts()) == 5
    assert "Shaft fatigue damage at the gauge" in page.text["damage"] and file_sha256(log) in page.text[""]


@pytest.mark.parametrize("result", [coarse_result, failing_result], ids=["right", "left"])
def test_a_flat_map_has_its_leading_edge_where_the_eye_sees_it(result):
    surface = blade_surface(result())
    for side in ("face", "back"):
        seen = (surface.points_mm @ surface.view(side).T)[:, 0]
        flat = Planform(ExpandedOutline.of_result(result()), side, (0, 0), 1).at(surface.r_R, surface.x_c)[0]
        assert np.corrcoef(seen, flat)[0, 1] > 0.9


def test_the_outline_encloses_the_expanded_area():
    data = coarse_result().data
    radial = data["outline"]["radial"]
    area_m2 = 4 * np.trapezoid(radial["chord_mm"], 2000 * np.array(radial["r_R"])) / 1e6
    assert area_m2 / (np.pi * 2**2) == pytest.approx(0.559, rel=0.005)


def test_a_fine_mesh_drops_fields_rather_than_grow(monkeypatch):
    result = coarse_result()
    fields = list(blade_fields(result).values())
    monkeypatch.setattr(scene, "MAX_BYTES", 40_000)
    packed = scene.scene(blade_surface(result), fields)
    assert 0 < packed.left_out == len(fields) - len(packed.fields)
    arrays = [*packed.points, packed.r_R, packed.x_c, *(field.values for field in packed.fields)]
    assert len(packed.triangles) + sum(len(array.data) for array in arrays) <= 40_000
