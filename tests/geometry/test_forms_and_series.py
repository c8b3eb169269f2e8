from pathlib import Path

import numpy as np
import pytest

from bladefea.errors import InputError
from bladefea.geometry import forms
from bladefea.geometry.properties import expanded_area_mm2, volume_mm3
from bladefea.geometry.read import read_blade, series_blade

READY = Path(__file__).parents[2] / "geometry"
SIZE = {"diameter_m": 4, "blades": 4, "ear": 0.7, "pitch_ratio": 1.0}


def shape(form, mean_line, x_c):
    return forms.named_profile(0.7, 1.0, 1.0, form, mean_line).camber_and_thickness(np.array(x_c))


def area_ratio_from_0_2R(blade):
    return blade.blades * expanded_area_mm2(blade, 0.2) / (np.pi * blade.radius_mm**2)


@pytest.mark.parametrize(
    ("form", "thickest", "nose_radius"),
    # Published nose radii, over t^2/c. An ellipse's is b^2/a.
    [("naca66-mod", 0.45, 0.448), ("naca16", 0.5, 0.489), ("naca4", 0.3, 1.1019), ("elliptic", 0.5, 0.5)],
)
def test_forms_keep_their_round_nose(form, thickest, nose_radius):
    near_nose, peak = shape(form, "flat", [0.0002, thickest])[1]
    assert peak == pytest.approx(1)
    assert (near_nose / 2) ** 2 / (2 * 0.0002) == pytest.approx(nose_radius, rel=0.03)


def test_65a010_against_the_conformal_map():
    """PDAS naca456 works out the 65A015 form. Scaled, it differs a little from the 10% form, most toward the tail."""
    x_c = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    half = np.array(
        [0.032399, 0.045444, 0.061922, 0.071185, 0.074938, 0.072686, 0.063898, 0.050631, 0.034477, 0.017352]
    )
    assert shape("naca65a010", "flat", x_c)[1] == pytest.approx(half / 0.075, abs=0.02)


@pytest.mark.parametrize(("form", "area"), [("naca65a010", 0.6771), ("naca65a010-mod", 0.7107)])
def test_65a010_has_the_area_that_openprop_states(form, area):
    x_c = np.linspace(0, 1, 4001)
    assert np.trapezoid(shape(form, "flat", x_c)[1], x_c) == pytest.approx(area, abs=0.0005)


def test_the_mean_line_follows_thin_aerofoil_theory():
    a, x = 0.8, np.array([0.03, 0.22, 0.5, 0.67, 0.925])
    g = -(a**2 * (np.log(a) / 2 - 0.25) + 0.25) / (1 - a)
    h = (1 - a) * (np.log(1 - a) / 2 - 0.25) + g
    y = ((a - x) ** 2 * (np.log(abs(a - x)) / 2 - 0.25) - (1 - x) ** 2 * (np.log(1 - x) / 2 - 0.25)) / (1 - a)
    y += -x * np.log(x) + g - h * x
    assert shape("elliptic", "a0.8", x)[0] == pytest.approx(y / y[2], abs=0.003)


def test_usual_spellings():
    typed = ["NACA 66 (DTRC modified)", "NACA66 mod", "NACA-16", "NACA 00xx", "four-digit", "Segmental"]
    names = ["naca66-mod", "naca66-mod", "naca16", "naca4", "naca4", "ogival"]
    typed += ["NACA 65A010", "NACA 65A010 (modified)", "NACA 65A010 (Epps modified)"]
    names += ["naca65a010", "naca65a010-mod", "naca65a010-mod"]
    assert [forms.thickness_form_name(name) for name in typed] == names
    assert [forms.mean_line_name(name) for name in ("a = 0,8", "NACA a=0.8 (modified)")] == ["a0.8", "a0.8-mod"]


def test_an_ogival_section_without_camber_has_a_flat_face(tmp_path):
    rows = "".join(f"{r},0.3,1,0,0,0.03\n" for r in (0.2, 0.6, 1))
    (tmp_path / "s.csv").write_text("r/R,c/D,P/D,skew_deg,rake/D,t/D\n" + rows)
    blade = read_blade(tmp_path / "s.csv", diameter_m=1, hub_diameter_m=0.2, blades=3, thickness_form="ogival")
    assert np.ravel(blade.offsets_mm(0.5, [0.25, 0.5])) == pytest.approx([22.5, 30, 0, 0])


