"""The shape of the edge submodels, and their independence of size and density."""

from dataclasses import replace
from importlib import resources

import numpy as np
import pytest
from plausible_blades import plausible_blade

import bladefea
from bladefea.fem.edge_model import blade_peaks, outline_peaks, prism_peaks
from bladefea.fem.pressure import surface_points
from bladefea.geometry.sections import Profile, RadialTable, cosine_stations
from bladefea.mesh.edge_blade import mesh_around
from bladefea.mesh.edge_cut import EXTENT, Cut, Outline, Place
from bladefea.mesh.edge_mesh import mesh_edge, patch_triangles
from bladefea.mesh.edge_section import EdgeSection
from bladefea.mesh.tets import boundary_triangles

STEEL = bladefea.material("13Cr4Ni")
SIDES = np.sqrt([2, 6, 20, 60, 200, 500, 1500, 3700, 10_000]).tolist()
SMALL, LARGE = SIDES[:7], SIDES[7:]


@pytest.fixture(scope="module")
def blade():
    return bladefea.case_blade(bladefea.read_case(resources.files("bladefea.examples") / "open-pc5" / "case.toml"))


def stresses(peaks):
    return np.array([peak.stress_per_pressure for peak in peaks])


def flat_blade(sweep_deg=0.0, rake_deg=0.0):
    """Without pitch. Every section is one ellipse, 400 by 40 mm, and the leading edge a spiral of constant sweep."""
    r_R, x_c = np.linspace(0.2, 1, 81), cosine_stations(41)
    half = 40 * np.sqrt(x_c * (1 - x_c))
    skew = np.degrees(200 / (2000 * r_R) + np.tan(np.radians(sweep_deg)) * np.log(r_R))
    radial = RadialTable(r_R, np.full(81, 400.0), np.zeros(81), skew, 2000 * r_R * np.tan(np.radians(rake_deg)))
    return bladefea.Blade(4000, 1000, 4, radial, tuple(Profile(r, x_c, half, -half) for r in (0.2, 1.0)))


def ellipse_mm(from_edge_mm):
    return 80 * np.sqrt(from_edge_mm / 400 * (1 - from_edge_mm / 400))


@pytest.mark.parametrize("sweep_deg", [0, 45, -60])
def test_a_swept_nose_is_cut_square_to_its_edge(sweep_deg):
    section = Outline(flat_blade(sweep_deg), 30.0).cut(Place(0.7, 0.0)).section
    assert section.round
    for distance in (0.2, 2.0, 20.0):
        expected = ellipse_mm(distance / np.cos(np.radians(sweep_deg)))
        assert section.thickness_mm(distance) == pytest.approx(expected, rel=0.02)


def test_a_raked_tip_is_thinner_than_its_offsets():
    section = Outline(flat_blade(rake_deg=30), 30.0).cut(Place(1.0, 0.5)).section
    assert not section.round
    assert section.thickness_mm(40) == pytest.approx(40 * np.cos(np.radians(30)), rel=0.01)


@pytest.mark.parametrize("place", [Place(0.8, 0.0), Place(0.8, 1.0), Place(1.0, 0.5), Place(1.0, 1.0)])
def test_every_patch_has_its_area_on_the_prism(blade, place):
    section = Outline(blade, SMALL[-1]).cut(place).section
    mesh = mesh_edge(section, SMALL)
    surface = boundary_triangles(mesh)
    for size in SMALL:
        for back in (False, True):
            loaded = surface[patch_triangles(mesh, surface, section, size, back)]
            areas = surface_points(mesh.points_mm, loaded).areas_mm2
            assert np.linalg.norm(areas, axis=-1).sum() == pytest.approx(section.share * size**2, rel=0.02)
            assert (areas[..., 2].sum() > 0) == back


def test_the_prism_is_independent_of_size_and_density(blade):
    def solved(extent, density):
        section = Outline(blade, SMALL[4], extent).cut(Place(0.95, 1.0)).section
        return stresses(prism_peaks(section, SMALL[:5], STEEL, density))

    standard = solved(EXTENT, 1)
    assert standard == pytest.approx(solved(2 * EXTENT, 1), rel=0.03)
    assert standard == pytest.approx(solved(EXTENT, 2), rel=0.06)


