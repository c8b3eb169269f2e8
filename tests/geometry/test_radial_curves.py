"""The blade between its tabulated radii, against the formulas that the tables were made from."""

from dataclasses import replace

import numpy as np
import pytest
from cases import EXAMPLES
from plausible_blades import features_of, plausible_blade

import bladefea
from bladefea.examples import example_names
from bladefea.geometry.curves import RadialCurve

D = 4000
INNER = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
COARSE = np.array([*INNER, 0.9, 1])
USUAL = np.array([*INNER, 0.9, 0.95, 1])
TIP = 1 - np.linspace(np.sqrt(0.1), 0, 300) ** 2


def span(r):
    return (r - 0.2) / 0.8


def closing_as(power):
    return lambda r: 0.2 * (1 + 2 * span(r)) * (1 - span(r)) ** power


ROUND = closing_as(0.5)
OUTLINES = {
    "blunt": closing_as(0.4),
    "round": ROUND,
    "nearly pointed": closing_as(0.75),
    "pointed": closing_as(1),
    "triangular": lambda r: 0.3 * np.minimum(1, (1 - r) / 0.35),
    "cut-off ellipse": lambda r: 0.33 * np.sqrt(1 - 0.9 * ((r - 0.56) / 0.44) ** 2),
    "widened round": lambda r: ROUND(r) + 0.03 * span(r) ** 4,
    "square": lambda r: 0.23 + 0.3 * span(r) - 0.15 * span(r) ** 2,
}


def table(r, outline=ROUND):
    s = span(r)
    return {
        "r/R": r,
        "c/D": outline(r).round(4),
        "P/D": (1 - 0.4 * (s - 0.55) ** 2).round(3),
        "skew_deg": (30 * s**2 - 10 * s).round(1),
        "rake/D": 0.02 * s**2,
        "t/D": 0.05 - 0.044 * s,
        "f/c": np.full(len(r), 0.02),
    }


def blade_of(sections):
    shapes = {"thickness_form": "elliptic", "mean_line": "parabolic"}
    return bladefea.make_blade(sections, diameter_m=4, hub_diameter_m=0.8, blades=4, **shapes)


def warned(blade, words):
    return [warning for warning in blade.warnings if words in warning]


@pytest.mark.parametrize("outline", OUTLINES.values(), ids=OUTLINES)
@pytest.mark.parametrize(("radii", "tolerance"), [(COARSE, 0.02), (USUAL, 0.006)], ids=["coarse", "usual"])
def test_the_tip_has_its_true_area_and_centroid(outline, radii, tolerance):
    chords = (blade_of(table(radii, outline)).chord_mm(TIP), D * outline(TIP))
    areas = [np.trapezoid(chord, TIP) for chord in chords]
    centroids = [np.trapezoid(chord * TIP, TIP) / area for chord, area in zip(chords, areas, strict=True)]
    assert areas[0] == pytest.approx(areas[1], rel=tolerance)
    assert centroids[0] == pytest.approx(centroids[1], abs=0.05 * tolerance)


@pytest.mark.parametrize("name", ["square", "pointed", "triangular"])
def test_a_corner_at_the_tip_is_not_rounded(name):
    near_tip = np.array([0.99, 0.999, 1])
    chord = blade_of(table(COARSE, OUTLINES[name])).chord_mm(near_tip)
    assert chord == pytest.approx(D * OUTLINES[name](near_tip), abs=0.0005 * D)


def test_camber_and_thickness_close_with_the_chord_or_run_on_as_the_table_has_them():
    r = np.array([0.925, 0.975, 0.995])
    by_diameter = blade_of(table(USUAL))
    assert by_diameter.max_thickness_mm(r) == pytest.approx(D * (0.05 - 0.044 * span(r)), rel=0.01)
    assert np.mean(by_diameter.offsets_mm(r, 0.5), axis=0) == pytest.approx(0.02 * D * ROUND(r), rel=0.01)
    sections = table(USUAL) | {"t/c": 0.2 - 0.16 * span(USUAL)}
    del sections["t/D"]
    # Straight lines between the rows would be 5 mm off.
    assert blade_of(sections).max_thickness_mm(r) == pytest.approx((0.2 - 0.16 * span(r)) * D * ROUND(r), abs=0.6)


