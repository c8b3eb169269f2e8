"""Section curves of x, y and z, as the programs that write them lay them out."""

import numpy as np
import openpyxl
import pytest
from cad_blades import BLADES
from invented_blade import SIZE, assert_is_the_blade, chord, grid, thickness, turned

from bladefea import InputError, read_blade, series_blade
from bladefea.geometry.points.loft import loft
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg, volume_mm3

POINTS = grid()
BACK, FACE = POINTS[:, 14::-1], POINTS[:, 14:]


def rows(curve, form="{:.3f} {:.3f} {:.3f}\n"):
    return "".join(form.format(*point) for point in curve)


def plain(curves):
    return "\n".join(map(rows, curves))


def openprop(curves=POINTS, end="\n", counts="15, 11, 4,"):
    def named(name, curve):
        return f"{name},{end}" + rows(curve / 1000, "{:f},{:f},{:f}," + end)

    text = counts + end + "".join(named(f"SectionCurve{n}", curve) for n, curve in enumerate(curves, 1))
    return text + named("GuideCurve1", curves[:, 0]) + named("TipSectionCurve12", curves[-1])


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "curves.txt").write_text(text, encoding="utf-8")
        return read_blade(tmp_path / "curves.txt", **options)

    return from_text


def assumed(blade):
    return {each.key: each.value for each in blade.assumptions}


@pytest.mark.parametrize("end", ["\n", " "], ids=["in lines", "on one line"])
def test_openprop_needs_no_option(read, end):
    blade = read(openprop(end=end))
    assert_is_the_blade(blade)
    assert (blade.blades, blade.hand) == (4, "right")
    assert assumed(blade).items() >= {"blade.axis": "+x", "blade.unit": "m", "cad.hub_r_R": 0.25}.items()


def test_openprop_without_its_counts(read):
    blade = read(openprop(counts=""), **SIZE)
    assert expanded_area_ratio(blade) == pytest.approx(0.51, abs=0.005)
    assert skew_extent_deg(blade) == pytest.approx(12, abs=0.01)