def test_large_patches_are_independent_of_size_and_density_and_agree_with_the_blade_mesh(blade):
    patches = {Place(0.95, 1.0): LARGE[1:]}

    def solved(mesh):
        return stresses(peak for _, peak in blade_peaks(mesh, Outline(blade, SMALL[-1]), patches, STEEL))

    standard = solved(mesh_around(blade, patches))
    assert standard == pytest.approx(solved(mesh_around(blade, patches, clamp_r_R=0.6)), rel=0.03)
    assert standard == pytest.approx(solved(mesh_around(blade, patches, density=2)), rel=0.05)
    assert standard == pytest.approx(solved(bladefea.mesh_blade(blade)), rel=0.05)


def test_the_two_models_agree_where_they_meet(blade):
    place, outline = Place(0.8, 1.0), Outline(blade, SMALL[-1])
    on_prism = prism_peaks(outline.cut(place).section, SMALL, STEEL)[-2:]
    patches = {place: SMALL[-1:]}
    on_blade = [peak for _, peak in blade_peaks(mesh_around(blade, patches), outline, patches, STEEL)]
    assert stresses(on_prism) == pytest.approx(stresses(on_blade), rel=0.1)


def test_both_hands_are_alike(blade):
    place = Place(0.95, 0.0)
    right, left = (
        stresses(outline_peaks(replace(blade, hand=hand), STEEL, [place], SIDES)[place].peaks)
        for hand in ("right", "left")
    )
    assert left == pytest.approx(right, rel=1e-3)


def test_a_corner_is_weaker_than_the_same_section_in_a_long_edge(blade):
    corner = Outline(blade, SMALL[-1]).cut(Place(1.0, 1.0)).section
    square, endless = (prism_peaks(replace(corner, corner_slope=slope), SMALL, STEEL)[-1] for slope in (0.0, None))
    assert square.stress_per_pressure > 1.2 * endless.stress_per_pressure


def test_a_slanting_blunt_edge_is_fanned_from_its_corner():
    section = Outline(plausible_blade(75), SMALL[3]).cut(Place(0.95, 0.0)).section
    assert not section.round
    assert mesh_edge(section, SMALL[:4]).jacobian_ratios.min() > 0


def skewed(blade):
    radial = blade.radial
    return replace(blade, radial=replace(radial, skew_deg=3.2 * radial.skew_deg, rake_mm=500 * radial.r_R**3))


def pointed(blade):
    return replace(
        blade, radial=replace(blade.radial, chord_mm=blade.radial.chord_mm * (1 - blade.radial.r_R**8) ** 0.5)
    )


def knife(blade):
    def closed(profile):
        cut = profile.x_c * (profile.back_mm - profile.face_mm)[-1] / 2
        return replace(profile, back_mm=profile.back_mm - cut, face_mm=profile.face_mm + cut)

    return replace(blade, profiles=tuple(map(closed, blade.profiles)))


@pytest.mark.parametrize(
    "shape",
    [skewed, pointed, knife, lambda blade: pointed(skewed(blade)), lambda _: flat_blade(30, 20)],
    ids=["skewed", "pointed", "knife", "skewed point", "round trailing edge"],
)
def test_awkward_blades_mesh_without_tangling(blade, shape):
    blade = shape(blade)
    places = [Place(r_R, x_c) for r_R in (0.6, 0.95) for x_c in (0.0, 1.0)] + [Place(1.0, 0.5)]
    places += [Place(1.0, 0.0), Place(1.0, 1.0)] if blade.chord_mm(1.0) > 1 else []
    outline = Outline(blade, SMALL[-1])
    for cut in map(outline.cut, places):
        assert mesh_edge(cut.section, [side for side in SMALL if side <= cut.room_mm]).jacobian_ratios.min() > 0
    assert mesh_around(blade, dict.fromkeys(places, LARGE)).jacobian_ratios.min() > 0


@pytest.mark.parametrize("seed", range(0, 45, 3))
def test_the_point_of_a_plausible_blade_meshes_without_tangling(seed):
    cut = Outline(plausible_blade(seed), SMALL[-1]).cut(Place(1.0, 0.5))
    assert mesh_edge(cut.section, [side for side in SMALL if side <= cut.room_mm]).jacobian_ratios.min() > 0


def test_an_edge_that_cannot_be_meshed_is_named(blade, monkeypatch):
    face = np.array([[0, -2], [3, 4], [5, -4], [200, -20]], float)  # it crosses the back
    back = np.array([[0, 2], [200, 20]], float)
    monkeypatch.setattr(Outline, "cut", lambda *_: Cut(EdgeSection(face, back, 150.0), 40.0))
    with pytest.raises(bladefea.AnalysisError, match=r"r/R 0\.8, x/c 1\. The edge has a kink"):
        outline_peaks(blade, STEEL, [Place(0.8, 1.0)], SIDES)
