"""The `plot` methods of a blade, a mesh, a solution and a result."""

import io
import subprocess
import sys
from dataclasses import replace
from functools import cache

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image
from shown_results import changed, from_another_mesh, in_ice, without_ice

import bladefea
from bladefea import InputError, Result
from bladefea.results.folder import mark
from bladefea.results.store import RESULT_FILES


@cache
def solution():
    blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
    mesh = bladefea.mesh_blade(blade, refine=0.3)
    load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=100)
    return bladefea.solve(bladefea.blade_model(mesh, "CU3"), load)


def words(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def with_checks(*checks, verdict="fail"):
    """A result without a mesh. Each check is a title, a utilisation and whether it is required."""
    plain = in_ice().data["checks"][0]
    listed = [plain | {"title": title, "utilisation": used, "required": required} for title, used, required in checks]
    return Result(in_ice().data | {"checks": listed, "verdict": verdict})


def rows(figure):
    (axes,) = figure.axes
    titles, outcomes = ([text.get_text() for text in each.get_yticklabels()] for each in (axes, *axes.child_axes))
    return list(zip(titles, [bar.get_width() for bar in axes.patches], outcomes, strict=True))


def test_a_blade_shows_its_sections():
    # The B-series is defined with c(0.7R) = 2.144 D EAR / Z.
    assert f"0.70R: chord {2.144 * 4000 * 0.7 / 4:.0f} mm" in words(solution().mesh.blade.plot())


def test_a_mesh_shows_each_element_edge_of_the_face_once():
    mesh = solution().mesh
    figure = mesh.plot()
    faces = mesh.side("face")
    # By Euler's formula, a disc has corners + triangles - 1 edges. Each is drawn in two halves.
    assert len(figure.axes[0].collections[0].get_segments()) == 2 * (len(np.unique(faces[:, :3])) + len(faces) - 1)
    assert f"{len(mesh.tets):,} ten-node elements in 3 layers" in words(figure)


def test_a_solution_shows_the_peak_outside_the_hub():
    assessed = solution().mesh.assessed
    stress = np.zeros_like(solution().stress_MPa)
    stress[:, 0] = np.where(assessed, np.where(solution().mesh.depth > 0.5, 200, -300), 9000)
    uniaxial = replace(solution(), stress_MPa=stress, displacement_mm=np.tile([3.0, 0, 4], (len(stress), 1)))
    assert "face 300 MPa" in words(uniaxial.plot()) and "back 200 MPa" in words(uniaxial.plot())
    assert "back 200 MPa" in words(uniaxial.plot("max principal"))
    assert "face \N{MINUS SIGN}300 MPa" in words(uniaxial.plot("min principal"))
    assert "face 5.00 mm" in words(uniaxial.plot("Deflection"))


def test_a_result_shows_its_largest_range_or_the_field_that_is_named():
    shown = words(from_another_mesh().plot())
    assert "LC2-LC4 stress range" in shown and "back 520 MPa" in shown
    assert "Fatigue damage on the design curve" in words(in_ice().plot("fatigue damage"))
    assert "hit von Mises stress" in words(without_ice().plot())
    assert in_ice().get_check("blade.static").title in words(in_ice().plot("utilisation"))


def test_without_a_mesh_the_checks_are_ranked_under_their_titles():
    result = with_checks(("Hint", 1.5, False), ("Key", 0.4, True), ("Pin", 1.0001, True), ("Bolt", None, True))
    assert rows(result.plot()) == [
        ("Bolt", 0, "not assessed"),
        ("Pin", 1.0001, "1.001 FAIL"),
        ("Key", 0.4, "0.400 pass"),
        ("Hint", 1.5, "1.500 advice, not met"),
    ]
    assert "Verdict: fail" in words(result.plot())
    assert with_checks(verdict="not assessed").plot()._repr_png_().startswith(b"\x89PNG")


def test_a_long_list_leaves_out_only_checks_that_pass():
    figure = with_checks(*[("Weak", 1e9, True)] * 30, *[("Strong", 0.5, True)] * 9, ("Hint", 1.1, False)).plot()
    assert [title for title, _, _ in rows(figure)] == ["Weak"] * 30 + ["Hint"]
    assert "9 more checks pass" in words(figure)


def test_a_result_that_is_out_of_date_says_so(tmp_path):
    bladefea.save_result(in_ice(), tmp_path)
    assert "out of date" not in words(bladefea.read_result(tmp_path).plot())
    mark(tmp_path, RESULT_FILES)
    assert "out of date" in words(bladefea.read_result(tmp_path).plot())


@pytest.mark.filterwarnings("error")
def test_a_title_stays_text_whatever_the_user_s_settings_are():
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        figure = changed(in_ice(), title="$\\frac{a$ 螺旋桨").plot("utilisation")
        picture = Image.open(io.BytesIO(figure._repr_png_()))
        assert matplotlib.rcParams["text.usetex"]
    assert picture.getpixel((0, 0))[:3] == (255, 255, 255)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: in_ice().plot("LC1 von Mieses"), "Did you mean 'LC1 von Mises'"),
        (lambda: in_ice().plot(1), "field must be a str"),
        (lambda: Result(in_ice().data).plot("LC1"), "the blade was not solved"),
        (lambda: solution().plot("mises"), "von Mises"),
    ],
)
def test_a_wrong_field_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_figure_shows_itself_and_needs_neither_pyplot_nor_vtk():
    """A notebook would show a figure of pyplot's twice: as the cell's value, and again when the cell ends."""
    code = """
import sys, bladefea
blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
assert blade.plot()._repr_png_().startswith(b"\\x89PNG")
assert not {"matplotlib.pyplot", "vtkmodules"} & set(sys.modules)
import matplotlib.pyplot as plt
blade.plot()
assert not plt.get_fignums()
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
