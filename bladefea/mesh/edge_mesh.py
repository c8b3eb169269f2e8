"""The mesh of an edge prism: a section drawn out along the edge, in rings that grow from the smallest patch.

x runs along the edge, y into the blade and z toward the back. Each patch's border is a ring, so all patches
are exact on one mesh.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.mesh.edge_section import EdgeSection, from_apex
from bladefea.mesh.layers import stack_layers
from bladefea.mesh.tets import EDGES, TetMesh

# The prism is clamped at most this many of its largest patch's sides in, and ends free as far along the edge.
# A longer prism bends more than the true blade, whose curvature stiffens it.
_EXTENT = 12.0
# The most by which a ring outside the patches exceeds the one before it.
_GROWTH = 1.8
# A ring this many times the thickness is divided twice as finely: long, thin tetrahedra are too stiff in bending.
_SLENDER = 2.5
_POOR_JACOBIAN = 0.02
# Stress is sought this many of the largest patch's sides into the blade, but only in this share of the model's
# depth, clear of the clamp's own stresses.
_SOUGHT = 2.5
_CLEAR_OF_CLAMP = 0.65


@dataclass(frozen=True, eq=False)
class EdgeMesh(TetMesh):
    """Each node lies `along_mm` the edge and `inward_mm` over the surface from it, at `depth` 0 (face) to 1 (back).

    A node on a round nose is on both the face and the back.
    """

    along_mm: Floats
    inward_mm: Floats
    depth: Floats
    on_nose: Bools
    column: Ints
    fixed: Bools
    assessed: Bools


def mesh_edge(section: EdgeSection, sides_mm: Sequence[float], density: int = 1) -> EdgeMesh:
    """A mesh for square patches with these rising sides. `density` divides every element in all three directions."""
    # A blunt end that slants too much for straight columns is fanned from its foremost corner. A nose that curls more
    # tightly than its elements can follow gets smaller ones. The last resort leaves out the camber and any roughness.
    face, back = from_apex(section.face_mm, section.back_mm)
    fanned = replace(section, face_mm=face, back_mm=back)
    faired = section.faired()
    for shape, parts in ((section, 1), (fanned, 1), (section, 2), (fanned, 2), (faired, 1), (faired, 2)):
        mesh = _mesh(shape, sides_mm, parts * density, density)
        if mesh.jacobian_ratios.min() > _POOR_JACOBIAN:
            return mesh
    raise AnalysisError("The section square to the edge could not be meshed.")


def _mesh(section: EdgeSection, sides_mm: Sequence[float], in_plane: int, density: int) -> EdgeMesh:
    corners, ring_mm, triangles = _plan(section, sides_mm, in_plane)
    thickness = section.column_mm(corners[:, 1])
    flat, triangles = _with_middles(corners, triangles)
    stack = stack_layers(triangles, thickness, _levels(thickness, ring_mm, sides_mm[0], density))
    along, inward = flat[stack.column].T
    # A node that the layers fan out from is midway between the face and the back.
    depth = np.where(np.bincount(stack.column)[stack.column] == 1, 0.5, stack.depth)
    y, z = section.point_mm(inward, depth).T
    points = np.stack([along, y + along * (section.corner_slope or 0.0), z], axis=1)

    reach = inward.max()
    fixed = np.repeat((inward > reach * (1 - 1e-9))[:, None], 3, axis=1)
    if section.corner_slope is None:
        fixed[:, 0] |= along == 0
    on_nose = (inward == 0) & section.round
    assessed = inward <= min(_SOUGHT * sides_mm[-1], _CLEAR_OF_CLAMP * reach)
    return EdgeMesh(points, stack.tets, along, inward, depth, on_nose, stack.column, fixed, assessed)


def _with_middles(points: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Six-node triangles. The middles of their sides are numbered after the corners."""
    sides, middles = np.unique(np.sort(triangles[:, EDGES[:3]]).reshape(-1, 2), axis=0, return_inverse=True)
    return np.vstack([points, points[sides].mean(axis=1)]), np.hstack([triangles, len(points) + middles.reshape(-1, 3)])


