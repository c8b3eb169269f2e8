"""Consistent nodal forces from pressure on curved six-node faces."""

from dataclasses import dataclass

import numpy as np
from skfem.quadrature import get_quadrature_tri

from bladefea.arrays import Floats, Ints
from bladefea.mesh.tets import shape_functions


@dataclass(frozen=True, eq=False)
class SurfacePoints:
    """Integration points on six-node `triangles` with outward normals.

    `shape` (points, 6) holds the shape functions, which interpolate from the nodes. `areas_mm2` (triangles, points, 3)
    is the area that each point stands for, as a vector along the outward normal.
    """

    triangles: Ints
    shape: Floats
    areas_mm2: Floats

    def interpolate(self, nodal: Floats) -> Floats:
        """A nodal field (nodes, ...) at the points: (triangles, points, ...)."""
        return np.asarray(np.einsum("qn,tn...->tq...", self.shape, nodal[self.triangles]))


def surface_points(points_mm: Floats, triangles: Ints) -> SurfacePoints:
    # The integrand is a quadratic shape function times a quadratic normal, so a rule of the fourth order is exact.
    local, weights = get_quadrature_tri(4)
    shape, gradients = shape_functions(local)
    tangents = np.einsum("qnk,tni->ktqi", gradients, points_mm[triangles])
    return SurfacePoints(triangles, shape, np.cross(tangents[0], tangents[1]) * weights[:, None])


def pressure_forces(
    surface: SurfacePoints, nodes: int, pressure_MPa: float | Floats, direction: Floats | None = None
) -> Floats:
    """Nodal forces (nodes, 3) in N from a pressure, which is one value or one for each point.

    The pressure pushes against the surface. With a unit vector `direction`, it acts along that on the true area.
    """
    areas = surface.areas_mm2
    push = -areas if direction is None else np.linalg.norm(areas, axis=-1, keepdims=True) * direction
    forces = np.zeros((nodes, 3))
    on_nodes = np.einsum("qn,tqi->tni", surface.shape, np.asarray(pressure_MPa)[..., None] * push)
    np.add.at(forces, surface.triangles, on_nodes)
    return forces
