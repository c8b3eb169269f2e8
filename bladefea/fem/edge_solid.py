"""Linear elasticity on a mesh of columns.

The displacement is a polynomial over each triangle, times Legendre polynomials through the thickness. With cubics
this bends as a thin edge does, where ten-node tetrahedra that are longer than the edge is thick are too stiff.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from skfem.quadrature import get_quadrature_tri

from bladefea.arrays import Floats, Ints
from bladefea.fem.cholesky import factorise
from bladefea.fem.stiffness import lame
from bladefea.materials import Material
from bladefea.mesh.edge_blade import ColumnMesh
from bladefea.mesh.edge_triangle import local_nodes, triangle_shapes

# A patch's border crosses the elements, so each side of a loaded triangle is cut into this many parts.
_PARTS = 10


@dataclass(frozen=True, eq=False)
class ColumnModel:
    """The unknowns have the shape (nodes, modes, 3), and `displace` takes forces with one more axis for the loads."""

    mesh: ColumnMesh
    modes: int
    lame_MPa: tuple[float, float]
    displace: Callable[[Floats], Floats]

    def von_mises_MPa(self, displacement: Floats, elements: Ints, pressure_MPa: Floats) -> Floats:
        """Each element's own stress at its nodes on the face and the back, shape (2, elements, nodes).

        It follows from the strain along the surface and the pressure on it, `pressure_MPa` (2, nodes). The strain
        across the surface is not used, since that is poorly known where the thickness runs out.
        """
        triangles = self.mesh.triangles[elements]
        slopes = _slopes_at_nodes(self.mesh.order)
        moved = legendre.legvander([-1.0, 1.0], self.modes - 1) @ displacement[triangles]
        stretch = self._tangents[:, elements] @ (slopes @ moved.transpose(2, 0, 1, 3)[:, :, None]).swapaxes(-1, -2)
        strain = self._inverse_metric[:, elements] @ (stretch + stretch.swapaxes(-1, -2)) / 2
        lame_lambda, shear = self.lame_MPa
        along = np.trace(strain, axis1=-2, axis2=-1)
        across = -(pressure_MPa[:, triangles] + lame_lambda * along) / (lame_lambda + 2 * shear)
        squares = np.einsum("...ij,...ji", strain, strain) + across**2
        return np.asarray(shear * np.sqrt(np.maximum(6 * squares - 2 * (along + across) ** 2, 0)))

    @cached_property
    def soundness(self) -> Floats:
        """The shape of the face and the back at each element's nodes: 1 if equilateral, and near 0 for a needle."""
        first, second = np.moveaxis(self._tangents, -2, 0)
        squares = np.sum(first**2 + second**2 + (first - second) ** 2, axis=-1)
        return np.asarray(2 * np.sqrt(3) * np.linalg.norm(np.cross(first, second), axis=-1) / squares)

    @cached_property
    def _tangents(self) -> Floats:
        """Of the face and the back at each element's nodes, shape (2, elements, nodes, local axis, 3)."""
        return np.asarray(_slopes_at_nodes(self.mesh.order) @ self.mesh.ends_mm[:, self.mesh.triangles, :][:, :, None])

    @cached_property
    def _inverse_metric(self) -> Floats:
        return np.asarray(np.linalg.inv(self._tangents @ self._tangents.swapaxes(-1, -2)))

    def surface(self, back: bool, elements: Ints) -> tuple[Floats, Floats]:
        """Close points on one side of these elements, and the area of each as a vector into the blade."""
        values, slopes = _part_middles(self.mesh.order)
        ends = self.mesh.ends_mm[:, self.mesh.triangles[elements]]
        areas = np.cross(*(slopes[:, None] @ ends[int(back)])) / (2 * _PARTS**2)
        across = values @ (ends[1 - back] - ends[int(back)])
        return values @ ends[int(back)], areas * np.sign(np.sum(areas * across, axis=(1, 2), keepdims=True))

    def forces_N(self, back: bool, elements: Ints, at_points_N: Floats) -> Floats:
        """The forces on the unknowns from forces at the points of `surface`."""
        nodal = np.zeros((len(self.mesh.r_R), 3))
        np.add.at(nodal, self.mesh.triangles[elements], _part_middles(self.mesh.order)[0].T @ at_points_N)
        return nodal[:, None] * legendre.legvander(1.0 if back else -1.0, self.modes - 1).T


