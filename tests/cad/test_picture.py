"""The picture of what was understood of a CAD file."""

import base64
import re
from dataclasses import replace

import invented_blade as invented
import numpy as np
import pytest
from cad_blades import BLADES
from cad_exports import one_blade
from PIL import Image

import bladefea
from bladefea.geometry.cad.deviation import deviation_map
from bladefea.geometry.cad.views import REACH_R, SHADES, Part, pixels_of


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("cad") / "propeller.stl"
    invented.propeller().export(path)
    return path


def test_the_view_from_aft_shows_each_part_in_its_place(file):
    parts = pixels_of(bladefea.read_blade(file, unit="mm").cad.from_aft) // SHADES

    def at(right, up):
        return parts[tuple(np.rint(len(parts) / 2 * (1 + np.array([-up, right]) / REACH_R)).astype(int))]

    assert [at(0, 0), at(0, 0.6), at(0.6, 0), at(0.7, 0.7)] == [Part.HUB, Part.MEASURED_BLADE, Part.OTHER_BLADE, 0]
    # A right-handed propeller turns clockwise, so the skew takes the top blade's tip to the left.
    assert (at(-0.2, 0.95), at(0.2, 0.95)) == (Part.MEASURED_BLADE, Part.NOTHING)


def test_the_map_has_the_sign_and_the_size_of_the_deviation():
    blade = BLADES["plain"]
    thicker_back = tuple(replace(profile, back_mm=profile.back_mm + 2) for profile in blade.profiles)
    source = np.array(one_blade(replace(blade, profiles=thicker_back), 121, 81).triangles)
    r_R, x_c, face, back = deviation_map(blade, source, 0.3)
    middle = np.ix_(r_R < 0.95, np.abs(x_c - 0.5) < 0.3)
    assert back[middle] == pytest.approx(-2, abs=0.35)
    assert face[middle] == pytest.approx(0, abs=0.35)


def test_sections_writes_the_picture_and_keeps_one_that_is_there(file, tmp_path, cli):
    (tmp_path / "cad.png").write_text("mine")
    assert cli("sections", file, "--out", tmp_path, "--unit", "mm")[0] == 2
    assert [path.name for path in tmp_path.iterdir()] == ["cad.png"]
    status, out, _ = cli("sections", file, "--out", tmp_path, "--unit", "mm", "--force", "--origin", "0,0,0")
    assert (status, "cad.png" in out) == (0, True)
    assert Image.open(tmp_path / "cad.png").width > 1000


def test_the_report_of_a_saved_result_shows_it(file, tmp_path):
    tables = {
        "propeller": {"rpm": 140, "pitch_control": "fixed", "ducted": False, "reversing": True},
        "blade": {"sections": file.name, "unit": "mm"},
        "material": {"name": "CU3"},
        "ice": {"class": "PC6"},
    }
    bladefea.save_result(bladefea.check(bladefea.make_case(tables, file.parent), only="blade", refine=0.3), tmp_path)
    page = bladefea.write_report(bladefea.read_result(tmp_path), tmp_path / "report.html").read_text(encoding="utf-8")
    figures = [base64.b64decode(text).decode() for text in re.findall(r"svg\+xml;base64,([^\"]+)", page)]
    assert sum("forward is +x" in figure and "Hub radius 0.250R" in figure for figure in figures) == 1
