"""Stands one blade of the propeller on its reference line."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, turned
from bladefea.geometry.cad.cut import angle_of, radius_of
from bladefea.geometry.cad.line import AXES
from bladefea.geometry.cad.shaft import NEARLY_PARALLEL_DEG, Shaft

# A blade's root is the part within this share of its length from the hub.
_ROOT_HEIGHT = 0.03
# A reference line passes within this share of the root's width from its middle.
_REFERENCE_REACH = 0.35


@dataclass(frozen=True, eq=False)
class Upright:
    """The blade of this `number` has its reference line at `angle` about the shaft, and at `level` along it.

    `direction` names that line in the file, or is None where it was laid through the root's middle. A `level` of 0
    is that of the origin.
    """

    number: int
    angle: float
    level: float
    direction: str | None

    def stand(self, points: Floats) -> Floats:
        """From the shaft's local coordinates to those with the reference line on z."""
        return np.asarray(turned(points, -self.angle) - [self.level, 0, 0])


def upright(shaft: Shaft, *, origin_given: bool) -> Upright:
    """Takes a blade that the file has drawn on a coordinate direction, since that is its reference line."""
    roots = [_root(blade, shaft.propeller.hub) for blade in shaft.propeller.blades]
    _, y, z = np.roll(list(AXES), -shaft.line.nearest_axis)
    directions = {f"+{z}": 0, f"-{z}": np.pi, f"+{y}": -np.pi / 2, f"-{y}": np.pi / 2}
    # Designers stand the first blade on z, or on y when z is the shaft.
    names = sorted(directions, key=lambda name: ("zyx".index(name[1]), name[0]))
    # In a file that lies askew, the coordinate axes and the origin say nothing about the blade.
    is_aligned = shaft.line.tilt_deg < NEARLY_PARALLEL_DEG
    drawn = [
        (name, number)
        for name in names
        for number, root in enumerate(roots)
        if is_aligned and _spans(angle_of(turned(root, -directions[name])))
    ]
    direction, number = drawn[0] if drawn else (None, 0)
    root = roots[number]
    if direction:
        angle = directions[direction]
    else:
        angle = float(angle_of(root.mean(axis=0)))
        angle += _middle(angle_of(turned(root, -angle)))
    is_level = (is_aligned or origin_given) and root[:, 0].min() < 0 < root[:, 0].max()
    return Upright(number, angle, 0.0 if is_level else _middle(root[:, 0]), direction)


def _root(blade: Floats, hub: float) -> Floats:
    """The points at which the blade's edges cross a cylinder just clear of the hub."""
    radii = radius_of(blade)
    r = hub + _ROOT_HEIGHT * (radii.max() - hub)
    next_radii = np.roll(radii, -1, axis=1)
    crosses = (radii > r) != (next_radii > r)
    if not crosses.any():
        return np.asarray(blade[radii < radii.min() + _ROOT_HEIGHT * np.ptp(radii)])
    share = (r - radii[crosses]) / (next_radii - radii)[crosses]
    return np.asarray(blade[crosses] + share[:, None] * (np.roll(blade, -1, axis=1) - blade)[crosses])


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def _spans(angles: Floats) -> bool:
    """Whether the angle 0 lies well within these."""
    return bool(np.ptp(angles) < np.pi and abs(_middle(angles)) < _REFERENCE_REACH * np.ptp(angles))
