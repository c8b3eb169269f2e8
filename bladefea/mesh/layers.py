"""Stacks layers of ten-node tetrahedra on a flat triangulation."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.mesh.tets import EDGES, MIRRORED

# A prism is cut into these three tetrahedra. Each of their nodes is (corner of the triangle, lower or upper level).
# The corners are sorted by node number, so neighbouring prisms cut their common side along the same diagonal.
# All three tetrahedra have the triangle's orientation.
_PRISM = np.array(
    [[(0, 0), (1, 0), (2, 0), (2, 1)], [(0, 0), (1, 0), (2, 1), (1, 1)], [(0, 0), (1, 1), (2, 1), (0, 1)]]
)
# Entry [i, j] is the node of a six-node triangle that lies midway between its corners i and j.
_BETWEEN = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, eq=False)
class Stack:
    """Each node stands over the flat node `column`, at `depth` from 0 (bottom) to 1 (top)."""

    tets: Ints
    column: Ints
    depth: Floats


def stack_layers(triangles: Ints, thickness: Floats, levels: Floats) -> Stack:
    """Fills the thickness over anticlockwise six-node `triangles` with layers.

    `levels` has one row for each flat node: the depths from 0 to 1 at which the layers meet. A layer ends where two
    levels are equal. Where the thickness is zero, as at a round edge, all layers fan out from one node.
    `levels` and `thickness` are read only at the triangles' corners, so they need no rows for mid-side nodes.
    """
    level_count = levels.shape[1]
    levels = np.where(thickness[:, None] > 0, levels, 0)
    # A vertex is one level over one flat node. Equal levels over the same node share one vertex number.
    lowest_equal = np.argmax(levels[:, :, None] == levels[:, None, :], axis=2)
    vertex_numbers = np.arange(len(levels))[:, None] * level_count + lowest_equal

    # Each prism is cut into tetrahedra. The axes are triangle, layer, tetrahedron and its corner.
    order = np.argsort(triangles[:, :3], axis=1)
    corner = order[:, None, _PRISM[..., 0]]
    triangle = np.arange(len(triangles))[:, None, None, None]
    level = np.arange(level_count - 1)[:, None, None] + _PRISM[..., 1]
    vertex = vertex_numbers[triangles[triangle, corner], level]
    triangle, corner, vertex = (array.reshape(-1, 4) for array in np.broadcast_arrays(triangle, corner, vertex))

    # A tetrahedron that has the same vertex twice has no volume, and is left out.
    has_volume = np.all(vertex[:, EDGES[:, 0]] != vertex[:, EDGES[:, 1]], axis=1)
    triangle = triangle[has_volume, :1]
    corner = corner[has_volume]
    vertex = vertex[has_volume]

    # Each of the ten nodes is identified by the two vertices that it lies between. For a corner, both are the same.
    ends = np.vstack([np.tile(np.arange(4)[:, None], 2), EDGES])
    pairs = np.sort(vertex[:, ends])
    nodes, first, tets = np.unique(pairs[..., 0] * levels.size + pairs[..., 1], return_index=True, return_inverse=True)
    column = triangles[triangle, _BETWEEN[corner[:, ends[:, 0]], corner[:, ends[:, 1]]]].ravel()[first]

    # Weighting the ends by their thickness keeps an element straight wherever the thickness varies linearly.
    node_ends = np.stack(np.divmod(nodes, levels.size))
    weight = thickness[node_ends // level_count]
    total = weight.sum(axis=0)
    depth = np.sum(weight * levels.ravel()[node_ends], axis=0) / np.where(total > 0, total, 1)

    # Sorting the corners has reversed some triangles, so their tetrahedra are inside out.
    tets = tets.reshape(-1, 10)
    clockwise = (order[triangle, 1] - order[triangle, 0]) % 3 == 2
    return Stack(np.where(clockwise, tets[:, MIRRORED], tets), column, depth)
