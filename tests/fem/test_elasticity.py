"""The finite elements against theory, and against scikit-fem's own assembly."""

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity

from bladefea import AnalysisError, material
from bladefea.fem.model import held_model, solve
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.fem.stiffness import quadrature, stiffness_matrix
from bladefea.fem.stress import nodal_stress, principal, von_mises
from bladefea.mesh.tets import EDGES, MIRRORED, TetMesh, boundary_triangles, jacobians, volume_mm3

STEEL = material("13Cr4Ni")
E, NU = 1000 * STEEL.youngs_modulus_GPa, STEEL.poisson


def box(size, cells, move=lambda corners: corners):
    linear = skfem.MeshTet.init_tensor(*(np.linspace(0, length, n + 1) for length, n in zip(size, cells, strict=True)))
    corners, tets = move(linear.p.T), linear.t.T.astype(np.int64)
    edges, middle = np.unique(np.sort(tets[:, EDGES].reshape(-1, 2)), axis=0, return_inverse=True)
    tets = np.hstack([tets, len(corners) + middle.reshape(-1, 6)])
    points = np.vstack([corners, corners[edges].mean(axis=1)])
    inside_out = jacobians(TetMesh(points, tets), np.zeros((3, 1))) < 0
    return TetMesh(points, np.where(inside_out, tets[:, MIRRORED], tets))


def surface(mesh, axis, at):
    triangles = boundary_triangles(mesh)
    return surface_points(mesh.points_mm, triangles[np.isclose(mesh.points_mm[triangles, axis], at).all(axis=1)])


def test_patch_test():
    """Distorted elements carry a uniform stress exactly."""

    def distort(corners):
        inner = (corners > 0) & (corners < 30)
        return corners + inner * np.random.default_rng(1).uniform(-2, 2, corners.shape)

    mesh = box((30, 30, 30), (3, 3, 3), distort)
    pressures = (7.0, -3.0, 2.0)
    forces = sum(pressure_forces(surface(mesh, axis, 30), len(mesh.points_mm), p) for axis, p in enumerate(pressures))
    (solution,) = solve(held_model(mesh, STEEL, mesh.points_mm == 0), [forces])
    assert np.abs(solution.stress_MPa - [-7, 3, -2, 0, 0, 0]).max() < 1e-9
    strain = (-(1 + NU) * np.array(pressures) + NU * sum(pressures)) / E
    assert np.abs(solution.displacement_mm - strain * mesh.points_mm).max() < 1e-12
    assert solution.reaction_N == pytest.approx(900 * np.array(pressures))


def test_each_shear_stress_is_in_its_place():
    mesh = box((1, 1, 1), (1, 1, 1))
    x, y, z = mesh.points_mm.T
    stress = nodal_stress(mesh, quadrature(mesh), STEEL, np.stack([y, 2 * z, 3 * x], axis=1)[None])[0]
    assert stress / (E / 2 / (1 + NU)) == pytest.approx(np.tile([0, 0, 0, 1, 2, 3], (len(x), 1)), abs=1e-9)


def test_cantilever_under_uniform_pressure():
    length, width, height, pressure = 1000, 40, 40, 0.1
    mesh = box((length, width, height), (40, 2, 3))
    x, y, z = mesh.points_mm.T
    forces = pressure_forces(surface(mesh, 2, height), len(x), pressure)
    (solution,) = solve(held_model(mesh, STEEL, np.repeat(x[:, None] == 0, 3, axis=1)), [forces])
    load, inertia = pressure * width, width * height**3 / 12
    assert -solution.displacement_mm[x == length, 2].mean() == pytest.approx(
        load * length**4 / (8 * E * inertia), rel=0.01
    )
    top = np.isclose(x, 250) & (y == width / 2) & (z == height)
    assert solution.stress_MPa[top, 0] == pytest.approx(load * 750**2 / 2 * height / 2 / inertia, rel=0.005)


def test_stress_converges_at_second_order_on_curved_elements():
    """A quarter of Lamé's thick tube under inner pressure, in plane strain."""

    def error(cells):
        flat = box((1, 1, 1), (cells, cells, 1))
        u, v, w = flat.points_mm.T
        radius, angle = 100 + 100 * u, np.pi / 2 * v
        mesh = TetMesh(np.stack([radius * np.cos(angle), radius * np.sin(angle), 100 / cells * w], axis=1), flat.tets)
        triangles = boundary_triangles(mesh)
        bore = surface_points(mesh.points_mm, triangles[(u[triangles] == 0).all(axis=1)])
        model = held_model(mesh, STEEL, np.stack([v == 1, v == 0, (w == 0) | (w == 1)], axis=1))
        (solution,) = solve(model, [pressure_forces(bore, len(u), 3.0)])
        hoop = principal(solution.stress_MPa).values[:, 2]
        return np.sqrt(np.mean((hoop / (1 + (200 / radius) ** 2) - 1) ** 2))

    errors = np.array([error(cells) for cells in (6, 12, 24)])
    assert np.all(np.log2(errors[:-1] / errors[1:]) > 1.8)
    assert errors[-1] < 0.002


def test_stiffness_is_that_of_scikit_fem():
    straight = box((3, 2, 1), (2, 2, 1))
    mesh = TetMesh(straight.points_mm + 0.05 * np.sin(straight.points_mm[:, ::-1]), straight.tets)
    theirs = skfem.MeshTet2(mesh.points_mm.T.copy(), mesh.tets.T.copy())
    basis = skfem.Basis(theirs, skfem.ElementVector(skfem.ElementTetP2()), intorder=2)
    expected = linear_elasticity(*lame_parameters(E, NU)).assemble(basis).toarray()
    unknown = np.empty(3 * len(mesh.points_mm), dtype=int)
    unknown[(3 * mesh.tets[:, :, None] + np.arange(3)).reshape(-1, 30)] = basis.element_dofs.T
    found = stiffness_matrix(mesh, quadrature(mesh), E, NU).toarray()
    assert np.abs(found - expected[unknown][:, unknown]).max() < 1e-10 * np.abs(expected).max()


def test_a_tangled_element_is_refused_before_the_solve():
    mesh = box((1, 1, 1), (1, 1, 1))
    assert mesh.jacobian_ratios == pytest.approx(1)
    assert volume_mm3(mesh).sum() == pytest.approx(1)
    start, middle = mesh.tets[0, [0, 4]]
    # Past the quarter point, the element folds at its corner.
    mesh.points_mm[middle] += 0.6 * (mesh.points_mm[start] - mesh.points_mm[middle])
    with pytest.raises(AnalysisError, match="tangled"):
        held_model(TetMesh(mesh.points_mm, mesh.tets), STEEL, mesh.points_mm == 0)


def test_a_body_that_is_not_held_gives_no_result():
    mesh = box((1, 1, 1), (1, 1, 1))
    with pytest.raises(AnalysisError, match=r"not held|reactions"):
        solve(held_model(mesh, STEEL, np.zeros(mesh.points_mm.shape, dtype=bool)), [np.ones(mesh.points_mm.shape)])


def test_stress_measures():
    stress = np.array([[0, 0, 0, 10, 0, 0], [5, -20, 0, 0, 0, 0]], dtype=float)
    assert von_mises(stress) == pytest.approx([10 * 3**0.5, 525**0.5])
    found = principal(stress)
    assert found.values == pytest.approx(np.array([[-10, 0, 10], [-20, 0, 5]]))
    assert (found.peak[1], *np.abs(found.direction[1])) == pytest.approx((-20, 0, 1, 0))
