"""Ten-node tetrahedra: numbering, shape functions and Jacobians.

Nodes are in the order of VTK, Abaqus and scikit-fem: four corners, then the middles of `EDGES`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from skfem import ElementTetP2, ElementTriP2

from bladefea.arrays import Floats, Ints
from bladefea.errors import AnalysisError

EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
# Six-node faces, anticlockwise seen from outside: three corners, then the middles of 0-1, 1-2 and 2-0.
FACES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6]])
# This order of the nodes turns an element inside out.
MIRRORED = np.array([0, 2, 1, 3, 6, 5, 4, 7, 9, 8])


@dataclass(frozen=True, eq=False, repr=False)
class TetMesh:
    """`points_mm` has shape (nodes, 3) and `tets` (elements, 10)."""

    points_mm: Floats
    tets: Ints

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self.tets):,} elements, {len(self.points_mm):,} nodes>"

    @cached_property
    def jacobian_ratios(self) -> Floats:
        """For each element, a lower bound of its least Jacobian over its largest: 1 is straight, 0 tangled.

        The determinant is a cubic, so its Bernstein coefficients bound it everywhere in the element.
        Sampling at the nodes alone can miss a fold.
        """
        lattice, to_bernstein = _cubic_lattice()
        bounds = jacobians(self, lattice) @ to_bernstein.T
        return np.asarray(bounds.min(axis=1) / np.maximum(np.abs(bounds).max(axis=1), np.finfo(float).tiny))


def shape_functions(local: Floats) -> tuple[Floats, Floats]:
    """Values (points, nodes) and gradients (points, nodes, dim) at local points (dim, points).

    With dim 3 they are the tetrahedron's, with dim 2 those of its six-node face.
    """
    element = ElementTetP2() if len(local) == 3 else ElementTriP2()
    values, gradients = zip(*(element.lbasis(local, i) for i in range(len(element.doflocs))), strict=True)
    return np.array(values).T, np.array(gradients).transpose(2, 0, 1)


def jacobians(mesh: TetMesh, local: Floats) -> Floats:
    """The signed determinant at local points, shape (elements, points)."""
    gradients = shape_functions(local)[1]
    nodes = mesh.points_mm[mesh.tets].transpose(2, 0, 1)
    x, y, z = (nodes @ gradients[:, :, k].T for k in range(3))
    return np.asarray(np.sum(x * np.cross(y, z, axis=0), axis=0))


def _cubic_lattice() -> tuple[Floats, Floats]:
    """The 20 points that fix a cubic, and the matrix from its values there to its Bernstein coefficients."""
    powers = np.array([(3 - sum(p), *p) for p in np.ndindex(4, 4, 4) if sum(p) <= 3])
    factorials = np.array([1, 1, 2, 6])
    weights = factorials[3] / factorials[powers].prod(axis=1)
    bernstein = weights * ((powers[:, None] / 3) ** powers).prod(axis=2)
    return powers[:, 1:].T / 3, np.linalg.inv(bernstein)


def require_positive_jacobians(mesh: TetMesh) -> None:
    """Refuses tangled elements. scikit-fem integrates with the absolute Jacobian, so it would not notice them."""
    tangled = np.flatnonzero(~(mesh.jacobian_ratios > 0))
    if len(tangled):
        x, y, z = mesh.points_mm[mesh.tets[tangled[0]]].mean(axis=0)
        raise AnalysisError(
            f"{len(tangled)} elements are tangled, the first at ({x:.0f}, {y:.0f}, {z:.0f}) mm. "
            "Look for a sudden change in the sections there, or refine the mesh."
        )


def volume_mm3(mesh: TetMesh) -> Floats:
    """The volume of each element."""
    # The mean of a Bernstein polynomial is the mean of its coefficients, and the unit tetrahedron's volume is 1/6.
    lattice, to_bernstein = _cubic_lattice()
    return np.asarray(jacobians(mesh, lattice) @ to_bernstein.mean(axis=0) / 6)


def boundary_faces(mesh: TetMesh) -> tuple[Ints, Ints]:
    """The element and the row of `FACES` for each face that only one element has."""
    corners = np.sort(mesh.tets[:, FACES[:, :3]].reshape(-1, 3), axis=1)
    # After sorting, the two copies of an inner face are neighbours.
    order = np.lexsort(corners.T)
    differs = np.any(np.diff(corners[order], axis=0), axis=1)
    alone = np.sort(order[np.append(True, differs) & np.append(differs, True)])
    return alone // 4, alone % 4


def boundary_triangles(mesh: TetMesh) -> Ints:
    """The surface as outward six-node triangles, in the order of `boundary_faces`."""
    element, face = boundary_faces(mesh)
    return np.asarray(mesh.tets[element[:, None], FACES[face]])
