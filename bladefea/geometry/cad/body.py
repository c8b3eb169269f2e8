"""A file's triangles, joined where they share corners or nearly touch."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from bladefea.arrays import Bools, Floats, Ints
from bladefea.geometry.cad.cut import radius_of
from bladefea.geometry.cad.load import areas

# Loose surfaces that come within this share of the radius belong together.
_GAP = 0.003
# Triangles that meet at more than this angle form a crease.
_CREASE_ANGLE = np.radians(40)


@dataclass(frozen=True, eq=False)
class Body:
    """Triangles that share their corners, and the links that hold the points together."""

    points: Floats
    triangles: Ints
    links: Ints

    @staticmethod
    def of(corners: Floats) -> "Body":
        """A sheet that hangs on an edge of a solid, as a wake does on a blade, becomes a piece of its own."""
        # Equal corners are found by comparing their 24 bytes. Adding 0.0 turns -0.0 into 0.0 for that.
        flat = np.ascontiguousarray(corners.reshape(-1, 3) + 0.0)
        _, first, numbers = np.unique(flat.view("V24").ravel(), return_index=True, return_inverse=True)
        triangles = numbers.reshape(-1, 3)
        hangs = _hanging_sheets(triangles)
        triangles[hangs] += len(first)
        used, numbers = np.unique(triangles, return_inverse=True)
        points = flat[first[used % len(first)]]
        triangles = numbers.reshape(-1, 3)
        edges, _, uses = _edges(triangles)
        rim = np.setdiff1d(edges[uses == 1], triangles[hangs])
        return Body(points, triangles, np.concatenate([edges, _links_over_gaps(points, rim)]))

    @cached_property
    def corners(self) -> Floats:
        return np.asarray(self.points[self.triangles])

    @cached_property
    def areas(self) -> Floats:
        return areas(self.corners)

    @cached_property
    def radii(self) -> Floats:
        """Each point's distance from the x axis."""
        return radius_of(self.points)

    @cached_property
    def pieces(self) -> Ints:
        """For each point, the number of the separate piece that it lies on."""
        return _components(self.links, len(self.points))

    def moved_to(self, points: Floats) -> "Body":
        return replace(self, points=points)

    def only(self, chosen: Bools) -> "Body":
        """The body of the chosen points, which must be whole pieces."""
        numbers = np.cumsum(chosen) - 1
        triangles, links = (numbers[each[chosen[each[:, 0]]]] for each in (self.triangles, self.links))
        return Body(self.points[chosen], triangles, links)

    def labels_outside(self, r: float) -> Ints:
        """Numbers the separate pieces outside the cylinder; points inside it get -1."""
        outside = self.radii > r
        links = self.links[outside[self.links[:, 0]] & outside[self.links[:, 1]]]
        return np.asarray(np.where(outside, _components(links, len(outside)), -1))

    def touching(self, chosen: Bools) -> Floats:
        """The corners of the triangles that hold a chosen point."""
        return np.asarray(self.corners[chosen[self.triangles].any(axis=1)])

    def creases(self, shortest: float) -> Ints:
        """The open and the sharp edges, as pairs of points. Chains that span less than `shortest` are left out."""
        edges, of_side, uses = _edges(self.triangles)
        # A crease is told by the two triangles' directions away from it, so their normals may point either way.
        along = np.roll(self.corners, -1, axis=1) - self.corners
        away = np.cross(normals(self.corners)[:, None], along).reshape(-1, 3)
        away /= np.maximum(np.linalg.norm(away, axis=1, keepdims=True), np.finfo(float).tiny)
        together = np.linalg.norm([np.bincount(of_side, part) for part in away.T], axis=0)
        edges = edges[(uses == 1) | (together > 2 * np.sin(_CREASE_ANGLE / 2))]
        labels = _components(edges, len(self.points))[edges[:, 0]]
        _, first, chain = np.unique(labels, return_index=True, return_inverse=True)
        span = np.zeros(len(first))
        np.maximum.at(
            span, chain, np.linalg.norm(self.points[edges[:, 1]] - self.points[edges[first[chain], 0]], axis=1)
        )
        return np.asarray(edges[span[chain] > shortest])


def normals(corners: Floats) -> Floats:
    crossed = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return np.asarray(crossed / np.maximum(np.linalg.norm(crossed, axis=1, keepdims=True), np.finfo(float).tiny))


def centroid(corners: Floats) -> Floats:
    return np.asarray(np.average(corners.mean(axis=1), axis=0, weights=areas(corners)))


def spread_points(corners: Floats, count: int) -> tuple[Floats, Ints]:
    """Points spread evenly over the triangles, always the same ones, and the triangle of each."""
    random = np.random.default_rng(0)
    weights = areas(corners)
    chosen = random.choice(len(corners), count, p=weights / weights.sum())
    return np.einsum("ni,nij->nj", random.dirichlet(np.ones(3), count), corners[chosen]), chosen


def _edges(triangles: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct edges, the edge of each triangle's three sides in turn, and how many triangles use each edge."""
    count = triangles.max() + 1
    sides = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    keys, of_side, uses = np.unique(sides[:, 0] * count + sides[:, 1], return_inverse=True, return_counts=True)
    return np.column_stack(np.divmod(keys, count)), of_side, uses


def _components(links: Ints, count: int) -> Ints:
    graph = coo_array((np.ones(len(links), dtype=bool), tuple(links.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def _hanging_sheets(triangles: Ints) -> Bools:
    """The triangles of sheets that have a free border, and only ever join an edge as its odd third triangle."""
    _, of_side, uses = _edges(triangles)
    if not (uses == 3).any():
        return np.zeros(len(triangles), dtype=bool)
    order = np.argsort(of_side, kind="stable")
    side_uses = uses[of_side[order]]
    sheet = _components(order[side_uses == 2].reshape(-1, 2) // 3, len(triangles))
    meeting = sheet[order[side_uses == 3].reshape(-1, 3) // 3]
    is_odd = (meeting != np.roll(meeting, 1, axis=1)) & (meeting != np.roll(meeting, 2, axis=1))
    odd, paired, free = (
        np.bincount(sheets, minlength=sheet.max() + 1)
        for sheets in (
            meeting[is_odd & (is_odd.sum(axis=1, keepdims=True) == 1)],
            meeting[~is_odd],
            sheet[order[side_uses == 1] // 3],
        )
    )
    return np.asarray(((odd > 0) & (paired == 0) & (free >= odd))[sheet])


def _links_over_gaps(points: Floats, rim: Ints) -> Ints:
    """Links between points of open edges that lie close together."""
    if not len(rim):
        return np.empty((0, 2), dtype=np.int64)
    # The size is the middle one of the three principal extents, so that a long shaft does not widen the gap.
    centred = points - points.mean(axis=0)
    size = np.median(np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1], axis=0))
    gap = _GAP * size / 2 + 1e-12 * np.abs(centred).max()
    # One point stands for each small cell of space, so that a finely divided edge does not give a huge number of pairs.
    cells = np.floor((points[rim] - points.min(axis=0)) / (gap / 2))
    _, leaders, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    near = KDTree(points[rim[leaders]]).query_pairs(2 * gap, output_type="ndarray")
    return np.concatenate([np.column_stack([rim, rim[leaders][cell]]), rim[leaders][near]])