def patch_triangles(mesh: EdgeMesh, surface: Ints, section: EdgeSection, side_mm: float, back: bool) -> Bools:
    """Which six-node triangles of the `surface` make up the model's share of a patch."""
    on_side = mesh.on_nose | (np.abs(mesh.depth - back) < 1e-9)
    inside = (mesh.inward_mm <= side_mm * (1 + 1e-9)) & (mesh.along_mm <= section.share * side_mm * (1 + 1e-9))
    return np.asarray((on_side & inside)[surface].all(axis=1))


def _plan(section: EdgeSection, sides_mm: Sequence[float], density: int) -> tuple[Floats, Floats, Ints]:
    """Points (along, inward), the size of the ring that each is on, and anticlockwise triangles."""
    largest = sides_mm[-1]
    reach = min(section.length_mm, _EXTENT * largest)
    steps = int(np.ceil(np.log(reach / largest) / np.log(_GROWTH)))
    coarse = np.array([sides_mm[0] / 2, *sides_mm, *np.geomspace(largest, reach, steps + 1)[1:]])
    slender = (coarse > _SLENDER * section.column_mm(coarse)) & (coarse < 2 * largest)
    parts = density * (1 + slender)
    sizes = [(coarse[0], parts[0])] + [
        (size, count)
        for (inner, outer), count in zip(pairwise(coarse), parts[1:], strict=True)
        for size in np.geomspace(inner, outer, count + 1)[1:]
    ]

    points = [np.zeros((1, 2))]
    ring_mm = [coarse[0]]
    rings = [(np.zeros(1, int), np.zeros(1, int))]
    for size, count in sizes:
        # Bending under the largest patch governs, so its rings are divided more finely.
        fine = largest / 2 < size < 2 * largest
        up = np.linspace(0, 1, (2 + fine) * count + 1) ** 1.4
        across = np.linspace(1, 0, (1 + (fine or section.share == 1)) * count + 1)[1:]
        inward = size * np.append(up, np.ones_like(across))
        # Outside the patches the rings turn into the model's outline.
        outer = max(np.log(size / largest) / np.log(reach / largest), 0.0)
        width = (section.share * min(size, largest)) ** (1 - outer) * reach**outer
        number = len(ring_mm) + np.arange(len(inward))
        points.append(np.stack([width * np.append(np.ones_like(up), across), inward], axis=1))
        ring_mm += [size] * len(inward)
        rings.append((number[: len(up)], number[len(up) - 1 :]))
    triangles = [triangle for inner, outer in pairwise(rings) for k in (0, 1) for triangle in _zip(inner[k], outer[k])]
    return np.vstack(points), np.array(ring_mm), np.array(triangles)


def _zip(inner: Ints, outer: Ints) -> list[tuple[int, int, int]]:
    """Triangles between two rows of points, the outer on the right."""
    triangles = []
    i = o = 0
    last_i = len(inner) - 1
    last_o = len(outer) - 1
    while i < last_i or o < last_o:
        if i == last_i or (o < last_o and (o + 0.5) * last_i <= (i + 0.5) * last_o):
            triangles.append((inner[i], outer[o], outer[o + 1]))
            o += 1
        else:
            triangles.append((inner[i], outer[o], inner[i + 1]))
            i += 1
    return triangles


def _levels(thickness: Floats, ring_mm: Floats, smallest_mm: float, density: int) -> Floats:
    """For each point, the depths at which layers meet. They thin toward both surfaces as far as its ring needs.

    A level that a point has no use for coincides with its neighbour.
    """
    below = smallest_mm / 4 * 2.4 ** np.arange(12)
    share = below / np.maximum(thickness, 1e-30)[:, None]
    half = np.where(below < 0.2 * ring_mm[:, None], 0.0, np.where(share > 0.3, 0.5, share))
    half = np.hstack([np.zeros((len(half), 1)), half, np.full((len(half), 1), 0.5)])
    levels = np.hstack([half, 1 - half[:, -2::-1]])
    parts = levels[:, :-1, None] + np.diff(levels)[:, :, None] * np.arange(density) / density
    return np.hstack([parts.reshape(len(half), -1), levels[:, -1:]])
