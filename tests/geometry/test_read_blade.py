"""One simple blade, written in each form that people use, must come back as the same blade."""

import numpy as np
import openpyxl
import pytest

from bladefea.errors import InputError
from bladefea.geometry.read import read_blade
from bladefea.geometry.write import write_tables

D = 4000.0
SIZE = {"diameter_m": 4, "hub_diameter_m": 1.0, "blades": 4}
NAMED = {**SIZE, "thickness_form": "elliptic", "mean_line": "parabolic"}
R = np.array([0.25, 0.4, 0.6, 0.8, 0.9, 1.0])
CHORD = np.array([900, 1200, 1400, 1300, 1000, 400.0])
PITCH = np.array([3400, 3700, 4000, 3900, 3800, 3600.0])
SKEW = np.array([0, -3, 2, 12, 19, 27.0])
RAKE = np.array([0, 10, 30, 50, 60, 70.0])
THICKNESS = np.array([220, 170, 110, 60, 40, 20.0])
CAMBER = np.array([-10, 20, 30, 20, 12, 0.0])
X = np.array([0, 0.005, 0.025, 0.1, 0.3, 0.5, 0.7, 0.9, 0.975, 0.995, 1])

RADIUS = R * D / 2
PHI = np.arctan(PITCH / (2 * np.pi * RADIUS))
BEHIND = RADIUS * np.radians(SKEW) / np.cos(PHI)
TOTAL_RAKE = RAKE + RADIUS * np.radians(SKEW) * np.tan(PHI)
BACK, FACE = (np.outer(CAMBER, 4 * X * (1 - X)) + sign * np.outer(THICKNESS, np.sqrt(X * (1 - X))) for sign in (1, -1))
RADIAL = {"r/R": R, "c/D": CHORD / D, "P/D": PITCH / D, "skew_deg": SKEW, "rake/D": RAKE / D}
SECTIONS = {**RADIAL, "t/c": THICKNESS / CHORD, "f/c": CAMBER / CHORD}
OFFSETS = {"r/R": np.repeat(R, len(X)), "x/c": np.tile(X, len(R)), "back_mm": BACK.ravel(), "face_mm": FACE.ravel()}


def lines(*columns, separator=" "):
    return "".join(separator.join(f"{v:.12g}" for v in row) + "\n" for row in zip(*columns, strict=True))


def table(path, columns, without=(), rows=slice(None)):
    kept = {name: np.asarray(values)[rows] for name, values in columns.items() if name not in without}
    path.write_text(",".join(kept) + "\n" + lines(*kept.values(), separator=","), encoding="utf-8")
    return path


def changed(columns, name, row, value):
    values = columns[name].copy()
    values[row] = value
    return {**columns, name: values}


@pytest.fixture
def named(tmp_path):
    def read(columns=SECTIONS, without=(), rows=slice(None), **options):
        return read_blade(table(tmp_path / "sections.csv", columns, without, rows), **{**NAMED, **options})

    return read


@pytest.fixture
def tabulated(tmp_path):
    def read(offsets=OFFSETS, without=(), rows=slice(None), sections=RADIAL, **options):
        paths = table(tmp_path / "sections.csv", sections), table(tmp_path / "offsets.csv", offsets, without, rows)
        return read_blade(*paths, **{**SIZE, **options})

    return read


def assert_is_the_blade(blade, scale=1.0):
    assert blade.diameter_mm == pytest.approx(D * scale)
    assert blade.skew_deg(R) == pytest.approx(SKEW, abs=1e-6)
    for found, expected in (
        (blade.chord_mm(R), CHORD),
        (blade.pitch_mm(R), PITCH),
        (blade.rake_mm(R), RAKE),
        *zip(blade.offsets_mm(R[:, None], X), (BACK, FACE), strict=True),
    ):
        assert found == pytest.approx(expected * scale, abs=1e-5)


def assumed(blade):
    return {assumption.key: assumption.value for assumption in blade.assumptions}


def warns(blade, words):
    return any(words in warning for warning in blade.warnings)


def test_defaults_are_recorded_and_a_sound_blade_has_no_warning(named):
    blade = named()
    assert_is_the_blade(blade)
    assert blade.warnings == ()
    assert assumed(blade) == {
        "blade.rake": "generator",
        "propeller.hand": "right",
        "blade.root_fillet_mm": 0,
        "blade.edge_thickness_mm": 2,
        "blade.interpolation": "fair curves, round tip",
    }
    given = named(hand="Left-handed", rake="generator", root_fillet_mm=50, edge_thickness_mm=1)
    assert (list(assumed(given)), given.hand, given.root_fillet_mm) == (["blade.interpolation"], "left", 50)


