import invented_blade as invented
import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image
from shown_results import changed, hide_opengl, in_ice, need_opengl, share_of, without_ice

from bladefea import AnalysisError, check, make_blade, make_case, save_result
from bladefea.results.fields import SAFETY_FACTOR, STRESS_RANGE, blade_fields
from bladefea.results.surface import blade_surface
from bladefea.view import picture
from bladefea.view.picture import write_picture


def test_colours_are_the_bar_s_on_one_scale(tmp_path):
    """Each side of each pair gets one value, so each panel must be one colour of a bar from 0 to 400."""
    need_opengl()
    result = in_ice("left")
    values = {"LC1-LC3": (10, 40), "LC2-LC4": (360, 390)}  # the nose, halfway, is on the border of two colours
    fields = {f"{pair} stress range": np.interp(result.fields["depth"], [0, 1], ends) for pair, ends in values.items()}
    pairs = {pair: entry | {"max_MPa": values[pair][1] / 2} for pair, entry in result.data["stress_amplitude"].items()}
    save_result(changed(result, fields, stress_amplitude=pairs, title="$\\frac$ 螺旋桨\n" * 20), tmp_path)
    path = write_picture(tmp_path)
    assert path == tmp_path / "stress_range.png"
    bands = colormaps["viridis"].resampled(16)
    for row, pair in zip(np.array_split(np.asarray(Image.open(path))[:-150], 2), values.values(), strict=True):
        for panel, value in zip(np.array_split(row, 2, axis=1), pair, strict=True):
            shares = [share_of(panel, bands(band)) for band in range(16)]
            assert shares[value // 25] > max(0.25, 0.98 * sum(shares))


def test_without_opengl_the_results_stay_and_no_picture_is_left(tmp_path, monkeypatch):
    written = save_result(in_ice(), tmp_path / "out")
    hide_opengl(monkeypatch, tmp_path)
    with pytest.raises(AnalysisError, match="libosmesa6"):
        write_picture(tmp_path / "out")
    assert set((tmp_path / "out").glob("[!.]*")) == set(written)


def test_without_ice_there_is_no_range(tmp_path):
    save_result(without_ice(), tmp_path)
    with pytest.raises(AnalysisError, match="no stress range"):
        write_picture(tmp_path)


def test_on_a_very_skewed_blade_each_label_stands_at_its_own_place():
    r_R = np.array([0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99, 1])
    sections = {
        "r/R": r_R,
        "Chord [mm]": invented.chord(r_R),
        "P/D": np.full(len(r_R), 0.9),
        "skew_deg": invented.skew_deg(r_R) * 105 / 12,
        "rake/D": 0 * r_R,
        "Thickness [mm]": invented.thickness(r_R),
    }
    blade = make_blade(sections, hub_diameter_m=1, thickness_form="parabolic", mean_line="flat", **invented.SIZE)
    propeller = {"rpm": 140, "pitch_control": "fixed", "ducted": False, "reversing": True}
    tables = {"material": {"name": "CU3"}, "ice": {"class": "PC6"}}
    case = make_case({"propeller": propeller} | tables)
    result = check(case, blade=blade, only="blade", refine=0.4)
    surface = blade_surface(result)
    fields = blade_fields(result).values()
    panels, height = picture._layout(surface, [next(field for field in fields if field.quantity is STRESS_RANGE)])
    safety = next(field for field in fields if field.quantity is SAFETY_FACTOR)
    texts = picture._lettering(result, surface, safety, panels, height).axes[0].texts
    for index, panel in enumerate(panels):
        for name, edge, r_R in (("0.5R", "trailing", 0.5), ("0.9R", "trailing", 0.9), ("Leading edge", "leading", 0.5)):
            place = [text.get_position() for text in texts if text.get_text() == name][index]
            nodes = surface.edge(edge, panel.side)
            end = [np.interp(r_R, surface.r_R[nodes], each) for each in panel.points[nodes, :2].T]
            assert np.linalg.norm(np.subtract(place, end)) < 50
            assert np.linalg.norm(panel.points[:, :2] - place, axis=1).min() > 12
