"""The viewer's data sets, and the viewer itself, driven off screen by the events that a window would send."""

import re
from contextlib import closing

import numpy as np
import pytest
import pyvista
from cases import reference_case
from commands import invoke
from matplotlib import colormaps
from shown_results import changed, from_another_mesh, hide_opengl, in_ice, need_opengl, share_of, without_ice

from bladefea import AnalysisError, InputError, Result, case_blade, save_result
from bladefea.results.fields import blade_fields
from bladefea.view.parts import blade_parts
from bladefea.view.window import blade_plotter


def opened(result, *field, **options):
    need_opengl()
    plotter = blade_plotter(result, *field, off_screen=True, window_size=[640, 480], **options)
    plotter.show(auto_close=False)
    return closing(plotter)


def press(plotter, *keys):
    interactor = plotter.iren.interactor
    for key in keys:
        interactor.SetKeyEventInformation(0, 0, key if len(key) == 1 else "\0", 0, key)
        interactor.KeyPressEvent()
        interactor.CharEvent()


def point_at(plotter, point_mm):
    plotter.renderer.SetWorldPoint(*point_mm, 1)
    plotter.renderer.WorldToDisplay()
    plotter.iren.interactor.SetEventPosition(*map(round, plotter.renderer.GetDisplayPoint()[:2]))
    plotter.iren.interactor.MouseMoveEvent()
    return [float(number) for number in re.findall(r"-?[\d.]+", text(plotter, "probe"))]


def text(plotter, name):
    return plotter.actors[name].GetInput()


def test_a_saved_result_gives_the_parts_of_a_fresh_one(tmp_path):
    save_result(in_ice(), tmp_path)
    fresh, saved = blade_parts(in_ice(), cut_r_R=0.95), blade_parts(tmp_path, cut_r_R=0.95)
    assert isinstance(saved, pyvista.MultiBlock)
    assert [part.n_cells for part in saved] == [part.n_cells for part in fresh]
    assert saved["surface"].active_scalars_name == "LC2-LC4 stress range"
    assert saved["hot spots"]["LC2-LC4 stress range"][0] == 2 * in_ice().data["stress_amplitude"]["LC2-LC4"]["max_MPa"]


def test_patches_have_the_loaded_areas():
    for name, case in in_ice().data["load_cases"].items():
        assert blade_parts(in_ice(), name)["patches"].area / 1e6 == pytest.approx(case["area_m2"], rel=0.01)
    own = blade_parts(without_ice(), "hit")["patches"]
    assert own.area / 1e6 == pytest.approx(without_ice().data["load_cases"]["hit"]["area_m2"], rel=0.01)
    assert set(own["pressure_MPa"]) == {0.4, -0.1}


@pytest.mark.parametrize("r_R", [0.3, 0.47, 0.6, 1.0])
@pytest.mark.parametrize("hand", ["right", "left"])
def test_a_cut_is_the_blade_s_section(hand, r_R):
    parts, blade = blade_parts(in_ice(hand), cut_r_R=r_R), case_blade(reference_case())
    x_c = np.linspace(0, 1, 401)
    back, face = blade.offsets_mm(np.full_like(x_c, r_R), x_c)
    assert parts["section"].area == pytest.approx(np.trapezoid(back - face, x_c) * blade.chord_mm(r_R), rel=0.05)
    assert np.hypot(*parts["section"].points[:, 1:].T) == pytest.approx(2000 * r_R, rel=0.01)
    assert parts["surface"]["r/R"].max() == pytest.approx(r_R, abs=1e-4)
    for depth in (0, 1 / 3, 2 / 3, 1):  # the borders of three layers
        assert np.isclose(parts["section edges"]["depth"], depth).sum() > 3


def test_the_deformed_shape_is_the_displacement_magnified():
    at_rest, bent = (blade_parts(in_ice(), "LC2", magnify=factor)["surface"].points for factor in (0, 10))
    largest = in_ice().data["load_cases"]["LC2"]["max_deflection_mm"]
    assert np.linalg.norm(bent - at_rest, axis=1).max() == pytest.approx(10 * largest, rel=1e-3)


def test_a_tip_load_on_the_back_pulls_the_back_along_the_radius():
    strokes = blade_parts(in_ice(), "LC2")["directions"]
    ends, outward = strokes.points.reshape(-1, 2, 3), strokes["outward"][::2]
    along, middle = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
    near_root = (middle[:, 2] < 900) & (np.abs(middle[:, 1]) < 150)
    assert near_root.sum() > 3
    assert (np.abs(along[near_root, 2]) / np.linalg.norm(along[near_root], axis=1)).min() > 0.85
    assert ((strokes["principal_MPa"] > 0) == (outward[:, 0] > 0))[near_root].all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"field": "LC1 von Mieses"}, "Did you mean 'LC1 von Mises'"),
        ({"cut_r_R": 70}, "from 0.300 to 1"),
        ({"cut_r_R": float("nan")}, "cut_r_R must be a finite number"),
        ({"cut_r_R": "0.5"}, "cut_r_R must be a finite number"),
        ({"deformd": True}, "Did you mean 'deformed'"),
        ({"field": 1}, 'such as "LC1 von Mises"'),
        ({"side": "front"}, '"face", "back" or "tip"'),
    ],
)
def test_bad_choices_are_refused_before_anything_is_drawn(options, message):
    with pytest.raises(InputError, match=message):
        blade_plotter(in_ice(), **options)


