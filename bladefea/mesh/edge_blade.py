"""A mesh of the true blade that is fine only around given spots.

Each element is a curved triangle that reaches from the face to the back. It is never divided through the thickness,
so a cup, a bevel or a rough surface cannot fold it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np
from skfem.quadrature import get_quadrature_tri

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.gmsh_session import gmsh_session
from bladefea.mesh.edge_outline import Outline
from bladefea.mesh.edge_triangle import lattice, triangle_shapes

# The size grows by this much for each unit of distance from a spot.
_GROWTH = 0.6
# No element is larger than these shares of the blade's radius and of its own radius.
_COARSEST = 0.35
_LARGEST_ARC = 0.7
# The outline turns by at most this angle along one element, in radians. Its direction is taken over this share of
# the blade's radius, so that the roughness of a CAD file does not count.
_LARGEST_TURN = 0.4
_TURN_BASE = 0.01
# A line is divided from this many samples of the size, and from those at the spots.
_SAMPLES = 201
# Where elements fold, the mesh is made at most this often.
_ATTEMPTS = 6
# An element misses the true shape if its surfaces are off by more than this share of the thickness.
_MISFIT = 0.1
# That counts as far from the spots as the size asked for is within this factor of theirs.
_NEAR_SPOTS = 2.0
# A strip takes this share of the elements that it is cut from, and there are at most this many.
_STRIP_WIDTH = 0.35
_STRIPS = 3
# A column that is shorter than this is a point.
_NO_THICKNESS_MM = 1e-6


@dataclass(frozen=True, eq=False)
class Spots:
    """Discs on the planform, each with the element size that is wanted in it."""

    centre_mm: Floats
    radius_mm: Floats
    size_mm: Floats

    def __add__(self, other: "Spots") -> "Spots":
        return Spots(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def scaled(self, factor: float) -> "Spots":
        return Spots(self.centre_mm, factor * self.radius_mm, factor * self.size_mm)

    def size_at(self, flat: Floats) -> Floats:
        offset = flat[..., None, :] - self.centre_mm
        beyond = np.maximum(np.hypot(offset[..., 0], offset[..., 1]) - self.radius_mm, 0)
        return np.asarray((self.size_mm + _GROWTH * beyond).min(axis=-1))


@dataclass(frozen=True, eq=False)
class ColumnMesh:
    """Triangles of any `order`, whose nodes are those of `lattice(order)`.

    A node is a straight column through the blade. `ends_mm` (2, nodes, 3) has its ends on the face and on the back.
    """

    order: int
    triangles: Ints
    flat_mm: Floats
    r_R: Floats
    ends_mm: Floats

    @property
    def pointed(self) -> Bools:
        """The columns without thickness, on a round nose or a knife edge."""
        return np.asarray(np.linalg.norm(self.ends_mm[1] - self.ends_mm[0], axis=1) < _NO_THICKNESS_MM)


@dataclass(frozen=True, eq=False)
class _Plan:
    """Straight triangles on the planform. The first of their `points` lie on the outline, at `arcs_mm`."""

    outline: Outline
    arcs_mm: Floats
    points: Floats
    corners: Ints


@dataclass(frozen=True, eq=False)
class _Parts:
    """Parts of a plan's triangles. `shares` (parts, 3, 3) gives each corner of a part by those of its `parent`."""

    parent: Ints
    corners: Ints
    shares: Floats


def mesh_columns(outline: Outline, spots: Spots, order: int, density: float = 1.0) -> ColumnMesh:
    """`density` divides the size of every element. Where elements fold, the mesh is made again with smaller ones."""
    for _ in range(_ATTEMPTS):
        mesh = _layered(_plan(outline, spots, density), spots, order, density)
        folded = mesh.flat_mm[mesh.triangles[_folded(mesh)]]
        if not len(folded):
            return mesh
        spots += Spots(folded.mean(axis=1), np.zeros(len(folded)), density * sizes_mm(folded) / 2)
    r_R = folded[0, :, 1].mean() / outline.blade.radius_mm
    raise AnalysisError(f"The blade's shape changes too suddenly to be meshed near r/R {r_R:.3f}.")


def sizes_mm(elements: Floats) -> Floats:
    """About the length of the longest side, from the flat nodes (elements, nodes, 2)."""
    return np.asarray(np.ptp(elements, axis=1).max(axis=1))