def test_a_peak_between_two_rows_is_found():
    r = np.linspace(0.2, 1, 50)
    assert RadialCurve(COARSE, 1 - (COARSE - 0.64) ** 2)(r) == pytest.approx(1 - (r - 0.64) ** 2)


@pytest.mark.parametrize("seed", range(6))
def test_the_curvature_is_continuous_at_every_row(seed):
    blade = plausible_blade(seed)
    blade = replace(blade, root_fillet_mm=0.0, edge_thickness_mm=0.0)
    rows = np.union1d(blade.radial.r_R, [profile.r_R for profile in blade.profiles])[1:-1, None]
    step = 2e-6
    for curve in (blade.chord_mm, blade.pitch_mm, blade.skew_deg, lambda r: blade.thickness_mm(r, 0.43)):
        bends = np.diff(curve(rows + step * np.arange(-2, 3)), 2) / step**2
        assert bends[:, 0] == pytest.approx(bends[:, 2], abs=0.01 * np.abs(bends).max() + 0.001 * blade.diameter_mm)


@pytest.mark.parametrize(
    "values",
    [
        [9, 9, 9, 9, 9, 1, 1, 1, 1, 1],
        [9, 8, 7, 6, 2, 1.9, 1.8, 1.7, 1.6, 1.5],
        [9, 8, 7, 6, 15, 4, 3, 2, 1, 0],
        [9, 8, 7, 6, 1, 1, 5, 4, 3, 2],
        np.linspace(9, 8, 10) + np.random.default_rng(0).normal(0, 0.2, 10),
    ],
    ids=["step", "step on a slope", "spike", "flat band", "noise"],
)
def test_rough_rows_are_joined_without_turning_back(values):
    radii = np.array([0.2, 0.3, 0.5, 0.7, 0.72, 0.75, 0.77, 0.8, 0.9, 1])
    between = RadialCurve(radii, np.array(values, float))(np.linspace(radii[:-1], radii[1:], 60))
    assert np.all(np.diff(between, axis=0) * np.sign(np.diff(values)) >= -1e-9)
    assert np.all(np.ptp(between, axis=0) <= np.abs(np.diff(values)) + 1e-9)


@pytest.mark.parametrize("middle", [0.28, 0.55, 0.75])
def test_a_thin_band_leaves_the_rest_of_the_blade_fair(middle):
    radii = np.union1d(USUAL, np.round(middle + np.array([-0.02, 0, 0.02]), 2))
    sections = table(radii)
    sections["t/D"][radii == middle] *= 0.75
    blade = blade_of(sections)
    r = np.linspace(0.15, 1, 400)
    r = r[np.abs(r - middle) > 0.02]
    assert blade.thickness_mm(r, 0.5) == pytest.approx(D * (0.05 - 0.044 * span(r)), rel=0.025)
    assert blade.chord_mm(TIP) == pytest.approx(D * ROUND(TIP), abs=0.001 * D)
    in_band = blade.thickness_mm(np.linspace(middle - 0.02, middle + 0.02, 41), 0.5)
    assert in_band.min() == pytest.approx(D * sections["t/D"][radii == middle][0])


@pytest.mark.parametrize("seed", range(20))
def test_a_positive_curve_stays_above_zero_up_to_the_tip(seed):
    values = np.append(np.random.default_rng(seed).uniform(0.05, 1, len(USUAL) - 1) ** 3, 0)
    assert RadialCurve(USUAL, values, positive=True)(np.linspace(0.1, 0.999, 500)).min() > 0


