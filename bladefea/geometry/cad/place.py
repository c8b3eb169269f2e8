"""Finds the shaft in a CAD file, and the reference line of one blade."""

from dataclasses import dataclass, replace

import numpy as np

from bladefea.arrays import Floats, turned
from bladefea.geometry.cad.cut import Facets, angle_of, cut, radius_of
from bladefea.geometry.cad.parts import Body, NotAPropeller, Propeller, centroid, take_apart

AXES = "xyz"
# A body whose centre is further from the axis than this share of its radius may have its shaft elsewhere.
_OFF_CENTRE = 0.002
# The root section is cut this share of the blade's length outside the hub.
_ROOT_HEIGHT = 0.03
# A reference line passes within this share of the root's width from its middle.
_REFERENCE_REACH = 0.35


@dataclass(frozen=True, eq=False)
class Shaft:
    """The propeller with the file's `axis` turned onto x. `through` is a point of it, if not the origin."""

    axis: str
    through: Floats | None
    propeller: Propeller


def about_axis(body: Body, axis: str) -> Shaft:
    """The shaft passes through the origin, unless the file holds a whole propeller centred elsewhere."""
    shift = AXES.index(axis)
    points = np.roll(body.points, -shift, axis=1)
    centre = centroid(points[body.triangles]) * [0, 1, 1]
    centred = None
    if radius_of(centre) > _OFF_CENTRE * radius_of(points - centre).max():
        try:
            found = take_apart(replace(body, points=points - centre))
        except NotAPropeller:
            pass
        else:
            if len(found.blades) > 1 and found.has_hub:
                centred = Shaft(axis, np.roll(centre, shift), found)
    try:
        found = take_apart(replace(body, points=points))
    except NotAPropeller:
        if centred is None:
            raise
        return centred
    if centred and (len(found.blades) == 1 or found.mismatch > 2 * centred.propeller.mismatch):
        return centred
    return Shaft(axis, None, found)


def likely_shafts(body: Body) -> list[Shaft]:
    """The coordinate axes about which the file is a propeller or a blade."""
    shafts = []
    for axis in AXES:
        try:
            shafts.append(about_axis(body, axis))
        except NotAPropeller:
            continue
    return shafts


@dataclass(frozen=True, eq=False)
class Upright:
    """One blade, with its reference line on z.

    `direction` names that line in the file, or is None where it was laid through the root's centre;
    `moved` says that it does not start from the file's origin.
    """

    corners: Floats
    direction: str | None
    moved: bool


def upright(shaft: Shaft) -> Upright:
    """Takes a blade that the file has drawn on a coordinate direction, since that is its reference line."""
    roots = [_root(blade, shaft.propeller.hub) for blade in shaft.propeller.blades]
    _, y, z = np.roll(list(AXES), -AXES.index(shaft.axis))
    directions = {f"+{z}": 0, f"-{z}": np.pi, f"+{y}": -np.pi / 2, f"-{y}": np.pi / 2}
    # Designers stand the first blade on z, or on y when z is the shaft.
    names = sorted(directions, key=lambda name: ("zyx".index(name[1]), name[0]))
    drawn = [
        (name, number)
        for name in names
        for number, root in enumerate(roots)
        if _spans(angle_of(turned(root, -directions[name])))
    ]
    direction, number = drawn[0] if drawn else (None, 0)
    root = roots[number]
    if direction:
        angle = directions[direction]
    else:
        angle = float(angle_of(root.mean(axis=0)))
        angle += _middle(angle_of(turned(root, -angle)))
    moved = not root[:, 0].min() < 0 < root[:, 0].max()
    corners = turned(shaft.propeller.blades[number], -angle) - [_middle(root[:, 0]) if moved else 0, 0, 0]
    return Upright(corners, direction, moved)


def _root(blade: Floats, hub: float) -> Floats:
    """Points around a section just clear of the hub."""
    radii = radius_of(blade)
    r = hub + _ROOT_HEIGHT * (radii.max() - hub)
    near = blade[(radii.min(axis=1) <= r) & (r < radii.max(axis=1))]
    section = cut(Facets(near, radius_of(near), near), r)
    if section is None:
        raise NotAPropeller("it has no closed section at the root")
    arc, x = section.segments.reshape(-1, 2).T
    return np.column_stack([x, -r * np.sin(arc / r), r * np.cos(arc / r)])


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def _spans(angles: Floats) -> bool:
    """Whether the angle 0 lies well within these."""
    return bool(np.ptp(angles) < np.pi and abs(_middle(angles)) < _REFERENCE_REACH * np.ptp(angles))
