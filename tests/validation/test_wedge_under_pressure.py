"""The edge models against the exact stress in a wedge with uniform pressure on one face (Levy's solution).

The Airy function k r^2 (a - t + sin t cos t - cos^2 t tan a) / 2, with k = p / (tan a - a), puts -p on the face
t = 0 and nothing on t = a. The radial stress is then k a on the one and -k tan a on the other, at every radius.
"""

from dataclasses import replace

import numpy as np
import pytest
import skfem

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


def plate_von_mises(edge_mm, slope, side_mm=100.0, period_mm=2000.0, waves=120):
    """The peak under a square at the free edge of a tapered Kirchhoff plate, for each MPa.

    The deflection is a cosine series along the edge. Across it, each term is solved with Hermite beam elements.
    """
    nu = STEEL.poisson
    nodes = np.unique([0, *np.geomspace(0.5, side_mm, 30), *np.geomspace(side_mm, 1400, 15)])
    basis = skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineHermite(), intorder=9)
    inward = np.asarray(basis.global_coordinates())[0]
    thickness = edge_mm + slope * inward

    def matrix(energy):
        return skfem.BilinearForm(lambda u, v, _: thickness**3 / 12 * energy(u, v)).assemble(basis)

    across = matrix(lambda u, v: u.hess[0, 0] * v.hess[0, 0])
    mixed = matrix(lambda u, v: 2 * (1 - nu) * u.grad[0] * v.grad[0] - nu * (u * v.hess[0, 0] + v * u.hess[0, 0]))
    along = matrix(lambda u, v: u * v)
    load = skfem.LinearForm(lambda v, _: v * (inward < side_mm)).assemble(basis)
    x = np.linspace(0, side_mm, 21)[:, None, None]
    curvatures = 0
    for k in 2 * np.pi * np.arange(waves) / period_mm:
        share = (2 if k else 1) * side_mm / period_mm * np.sinc(k * side_mm / 2 / np.pi)
        system = skfem.condense(across + k**2 * mixed + k**4 * along, share * load, D=basis.nodal_dofs[:, -1])
        w = basis.interpolate(skfem.solve(*system))
        cosine = np.cos(k * x)
        curvatures += np.array([-(k**2) * np.asarray(w) * cosine, w.hess[0, 0] * cosine, k * w.grad[0] * np.sin(k * x)])
    xx, yy, xy = curvatures * thickness / 2
    sx, sy, shear = xx + nu * yy, yy + nu * xx, (1 - nu) * xy
    return np.sqrt(sx**2 + sy**2 - sx * sy + 3 * shear**2).max()


@pytest.mark.parametrize(("degrees", "edge_mm"), [(2, 3), (5, 2), (10, 2)])
def test_the_true_blade_bends_as_a_tapered_plate(degrees, edge_mm):
    slope = 2 * np.tan(np.radians(degrees) / 2)
    r_R = np.linspace(0.5, 1, 11)
    x_c = cosine_stations(81)
    half = (edge_mm + 1400 * (1 - x_c) * slope) / 2
    radial = RadialTable(r_R, np.full(11, 1400.0), np.zeros(11), np.zeros(11), np.zeros(11))
    # A thick leading part stands for the plate's clamp.
    half += 1000 * np.clip(0.3 - x_c, 0, 1) ** 2
    blade = bladefea.Blade(40_000, 20_000, 4, radial, tuple(Profile(r, x_c, half, -half) for r in (0.5, 1.0)))
    for peak in blade_peaks(outline_of(blade), STEEL, Place(0.7, 1.0), {100.0: 1.0}):
        assert peak.stress_per_pressure == pytest.approx(plate_von_mises(edge_mm, slope), rel=0.015)
