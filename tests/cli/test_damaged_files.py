"""One damaged file of each kind that could end a reader in something other than a result or a message."""

import json
import re
import subprocess
import sys

import meshio
import numpy as np
import pytest
from cases import EXAMPLES
from torque_logs import case

import bladefea
from bladefea.exchange.results.block import Units
from bladefea.exchange.results.vtu import read_vtu
from bladefea.exchange.vtk_child import surface_scalars


def write_vtu(path, fields, **options):
    meshio.vtu.write(path, meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])], fields), **options)
    return path.read_text()


def test_an_offset_that_would_overflow(tmp_path):
    example = EXAMPLES / "open-pc5"
    rows = (example / "offsets.csv").read_text().splitlines()
    cells = rows[40].split(",")
    rows[40] = ",".join([*cells[:2], "1e308", *cells[3:]])
    (tmp_path / "offsets.csv").write_text("\n".join(rows))
    with pytest.raises(bladefea.InputError, match=r"row 41.*1e308"):
        bladefea.read_blade(example / "sections.csv", tmp_path / "offsets.csv", diameter_m=3.6, blades=4)


@pytest.mark.parametrize(
    ("head", "entry"),
    [
        ({}, {"utilisation": "x"}),
        ({}, {"at": {"r_R": "x", "x_c": 0.5, "side": "back"}}),
        ({"warnings": None}, {}),
        ({"verdict": "fine"}, {}),
    ],
)
def test_results_of_the_wrong_type(tmp_path, head, entry):
    check = {"id": "a.b", "clause": "", "value": 1, "limit": 2, "unit": "-", "utilisation": 0.5, "required": True}
    check |= {"at": None, "note": "", "status": "pass"}
    data = {"format": 1, "verdict": "pass", "governing": "a.b", "checks": [check], "warnings": [], "provenance": {}}
    (tmp_path / "results.json").write_text(json.dumps(data))
    assert bladefea.read_result(tmp_path).verdict == "pass"
    with pytest.raises(bladefea.InputError, match="'provenance' is missing or damaged"):
        _ = bladefea.read_result(tmp_path).provenance
    (tmp_path / "results.json").write_text(json.dumps(data | {"checks": [check | entry]} | head))
    with pytest.raises(bladefea.InputError, match="damaged"):
        bladefea.read_result(tmp_path)


def test_a_load_case_is_not_lost_with_a_damaged_array(tmp_path):
    path = tmp_path / "stress.vtu"
    text = write_vtu(path, {"LC1 stress": np.full((4, 6), 7), "LC2 stress": np.full((4, 6), 9)}, binary=False)
    path.write_text(text.replace("\n9\n", "\n", 1))
    with pytest.raises(bladefea.InputError, match="an array has too few"):
        read_vtu(path, Units())


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the memory of the child is not limited")
def test_a_block_count_on_which_vtk_aborts(tmp_path):
    path = tmp_path / "field.vtu"
    text = write_vtu(path, {"p": np.ones(4)})
    path.write_text(re.sub(r">\s*AQAAA", ">\n/////", text))
    assert path.read_text() != text
    assert surface_scalars(path, ".vtu") is None


def test_a_numpy_header_with_an_open_bracket(tmp_path):
    path = tmp_path / "log.npy"
    np.save(path, np.ones((5, 2)))
    path.write_bytes(path.read_bytes().replace(b"(5, 2)", b"(5, 2("))
    with pytest.raises(bladefea.InputError, match="damaged"):
        bladefea.monitor(case(), [path])


def test_normals_that_are_not_numbers_print_no_traceback(tmp_path):
    corners = "".join(f"vertex {x} {y} {z}\n" for x, y, z in np.eye(3))
    path = tmp_path / "blade.stl"
    path.write_text(f"solid a\nfacet normal -1.#IND 0 0\nouter loop\n{corners}endloop\nendfacet\nendsolid a\n")
    code = (
        "import sys, pathlib, bladefea.geometry.cad.load as m; print(len(m.load_triangles(pathlib.Path(sys.argv[1]))))"
    )
    ended = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert (ended.stdout, ended.stderr) == ("1\n", "")
