"""The shape of the edge submodels, and their stresses against other meshes and models."""

from dataclasses import replace
from importlib import resources

import numpy as np
import pytest
from plausible_blades import plausible_blade

import bladefea
from bladefea.fem.edge_model import blade_peaks, place_peaks, prism_peaks
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.geometry.sections import Profile, RadialTable, cosine_stations
from bladefea.mesh.edge_mesh import mesh_edge, patch_triangles
from bladefea.mesh.edge_outline import Place, outline_of
from bladefea.mesh.edge_section import EdgeSection
from bladefea.mesh.tets import boundary_triangles

STEEL = bladefea.material("13Cr4Ni")
SIDES = np.sqrt([2, 6, 20, 60, 200, 500, 1500, 3700, 10_000]).tolist()
SMALL = SIDES[:7]
PRESSURES = {side: side**-0.3 for side in SIDES}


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
    section = outline_of(flat_blade(sweep_deg)).section(Place(0.7, 0.0), 30.0)
    assert section.round
    for distance in (0.2, 2.0, 20.0):
        expected = ellipse_mm(distance / np.cos(np.radians(sweep_deg)))
        assert section.thickness_mm(distance) == pytest.approx(expected, rel=0.02)


def test_a_raked_tip_is_thinner_than_its_offsets():
    section = outline_of(flat_blade(rake_deg=30)).section(Place(1.0, 0.5), 30.0)
    assert not section.round
    assert section.thickness_mm(40) == pytest.approx(40 * np.cos(np.radians(30)), rel=0.01)


@pytest.mark.parametrize("place", [Place(0.8, 0.0), Place(0.8, 1.0), Place(1.0, 0.5), Place(1.0, 1.0)])
def test_every_patch_has_its_area_on_the_prism(blade, place):
    section = outline_of(blade).section(place, SMALL[-1])
    mesh = mesh_edge(section, SMALL)
    surface = boundary_triangles(mesh)
    for size in SMALL:
        for back in (False, True):
            loaded = surface[patch_triangles(mesh, surface, section, size, back)]
            areas = surface_points(mesh.points_mm, loaded).areas_mm2
            assert np.linalg.norm(areas, axis=-1).sum() == pytest.approx(section.share * size**2, rel=0.02)
            assert (areas[..., 2].sum() > 0) == back


def test_the_prism_is_independent_of_density(blade):
    section = outline_of(blade).section(Place(0.95, 1.0), SMALL[2])
    standard = stresses(prism_peaks(section, SMALL[:3], STEEL))
    assert standard == pytest.approx(stresses(prism_peaks(section, SMALL[:3], STEEL, 2)), rel=0.06)


def test_a_large_patch_is_independent_of_clamp_and_density(blade):
    def solved(clamp_r_R, density):
        return blade_peaks(outline_of(blade, clamp_r_R), STEEL, Place(0.95, 1.0), {100.0: 1.0}, density)

    standard = solved(None, 1)
    assert stresses(standard) == pytest.approx(stresses(solved(0.6, 1)), rel=0.02)
    assert stresses(standard) == pytest.approx(stresses(solved(None, 2)), rel=standard[0].error)


