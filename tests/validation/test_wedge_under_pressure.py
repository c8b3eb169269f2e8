"""The edge models against the exact stress in a wedge with uniform pressure on one face (Levy's solution).

The Airy function k r^2 (a - t + sin t cos t - cos^2 t tan a) / 2, with k = p / (tan a - a), puts -p on the face
t = 0 and nothing on t = a. The radial stress is then k a on the one and -k tan a on the other, at every radius.
"""

from dataclasses import replace

import numpy as np
import pytest

import bladefea
from bladefea.fem.edge_model import blade_peaks, prism_peaks
from bladefea.fem.model import held_model, solve
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.fem.stress import von_mises
from bladefea.geometry.sections import Profile, RadialTable, cosine_stations
from bladefea.materials import material
from bladefea.mesh.edge_mesh import mesh_edge, patch_triangles
from bladefea.mesh.edge_outline import Place, outline_of
from bladefea.mesh.edge_section import EdgeSection
from bladefea.mesh.tets import boundary_triangles

STEEL = replace(material("13Cr4Ni"), poisson=0.3)
SIDES = [100 / 1.7**step for step in range(7, -1, -1)]


def exact_von_mises(angle):
    k = 1 / (np.tan(angle) - angle)
    radial, hoop = np.array([k * angle, -k * np.tan(angle)]), np.array([-1, 0])
    along = STEEL.poisson * (radial + hoop)
    return np.sqrt(((radial - hoop) ** 2 + (hoop - along) ** 2 + (along - radial) ** 2) / 2).max()


def wedge(degrees, edge_mm):
    back = np.array([[0, edge_mm / 2], [1400, edge_mm / 2 + 1400 * np.tan(np.radians(degrees) / 2)]])
    return EdgeSection(back * [1, -1], back)


@pytest.mark.parametrize(("degrees", "edge_mm", "density"), [(20, 0, 1), (20, 0.01, 1), (10, 0, 2)])
def test_pressure_on_the_whole_face_in_plane_strain(degrees, edge_mm, density):
    """The thinnest wedge needs the finer mesh: the standard one reads 10% low along this line."""
    section = wedge(degrees, edge_mm)
    mesh = mesh_edge(section, SIDES, density)
    surface = boundary_triangles(mesh)
    face = surface_points(mesh.points_mm, surface[patch_triangles(mesh, surface, section, 1e4, back=False)])
    fixed = mesh.fixed.copy()
    fixed[:, 0] |= np.isclose(mesh.along_mm, mesh.along_mm.max())
    solution = solve(held_model(mesh, STEEL, fixed, mesh.column), [pressure_forces(face, len(fixed), 1.0)])[0]
    free_face = (mesh.along_mm == 0) & (mesh.depth == 1) & (mesh.inward_mm > 2) & (mesh.inward_mm < 60)
    stress = von_mises(solution.stress_MPa[free_face]) / exact_von_mises(np.radians(degrees))
    assert stress.mean() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("degrees", "edge_mm"), [(10, 0), (20, 0), (30, 0), (20, 0.01)])
def test_the_peak_under_a_square_patch_is_near_it(degrees, edge_mm):
    """Only the apex is in plane strain, so the peak is no lower, and may be somewhat higher."""
    for peak in prism_peaks(wedge(degrees, edge_mm), SIDES, STEEL)[-2:]:
        assert 1 < peak.stress_per_pressure / exact_von_mises(np.radians(degrees)) < 1.15


@pytest.mark.parametrize("degrees", [5, 10, 20])
def test_the_true_blade_bends_as_a_wedge_however_thin(degrees):
    """As on the prism, the peak is no lower than in plane strain, and may be somewhat higher."""
    r_R = np.linspace(0.5, 1, 11)
    x_c = cosine_stations(81)
    half = 2000 * (1 - x_c) * np.tan(np.radians(degrees) / 2)
    radial = RadialTable(r_R, np.full(11, 2000.0), np.zeros(11), np.zeros(11), np.zeros(11))
    blade = bladefea.Blade(40_000, 20_000, 4, radial, tuple(Profile(r, x_c, half, -half) for r in (0.5, 1.0)))
    for peak in blade_peaks(outline_of(blade), STEEL, Place(0.8, 1.0), {100.0: 1.0}):
        assert 1 < peak.stress_per_pressure / exact_von_mises(np.radians(degrees)) < 1.15
