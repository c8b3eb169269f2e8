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
    shear = youngs_modulus_MPa / (2 * (1 + poisson))
    return 2 * shear * poisson / (1 - 2 * poisson), shear


def stiffness_matrix(mesh: TetMesh, gauss: Quadrature, youngs_modulus_MPa: float, poisson: float) -> sparse.bsr_array:
    """In N/mm, with the unknowns x, y, z of node 0 first."""
    nodes, elements = len(mesh.points_mm), len(mesh.tets)
    weighted = (gauss.gradients * np.sqrt(gauss.volumes)[:, :, None, None]).reshape(elements, -1, 30)
    products = (weighted.transpose(0, 2, 1) @ weighted).reshape(elements, 10, 3, 10, 3)
    pairs, block = np.unique(mesh.tets[:, :, None] * nodes + mesh.tets[:, None, :], return_inverse=True)
    # The material law is linear, so it is applied once to the summed blocks and not to each element.
    summed = np.empty((len(pairs), 3, 3))
    for i, j in np.ndindex(3, 3):
        summed[:, i, j] = np.bincount(block.ravel(), products[:, :, i, :, j].ravel())
    first, shear = lame(youngs_modulus_MPa, poisson)
    blocks = first * summed + shear * summed.transpose(0, 2, 1)
    blocks[:, [0, 1, 2], [0, 1, 2]] += shear * np.trace(summed, axis1=1, axis2=2)[:, None]
    starts = np.searchsorted(pairs, nodes * np.arange(nodes + 1))
    return sparse.bsr_array((blocks, pairs % nodes, starts), shape=(3 * nodes, 3 * nodes))
