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

    `levels` has a row of depths from 0 to 1 for each flat node, at which its layers meet. It and
    `thickness` are read only at the corners, so they may end after the last one. A layer ends where two
    levels are equal. Where the thickness is zero, as at a round nose, all layers fan out from one node.
    """
    count = levels.shape[1]
    levels = np.where(thickness[:, None] > 0, levels, 0)
    lowest_equal = np.argmax(levels[:, :, None] == levels[:, None, :], axis=2)
    names = np.arange(len(levels))[:, None] * count + lowest_equal

    # Axes: triangle, layer, tetrahedron, corner.
    order = np.argsort(triangles[:, :3], axis=1)
    corner = order[:, None, _PRISM[..., 0]]
    triangle = np.arange(len(triangles))[:, None, None, None]
    name = names[triangles[triangle, corner], np.arange(count - 1)[:, None, None] + _PRISM[..., 1]]
    triangle, corner, name = (array.reshape(-1, 4) for array in np.broadcast_arrays(triangle, corner, name))
    solid = np.all(name[:, EDGES[:, 0]] != name[:, EDGES[:, 1]], axis=1)
    triangle, corner, name = triangle[solid, :1], corner[solid], name[solid]

    # Every node is named by the two ends of its edge; a corner is an edge from itself to itself.
    ends = np.vstack([np.tile(np.arange(4)[:, None], 2), EDGES])
    pairs = np.sort(name[:, ends])
    nodes, first, tets = np.unique(pairs[..., 0] * levels.size + pairs[..., 1], return_index=True, return_inverse=True)
    column = triangles[triangle, _BETWEEN[corner[:, ends[:, 0]], corner[:, ends[:, 1]]]].ravel()[first]
    # Weighting the ends by their thickness keeps an element straight wherever the thickness varies linearly.
    node_ends = np.stack(np.divmod(nodes, levels.size))
    weight = thickness[node_ends // count]
    total = weight.sum(axis=0)
    depth = np.sum(weight * levels.ravel()[node_ends], axis=0) / np.where(total > 0, total, 1)

    tets = tets.reshape(-1, 10)
    clockwise = (order[triangle, 1] - order[triangle, 0]) % 3 == 2
    return Stack(np.where(clockwise, tets[:, MIRRORED], tets), column, depth)