@pytest.mark.parametrize(
    ("old", "new", "values"),
    [
        ("r/R", "Radius [m]", RADIUS / 1000),
        ("c/D", "Chord (mm)", CHORD),
        ("c/D", "c/R", 2 * CHORD / D),
        ("P/D", "Pitch ratio", PITCH / D),
        ("P/D", "Pitch angle [°]", np.degrees(PHI)),
        ("", "pitch (deg)", np.degrees(PHI)),
        ("skew_deg", "skew_rad", np.radians(SKEW)),
        ("skew_deg", "Skew [mm]", BEHIND),
        ("skew_deg", "LE distance [mm]", CHORD / 2 - BEHIND),
        ("skew_deg", "LE/c", 0.5 - BEHIND / CHORD),
        ("rake/D", "Total rake [mm]", TOTAL_RAKE),
        ("rake/D", "Rake [deg]", np.degrees(np.arctan(RAKE / RADIUS))),
        ("t/c", "t/D", THICKNESS / D),
        ("t/c", "tmax/c [%]", 100 * THICKNESS / CHORD),
        ("t/c", "Max. thickness t [mm]", THICKNESS),
        ("t/c", "t (in)", THICKNESS / 25.4),
        ("f/c", "Camber [mm]", CAMBER),
    ],
)
def test_other_columns_give_the_same_blade(named, old, new, values):
    assert_is_the_blade(named({**SECTIONS, new: values}, without=[old]))


def test_total_rake_and_tip_first(named):
    assert_is_the_blade(named({**SECTIONS, "rake/D": TOTAL_RAKE / D}, rows=slice(None, None, -1), rake="total"))


def test_a_table_that_shows_its_diameter_is_scaled(named):
    blade = named({**SECTIONS, "r [mm]": RADIUS, "t [mm]": THICKNESS}, ["t/c"], diameter_m=5)
    assert_is_the_blade(blade, 1.25)
    assert warns(blade, "scaled from the file's diameter of 4 m")
    assert assumed(named({**SECTIONS, "r [mm]": RADIUS}, ["r/R"], diameter_m=None))["propeller.diameter_m"] == 4


def test_offsets_in_other_forms(tabulated, tmp_path):
    chord = np.repeat(CHORD, len(X))
    assert_is_the_blade(tabulated(rows=np.random.default_rng(1).permutation(len(chord))))
    other = {"x [mm]": OFFSETS["x/c"] * chord, "back/c": BACK.ravel() / chord, "face/c": FACE.ravel() / chord}
    assert_is_the_blade(tabulated({**OFFSETS, **other}, ["x/c", "back_mm", "face_mm"]))

    head = "r/R" + "".join(f",{r}," for r in R) + "\nx/c [%]" + ",back_mm,face_mm" * len(R) + "\n"
    pairs = np.stack([BACK, FACE], axis=1).reshape(-1, len(X))
    (tmp_path / "wide.csv").write_text(head + lines(100 * X, *pairs, separator=","))
    assert_is_the_blade(read_blade(tmp_path / "sections.csv", tmp_path / "wide.csv", **SIZE))


def test_stations_may_differ_between_radii(tabulated):
    x = X ** np.linspace(1, 1.5, len(R))[:, None]
    half = THICKNESS[:, None] * np.sqrt(x * (1 - x))
    blade = tabulated({**OFFSETS, "x/c": x.ravel(), "back_mm": half.ravel(), "face_mm": -half.ravel()})
    assert blade.thickness_mm(R[:, None], x) == pytest.approx(2 * half)


def test_both_tables_in_one_workbook(tmp_path):
    book = openpyxl.Workbook()
    for columns in (OFFSETS, RADIAL):
        sheet = book.create_sheet()
        for row in (list(columns), *np.transpose(list(columns.values())).tolist()):
            sheet.append(row)
    book.save(tmp_path / "blade.xlsx")
    assert_is_the_blade(read_blade(tmp_path / "blade.xlsx", tmp_path / "blade.xlsx", **SIZE))


def test_written_tables_read_back_without_fillet_or_edge(named, tmp_path):
    paths = write_tables(named(root_fillet_mm=80, edge_thickness_mm=30), tmp_path / "out")
    assert [path.read_text().split()[0] for path in paths] == [",".join(RADIAL), ",".join(OFFSETS)]
    assert_is_the_blade(read_blade(*paths, **SIZE))