def test_b_series_against_its_tables():
    blade = series_blade("Wageningen B-series", **SIZE)
    assert blade.hub_r_R == pytest.approx(0.167)
    assert blade.chord_mm([0.7, 1]) == pytest.approx([2.144 * 700, 0])
    assert blade.ahead_of_generator_mm(0.7, 0) == pytest.approx(0.524 * 2.144 * 700)
    assert blade.pitch_mm([0.2, 0.7]) == pytest.approx([0.822 * 4000, 4000])
    assert blade.rake_mm(1) == pytest.approx(2000 * np.tan(np.radians(15)))
    t = (0.0526 - 4 * 0.004) * 4000
    assert blade.offsets_mm(0.2, 0.35) == pytest.approx((t, 0))
    # P = 0.5, midway from the leading edge to the thickest point; and the trailing edge.
    assert blade.offsets_mm(0.2, 0.175) == pytest.approx(((0.052 + 0.817) * (t - 2) + 2, 0.052 * (t - 2)))
    assert blade.offsets_mm(0.2, 1) == pytest.approx((0.2826 * (t - 2) + 2, 0.2826 * (t - 2)))
    assert area_ratio_from_0_2R(blade) == pytest.approx(0.96 * 0.7, rel=0.01)


def test_ka_series_against_its_tables():
    blade = series_blade("ka", **SIZE, thickness_scale=1.5)
    assert blade.chord_mm([0.6, 1]) == pytest.approx(1.969 * 700 * np.array([1, 1.1288]))
    assert blade.ahead_of_generator_mm(0.2, [0, 1]) == pytest.approx(19.69 * 0.7 * np.array([36.94, -30.21]))
    assert blade.max_thickness_mm([0.2, 1]) == pytest.approx([240, 30])
    assert blade.offsets_mm(0.2, 0.2 * 0.3498) == pytest.approx((2.4 * (55 + 10.52), 2.4 * 10.52))
    assert area_ratio_from_0_2R(blade) == pytest.approx(0.97 * 0.7, rel=0.01)


@pytest.mark.parametrize("blades", range(2, 8))
@pytest.mark.parametrize(("series", "diameter_m"), [("B", 0.2), ("Ka", 12)])
def test_series_over_their_range(series, diameter_m, blades):
    blade = series_blade(series, diameter_m=diameter_m, blades=blades, ear=0.15 * blades, pitch_ratio=0.8)
    assert area_ratio_from_0_2R(blade) == pytest.approx(0.965 * 0.15 * blades, rel=0.015)
    assert len(blade.warnings) == (series == "B" and blades == 2)


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ("B4-70", {}, "keys of their own"),
        ("B", {"ear": 70}, "propeller.ear"),
        ("B", {"pitch_ratio": 0}, "pitch_ratio"),
        ("Ka", {"thickness_scale": 150}, "thickness_scale"),
        ("Ka", {"hub_diameter_m": 2.6}, "0.6R"),
    ],
)
def test_impossible_series(series, options, message):
    with pytest.raises(InputError, match=message):
        series_blade(series, **{**SIZE, **options})


@pytest.mark.parametrize("series", ["B", "Ka"])
def test_the_ready_series_tables_are_the_series(series):
    made, folder = series_blade(series, **SIZE), READY / f"wageningen-{series.lower()}4-70"
    size = {"diameter_m": 4, "hub_diameter_m": made.hub_diameter_mm / 1000, "blades": 4}
    read = read_blade(folder / "sections.csv", folder / "offsets.csv", **size)
    points = np.linspace(0.2, 1, 9)[:, None], np.linspace(0, 1, 11), 1
    assert read.point_mm(*points) == pytest.approx(made.point_mm(*points), abs=0.02)
    assert volume_mm3(read) == pytest.approx(volume_mm3(made), rel=1e-4)


def test_dtmb_4119_has_the_area_of_its_denser_table():
    options = {"thickness_form": "naca66-mod", "mean_line": "a0.8"}
    blade = read_blade(READY / "dtmb-4119/sections.csv", diameter_m=0.305, hub_diameter_m=0.061, blades=3, **options)
    # It is quoted as 0.6. Simpson's rule gives 0.6069 on PROPAN's table, which has four more rows near the tip.
    assert area_ratio_from_0_2R(blade) == pytest.approx(0.6069, abs=0.001)
    assert blade.round_edges == (True, False)
