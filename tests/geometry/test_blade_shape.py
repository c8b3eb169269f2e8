from dataclasses import replace

import numpy as np
import pytest

from bladefea import Blade
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg, volume_mm3
from bladefea.geometry.sections import Profile, RadialTable, cosine_stations

R_R, X_C = np.array([0.2, 0.5, 0.8, 1.0]), cosine_stations(41)
ELLIPSE, LENS = 2 * np.sqrt(X_C * (1 - X_C)), 4 * X_C * (1 - X_C)


def plain_blade(form=ELLIPSE, thickness=(100,) * 4, skew=(0,) * 4, rake=0.0, **more):
    """R = 1000 mm, a 400 mm chord, and a pitch angle of 45 degrees at 0.5R."""
    radial = RadialTable(R_R, np.full(4, 400.0), np.full(4, 1000 * np.pi), np.array(skew, float), np.full(4, rake))
    profiles = tuple(Profile(r, X_C, t * form / 2, -t * form / 2) for r, t in zip(R_R, thickness, strict=True))
    return Blade(2000.0, 400.0, 4, radial, profiles, **more)


def test_area_volume_and_skew():
    blade = plain_blade(skew=(0, -5, 10, 25))
    assert expanded_area_ratio(blade) == pytest.approx(4 * 400 * 800 / (np.pi * 1000**2))
    assert volume_mm3(blade) == pytest.approx(np.pi / 4 * 400 * 100 * 800, rel=5e-4)
    assert skew_extent_deg(blade) == pytest.approx(30)


def test_the_leading_edge_leads_and_the_back_faces_forward():
    blade = plain_blade()
    along = 200 / np.sqrt(2)
    # A right-handed blade at the top moves toward -y.
    assert blade.point_mm(0.5, 0, 0) == pytest.approx([along, -500 * np.sin(along / 500), 500 * np.cos(along / 500)])
    assert blade.point_mm(0.5, 0.5, 1)[0] == pytest.approx(50 / np.sqrt(2))
    assert blade.chord_normal(0.5) == pytest.approx([0.5**0.5, 0.5**0.5, 0])


def test_skew_trails_along_the_helix_and_rake_is_aft():
    point = plain_blade(skew=(30,) * 4, rake=70.0).point_mm(0.5, 0.5, 0.5)
    assert point == pytest.approx([-70 - 1000 * np.pi * 30 / 360, 250, 500 * np.cos(np.pi / 6)])


def test_a_left_handed_blade_is_the_mirror_image():
    right = plain_blade(skew=(0, -5, 10, 25), rake=30.0)
    left = replace(right, hand="left")
    assert left.point_mm(0.7, 0.2, 1) == pytest.approx(right.point_mm(0.7, 0.2, 1) * [1, -1, 1])
    assert left.chord_normal(0.7) == pytest.approx(right.chord_normal(0.7) * [1, -1, 1])


def test_interpolation_does_not_overshoot_a_step():
    thickness = plain_blade(thickness=(100, 100, 10, 10)).thickness_mm(np.linspace(0.2, 1, 200)[:, None], X_C)
    assert np.all(np.diff(thickness, axis=0) <= 1e-9)
    assert (thickness[0].max(), thickness[-1].max()) == pytest.approx((100, 10))


def test_sections_run_on_inside_the_table_without_a_kink():
    assert plain_blade(thickness=(100, 70, 40, 20)).max_thickness_mm(0.1) == pytest.approx(110)


def test_only_a_knife_edge_is_thickened():
    knife, round_ = plain_blade(LENS, edge_thickness_mm=3.0), plain_blade(edge_thickness_mm=3.0)
    assert (knife.round_edges, round_.round_edges) == ((False, False), (True, True))
    assert knife.thickness_mm(0.6, [0, 0.25, 1]) == pytest.approx([3, 75, 3], rel=1e-3)
    assert round_.thickness_mm(0.6, X_C) == pytest.approx(100 * ELLIPSE)


def test_a_thickened_edge_has_no_crease_and_a_blunt_one_is_left_alone():
    x_c = np.linspace(0.98, 1, 201)
    slopes = np.diff(plain_blade(LENS, edge_thickness_mm=3.0).thickness_mm(0.6, x_c)) / np.diff(x_c)
    assert slopes[0] < -350 and slopes[-1] == 0 and np.abs(np.diff(slopes)).max() < 10
    blunt = [plain_blade(LENS + 0.031, edge_thickness_mm=least).thickness_mm(0.6, x_c) for least in (0.0, 3.0)]
    assert blunt[0] == pytest.approx(blunt[1])


def test_the_fillet_is_a_circular_arc_with_a_shoulder_inside_the_hub():
    blade = plain_blade(root_fillet_mm=50.0)
    assert blade.root_r_R == pytest.approx(0.25)
    # 30 and 40 mm down a 50 mm arc, it has risen 10 and 20 mm.
    assert blade.thickness_mm([0.3, 0.25, 0.22, 0.21], 0.5) == pytest.approx([100, 100, 120, 140])
    assert blade.thickness_mm(0.1, 0.5) == pytest.approx(blade.thickness_mm(0.2, 0.5))
    # A small fillet's shoulder stands out on each side by half the thickness, less half the radius.
    assert plain_blade(root_fillet_mm=10.0).thickness_mm([0.1, 0.15], 0.5) == pytest.approx([190, 190])
    assert blade.max_thickness_mm(0.22) == pytest.approx(120)


def test_a_straight_bevel_ends_without_a_hook():
    x_c = np.array([0, 0.025, 0.1, 0.3, 0.6, 0.9, 0.97, 0.98, 0.99, 1])
    back = np.array([0, 10, 20, 30, 26, 12, 8, 6, 4, 2.0])
    profile = Profile(0.7, x_c, back, np.zeros(10))
    assert profile.round_edges == (True, False)
    near_edge = np.linspace(0.99, 1, 50)
    assert profile.camber_and_thickness(near_edge)[1] == pytest.approx(2 + 200 * (1 - near_edge), abs=0.002)
