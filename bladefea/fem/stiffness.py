"""The stiffness matrix, assembled in one batch from scikit-fem's scalar quadratic basis."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTetP2, MeshTet2

from bladefea.arrays import Floats
from bladefea.mesh.tets import TetMesh, require_positive_jacobians


@dataclass(frozen=True, eq=False)
class Quadrature:
    """The four Gauss points of every element.

    `gradients` has shape (elements, points, nodes, 3), `volumes` (elements, points), `local` (3, points).
    """

    gradients: Floats
    volumes: Floats
    local: Floats


def quadrature(mesh: TetMesh) -> Quadrature:
    require_positive_jacobians(mesh)
    # MeshTet2 renumbers the nodes, but keeps the order of the elements and of the nodes within each.
    basis = Basis(
        MeshTet2(mesh.points_mm.T.copy(), mesh.tets.T.copy()),
        ElementTetP2(),
        intorder=2,
        disable_doflocs=True,
    )
    gradients = np.array([function[0].grad for function in basis.basis])
    return Quadrature(np.ascontiguousarray(gradients.transpose(2, 3, 0, 1)), basis.dx, basis.X)


def lame(youngs_modulus_MPa: float, poisson: float) -> tuple[float, float]:
    """Lamé's constants in MPa: lambda and the shear modulus."""
    shear = youngs_modulus_MPa / (2 * (1 + poisson))
    return 2 * shear * poisson / (1 - 2 * poisson), shear


def stiffness_matrix(mesh: TetMesh, gauss: Quadrature, youngs_modulus_MPa: float, poisson: float) -> sparse.bsr_array:
    """The stiffness matrix in N/mm. The unknowns are x, y and z of node 0, then those of node 1, and so on."""
    nodes = len(mesh.points_mm)
    elements, points = gauss.volumes.shape
    weighted = gauss.gradients * np.sqrt(gauss.volumes)[:, :, None, None]
    # With a block row for each element, one sparse product sums grad N_a (x) grad N_b for every pair of nodes.
    blocks = weighted.transpose(0, 2, 1, 3).reshape(-1, points, 3)
    columns = mesh.tets.ravel().astype(np.int32)
    row_starts = np.arange(0, mesh.tets.size + 1, 10, dtype=np.int32)
    gradients = sparse.bsr_array((blocks, columns, row_starts), shape=(points * elements, 3 * nodes))
    # The product is symmetric, and transposing it is the quickest way to sort it.
    matrix = (gradients.T @ gradients).T
    # The material law is linear, so it is applied once to the sums and not to each element.
    # Each 3 x 3 block G becomes lambda G + shear (G^T + trace(G) I). As a row of nine, G is multiplied by one matrix.
    lame_lambda, shear = lame(youngs_modulus_MPa, poisson)
    identity = np.eye(9)
    transpose = identity.reshape(9, 3, 3).transpose(0, 2, 1).reshape(9, 9)
    trace = np.outer(np.eye(3), np.eye(3))
    hookes_law = lame_lambda * identity + shear * (transpose + trace)
    matrix.data = (matrix.data.reshape(-1, 9) @ hookes_law).reshape(-1, 3, 3)
    return matrix