def test_numpy_numbers_serve_and_other_arguments_are_explained():
    plain = blade_parts(in_ice(), "LC2", magnify=10, cut_r_R=0.5)
    from_numpy = blade_parts(in_ice(), np.str_("LC2"), magnify=np.int64(10), cut_r_R=np.array(0.5))
    assert np.array_equal(from_numpy["section"].points, plain["section"].points)
    assert len(repr(plain)) < 500
    with pytest.raises(InputError, match="a Result or the folder of a saved one, not a Case"):
        blade_parts(reference_case())
    with pytest.raises(InputError, match="magnify must be a finite number, not True"):
        blade_parts(in_ice(), magnify=True)


def test_arrow_keys_reach_every_field_with_its_unit_and_scale():
    fields = {field.title: field for field in blade_fields(in_ice()).values()}
    with opened(in_ice()) as plotter:
        for _ in range(8):
            press(plotter, "Right")
            while field := fields.pop(text(plotter, "heading"), None):
                assert f"[{field.quantity.unit or '-'}]" in text(plotter, "bar")
                assert plotter.actors["surface"].mapper.scalar_range == (field.scale.low, field.scale.high)
                assert list(plotter.scalar_bars.keys()) == [field.label]
                press(plotter, "Down")
    assert not fields


def test_each_switch_changes_the_picture_and_changes_it_back():
    with opened(in_ice(), "LC2") as plotter:
        first = plotter.screenshot()
        for key, actor in {
            "d": "at rest",
            "p": "patch 0",
            "s": "hot spot back",
            "a": "tension",
            "m": "element edges",
        }.items():
            before = actor in plotter.actors
            press(plotter, key)
            assert (actor in plotter.actors) != before
            assert (plotter.screenshot() != first).any()
            press(plotter, key.upper())
            assert (plotter.screenshot() == first).all()
        press(plotter, "w", "3", "r")  # VTK's own wire frame, stereo and reset
        assert (plotter.screenshot() == first).all()
        press(plotter, "h", "plus")
        assert "deformed shape" in text(plotter, "help")
        assert "Deformed x 20" in text(plotter, "notes")


@pytest.mark.parametrize("hand", ["right", "left"])
def test_the_probe_reads_the_node_under_it_on_the_side_that_is_named(hand):
    result = in_ice(hand)
    r_R, x_c, depth, values = (result.fields[name] for name in ("r/R", "x/c", "depth", "LC1 von Mises"))
    with opened(result, "LC1") as plotter:
        for side, level in (("face", 0), ("back", 1)):
            press(plotter, side[0])
            node = np.argmin(np.hypot(r_R - 0.55, x_c - 0.4) + np.abs(depth - level))
            read = point_at(plotter, result.mesh.points_mm[node])
            assert read == pytest.approx([values[node], r_R[node], x_c[node]], rel=0.015)
            assert text(plotter, "probe").endswith(side)
            assert text(plotter, "side").lower().startswith(side)
            assert [plotter.actors[f"hot spot {name}"].visibility for name in ("face", "back")] == [not level, level]
        assert point_at(plotter, [0, 0, 2150]) == []


def test_the_cut_moves_and_can_be_probed():
    with opened(in_ice(), "LC1") as plotter:
        press(plotter, "c", "Next", "Next", "Next", "Next")
        section = plotter.actors["section"].mapper.dataset
        middle = np.argmin(np.hypot(section["x/c"] - 0.5, section["depth"] - 0.5))
        _, r_R, x_c, percent = point_at(plotter, section.points[middle])
        assert (r_R, x_c) == pytest.approx((0.5, section["x/c"][middle]), abs=0.005)
        assert percent == pytest.approx(100 * section["depth"][middle], abs=3)
        assert text(plotter, "side") == "Edge on, face below"
        press(plotter, *["Next"] * 5)
        assert "Cut at r/R 0.300" in text(plotter, "notes")
        press(plotter, "c")
        assert "section" not in plotter.actors


def test_no_light_changes_a_colour():
    even = changed(in_ice(), {"LC1-LC3 direction angle": np.full(len(in_ice().mesh.points_mm), 45.1)})
    with opened(even, "LC1-LC3 direction angle", patches=False) as plotter:
        plotter.camera.azimuth = 35
        plotter.render()
        assert share_of(plotter.screenshot(), colormaps["viridis"](0.501)) > 0.12


def test_own_loads_modes_and_another_solver_s_stresses():
    with opened(without_ice(), deformed=True, directions=True) as plotter:
        assert "hit has 2 patches" in text(plotter, "notes")
        press(plotter, "Left")
        assert re.fullmatch(r"Mode 2 at [\d.]+ Hz, relative amplitude", text(plotter, "heading"))
        assert "at rest" in plotter.actors
        assert "no principal directions" in text(plotter, "notes")
    with opened(from_another_mesh(), "LC1", deformed=True) as plotter:
        assert "LC1 has no displacement" in text(plotter, "notes")
        assert "Interpolated" in text(plotter, "notes")


def run_view(*arguments):
    invoke("view", *arguments)


def test_the_command_says_when_there_is_nothing_to_show(tmp_path):
    with pytest.raises(InputError, match=r"results\.json: no such file"):
        run_view(tmp_path)
    save_result(Result(in_ice().data), tmp_path)
    with pytest.raises(InputError, match="no map of the blade"):
        run_view(tmp_path)


def test_without_a_display_or_opengl_there_is_a_message_and_no_abort(tmp_path, monkeypatch):
    save_result(in_ice(), tmp_path)
    hide_opengl(monkeypatch, tmp_path)
    with pytest.raises(AnalysisError, match="no display"):
        run_view(tmp_path)
    with pytest.raises(AnalysisError, match="libosmesa6"):
        blade_plotter(tmp_path, off_screen=True)
    monkeypatch.delenv("LD_LIBRARY_PATH")
    with pytest.raises(AnalysisError, match="no display"):
        run_view(tmp_path, "--field", "lc2", "--cut", 0.5)
