"""Tells the blades from the hub, in triangles whose shaft lies along the x axis."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.geometry.cad.body import Body, centroid
from bladefea.geometry.cad.cut import angle_of, radius_of
from bladefea.geometry.validate import LARGEST_HUB_R_R

# Blades are counted outside this radius, which is clear of any hub.
CLEAR_R_R = 0.72
# A piece with less than this share of the largest piece's area, such as a sliver or lettering, is not a blade.
_LEAST_AREA = 0.05
# The outer parts are not a propeller's blades if they are more than this many, or differ by more than this.
_MOST_BLADES = 12
_LEAST_TIP_R_R = 0.95
_LARGEST_MISMATCH = 0.1
_SPACING_TOLERANCE = np.radians(15)
# Points go all round the axis if they leave no wider gap than this.
_WIDEST_GAP = np.radians(50)
# A surface is a hub's if its radius changes by less than this share of the way round, over so much of a full turn.
_STEEPEST_HUB = 0.15
_LEAST_HUB_SHARE = 0.2


class NotAPropeller(Exception):
    """Says what was found in place of a blade."""


@dataclass(frozen=True, eq=False)
class Propeller:
    """`blades` holds each blade's triangles. `hub` is the hub's radius, or without one the root's least radius.

    `blade_of` numbers the blade of each of the body's triangles, or is -1. `mismatch` is how far the blades differ in
    radius or in their place along the shaft, as a share of the radius. `extent` is the least and the largest x.
    """

    blades: list[Floats]
    blade_of: Ints
    radius: float
    hub: float
    has_hub: bool
    mismatch: float
    extent: tuple[float, float]


def take_apart(body: Body) -> Propeller:
    radius = float(body.radii.max())
    tips, outer_parts = blade_tips(body)
    free = _free_radius(body, tips)
    margin = 3e-4 * radius  # This keeps the hub's own, slightly uneven, points out of the blades.
    labels = body.labels_outside(free + margin)
    first = body.touching(labels == labels[tips[0]]).reshape(-1, 3)
    root = first[radius_of(first) < free + 0.03 * radius]
    around = _hub_radius(body, root[:, 0].min(), root[:, 0].max())
    if len(tips) == 1 and free < 0.03 * radius and not around:
        raise NotAPropeller("the axis runs through it")

    hub = max(free, around)
    labels = body.labels_outside(hub + margin)
    places = [centroid(part)[0] for part in outer_parts]
    mismatch = max(np.ptp(body.radii[tips]), np.ptp(places)) / radius
    if mismatch > _LARGEST_MISMATCH:
        raise NotAPropeller("its blades do not stand in one plane square to the axis")
    blade_of = np.full(len(body.triangles), -1)
    for number, tip in enumerate(tips):
        blade_of[(labels[body.triangles] == labels[tip]).any(axis=1)] = number
    blades = [body.corners[blade_of == number] for number in range(len(tips))]
    extent = (float(body.points[:, 0].min()), float(body.points[:, 0].max()))
    return Propeller(blades, blade_of, radius, hub, around > 0, float(mismatch), extent)


def blade_tips(body: Body) -> tuple[Ints, list[Floats]]:
    """The outermost point of each blade, and the triangles of its outer part."""
    radii = body.radii
    labels = body.labels_outside(CLEAR_R_R * radii.max())
    area = np.bincount(labels[body.triangles].max(axis=1) + 1, body.areas)[1:]
    if not len(area):
        raise NotAPropeller("nothing stands out from the axis")
    blades = [labels == label for label in np.flatnonzero(area > _LEAST_AREA * area.max())[:20]]
    if any(surrounds_axis(body.points[blade]) for blade in blades):
        raise NotAPropeller(
            f"it runs all round the axis outside {CLEAR_R_R}R, as a ring or a disc does, "
            f"and a hub may reach {LARGEST_HUB_R_R}R"
        )
    tips = np.array([np.flatnonzero(blade)[radii[blade].argmax()] for blade in blades])
    if len(tips) > _MOST_BLADES or radii[tips].min() < _LEAST_TIP_R_R * radii.max():
        raise NotAPropeller("its outer parts are not equal blades")
    parts = [body.touching(blade) for blade in blades]
    # The centres are compared, since the outermost point may lie anywhere along a tip's chord.
    angles = np.sort(angle_of(np.array([centroid(part) for part in parts])))
    if np.ptp(np.diff(angles, append=angles[0] + 2 * np.pi)) > _SPACING_TOLERANCE:
        raise NotAPropeller(f"its {len(tips)} outer parts are not evenly spaced")
    return tips, parts


def surrounds_axis(points: Floats, widest_gap: float = _WIDEST_GAP) -> bool:
    angles = np.sort(angle_of(points))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < widest_gap)


def _free_radius(body: Body, tips: Ints) -> float:
    """The radius inside which the blades end, or one joins the hub or its neighbour."""
    radii = body.radii
    joined = 0.0
    free = CLEAR_R_R * float(radii.max())
    for _ in range(16):  # Bisection, to 0.00001R.
        middle = (joined + free) / 2
        labels = body.labels_outside(middle)
        blades = set(labels[tips])
        if len(blades) < len(tips) or any(surrounds_axis(body.points[labels == blade]) for blade in blades):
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
    corners = body.corners[(body.radii[body.triangles] < CLEAR_R_R * body.radii.max()).all(axis=1)]
    return max(_ring_radius(corners, x) for x in np.linspace(x_aft, x_fore, 15))


def _ring_radius(corners: Floats, x: float) -> float:
    """The outermost radius at which the cut with this plane runs round the axis; 0 where there is none."""
    ahead = corners[..., 0] > x
    is_cut = ahead.any(axis=1) & ~ahead.all(axis=1)
    crossed = (ahead != np.roll(ahead, -1, axis=1))[is_cut]
    start = corners[is_cut][crossed]
    end = np.roll(corners[is_cut], -1, axis=1)[crossed]
    share = (x - start[:, 0]) / (end[:, 0] - start[:, 0])
    points = (start + share[:, None] * (end - start)).reshape(-1, 2, 3)
    # The radius is interpolated between the edge's ends, since a straight edge lies inside the round hub.
    radii = (radius_of(start) + share * (radius_of(end) - radius_of(start))).reshape(-1, 2)
    turn = np.abs((np.diff(angle_of(points))[:, 0] + np.pi) % (2 * np.pi) - np.pi)
    runs_round = np.ptp(radii, axis=1) < _STEEPEST_HUB * turn * radii.min(axis=1)
    middle = radii.mean(axis=1)
    # Each band of radii is 1% wide, and is taken together with the next one inward.
    bands = np.floor(np.log(np.maximum(middle, 1e-30)) / 0.01)
    for band in np.unique(bands[runs_round])[::-1]:
        ring = runs_round & ((bands == band) | (bands == band - 1))
        near = np.abs(bands - band) < 25
        if turn[ring].sum() > _LEAST_HUB_SHARE * 2 * np.pi and surrounds_axis(points[near].reshape(-1, 3)):
            return float(np.median(middle[ring]))
    return 0.0
