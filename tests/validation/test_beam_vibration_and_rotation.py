"""Mass, modes and rotation against the theory of a slender cantilever."""

import math
from dataclasses import replace

import numpy as np
import pytest
from skfem import MeshTet, MeshTet2

from bladefea.fem.mass import mass_matrix, rotation_forces
from bladefea.fem.model import held_model, solve
from bladefea.fem.modes import natural_modes, strain_energy
from bladefea.materials import material
from bladefea.mesh.tets import MIRRORED, TetMesh, volume_mm3

# Without contraction, the clamp adds no stiffness that beam theory lacks.
STEEL = replace(material("13Cr4Ni"), youngs_modulus_GPa=200, poisson=0.0, density_kg_m3=7800)
E, RHO = 200e3, 7800e-12
THICK, WIDE, INNER, OUTER = 10.0, 24.0, 200.0, 1200.0
LENGTH = OUTER - INNER


def box(x, y, z):
    mesh = MeshTet2.from_mesh(MeshTet.init_tensor(x, y, z))
    points, tets = mesh.doflocs.T.copy(), mesh.dofs.element_dofs.T.astype(np.int64)
    inverted = volume_mm3(TetMesh(points, tets)) < 0
    return TetMesh(points, np.where(inverted[:, None], tets[:, MIRRORED], tets))


@pytest.fixture(scope="module")
def bar():
    mesh = box(np.array([-0.5, 0.5]) * THICK, np.array([-0.5, 0, 0.5]) * WIDE, np.linspace(INNER, OUTER, 51))
    return held_model(mesh, STEEL, np.repeat(mesh.points_mm[:, 2:] == INNER, 3, axis=1))


def test_bending_frequencies(bar):
    def euler_bernoulli(root, depth):
        return root**2 / (2 * math.pi * LENGTH**2) * depth * math.sqrt(E / (12 * RHO))

    expected = [(1.87510, THICK), (1.87510, WIDE), (4.69409, THICK), (4.69409, WIDE), (7.85476, THICK)]
    found = [mode.frequency_Hz for mode in natural_modes(bar, 5)]
    assert found == pytest.approx([euler_bernoulli(*entry) for entry in expected], rel=0.003)


def test_first_mode_shape(bar):
    s = 1.87510 * (bar.mesh.points_mm[:, 2] - INNER) / LENGTH
    expected = (np.cosh(s) - np.cos(s) - 0.734096 * (np.sinh(s) - np.sin(s))) / 2
    assert natural_modes(bar, 1)[0].shape[:, 0] == pytest.approx(expected, abs=1e-3)


def test_centrifugal_stress_and_stretch(bar):
    omega, z = 100 * math.pi, bar.mesh.points_mm[:, 2]
    solution = solve(bar, [rotation_forces(bar.mesh, STEEL, 3000)])[0]
    expected = RHO * omega**2 * (OUTER**2 - z**2) / 2
    assert solution.stress_MPa[:, 2] == pytest.approx(expected, abs=0.001 * expected.max())
    assert -solution.reaction_N[2] == pytest.approx(expected.max() * THICK * WIDE, rel=1e-6)
    stretch = RHO * omega**2 / (2 * E) * (OUTER**2 * LENGTH - (OUTER**3 - INNER**3) / 3)
    assert solution.displacement_mm[z == OUTER, 2].mean() == pytest.approx(stretch, rel=1e-4)


def test_strain_energy_of_a_stretch_with_shear(bar):
    z = bar.mesh.points_mm[:, 2:]
    energy = strain_energy(bar, z * [0.002, 0, 0.001]).sum()
    assert energy == pytest.approx((E * 0.001**2 + E / 2 * 0.002**2) / 2 * THICK * WIDE * LENGTH)


def test_mass_matrix_is_exact_and_positive_definite_on_curved_elements():
    cube = box(*[np.array([0.0, 1.0])] * 3)
    x, y, z = cube.points_mm.T
    curved = TetMesh(np.column_stack([x + 0.3 * x**2, y + 0.3 * y**2, z + 0.3 * z**2]), cube.tets)
    mass = mass_matrix(curved, STEEL).toarray() / RHO
    assert np.linalg.eigvalsh(mass).min() > 1e-4
    assert mass.sum() == pytest.approx(1.3**3)
    # The integrand x^4 (1 + 0.6 x) (1 + 0.6 y) (1 + 0.6 z) is of the seventh order.
    assert x**2 @ mass @ x**2 == pytest.approx((1 / 5 + 0.6 / 6) * 1.3**2, rel=1e-12)