def test_a_tip_without_chord(named):
    pointed = changed(SECTIONS, "c/D", -1, 0)
    assert named({**pointed, "t/D": THICKNESS / D}, ["t/c"]).max_thickness_mm(1) == pytest.approx(20)
    assert named(changed(pointed, "t/c", -1, 1.8e13)).max_thickness_mm(1) == pytest.approx(20)
    knife = named(pointed)
    assert knife.max_thickness_mm(1) == 2
    assert warns(knife, "over the whole chord (r/R 1)")


def test_knife_edges_are_reported(named):
    (warning,) = named(thickness_form="parabolic").warnings
    assert "up to 4 mm at the leading edge (r/R 0.25 to 1) and at the trailing edge" in warning


def test_tables_that_stop_just_short_are_carried_to_the_tip(named, tabulated):
    blade = named(changed(SECTIONS, "r/R", -1, 0.98))
    assert blade.chord_mm(1) == pytest.approx(400 - 600 / 4)
    assert blade.max_thickness_mm(1) == pytest.approx(20 - 20 / 4)
    assert warns(blade, "ends at r/R 0.98")
    blade = tabulated(rows=slice(-len(X)))
    assert blade.max_thickness_mm(1) == pytest.approx(20)
    assert warns(blade, "last section is at r/R 0.9")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"diameter_m": None}, "Give propeller.diameter_m"),
        ({"diameter_m": 4000}, "propeller.diameter_m: 4000 is outside"),
        ({"diameter_m": float("nan")}, "not a finite number"),
        ({"hub_diameter_m": None, "blades": None}, "propeller.hub_diameter_m and propeller.blades"),
        ({"hub_diameter_m": 2.6}, "reaches 0.65R"),
        ({"hub_diameter_m": 0.5}, "start at r/R 0.25, outside the hub"),
        ({"root_fillet_mm": 800}, "ends at 0.65R.*at most 700 mm"),
        ({"edge_thickness_mm": -1}, "blade.edge_thickness_mm"),
        ({"blades": 1}, "propeller.blades"),
        ({"blades": 4.5}, "not a whole number"),
        ({"hand": "rigth"}, "Did you mean 'right'"),
        ({"thickness_form": None}, "blade.thickness_form"),
        ({"thickness_form": "naca66"}, "Use one of: naca66-mod"),
        ({"mean_line": None}, "Give blade.mean_line"),
        ({"offsets": "offsets.csv"}, "blade.thickness_form cannot apply"),
        ({"unit": "mm"}, "blade.unit cannot apply"),
        ({"rows": slice(-1)}, "end at r/R 0.9, short of the tip"),
        ({"rows": [0, 1, 2, 2, 5]}, "row 5: r/R 0.6 comes twice, also in row 4"),
        ({"rows": [0, 5]}, "at least 3"),
        ({"columns": changed(SECTIONS, "c/D", 2, 0)}, "row 4: c/D is 0. Only the tip"),
        ({"columns": changed(SECTIONS, "t/c", 2, 0)}, "row 4: the thickness is 0 mm"),
        ({"columns": {**SECTIONS, "r/R": 100 * R}}, "row 2: r/R is 25"),
        ({"columns": {**SECTIONS, "c/D": CHORD}}, "row 2: c/D is 900"),
        ({"columns": {**SECTIONS, "P/D": -PITCH / D}}, "row 2: P/D is -0.85"),
        ({"columns": {**SECTIONS, "t/c": 100 * THICKNESS / CHORD}}, "row 2: .*for percent"),
        ({"columns": {**SECTIONS, "f/c": 100 * CAMBER / CHORD}}, "row 2: the camber .*for percent"),
        ({"columns": {**SECTIONS, "skew_rad": SKEW}, "without": ["skew_deg"]}, "row 3: the skew is -171.9"),
        ({"columns": {**SECTIONS, "skew": SKEW}, "without": ["skew_deg"]}, "'skew' has no unit"),
        ({"columns": {**SECTIONS, "skwe_deg": SKEW}, "without": ["skew_deg"]}, "'skwe_deg' is not known"),
        ({"columns": {**SECTIONS, "t/D": 2 * THICKNESS / D}}, "row 2: 't/c' and 't/D' disagree"),
        ({"columns": {**SECTIONS, "total rake/D": RAKE / D}}, "each give the rake"),
    ],
)
def test_impossible_sections(named, options, message):
    with pytest.raises(InputError, match=message):
        named(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"offsets": changed(OFFSETS, "face_mm", 16, 150)}, "row 18: the face lies 45 mm above the back"),
        ({"offsets": changed(OFFSETS, "face_mm", 16, 105)}, "row 18: .*no thickness at x/c 0.5"),
        ({"offsets": changed(OFFSETS, "x/c", 16, 0.3)}, "row 18: at r/R 0.4, x/c 0.3 comes twice"),
        ({"offsets": {**OFFSETS, "x/c": 100 * OFFSETS["x/c"]}}, "row 4: x/c is 2.5.*percent"),
        ({"offsets": {**OFFSETS, "back_mm": BACK.ravel() / 1e3, "face_mm": FACE.ravel() / 1e3}}, "the unit"),
        ({"rows": slice(2, None)}, "row 2: .*Add its leading edge"),
        ({"rows": slice(len(X), None)}, "start at r/R 0.4"),
        ({"rows": slice(-2 * len(X))}, "end at r/R 0.8"),
    ],
)
def test_impossible_offsets(tabulated, options, message):
    with pytest.raises(InputError, match=f"offsets.csv.*{message}"):
        tabulated(**options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"blades": 8}, "more than the usual"),
        ({"hub_diameter_m": 0.7}, "root is extrapolated"),
        ({"without": ["skew_deg"]}, "no column for the skew"),
        ({"without": ["f/c"]}, "blade.mean_line was not used"),
        ({"columns": {**SECTIONS, "CL": R}}, "not used: 'CL'"),
        ({"columns": {**SECTIONS, "skew_deg": np.radians(SKEW)}}, "radians"),
        ({"columns": {**SECTIONS, "skew_deg": -SKEW}}, "skewed forward"),
        ({"columns": changed(SECTIONS, "t/c", 3, 0.46)}, "thickness at r/R 0.8"),
    ],
)
def test_suspicious_sections(named, options, words):
    assert warns(named(**options), words)