def column_model(mesh: ColumnMesh, material: Material, modes: int) -> ColumnModel:
    """The blade, clamped at its innermost radius. `modes` counts the polynomials through the thickness."""
    nodes = len(mesh.r_R)
    constants = lame(1000 * material.youngs_modulus_GPa, material.poisson)
    fixed = np.zeros((nodes, modes, 3), dtype=bool)
    fixed[np.isclose(mesh.r_R, mesh.r_R.min(), rtol=0, atol=1e-9)] = True
    # A column without thickness moves as one point.
    fixed[mesh.pointed, 1:] = True
    solve = factorise(_stiffness(mesh, modes, *constants), fixed.ravel(), np.repeat(np.arange(nodes), modes))
    return ColumnModel(
        mesh, modes, constants, lambda forces: solve(forces.reshape(fixed.size, -1)).reshape(forces.shape)
    )


def _stiffness(mesh: ColumnMesh, modes: int, lame_lambda: float, shear: float) -> sparse.bsr_array:
    points, area_weights = get_quadrature_tri(2 * mesh.order)
    depths, depth_weights = legendre.leggauss(modes)
    basis = _basis(mesh.order, modes, points.T, depths)
    jacobian = _jacobians(mesh, mesh.triangles, basis)
    volumes = np.abs(np.linalg.det(jacobian)) * np.outer(depth_weights, area_weights).ravel()
    elements, per_element = mesh.triangles.shape
    weighted = np.linalg.inv(jacobian) * np.sqrt(volumes)[..., None, None]
    gradients = (weighted @ basis.reshape(len(basis), 3, -1)).reshape(elements, len(basis), -1)
    products = (gradients.transpose(0, 2, 1) @ gradients).reshape(elements, *2 * (3, per_element, modes))

    # The products of the gradients are summed for each pair of columns, and Hooke's law is applied to the sums.
    nodes = len(mesh.r_R)
    pairs, pair = np.unique(mesh.triangles[:, :, None] * nodes + mesh.triangles[:, None], return_inverse=True)
    add = sparse.csr_array((np.ones(pair.size), (pair.ravel(), np.arange(pair.size))))
    sums = add @ products.transpose(0, 2, 5, 3, 6, 1, 4).reshape(pair.size, -1)
    row_modes, column_modes = np.indices((modes, modes))
    rows = (pairs[:, None, None] // nodes * modes + row_modes).ravel()
    columns = (pairs[:, None, None] % nodes * modes + column_modes).ravel()
    order = np.argsort(rows, kind="stable")
    G = sums.reshape(-1, 3, 3).take(order, axis=0)
    blocks = lame_lambda * G + shear * G.swapaxes(1, 2)
    blocks += shear * np.trace(G, axis1=1, axis2=2)[:, None, None] * np.eye(3)
    return sparse.bsr_array((blocks, columns[order], np.searchsorted(rows[order], np.arange(nodes * modes + 1))))


def _jacobians(mesh: ColumnMesh, triangles: Ints, basis: Floats) -> Floats:
    """Shape (elements, points, local axis, 3). The first two modes hold a column's middle and its half length."""
    face, back = mesh.ends_mm[:, triangles]
    shape = np.stack([back + face, back - face], axis=2).reshape(len(triangles), -1, 3) / 2
    return np.asarray(basis[..., :2].reshape(3 * len(basis), -1) @ shape).reshape(len(triangles), -1, 3, 3)


def _basis(order: int, modes: int, points: Floats, depths: Floats) -> Floats:
    """The local gradients at each point at each depth (-1 to 1), shape (depths * points, 3, nodes, modes)."""
    values, slopes = triangle_shapes(order, points)
    through = legendre.legvander(depths, modes - 1)
    through_slopes = legendre.legval(depths, legendre.legder(np.eye(modes))).T
    gradients = np.einsum("aqn,adm->dqanm", [*slopes, values], [through, through, through_slopes])
    return np.asarray(gradients.reshape(-1, *gradients.shape[2:]))


@cache
def _slopes_at_nodes(order: int) -> Floats:
    return triangle_shapes(order, local_nodes(order))[1].transpose(1, 0, 2)


@cache
def _part_middles(order: int) -> tuple[Floats, Floats]:
    middles = [(i + d, j + d) for d in (1 / 3, 2 / 3) for i, j in np.ndindex(_PARTS, _PARTS) if i + j + 2 * d < _PARTS]
    return triangle_shapes(order, np.array(middles) / _PARTS)