def test_the_true_blade_agrees_with_tetrahedra():
    """The patch is the same on both: 100 mm along the radius and 100 mm into a blunt, straight edge."""
    straight = flat_blade()
    half = np.array([12.0, 30, 5])
    profiles = tuple(Profile(r, np.array([0, 0.4, 1]), half, -half) for r in (0.2, 1.0))
    blade = replace(straight, profiles=profiles, radial=replace(straight.radial, skew_deg=-straight.radial.skew_deg))
    patch = bladefea.Patch("face", r_R=(0.775, 0.825), x_c=(0.75, 1.0))
    mesh = bladefea.mesh_blade(blade, patches=patch)
    face = mesh.side("face")
    loaded = face[np.all((np.abs(mesh.r_R[face] - 0.8) < 0.0251) & (mesh.x_c[face] > 0.7499), axis=1)]
    points = surface_points(mesh.points_mm, loaded)
    # The edge is a little swept, so this patch is a little larger. It gets the same force.
    forces = pressure_forces(points, len(mesh.r_R), 100**2 / np.linalg.norm(points.areas_mm2, axis=-1).sum())
    stress = bladefea.von_mises(bladefea.solve(bladefea.blade_model(mesh, STEEL), forces).stress_MPa)
    near = (np.abs(mesh.r_R - 0.8) < 0.06) & (mesh.x_c > 0.4)
    peak = blade_peaks(outline_of(blade), STEEL, Place(0.8, 1.0), {100.0: 1.0})[0]
    assert peak.stress_per_pressure == pytest.approx(stress[near].max(), rel=0.02)


def test_the_two_models_agree_where_they_meet(blade):
    place = Place(0.8, 1.0)
    outline = outline_of(blade)
    on_prism = prism_peaks(outline.section(place, SIDES[4]), SIDES[:5], STEEL)[-2:]
    assert stresses(on_prism) == pytest.approx(stresses(blade_peaks(outline, STEEL, place, {SIDES[4]: 1.0})), rel=0.06)


def test_both_hands_are_alike(blade):
    right, left = (
        stresses(place_peaks(outline_of(replace(blade, hand=hand)), STEEL, Place(0.95, 0.0), PRESSURES))
        for hand in ("right", "left")
    )
    assert left == pytest.approx(right, rel=1e-3)


def test_a_corner_is_weaker_than_the_same_section_in_a_long_edge():
    corner = outline_of(flat_blade()).section(Place(1.0, 0.0), SMALL[-1])
    assert corner.corner_slope == pytest.approx(0, abs=0.03)
    square, endless = (prism_peaks(replace(corner, corner_slope=slope), SMALL, STEEL)[-1] for slope in (0.0, None))
    assert square.stress_per_pressure > 1.2 * endless.stress_per_pressure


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
def test_the_tip_of_an_awkward_blade_settles(blade, shape):
    peaks = place_peaks(outline_of(shape(blade)), STEEL, Place(1.0, 1.0), PRESSURES)
    worst = max(peaks, key=lambda peak: PRESSURES[peak.side_mm] * peak.stress_per_pressure)
    assert len(peaks) == 2 * len(SIDES)
    assert worst.error < 0.05


@pytest.mark.parametrize("seed", range(0, 45, 4))
def test_the_corners_of_a_plausible_blade_mesh_without_tangling(seed):
    outline = outline_of(plausible_blade(seed))
    for x_c in (0.0, 0.5, 1.0):
        assert mesh_edge(outline.section(Place(1.0, x_c), SMALL[1]), SMALL[:2]).jacobian_ratios.min() > 0


def test_a_section_with_a_kink_is_faired():
    face = np.array([[0, -2], [3, 4], [5, -4], [200, -20]], float)  # It crosses the back.
    back = np.array([[0, 2], [200, 20]], float)
    assert mesh_edge(EdgeSection(face, back), SMALL[:3]).jacobian_ratios.min() > 0


def test_a_sharp_lip_on_a_blunt_end_is_cut_off():
    face = np.array([[0, -6], [4, 2], [10, 0], [400, -40]], float)
    back = np.array([[2, 6], [30, 40], [400, 60]], float)
    lipped = EdgeSection(face, back)
    section = lipped.without_lip(3.0)
    assert np.linalg.norm(section.back_mm[0] - section.face_mm[0]) == pytest.approx(3, rel=0.05)
    # A wedge of 17 degrees, as this lip is, has 30 times the pressure. A solid corner has about the pressure itself.
    assert stresses(prism_peaks(section, SMALL[:1], STEEL)).max() < 2
    square = EdgeSection(back * [1, -1], back)
    assert square.without_lip(3.0) is square