def test_suspicious_offsets(tabulated):
    assert warns(tabulated(sections={**RADIAL, "t/D": 1.1 * THICKNESS / D}), "The offsets were used")
    assert warns(tabulated({**OFFSETS, "face_mm": 0.6 * BACK.ravel()}), "face's sign")


def pff(scale=1.0, orientation=1):
    text = "*** PFF 2.0 ***\nBlade 7\n*/ Standard - Geometrie\n1 2 3\n*  PropDiameter / HubDiameter / Scale\n"
    text += f" {D / scale} {1000 / scale} {scale} .55 1.\n* MomentInert / ShaftPower\n .1E-02 .0\n"
    text += f"* No.Blades / Material / No.Radii / No.CordPart / Orientation\n 4 0 6 {len(X)} {orientation}\n"
    for i in range(len(R)):
        setting = np.array([PITCH[i], CHORD[i] / 2 - BEHIND[i], CAMBER[i], THICKNESS[i], RAKE[i]]) / scale
        text += f"* r/R / r / CordLength\n {R[i]} {RADIUS[i] / scale} {CHORD[i] / scale}\n"
        text += "* Pitch / DistLeaEdge / MaxCamber / MaxThick / Rake\n" + lines(*setting[:, None])
        stations = lines(X - 0.0005 * (1 - X), BACK[i] / scale, FACE[i] / scale).replace("-0.0005 ", "-.5E-03 ")
        text += "* Station / Dist.SucS / Dist.PressS\n" + stations
    return text + "*) Propeller Geometry\n*( Boss - Geometry\n* BossLength\n 63.75\n*))\n"


def propgeom():
    text = f"PROPGEOM\nBlade 7\n\n4.0 1.0 4 0.5\n6 {len(X)}\n"
    text += lines(R, CHORD / D, PITCH / D, TOTAL_RAKE / D, SKEW, THICKNESS / CHORD, CAMBER / CHORD)
    return text + "".join(lines(X, BACK[i] / CHORD[i], FACE[i] / CHORD[i]) for i in range(len(R)))


