"""The shaft of a whole propeller: the line about which each blade turns onto the next."""

import numpy as np
from scipy.spatial import KDTree

from bladefea.arrays import Floats, turned
from bladefea.geometry.cad.body import centroid, normals, spread_points
from bladefea.geometry.cad.cut import radius_of
from bladefea.geometry.cad.line import Line
from bladefea.geometry.cad.load import areas

# Directions nearer to each other than this are one guess, since the fit goes on from either.
_SAME_DIRECTION_DEG = 2
# So many points stand for the blades, and so many of them are turned.
_POINTS = 30_000
_TURNED = 2000
_STEPS = 5
# A line this near to a coordinate axis, or to the origin as a share of the radius, was drawn on it.
_DRAWN_TILT_DEG = 0.1
_DRAWN_OFFSET = 0.001


def likely_lines(corners: Floats) -> list[Line]:
    """Lines through the centroid. If the triangles have an axis of symmetry, one of these is close to it.

    That axis is a principal one both of the points and of the normals. Either may by chance have no distinct axes.
    """
    weights = areas(corners)[:, None]
    centre = centroid(corners)
    offsets = corners - centre
    # This is the exact second moment of flat triangles, apart from a factor.
    rows = np.concatenate([offsets, offsets.sum(axis=1, keepdims=True)], axis=1) * np.sqrt(weights)[..., None]
    directions: list[Floats] = []
    for vectors in (rows.reshape(-1, 3), normals(corners) * np.sqrt(weights)):
        moments, axes = np.linalg.eigh(vectors.T @ vectors)
        # With three blades or more, the shaft's moment is the one that differs from the other two.
        directions += list(axes.T[np.argsort(-np.abs(moments - np.median(moments)))])
    lines: list[Line] = []
    for direction in [*directions, *np.eye(3)]:
        if all(line.angle_deg(direction) > _SAME_DIRECTION_DEG for line in lines):
            lines.append(Line.through(centre, direction))
    return lines


def fitted_line(line: Line, blades: list[Floats]) -> tuple[Line, float]:
    """The line that best turns the blades onto each other, and their usual distance then, over the radius.

    The `blades` are in the local coordinates of `line`, which is the first guess.
    """
    corners = np.concatenate(blades)
    radius = float(radius_of(corners).max())
    local, on_triangle = spread_points(corners, _POINTS)
    in_file = line.point + local @ line.frame
    facing = normals(corners[on_triangle]) @ line.frame
    tree = KDTree(in_file)
    angle = 2 * np.pi / len(blades)
    for _ in range(_STEPS):
        start = line.local(in_file[:_TURNED])
        level = float(start[:, 0].mean())
        end = turned(start, angle)
        nearest = tree.query(line.point + end @ line.frame)[1]
        normal = facing[nearest] @ line.frame.T
        gap = np.sum(normal * (end - line.local(in_file[nearest])), axis=1)
        usual = float(np.median(np.abs(gap)))
        # A small move of the line moves a turned point with it, and against it before the turn.
        before = turned(normal, -angle)
        by_shift = (normal - before)[:, 1:]
        by_tilt = by_shift * (start[:, :1] - level) - normal[:, :1] * (end - start)[:, 1:]
        weights = 1 / np.hypot(gap, 3 * usual + 1e-9 * radius)
        step = np.linalg.lstsq(np.hstack([by_shift, by_tilt / radius]) * weights[:, None], -gap * weights)[0]
        line = line.moved(step[:2], step[2:] / radius, level)
    if line.tilt_deg < _DRAWN_TILT_DEG:
        line = line.parallel_to_axis(float(line.local(in_file)[:, 0].mean()))
    if np.linalg.norm(line.point) < _DRAWN_OFFSET * radius:
        line = line.through_origin()
    return line, usual / radius
