"""Blades and patches as a notebook user meets them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import trimesh

from bladefea import InputError, Patch, read_blade, series_blade, write_tables

BLADE = series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)


def test_reprs_are_short():
    assert len(repr(BLADE)) < 100
    assert len(repr(BLADE.profiles[0])) < 100


def test_the_html_shows_the_blade_and_keeps_text_as_text():
    html = replace(BLADE, warnings=("sections: these columns were not used: '<script>'.",))._repr_html_()
    # The B-series' chord at 0.7R is 2.144 D EAR / Z.
    for shown in ("4000 mm", "4, right-handed", ">1500.8<", "blade.thickness_scale", "&lt;script&gt;"):
        assert shown in html
    assert "<script>" not in html


def test_numpy_numbers_serve_as_numbers(tmp_path):
    size = {"diameter_m": np.array(4.0), "blades": np.int64(4)}
    blade = series_blade(np.str_("B"), **size, ear=np.float64(0.7), pitch_ratio=np.float32(1))
    assert repr(blade) == repr(BLADE)
    assert blade.chord_mm(pd.Series([0.4, 0.7])) == pytest.approx([2.050 * 700, 2.144 * 700])
    assert blade.chord_normal(np.array(0.7)).tolist() == BLADE.chord_normal(0.7).tolist()
    again = read_blade(*map(str, write_tables(blade, str(tmp_path))), **size, hub_diameter_m=np.uint8(1))
    assert again.hub_diameter_mm == 1000


def test_a_patch_from_arrays_is_the_same_patch():
    patch = Patch("face", np.array([0.6, 1]), [np.int64(0), np.float64(0.2)])
    assert {patch} == {Patch("face", (0.6, 1.0), (0.0, 0.2))}
    assert repr(patch) == "Patch(side='face', r_R=(0.6, 1.0), x_c=(0.0, 0.2))"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Patch("face", 0.6), r"r_R must be two numbers, not 0.6. Give both limits"),
        (lambda: Patch("face", x_c=(0, 0.1, 0.2)), "x_c must be two numbers"),
        (lambda: Patch("face", ("0.6", "1")), "r_R must be an array of numbers"),
        (lambda: Patch("face", (np.nan, 1)), "r_R must rise"),
        (lambda: Patch(np.array([0.6, 1])), "side is 'face' or 'back'"),
        (lambda: BLADE.chord_mm(None), "r_R must be an array of numbers, not None"),
        (lambda: BLADE.point_mm(0.7, 0.5, "back"), "depth must be an array of numbers, not the text 'back'"),
        (lambda: BLADE.thickness_mm([0.5, 0.7], [0, 0.5, 1]), r"do not fit together: r_R \(2,\), x_c \(3,\)"),
        (lambda: BLADE.chord_normal([0.5, 0.7]), "r_R must be a finite number"),
        (lambda: write_tables("tables", BLADE), "blade must be a Blade, not the text 'tables'"),
        (lambda: write_tables(BLADE, None), "folder must be a str or a Path"),
        (lambda: read_blade(BLADE), "sections must be a str or a Path, not a Blade"),
        (lambda: series_blade("B", diameter_m=np.ones(2), blades=4, ear=0.7, pitch_ratio=1), "diameter_m: .* not a"),
    ],
)
def test_a_wrong_argument_gets_a_message(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("option", "message"), [({"axis": 0}, "'0' is not an axis"), ({"unit": 1000}, "'1000' is not a known unit")]
)
def test_a_wrong_option_of_a_cad_file_gets_a_message(tmp_path, option, message):
    trimesh.creation.box().export(tmp_path / "blade.stl")
    with pytest.raises(InputError, match=message):
        read_blade(tmp_path / "blade.stl", **option)
