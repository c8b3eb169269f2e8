"""The consistent mass matrix, and the centrifugal forces that follow from it."""

import math

import numpy as np
from scipy import sparse
from scipy.special import roots_jacobi

from bladefea.arrays import Floats
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import TetMesh, jacobians, shape_functions


def mass_matrix(mesh: TetMesh, material: Material) -> sparse.csr_array:
    """In tonnes, shape (nodes, nodes): the same for x, y and z.

    Two quadratic shape functions times a cubic Jacobian are integrated exactly, so the matrix is positive
    definite. The stiffness matrix's four points would leave it singular.
    """
    local, weights = _seventh_order_rule()
    shape = shape_functions(local)[0]
    products = (shape[:, :, None] * shape[:, None, :]).reshape(len(weights), 100)
    masses = 1e-12 * material.density_kg_m3 * (jacobians(mesh, local) * weights) @ products
    rows, columns = np.repeat(mesh.tets, 10, axis=1), np.tile(mesh.tets, 10)
    nodes = len(mesh.points_mm)
    return sparse.coo_array((masses.ravel(), (rows.ravel(), columns.ravel())), shape=(nodes, nodes)).tocsr()


def _seventh_order_rule() -> tuple[Floats, Floats]:
    """A product of Gauss-Jacobi rules on the collapsed cube. All its weights are positive."""
    rules = [roots_jacobi(4, power, 0) for power in (2, 1, 0)]
    a, b, c = (axis.ravel() for axis in np.meshgrid(*((1 + x) / 2 for x, _ in rules), indexing="ij"))
    weights = np.einsum("i,j,k->ijk", *(w for _, w in rules)).ravel() / 64
    return np.array([a, (1 - a) * b, (1 - a) * (1 - b) * c]), weights


def rotation_forces(mesh: TetMesh, material: Material, rpm: float) -> Floats:
    """Nodal forces (nodes, 3) in N from steady rotation about the x axis.

    Of a blade's mesh, only the part outside the hub is loaded, so that the sum is the blade's own force.
    """
    if isinstance(mesh, BladeMesh):
        mesh = TetMesh(mesh.points_mm, mesh.tets[mesh.r_R[mesh.tets].mean(axis=1) > mesh.blade.hub_r_R])
    acceleration = (rpm * math.pi / 30) ** 2 * mesh.points_mm * [0, 1, 1]
    return np.asarray(mass_matrix(mesh, material) @ acceleration)
