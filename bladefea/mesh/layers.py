"""Stacks layers of ten-node tetrahedra on a flat triangulation."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.mesh.tets import EDGES, MIRRORED

# A prism's three tetrahedra, as (corner, level). With the corners sorted by number, neighbouring
# prisms cut their common side along the same diagonal. All three have the triangle's orientation.
_PRISM = np.array(
    [[(0, 0), (1, 0), (2, 0), (2, 1)], [(0, 0), (1, 0), (2, 1), (1, 1)], [(0, 0), (1, 1), (2, 1), (0, 1)]]
)
# The six-node triangle's node that lies midway between two of its corners.
_BETWEEN = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, eq=False)
class Stack:
    """Each node stands over the flat node `column`, at `depth` from 0 (bottom) to 1 (top)."""

    tets: Ints
    column: Ints
    depth: Floats


def stack_layers(triangles: Ints, thickness: Floats, levels: Floats) -> Stack:
    """Fills the thickness over anticlockwise six-node `triangles` with layers.

    `levels` has a row of depths from 0 to 1 for each flat node, at which its layers meet. Where the
    thickness is zero, as at a round nose, the layers fan out from one node.
    """
    layers = levels.shape[1] - 1
    order = np.argsort(triangles[:, :3], axis=1)
    reversed_ = (order[:, 1] - order[:, 0]) % 3 == 2
    # Axes: triangle, layer, tetrahedron, node. A corner node counts as an edge from itself to itself.
    ends = np.vstack([np.tile(np.arange(4)[:, None], 2), EDGES])
    corner = np.broadcast_to(order[:, None, _PRISM[:, ends, 0]], (len(triangles), layers, 3, 10, 2))
    layer = np.arange(layers)[:, None, None, None]
    level = np.broadcast_to(layer + _PRISM[:, ends, 1], corner.shape)
    triangle = np.arange(len(triangles))[:, None, None, None]
    column = triangles[triangle, _BETWEEN[corner[..., 0], corner[..., 1]]]
    end_thickness = (thickness[:, None] * np.diff(levels))[triangles[triangle[..., None], corner], layer]

    # Weighting the ends by thickness keeps an element straight wherever the thickness varies linearly,
    # and makes a diagonal from a closed edge coincide with its neighbour.
    closed = end_thickness == 0
    level = np.where(closed, level[..., ::-1], level)
    level = np.where(closed.all(axis=-1, keepdims=True), 0, level)
    weight = np.where(closed.all(axis=-1, keepdims=True), 1.0, end_thickness)
    depth = np.sum(weight * levels[column[..., None], level], axis=-1) / weight.sum(axis=-1)

    name = column * (2 * layers + 1) + level.sum(axis=-1)
    name = np.where(reversed_[:, None, None, None], name[..., MIRRORED], name).reshape(-1, 10)
    depth = np.where(reversed_[:, None, None, None], depth[..., MIRRORED], depth).reshape(-1, 10)
    solid = np.all(name[:, EDGES[:, 0]] != name[:, EDGES[:, 1]], axis=1)
    names, first, tets = np.unique(name[solid], return_index=True, return_inverse=True)
    return Stack(tets.reshape(-1, 10), names // (2 * layers + 1), depth[solid].ravel()[first])