LAYOUTS = {
    "empty lines": plain(POINTS),
    "no breaks": rows(POINTS.reshape(-1, 3)),
    "an empty line in a section": plain(
        [POINTS[0, :1], POINTS[0, 1:], *POINTS[1:5], *np.split(POINTS[5], [9]), *POINTS[6:]]
    ),
    "in brackets": "".join(rows(curve, "({:f}, {:f}, {:f})\n") for curve in POINTS),
    "headings and titles": "x;y;z\n" + "".join("Next section\n" + rows(c, "{:f};{:f};{:f}\n") for c in POINTS),
    "tip first, and the other way round": plain(POINTS[::-1, ::-1]),
    "from mid-chord": plain(np.roll(POINTS, 7, axis=1)),
    "closed": plain(np.concatenate([POINTS, POINTS[:, :1]], axis=1)),
    "a point in the blunt edge": plain(np.concatenate([POINTS, POINTS[:, [0, -1]].mean(axis=1, keepdims=True)], 1)),
    "sides apart": plain([*BACK, *FACE]),
    "sides in one list": plain(np.concatenate([BACK, FACE], axis=1)),
    "sides without breaks": rows(BACK.reshape(-1, 3)) + "\n" + rows(FACE.reshape(-1, 3)),
    "with edge curves": plain([*POINTS, POINTS[:, 0], POINTS[:, 14]]),
    "titles and counts": "".join(f"Radius {n}\n29\n{rows(curve)}" for n, curve in enumerate(POINTS)),
    "decimal commas": plain(POINTS).replace(" ", ";").replace(".", ","),
    "decimal commas and spaces": plain(POINTS).replace(".", ",").replace("-", "\N{MINUS SIGN}"),
    "fortran": "\n".join(rows(curve, "{:16.7E}{:16.7E}{:16.7E}\n") for curve in POINTS).replace("E", "D"),
    "rhino": "".join("InterpCrv\n" + rows(curve, "{:f},{:f},{:f}\n") for curve in POINTS) + "Rotate3D\n0,0,0\n1,0,0\n",
    "creo": "closed\narclength\n"
    + "".join(
        f"begin section ! {n}\nbegin curve ! 1\n" + rows(np.c_[1:30, curve], "{:.0f} {:f} {:f} {:f}\n")
        for n, curve in enumerate(POINTS)
    ),
    "designmodeler": "".join(rows(np.c_[1:30, c], f"{n} " + "{:.0f} {:f} {:f} {:f}\n") for n, c in enumerate(POINTS)),
    "a table": "z,y,x,curve\n" + "".join(rows(c, f"{{2}},{{1}},{{0}},S{n}\n") for n, c in enumerate(POINTS)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert_is_the_blade(read(LAYOUTS[layout], unit="mm", blades=4))


def test_curves_that_are_not_used_are_told(read):
    assert "12 points lie on no section's outline" in read(plain([*POINTS, POINTS.mean(axis=1)]), **SIZE).warnings[0]


def test_a_file_for_each_curve(tmp_path):
    for n, curve in enumerate(POINTS / 25.4, 1):
        (tmp_path / f"Section{n}.sldcrv").write_text(rows(curve, "{:f}in\t{:f}in\t{:f}in\n"))
    (tmp_path / "Read me.txt").write_text("Loft these 12 curves.")
    assert_is_the_blade(read_blade(tmp_path, blades=4))


def test_a_workbook_with_units(tmp_path):
    book = openpyxl.Workbook()
    for row in [["X [m]", "Y [m]", "Z [mm]"], *(POINTS.reshape(-1, 3) / [1000, 1000, 1]).tolist()]:
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    assert_is_the_blade(read_blade(tmp_path / "points.xlsx", blades=4))
    assert_is_the_blade(read_blade(tmp_path / "points.xlsx", blades=4, unit="m"))


@pytest.mark.parametrize(
    ("points", "axis", "hand"),
    [
        (turned(POINTS, 180, (0, 0, 1)), "-x", "right"),
        (turned(POINTS, 90, (0, 1, 0)), "-z", "right"),
        (turned(POINTS, 137) + np.array([9000, 0, 0]), "+x", "right"),
        (POINTS * [1, -1, 1], "+x", "left"),
        (POINTS * [-1, 1, 1], "-x", "left"),
        (turned(POINTS, 3, (0, 0, 1)) + np.array([40, -700, 5000]), "0.99863, 0.05234, 0.00000", "right"),
    ],
    ids=range(6),
)
def test_any_place_and_either_hand(read, points, axis, hand):
    blade = read(plain(points), **SIZE)
    assert (assumed(blade)["blade.axis"].replace("-0.00000", "0.00000"), blade.hand) == (axis, hand)
    r_R = np.array([0.3, 0.7, 0.9])
    assert blade.pitch_mm(r_R) == pytest.approx(3600, rel=1e-4)
    assert blade.max_thickness_mm(r_R) == pytest.approx(thickness(r_R), rel=0.01)
    assert skew_extent_deg(blade) == pytest.approx(12, abs=0.01)


def test_all_the_blades_are_counted(read):
    blade = read(plain([curve for k in range(5) for curve in turned(POINTS, 72 * k)]), unit="mm")
    assert blade.blades == 5
    assert_is_the_blade(blade)
    with pytest.raises(InputError, match=r"propeller\.blades"):
        read(plain([*POINTS, *turned(POINTS, 72)]), unit="mm")


@pytest.mark.parametrize("shape", [{"rake": 300.0}, {"tail": 0.3}, {"tail": 0}, {"nose": False}, {"tip": 0}], ids=str)
def test_shapes(read, shape):
    blade = read(plain(grid(20, 21, **shape)), **SIZE)
    assert_is_the_blade(blade, **shape)
    assert blade.radial.chord_mm[-1] == pytest.approx(chord(1.0, shape.get("tip", 0.08)), abs=0.01)
    assert blade.profiles[-1].thickness_mm.max() == pytest.approx(24, rel=0.04)
    tail = 0 if "nose" in shape else shape.get("tail", 0.06)
    assert blade.profiles[0].thickness_mm[-1] == pytest.approx(170 * tail, abs=0.01)


def test_the_drawn_nose_of_a_thick_cambered_root_is_kept(read):
    """With thickness laid off square to the mean line, the point behind the nose lies farther from the tail."""
    x = (1 - np.cos(np.linspace(0, np.pi, 20))) / 2
    curves = []
    for r, t_c, f_c in zip(
        np.linspace(400, 2000, 9), 0.35 * 0.7 ** np.arange(9), 0.07 * 0.8 ** np.arange(9), strict=True
    ):
        half = 1j * t_c * np.sqrt(x) * (1 - x) / 0.77 * np.exp(1j * np.arctan(4 * f_c * (1 - 2 * x)))
        mean = x - 0.5 + 4j * f_c * x * (1 - x)
        flat = -np.conj(np.r_[(mean + half)[::-1], (mean - half)[1:]]) * 700 * np.exp(1j * np.arctan(500 / r))
        curves.append(np.c_[flat.imag, -r * np.sin(flat.real / r), r * np.cos(flat.real / r)])
    assert read(plain(curves), **SIZE).radial.pitch_mm == pytest.approx(2 * np.pi * 500, rel=1e-4)


def test_sides_with_stations_of_their_own(read):
    backs, faces = grid(12, 31)[:, :31], grid(12, 18)[:, 18:]
    assert_is_the_blade(read(plain(np.concatenate([backs, faces], axis=1)), **SIZE))


def test_curves_that_stop_short_of_the_tip(read):
    text = plain(grid(last=0.96))
    blade = read(text, unit="mm", **SIZE)
    assert_is_the_blade(blade)
    assert "ends at r/R 0.96" in blade.warnings[0]
    blade = read(text, **SIZE)
    assert assumed(blade)["cad.scale"] == pytest.approx(1 / 0.96, rel=1e-5)
    assert "was taken as the tip" in blade.warnings[0]


def test_the_direction_is_asked_for_and_believed(read):
    even = plain(grid(camber=0, nose=False))
    with pytest.raises(InputError, match=r"do not show which end is forward. Give the axis as \+x or -x"):
        read(even, **SIZE)
    assert read(even, axis="+x", **SIZE).skew_deg(1.0) == pytest.approx(12, abs=0.01)
    assert read(even, axis="-x", **SIZE).skew_deg(1.0) == pytest.approx(-12, abs=0.01)
    assert "Check the sign of the axis" in read(plain(POINTS), axis="-x", **SIZE).warnings[0]


def test_a_tilted_shaft_that_is_given(read):
    blade = read(plain(turned(grid(camber=0, nose=False), 30, (0, 0, 1))), axis="-0.866, -0.5, 0", **SIZE)
    assert blade.skew_deg(1.0) == pytest.approx(-12, abs=0.01)
    assert not any("lofted" in warning for warning in blade.warnings)


WRITTEN = {name: blade for name, blade in BLADES.items() if name != "fillet"} | {
    "B-series": series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0),
    "Ka-series": series_blade("Ka", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.2),
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_blade_in_a_random_place_comes_back(read, name):
    """The curves are rounded to 0.01 mm. A series measures its pitch on the face, so only the shape is compared."""
    blade = WRITTEN[name]
    random = np.random.default_rng(list(WRITTEN).index(name))
    r_R = blade.hub_r_R + (1 - blade.hub_r_R) * np.sin(np.linspace(0, np.pi / 2, random.integers(15, 30)))[:, None]
    x_c = (1 - np.cos(np.linspace(0, np.pi, random.integers(20, 45)))) / 2
    points = np.concatenate([blade.point_mm(r_R, x_c[::-1], 1), blade.point_mm(r_R, x_c, 0)], axis=1)
    points = turned(points, random.uniform(0, 360), random.normal(size=3)) + random.uniform(-9000, 9000, 3)
    back = read(plain(points.round(2)), unit="mm", blades=blade.blades, edge_thickness_mm=blade.edge_thickness_mm)
    assert (back.hand, back.diameter_mm) == (blade.hand, pytest.approx(4000, rel=1e-4))
    assert volume_mm3(back) == pytest.approx(volume_mm3(blade), rel=0.002)
    between = np.array([0.33, 0.52, 0.71, 0.9])
    assert back.chord_mm(between) == pytest.approx(blade.chord_mm(between), rel=0.005)
    assert back.max_thickness_mm(between) == pytest.approx(blade.max_thickness_mm(between), rel=0.005)
    if "series" not in name:
        assert back.pitch_mm(between) == pytest.approx(blade.pitch_mm(between), rel=0.002)
    assert not [warning for warning in back.warnings if "typing" in warning or "lofted" in warning]


def test_flat_sections_are_lofted():
    corners = loft(list(grid(12, 15, flat=True)[::-1]))
    volume = abs(np.linalg.det(corners).sum() / 6)
    r_R = np.linspace(0.25, 1, 200)
    # The section's area is the integral of its form, 4/15 / 0.3849 * 0.98 + 0.03, times its thickness and chord.
    assert volume == pytest.approx(np.trapezoid(0.70897 * thickness(r_R) * chord(r_R), 2000 * r_R), rel=0.003)


def test_curves_on_cones_are_cut_as_a_surface(read):
    points = grid(hub=0.2)
    points[..., 1:] *= 1 + 1e-4 * points[..., :1] * np.linspace(1, 0, 12)[:, None, None] ** 4
    blade = read(plain(points), axis="+x", unit="mm", blades=4)
    assert any("lofted" in warning for warning in blade.warnings)
    assert blade.pitch_mm(0.7) == pytest.approx(3600, rel=0.005)
    assert blade.max_thickness_mm(0.7) == pytest.approx(thickness(0.7), rel=0.01)


SHUFFLED = POINTS.copy()
SHUFFLED[4, 1:12] = SHUFFLED[4, [1, 6, 2, 7, 3, 8, 4, 9, 5, 10, 11]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (openprop()[:5000], "announces 12 sections.*cut off|is not a point"),
        (openprop().replace("Curve3,\n", "Curve3,\n0.1,O.2,0.3,\n"), "row 63: '0.1 o.2 0.3' is not a point"),
        (plain(POINTS).replace(rows(POINTS[1, 3:4]), "1.5 2.5\n"), "row 34: '1.5 2.5' is not a point"),
        ("0.2 0.3 1.0\n0.6 0.4 1.0\n1.0 0.1 1.0\n", "no row of headings"),
        ("nan 1.5 2.5\n" + plain(POINTS), "row 1: 'nan 1.5 2.5' is not a point"),
        ("x,y,z\n,1.5,2.5\n" + plain(POINTS).replace(" ", ","), "row 2, column 'x': the cell is empty"),
        (openprop().replace("SectionCurve1,", "Root,"), "row 3: these points have no name"),
        (plain(POINTS[:2]), "58 points do not run round 3 or more sections"),
        (rows(np.random.default_rng(1).random((200, 3))), "cloud of points"),
        (plain(SHUFFLED), r"r/R 0\.655 do not run round a section"),
        (plain([*POINTS, *grid(tip=0.12)]), "two different curves lie at r/R 0.250"),
        (plain(POINTS), r"states no unit, and the propeller measures 4000 across"),
    ],
    ids=range(12),
)
def test_what_is_wrong_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, blades=4)