@pytest.mark.parametrize(("column", "row"), [("chord_mm", -1), ("chord_mm", -2), ("chord_mm", -3), ("pitch_mm", 4)])
def test_the_blade_changes_without_a_jump_as_one_value_does(column, row):
    blade = blade_of(table(COARSE))
    shapes = []
    for added in np.linspace(0, 1000, 101):
        values = getattr(blade.radial, column).copy()
        values[row] += added
        changed = replace(blade, radial=replace(blade.radial, **{column: values}))
        shapes.append(getattr(changed, column)(np.linspace(0.2, 1, 81)))
    # The value moves by 10 mm at a time, and no point of the curve moves by more than a few times that.
    assert np.abs(np.diff(shapes, axis=0)).max() < 40


@pytest.mark.parametrize(
    ("name", "tip"), [("round", "round tip"), ("pointed", "straight-sided tip"), ("square", "square tip")]
)
def test_the_kind_of_tip_is_reported(name, tip):
    assumed = {entry.key: entry.value for entry in blade_of(table(USUAL, OUTLINES[name])).assumptions}
    assert assumed["blade.interpolation"] == f"fair curves, {tip}"


def test_only_a_curved_tip_with_a_long_last_step_asks_for_more_rows():
    (warning,) = warned(blade_of(table(COARSE)), "too coarse")
    assert warning.endswith("Add rows at r/R 0.95 and 0.975.")
    for sections in (table(USUAL), table(COARSE, OUTLINES["square"]), table(COARSE, OUTLINES["triangular"])):
        assert not warned(blade_of(sections), "too coarse")


@pytest.mark.parametrize(
    ("heading", "row", "typed", "words", "suggested"),
    [
        ("c/D", 4, 0.238, "the chord at r/R 0.6 is 952 mm (c/D 0.238)", "(c/D 0.283)"),
        ("P/D", 5, 0.898, "the pitch at r/R 0.7", "(P/D 0.998)"),
        ("skew_deg", 6, -9.4, "the skew at r/R 0.8 is -9.4 degrees", "9.4 degrees"),
        ("rake/D", 4, 0.05, "the rake at r/R 0.6", "(rake/D 0.005"),
        ("t/D", 2, 0.093, "the thickness at r/R 0.4", "(t/D 0.039,"),
        ("t/D", 0, 0.08, "the thickness at r/R 0.2", "(t/D 0.05,"),
        ("f/c", 5, 0.002, "the camber at r/R 0.7", "f/c 0.02)"),
    ],
)
def test_a_typing_error_is_named_with_the_value_that_was_meant(heading, row, typed, words, suggested):
    sections = table(USUAL)
    sections[heading][row] = typed
    (warning,) = warned(blade_of(sections), "typing error")
    found, _, fair = warning.partition("suggest ")
    assert words in found
    assert suggested in fair


def test_a_mistyped_offset_is_named():
    r, x = (grid.ravel() for grid in np.meshgrid(USUAL, np.linspace(0, 1, 11)))
    back = (200 - 176 * span(r)) * np.sqrt(4 * x * (1 - x))
    back[(r == 0.6) & (x == 0.5)] = 121
    sections = {heading: values for heading, values in table(USUAL).items() if heading not in ("t/D", "f/c")}
    offsets = {"r/R": r, "x/c": x, "back_mm": back, "face_mm": 0 * back}
    blade = bladefea.make_blade(sections, offsets, diameter_m=4, hub_diameter_m=0.8, blades=4)
    (warning,) = warned(blade, "typing error")
    assert "offsets: the back at r/R 0.6, x/c 0.5 is 121 mm" in warning
    assert float(warning.partition("suggest ")[2].split()[0]) == pytest.approx(112, abs=0.5)


@pytest.mark.parametrize("name", example_names())
def test_the_examples_tables_are_not_doubted(name):
    blade = bladefea.case_blade(bladefea.read_case(EXAMPLES / name / "case.toml"))
    assert not warned(blade, "typing error") + warned(blade, "too coarse")


def test_each_awkward_feature_is_on_a_fifth_to_a_quarter_of_the_generated_blades():
    shares = np.mean([list(vars(features_of(seed)).values()) for seed in range(2000)], axis=0)
    assert np.all((shares > 0.2) & (shares < 0.25))