def _plan(outline: Outline, spots: Spots, density: float) -> _Plan:
    R = outline.blade.radius_mm

    def size_at(flat: Floats) -> Floats:
        return np.minimum(spots.size_at(flat), np.minimum(_COARSEST * R, _LARGEST_ARC * flat[..., 1])) / density

    stops = [0.0, *outline.corners_mm, float(outline.arc_mm[-1])]
    arcs = np.concatenate([[0.0], *(_divide(outline, size_at, *ends)[1:] for ends in pairwise(stops))])
    border = outline.flat(arcs)
    ends = border[[-1, 0]]
    root = np.linspace(ends[0], ends[1], int(np.ptp(ends[:, 0]) / size_at(ends).min()) + 2)
    return _Plan(outline, arcs, *_fill(np.vstack([border, root[1:-1]]), size_at))


def _layered(plan: _Plan, spots: Spots, order: int, density: float) -> ColumnMesh:
    """Cuts narrow strips along the outline near the spots, wherever the elements miss the true shape.

    A cup or a bevel changes quickly across the edge but slowly along it, so strips follow it with few elements.
    """
    count = len(plan.corners)
    parts = _Parts(np.arange(count), plan.corners, np.tile(np.eye(3), (count, 1, 1)))
    on_outline = plan.points[: len(plan.arcs_mm)]
    near = np.flatnonzero(spots.size_at(on_outline) < _NEAR_SPOTS * spots.size_mm.max())
    mesh = _columns(plan, parts, order)
    for _ in range(_STRIPS):
        near = np.intersect1d(near, parts.corners[_misfits(mesh, plan.outline) > _MISFIT / density])
        if not len(near):
            break
        parts = _split(parts, near, len(plan.arcs_mm))
        mesh = _columns(plan, parts, order)
    return mesh


def _split(parts: _Parts, around: Ints, on_outline: int) -> _Parts:
    """Divides each side that runs from one of the corners `around` into the blade, near that corner."""
    chosen = set(around.tolist())
    new_corners: dict[tuple[int, int], int] = {}
    first_new = int(parts.corners.max()) + 1
    done = []
    waiting = list(zip(parts.parent, parts.corners.tolist(), parts.shares, strict=True))
    while waiting:
        parent, corners, shares = waiting.pop()
        sides = [
            (i, j)
            for i, j in permutations(range(3), 2)
            if corners[i] in chosen and on_outline <= corners[j] < first_new
        ]
        if not sides:
            done.append((parent, corners, shares))
            continue
        start, end = sides[0]
        new = new_corners.setdefault((corners[start], corners[end]), first_new + len(new_corners))
        for replaced in (start, end):
            half = shares.copy()
            half[replaced] = shares[start] + _STRIP_WIDTH * (shares[end] - shares[start])
            waiting.append((parent, [new if i == replaced else corners[i] for i in range(3)], half))
    return _Parts(*map(np.array, zip(*done, strict=True)))


