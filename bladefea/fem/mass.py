"""The consistent mass matrix, and the centrifugal forces that follow from it."""

import math

import numpy as np
from scipy import sparse
from scipy.special import roots_jacobi

from bladefea.arguments import as_number, wrong_argument
from bladefea.arrays import Floats
from bladefea.materials import Material, as_material
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh
from bladefea.mesh.tets import TetMesh, jacobians, shape_functions

# This factor turns a density in kg/m3 into t/mm3, which is the unit that goes with mm and N.
T_MM3_PER_KG_M3 = 1e-12


def mass_matrix(mesh: TetMesh, material: Material) -> sparse.csr_array:
    """The mass matrix in tonnes, shape (nodes, nodes). It is the same for x, y and z.

    The integration is exact for two quadratic shape functions times a cubic Jacobian, so the matrix is positive
    definite. With the four points that serve for the stiffness it would be singular.
    """
    local, weights = _seventh_order_rule()
    shape = shape_functions(local)[0]
    products = (shape[:, :, None] * shape[:, None, :]).reshape(len(weights), 100)
    masses = T_MM3_PER_KG_M3 * material.density_kg_m3 * (jacobians(mesh, local) * weights) @ products
    rows = np.repeat(mesh.tets, 10, axis=1)
    columns = np.tile(mesh.tets, 10)
    nodes = len(mesh.points_mm)
    return sparse.coo_array((masses.ravel(), (rows.ravel(), columns.ravel())), shape=(nodes, nodes)).tocsr()


def _seventh_order_rule() -> tuple[Floats, Floats]:
    """Points (3, 64) and positive weights in a tetrahedron, from Gauss-Jacobi rules on a collapsed cube."""
    rules = [roots_jacobi(4, power, 0) for power in (2, 1, 0)]
    a, b, c = (axis.ravel() for axis in np.meshgrid(*((1 + x) / 2 for x, _ in rules), indexing="ij"))
    weights = np.einsum("i,j,k->ijk", *(w for _, w in rules)).ravel() / 64
    return np.array([a, (1 - a) * b, (1 - a) * (1 - b) * c]), weights


def rotation_forces(mesh: TetMesh, material: Material | str, rpm: float) -> Floats:
    """The centrifugal forces from steady rotation about the shaft, which is the x axis.

    Only the part outside the hub is loaded, so the forces add up to the blade's own centrifugal force.

    Args:
        mesh: The mesh from `mesh_blade`.
        material: A `Material`, or the name of an alloy. Only its density is used.
        rpm: The speed in revolutions a minute.

    Returns:
        The nodal forces in N, shape (nodes, 3). Pass them to `solve`, alone or added to the `forces_N` of a load.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> slow = bladefea.rotation_forces(mesh, "CU3", rpm=75)
        >>> fast = bladefea.rotation_forces(mesh, "CU3", rpm=150)
        >>> round(float(fast[:, 2].sum() / slow[:, 2].sum()), 6)  # the force grows with the square of the speed
        4.0
    """
    if not isinstance(mesh, TetMesh):
        raise wrong_argument("mesh", "a BladeMesh", mesh, MESH_ADVICE)
    material = as_material(material)
    rpm = as_number("rpm", rpm)
    if isinstance(mesh, BladeMesh):
        outside_hub = mesh.r_R[mesh.tets].mean(axis=1) > mesh.blade.hub_r_R
        mesh = TetMesh(mesh.points_mm, mesh.tets[outside_hub])
    acceleration = (rpm * math.pi / 30) ** 2 * mesh.points_mm * [0, 1, 1]
    return np.asarray(mass_matrix(mesh, material) @ acceleration)
