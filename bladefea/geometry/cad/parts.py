"""Tells the blades from the hub, in triangles whose shaft lies along the x axis."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from bladefea.arrays import Bools, Floats, Ints, turned
from bladefea.geometry.cad.cut import angle_of, radius_of
from bladefea.geometry.cad.load import areas

# Loose surfaces that come within this share of the radius belong together.
_GAP = 0.003
# Blades are counted outside this radius, which is clear of any hub.
_CLEAR_R_R = 0.6
# A piece with less than this share of the largest piece's area, such as a sliver or lettering, is not a blade.
_LEAST_AREA = 0.05
# The outer parts are not a propeller's blades if they are more than this many, or differ by more than this.
_MOST_BLADES = 12
_LEAST_TIP_R_R = 0.97
_LARGEST_MISMATCH = 0.05
_SPACING_TOLERANCE = np.radians(10)
# Points go all round the axis if they leave no wider gap than this.
_WIDEST_GAP = np.radians(50)


class NotAPropeller(Exception):
    """Says what was found in place of a blade."""


@dataclass(frozen=True, eq=False)
class Body:
    """Triangles that share their corners, and the links that hold the points together."""

    points: Floats
    triangles: Ints
    links: Ints

    @staticmethod
    def of(corners: Floats) -> "Body":
        # Equal corners are found by comparing their 24 bytes. Adding 0.0 turns -0.0 into 0.0 for that.
        flat = np.ascontiguousarray(corners.reshape(-1, 3) + 0.0)
        _, first, numbers = np.unique(flat.view("V24").ravel(), return_index=True, return_inverse=True)
        points = flat[first]
        triangles = numbers.reshape(-1, 3)
        edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
        keys, uses = np.unique(edges[:, 0] * len(points) + edges[:, 1], return_counts=True)
        edges = np.column_stack(np.divmod(keys, len(points)))
        rim = np.unique(edges[uses == 1])
        if len(rim):
            # Open edges that lie close together are linked. One point stands for each small cell of space,
            # so that a finely divided edge does not give a huge number of pairs.
            gap = _GAP * np.median(np.ptp(points, axis=0)) / 2 + 1e-300
            cells = np.floor((points[rim] - points.min(axis=0)) / (gap / 2))
            _, leaders, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
            near = KDTree(points[rim[leaders]]).query_pairs(2 * gap, output_type="ndarray")
            edges = np.concatenate([edges, np.column_stack([rim, rim[leaders][cell]]), rim[leaders][near]])
        return Body(points, triangles, edges)

    def labels_outside(self, r: float) -> Ints:
        """Numbers the separate pieces outside the cylinder; points inside it get -1."""
        outside = radius_of(self.points) > r
        a, b = self.links[outside[self.links].all(axis=1)].T
        graph = coo_array((np.ones(len(a), dtype=bool), (a, b)), shape=(len(outside),) * 2)
        return np.asarray(np.where(outside, connected_components(graph, directed=False)[1], -1))

    def touching(self, chosen: Bools) -> Floats:
        """The corners of the triangles that hold a chosen point."""
        return np.asarray(self.points[self.triangles[chosen[self.triangles].any(axis=1)]])


@dataclass(frozen=True, eq=False)
class Propeller:
    """`blades` holds each blade's triangles. `hub` is the hub's radius, or without one the root's.

    `confirms_axis` says that a hub or a root is round about the axis. `mismatch` is how far the
    blades differ in radius or in their place along the shaft, as a share of the radius.
    """

    blades: list[Floats]
    hub: float
    has_hub: bool
    confirms_axis: bool
    mismatch: float


def take_apart(body: Body) -> Propeller:
    radii = radius_of(body.points)
    tips = _tips(body)
    free = _free_radius(body, tips)
    margin = 3e-4 * radii.max()  # This keeps the hub's own, slightly uneven, points out of the blades.
    labels = body.labels_outside(free + margin)
    first = body.touching(labels == labels[tips[0]]).reshape(-1, 3)
    root = first[radius_of(first) < free + 0.03 * radii.max()]
    around = _hub_radius(body, root[:, 0].min(), root[:, 0].max())
    if len(tips) == 1 and free < 0.03 * radii.max() and not around:
        raise NotAPropeller("the axis runs through it")

    hub = max(free, around)
    seat = first[radius_of(first) < hub + margin]
    spread = np.ptp(angle_of(turned(seat, -float(angle_of(root.mean(axis=0)))))) if len(seat) else 0
    labels = body.labels_outside(hub + margin)
    outer = radii > _CLEAR_R_R * radii.max()
    places = [centroid(body.touching(outer & (labels == labels[tip])))[0] for tip in tips]
    mismatch = max(np.ptp(radii[tips]), np.ptp(places)) / radii.max()
    if mismatch > _LARGEST_MISMATCH:
        raise NotAPropeller("its blades do not stand in one plane square to the axis")
    return Propeller(
        blades=[body.touching(labels == labels[tip]) for tip in tips],
        hub=hub,
        has_hub=around > 0,
        confirms_axis=bool(around > 0 or (hub > 0.1 * radii.max() and spread > np.radians(12))),
        mismatch=float(mismatch),
    )


def _tips(body: Body) -> Ints:
    """The outermost point of each blade."""
    radii = radius_of(body.points)
    labels = body.labels_outside(_CLEAR_R_R * radii.max())
    pieces = labels[body.triangles].max(axis=1)
    area = np.bincount(pieces + 1, areas(body.points[body.triangles]))[1:]
    if not len(area):
        raise NotAPropeller("nothing stands out from the axis")
    blades = [labels == label for label in np.flatnonzero(area > _LEAST_AREA * area.max())[:20]]
    if any(_surrounds_axis(body.points[blade]) for blade in blades):
        raise NotAPropeller("its outer part runs all round the axis, as a duct or a disc does")
    tips = np.array([np.flatnonzero(blade)[radii[blade].argmax()] for blade in blades])
    if len(tips) > _MOST_BLADES or radii[tips].min() < _LEAST_TIP_R_R * radii.max():
        raise NotAPropeller("its outer parts are not equal blades")
    if len(tips) > 1:
        # The centres are compared, since the outermost point may lie anywhere along a tip's chord.
        centres = [centroid(body.touching(blade)) for blade in blades]
        angles = np.sort(angle_of(np.array(centres)))
        spacing = np.diff(angles, append=angles[0] + 2 * np.pi)
        if np.ptp(spacing) > _SPACING_TOLERANCE:
            raise NotAPropeller(f"its {len(tips)} outer parts are not evenly spaced")
    return tips


def centroid(corners: Floats) -> Floats:
    return np.asarray(np.average(corners.mean(axis=1), axis=0, weights=areas(corners)))


def _free_radius(body: Body, tips: Ints) -> float:
    """The radius inside which the blades end, or one joins the hub or its neighbour."""
    radii = radius_of(body.points)
    joined = 0.0
    free = _CLEAR_R_R * float(radii.max())
    for _ in range(16):  # Bisection, to 0.00001R.
        middle = (joined + free) / 2
        labels = body.labels_outside(middle)
        blades = set(labels[tips])
        if len(blades) < len(tips) or any(_surrounds_axis(body.points[labels == blade]) for blade in blades):
            joined = middle
        else:
            free = middle
    if joined:
        return float(radii[radii <= free].max())
    labels = body.labels_outside(free)
    return float(radii[labels == labels[tips[0]]].min())


def _hub_radius(body: Body, x_aft: float, x_fore: float) -> float:
    """The hub's largest radius between two planes, as seen between the blades; 0 where there is none.

    This finds a hub that the blades only touch or pass through, as separate bodies do.
    """
    inner = radius_of(body.points) < _CLEAR_R_R * radius_of(body.points).max()
    start, end = body.points[body.links[inner[body.links].all(axis=1)]].transpose(1, 0, 2)
    start_r = radius_of(start)
    end_r = radius_of(end)
    largest = 0.0
    for x in np.linspace(x_aft, x_fore, 15):
        crossed = (start[:, 0] > x) != (end[:, 0] > x)
        share = (x - start[crossed, 0]) / (end[crossed, 0] - start[crossed, 0])
        points = start[crossed] + share[:, None] * (end[crossed] - start[crossed])
        # The radius is interpolated between the edge's ends, since a straight edge lies inside the round hub.
        radii = start_r[crossed] + share * (end_r[crossed] - start_r[crossed])
        # The hub is the outermost band of radii that goes all round. Each band is 1% wide.
        bands = np.floor(np.log(np.maximum(radii, 1e-30)) / 0.01)
        for band in np.unique(bands)[::-1]:
            ring = (bands == band) | (bands == band - 1)
            if _is_ring(points[ring]):
                largest = max(largest, float(np.median(radii[ring])))
                break
    return largest


def _is_ring(points: Floats) -> bool:
    # Blades alone leave most directions empty, however many of them there are.
    sectors = np.unique(np.floor(angle_of(points) / np.radians(10)))
    return len(sectors) >= 20 and _surrounds_axis(points)


def _surrounds_axis(points: Floats) -> bool:
    angles = np.sort(angle_of(points))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < _WIDEST_GAP)