def _columns(plan: _Plan, parts: _Parts, order: int) -> ColumnMesh:
    outline = plan.outline
    # A node is known by the corners that it lies between, and their weights.
    weights = lattice(order)
    keys = np.sort(np.where(weights > 0, parts.corners[:, None] * (order + 1) + weights, -1)).reshape(-1, 3)
    _, first, triangles = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    shares = (weights / order @ parts.shares).reshape(-1, 3)[first]
    flat, arc = _bent(plan, plan.corners[parts.parent[first // len(weights)]], shares)
    r_R, x_c = np.where(np.isnan(arc), outline.planform.on_blade(flat), outline.at(np.nan_to_num(arc)))
    ends = outline.blade.point_mm(r_R, x_c, np.array([[0.0], [1.0]]))
    return ColumnMesh(order, triangles.reshape(len(parts.corners), -1), flat, r_R, ends)


def _bent(plan: _Plan, corners: Ints, shares: Floats) -> tuple[Floats, Floats]:
    """Flat points from their `shares` of the plan's `corners`, with the triangles' sides bent onto the outline.

    The second result is the arc of each point that is on the outline, and NaN for the others.
    """
    count = len(plan.arcs_mm)
    arcs = np.append(plan.arcs_mm, np.full(len(plan.points) - count, np.nan))[corners]
    arc = np.where(np.isclose(shares, 1), arcs, 0).sum(axis=1) + np.where(np.isclose(shares.max(axis=1), 1), 0, np.nan)
    flat = np.einsum("nc,nci->ni", shares, plan.points[corners])
    for pair in ([0, 1], [1, 2], [2, 0]):
        ends = corners[:, pair]
        nearness = shares[:, pair].sum(axis=1)
        bent = (ends.max(axis=1) < count) & (np.ptp(ends, axis=1) == 1) & (nearness > 0)
        # A point moves with the point of the side that lies behind it, seen from the third corner.
        behind = shares[bent][:, pair] / nearness[bent, None]
        on_side = np.sum(behind * arcs[bent][:, pair], axis=1)
        bulge = plan.outline.flat(on_side) - np.einsum("nc,nci->ni", behind, plan.points[ends[bent]])
        flat[bent] += nearness[bent, None] ** 2 * bulge
        arc[bent] = np.where(np.isclose(nearness[bent], 1), on_side, arc[bent])
    return flat, arc


def _surfaces(mesh: ColumnMesh) -> tuple[Floats, Floats, Floats]:
    """At the integration points: the flat points, those on the face and the back, and their areas as vectors."""
    points, weights = get_quadrature_tri(2 * mesh.order)
    values, slopes = triangle_shapes(mesh.order, points.T)
    ends = mesh.ends_mm[:, mesh.triangles]
    areas = np.cross(*(slopes[:, None, None] @ ends)) * weights[:, None]
    return values @ mesh.flat_mm[mesh.triangles], values @ ends, areas


def _folded(mesh: ColumnMesh) -> Bools:
    """The elements that are inside out somewhere, as where a long one crosses a sudden change of thickness."""
    _, (face, back), areas = _surfaces(mesh)
    volumes = np.sum((back - face) * areas, axis=-1)
    return np.asarray(np.any(volumes * np.sign(np.median(volumes)) <= 0, axis=(0, 2)))


def _misfits(mesh: ColumnMesh, outline: Outline) -> Floats:
    """For each element, the most by which its surfaces miss the true ones, as a share of the thickness there."""
    flat, own, areas = _surfaces(mesh)
    between = np.abs(np.sum((outline.surfaces_mm(flat) - own) * areas, axis=-1)).sum(axis=0)
    volumes = np.abs(np.sum((own[1] - own[0]) * areas.mean(axis=0), axis=-1))
    # No polynomial follows a round nose to its end, but the nose carries little, so only its mean misfit counts.
    has_nose = np.any(mesh.pointed[mesh.triangles], axis=1)
    mean = between.sum(axis=1) / volumes.sum(axis=1)
    return np.asarray(np.where(has_nose, mean, np.max(between / volumes, axis=1)))


def _divide(outline: Outline, size_at: Callable[[Floats], Floats], start_mm: float, end_mm: float) -> Floats:
    """The corners of the elements on a smooth part of the outline, with both its ends."""
    arcs = np.linspace(start_mm, end_mm, _SAMPLES)
    # Samples are added until they are close enough to see the smallest elements.
    while True:
        sizes = size_at(outline.flat(arcs))
        wide = np.diff(arcs) > np.minimum(sizes[1:], sizes[:-1]) / 2
        if not wide.any():
            break
        arcs = np.union1d(arcs, (arcs[1:] + arcs[:-1])[wide] / 2)
    base = _TURN_BASE * outline.blade.radius_mm
    along = outline.flat(np.minimum(arcs + base, end_mm)) - outline.flat(np.maximum(arcs - base, start_mm))
    turns = np.abs(np.diff(np.unwrap(np.arctan2(*along.T)))) / _LARGEST_TURN
    count = np.append(0, np.cumsum(np.maximum(2 * np.diff(arcs) / (sizes[1:] + sizes[:-1]), turns)))
    return np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, arcs)


def _fill(border: Floats, size_at: Callable[[Floats], Floats]) -> tuple[Floats, Ints]:
    """Three-node triangles inside the `border`, whose points come first in the result."""
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        tags = [geo.addPoint(*point, 0) for point in border]
        lines = [geo.addLine(*pair) for pair in pairwise([*tags, tags[0]])]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        geo.addPlaneSurface([geo.addCurveLoop(lines)])
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        # gmsh would otherwise ask for the size at many points of each line, though it may not divide them.
        gmsh.model.mesh.generate(1)
        gmsh.model.mesh.setSizeCallback(
            lambda dim, _tag, x, y, _z, size: float(size_at(np.array([x, y]))) if dim == 2 else size
        )
        try:
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing more specific.
            raise AnalysisError(f"gmsh could not mesh the blade's outline: {error}") from None
        nodes, coordinates, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(2)[1]
    if not len(corners):
        raise AnalysisError("gmsh could not mesh the blade's outline.")
    index = np.zeros(int(nodes.max()) + 1, dtype=np.int64)
    index[nodes] = np.arange(len(nodes))
    return coordinates.reshape(-1, 3)[:, :2], index[corners].reshape(-1, 3)
