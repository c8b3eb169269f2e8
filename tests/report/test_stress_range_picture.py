import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image
from shown_results import changed, hide_opengl, in_ice, need_opengl, share_of, without_ice

from bladefea import AnalysisError, save_result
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
