"""Tecplot text files, in the packings that the format allows."""

import meshio
import numpy as np
import pytest
from invented_blade import SIZE, assert_is_the_blade, body, grid, turned

from bladefea import InputError, read_blade
from bladefea.geometry.points.read import read_panels
from bladefea.geometry.points.tecplot import read_zones

POINTS = grid() / 2000
HEAD = 'TITLE="PROPELLER"\nVARIABLES= "X" "Y" "Z"\n'


def numbers(values):
    return "".join(" ".join(f"{value:.8E}" for value in row) + "\n" for row in values)


def zone(title, points):
    return f' ZONE T="{title}" F=POINT, I=  {points.shape[1]} J=  {len(points)}\n' + numbers(points.reshape(-1, 3))


def helix(radii, x, angle):
    return np.stack(np.broadcast_arrays(x, -radii * np.sin(angle), radii * np.cos(angle)), axis=-1)


WAKE = helix(np.linspace(0.25, 1, 12)[:, None], -np.linspace(0.2, 3, 40), -np.linspace(0.5, 10, 40))
HUB = helix(0.25, np.linspace(-0.4, 0.4, 6)[:, None], np.linspace(0, 2 * np.pi, 25))


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "grid.dat").write_text(text)
        return tmp_path / "grid.dat"

    return save


def test_a_propeller_with_its_hub_and_wakes(saved):
    blades = [zone(f"BLADE {k + 1}", turned(POINTS, 120 * k)) for k in range(3)]
    wakes = [zone(f"BLADE WAKE {k + 1}", turned(WAKE, 120 * k)) for k in range(3)]
    blade = read_blade(saved("".join([HEAD, *blades, *wakes, zone("HUB", HUB)])), diameter_m=4)
    assert_is_the_blade(blade)
    assert blade.blades == 3
    assert "ignored: 'BLADE WAKE 1', 'BLADE WAKE 2', 'BLADE WAKE 3'" in blade.warnings[0]


BLOCKS = numbers(POINTS.reshape(-1, 3).T)
PACKINGS = {
    "one blade": HEAD + zone("one blade", POINTS),
    "i along the radius": HEAD + zone("b", POINTS.transpose(1, 0, 2)),
    "a zone for each side": HEAD + zone("back", POINTS[:, :15]) + zone("face", POINTS[:, 14:]),
    "titles that say nothing": HEAD + zone("1", WAKE) + zone("2", HUB) + zone("3", POINTS),
    "blocks": "variables = x, y, z\nzone i=29, j=12, k=1, datapacking=block\n" + BLOCKS.replace("E", "D"),
    "as tecplot saves it": 'TITLE = "a"\nVARIABLES = "CoordinateX"\n"CoordinateY"\n"CoordinateZ"\n"Cp"\n# A remark\n'
    'ZONE T="Blade, I=3"\n STRANDID=0, SOLUTIONTIME=0\n I=29, J=12, K=1, ZONETYPE=Ordered\n DATAPACKING=BLOCK\n'
    f" VARLOCATION=([4]=CELLCENTERED)\n DT=(SINGLE SINGLE SINGLE SINGLE )\n{BLOCKS} 308*0.5\n"
    'ZONE T="later" I=29, J=12, VARSHARELIST=([1-3]=1), DATAPACKING=BLOCK\n348*0.7\nTEXT X=1, Y=1, T="note"\n',
    "other variables first": 'VARIABLES="Cp","Z","X","Y"\nZONE I=29 J=12\n'
    + numbers(np.c_[np.ones(348), POINTS.reshape(-1, 3)[:, [2, 0, 1]]]),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packings(saved, packing):
    assert_is_the_blade(read_blade(saved(PACKINGS[packing]), **SIZE))


def test_zones_that_give_no_sections(saved):
    main = HEAD + zone("Ducted propeller", POINTS[:10])
    assert "ignored: 'sheet'" in read_blade(saved(main + zone("sheet", WAKE)), **SIZE).warnings[0]
    # Without its tip, whose rows run another way, the blade would be scaled from 0.97R.
    path = saved(main + zone("Tip", POINTS[9:].transpose(1, 0, 2)))
    assert np.linalg.norm(read_panels(path, [path], None, None, 4000).corners[..., 1:], axis=-1).max() == pytest.approx(
        1
    )


def test_a_unit_in_the_variables(saved):
    assert_is_the_blade(read_blade(saved('VARIABLES="x [m]" "y [m]" "z [m]"\n' + zone("b", 2 * POINTS)), blades=4))


def test_triangles_as_meshio_writes_them(tmp_path):
    mesh = body(grid(24, 21))
    meshio.tecplot.write(tmp_path / "blade.tec", meshio.Mesh(mesh.vertices, [("triangle", mesh.faces)]))
    assert read_zones(tmp_path / "blade.tec")[0][0].corners == pytest.approx(mesh.triangles)
    assert read_blade(tmp_path / "blade.tec", **SIZE).pitch_mm(0.7) == pytest.approx(3600, rel=0.005)


def test_quadrilaterals(saved):
    text = HEAD + "ZONE N=4, E=1, F=FEPOINT, ET=QUADRILATERAL\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n1 2 3 4\n"
    expected = [[[0, 0, 0], [2, 0, 0], [2, 1, 0]], [[0, 0, 0], [2, 1, 0], [0, 1, 0]]]
    assert read_zones(saved(text))[0][0].corners.tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PACKINGS["one blade"][:-46], "zone 'one blade': it holds 1,041 numbers, but its sizes call for 1,044"),
        (PACKINGS["one blade"].replace("E-01", "E-O1", 1), "its numbers cannot be read"),
        (PACKINGS["one blade"].replace("J=  12", "J=  999999999999"), "not a usable count"),
        (HEAD + "ZONE I=2, J=2, F=POINT\n" + "nan 0 0\n" * 4, "not usable numbers"),
        (HEAD + "ZONE N=3, E=1, F=FEPOINT, ET=TRIANGLE\n0 0 0\n1 0 0\n0 1 0\n1 2 4\n", "nodes that it does not hold"),
        (HEAD + zone("WAKE", WAKE), "holds no surface of a blade"),
        ('VARIABLES="J" "KT"\nZONE I=2\n0 1\n1 0\n', "holds no surface of a blade"),
    ],
    ids=range(7),
)
def test_what_is_wrong_is_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_blade(saved(text), **SIZE)