def openprop(form="elliptical"):
    text = "\t Propeller Geometry Table\n\nPropeller Diameter \t = 4.0000 m\nNumber of Blades \t = 4\n"
    text += f"Propeller Hub Diameter \t = 1.0000 m\nMeanline  Type: parabolic\nThickness Type: {form}\n \n"
    text += " r/R\t c/D\t t0/c\t f0/c\t P/D\t pitch\t skew \t rake/D\n \t \t \t \t \t (deg)\t (deg)\t \n"
    text += lines(R, CHORD / D, THICKNESS / CHORD, CAMBER / CHORD, PITCH / D, np.degrees(PHI), SKEW, RAKE / D)
    return text + "\nr/R \t [ ], radial position over radius\n"


@pytest.fixture
def from_text(tmp_path):
    def read(text, **options):
        (tmp_path / "blade.dat").write_text(text, encoding="utf-8")
        return read_blade(tmp_path / "blade.dat", **options)

    return read


@pytest.mark.parametrize("text", [pff(), pff(scale=20), propgeom(), openprop()], ids=["pff", "20", "ist", "op"])
def test_design_programs_files_are_known_by_content(from_text, text):
    blade = from_text(text)
    assert_is_the_blade(blade)
    assert (blade.hub_diameter_mm, blade.blades, blade.hand, blade.warnings) == (1000, 4, "right", ())
    scaled = from_text(text, diameter_m=2, blades=5)
    assert_is_the_blade(scaled, 0.5)
    assert (scaled.hub_diameter_mm, scaled.blades) == (500, 5)
    assert warns(scaled, "propeller.blades is 5, and was used in place of the file's 4")


def test_openprops_default_form(from_text):
    """NACA's ordinate at 10% of the chord is 3.040, and the largest is 4.995."""
    blade = from_text(openprop("NACA 65A010"))
    assert blade.thickness_mm(R[1], 0.1) / blade.thickness_mm(R[1], 0.4) == pytest.approx(3.040 / 4.995)
    assert blade.max_thickness_mm(R[1]) == pytest.approx(
        from_text(openprop("Elliptical")).max_thickness_mm(R[1]), rel=1e-3
    )


def test_given_values_win_and_say_so(from_text):
    assert from_text(pff(orientation=2)).hand == "left"
    assert warns(from_text(pff(), hand="left"), "propeller.hand is left")
    blade = from_text(propgeom(), rake="generator")
    assert blade.rake_mm(R) == pytest.approx(TOTAL_RAKE)
    assert warns(blade, "holds total rake")
    blade = from_text(openprop("NACA 65A010"), thickness_form="elliptic")
    assert_is_the_blade(blade)
    assert warns(blade, "in place of the file's 'NACA 65A010'")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (pff()[:1500], {}, "row 10: 6 radii are announced"),
        (pff().replace(" 0.4 800.0", " 0.4 900.0"), {}, "row 28: a radius of 900"),
        (pff(), {"thickness_form": "naca16"}, "cannot apply"),
        (propgeom()[:900], {}, "row 5: 6 radii of 11 stations"),
        (propgeom().replace("4.0 1.0 4", "4.0 l.0 4"), {}, "row 4.*'l.0' is not a number"),
        (propgeom().replace("4.0 1.0 4", "4000 1000 4"), {}, "4000 is outside"),
        (openprop("Eppler 817"), {}, "row 7: .*'Eppler 817' is not known. Set blade.thickness_form"),
    ],
    ids=range(7),
)
def test_damaged_files(from_text, text, options, message):
    with pytest.raises(InputError, match=f"blade.dat.*{message}"):
        from_text(text, **options)


def test_no_damage_gives_a_traceback(from_text, tmp_path):
    rng = np.random.default_rng(3)
    csv = table(tmp_path / "sections.csv", SECTIONS).read_text()
    junk = ["", "0", "-", "1e308", "-1", "\n", "*", '"', ",", " ", "9", "x", "#"]
    for text, options in ((pff(), {}), (propgeom(), {}), (openprop(), {}), (csv, NAMED)):
        for _ in range(25):
            start = int(rng.integers(min(len(text), 700)))
            damaged = text[:start] + rng.choice(junk) + text[start + int(rng.integers(12)) :]
            try:
                blade = from_text(damaged, **options)
            except InputError as error:
                assert "blade" in str(error) or "propeller" in str(error)
            else:
                assert np.isfinite(blade.point_mm(R[:, None], X, 1)).all()


def test_a_cad_file_takes_no_section_options(tmp_path):
    (tmp_path / "blade.STL").write_text("solid blade")
    with pytest.raises(InputError, match=r"blade\.rake cannot apply"):
        read_blade(tmp_path / "blade.STL", rake="total")
