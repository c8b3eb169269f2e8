"""The shaft about which a set of outlines lie on cylinders, and the outlines of one blade."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, unit_vector
from bladefea.geometry.points.loops import LEAST_SECTIONS, LEVEL, size_of

# Outlines whose radii differ by less than this share of the tip's lie on one cylinder.
_SAME_RADIUS = 5e-5
# Two outlines whose middles are nearer than this share of their size are on one blade.
_SAME_PLACE = 0.1
# They are one outline, given twice, if their boxes agree to this share of their size.
_SAME_SHAPE = 0.005
# Blades are evenly spaced if the angles between them agree to this, in radians.
_SAME_ANGLE = 0.01


class TwoShapes(Exception):
    """Two different outlines lie at one place. The argument is their radius over the tip's."""


@dataclass(frozen=True, eq=False)
class Shaft:
    """A unit `direction`, and the point of the shaft that is nearest to the origin."""

    direction: Floats
    through: Floats

    def outward(self, points: Floats) -> Floats:
        """The vectors from the shaft to the points, square to it."""
        relative = points - self.through
        return np.asarray(relative - (relative @ self.direction)[..., None] * self.direction)

    def radii(self, points: Floats) -> Floats:
        return np.asarray(np.linalg.norm(self.outward(points), axis=-1))


def shaft_of(loops: Sequence[Floats]) -> Shaft | None:
    """The shaft about which every outline keeps its radius, or None if there is none."""
    tolerance = LEVEL * size_of(np.concatenate(loops))
    for shaft in (*(Shaft(direction, np.zeros(3)) for direction in np.eye(3)), _fitted(loops)):
        radii = [shaft.radii(loop) for loop in loops]
        # Flat sections fit a shaft that is very far away, but no blade is so short for its radius.
        reaches_inward = min(each.min() for each in radii) < 0.8 * max(each.max() for each in radii)
        if reaches_inward and all(np.ptp(each) < tolerance for each in radii):
            return shaft
    return None


def _fitted(loops: Sequence[Floats]) -> Shaft:
    """On a cylinder, p.p - (a.p)^2 - 2 c.p is constant, which is linear in c and in the products of a's components."""
    points = np.concatenate(loops)
    middle = points.mean(axis=0)
    size = size_of(points)
    rows, columns = np.triu_indices(3)
    blocks = []
    for loop in loops:
        p = (loop - middle) / size
        terms = np.column_stack([p[:, rows] * p[:, columns], p])
        blocks.append(terms - terms.mean(axis=0))
    coefficients = np.linalg.svd(np.concatenate(blocks), full_matrices=False)[2][-1]
    form = np.zeros((3, 3))
    form[rows, columns] = coefficients[:6] / 2
    values, vectors = np.linalg.eigh(form + form.T)
    # The form is a multiple of I - a a, so it vanishes along the shaft.
    direction = vectors[:, np.abs(values).argmin()]
    direction = direction * np.sign(direction[np.abs(direction).argmax()])
    through = middle - size * coefficients[6:] / (values.sum() or 1)
    return Shaft(direction, through - (through @ direction) * direction)


def one_blade(loops: Sequence[Floats], shaft: Shaft) -> tuple[list[Floats], int | None]:
    """The first blade's outlines from the root to the tip, and the number of blades if the file shows them all."""
    # An outline that runs round the shaft is the hub's or the duct's.
    loops = [loop for loop in loops if np.linalg.norm(shaft.outward(loop).mean(axis=0)) > shaft.radii(loop).mean() / 4]
    if len(loops) < LEAST_SECTIONS:
        return [], None
    radii = np.array([shaft.radii(loop).mean() for loop in loops])
    order = np.argsort(radii)
    starts = np.flatnonzero(np.diff(radii[order]) > _SAME_RADIUS * radii.max()) + 1
    cylinders = [np.sort(group) for group in np.split(order, starts)]
    middles = np.array([loop.mean(axis=0) for loop in loops])
    chosen = [cylinders[0][0]]
    for group in cylinders[1:]:
        chosen.append(group[np.linalg.norm(middles[group] - middles[chosen[-1]], axis=1).argmin()])
    # A tip's outlines may be too small to compare.
    for index, group in zip(chosen[:-1], cylinders, strict=False):
        size = size_of(loops[index])
        for other in group[np.linalg.norm(middles[group] - middles[index], axis=1) < _SAME_PLACE * size]:
            if np.abs(_box(loops[other]) - _box(loops[index])).max() > _SAME_SHAPE * size:
                raise TwoShapes(radii[index] / radii.max())
    return [loops[index] for index in chosen], _blade_count(shaft, middles[cylinders[len(cylinders) // 2]])


def _box(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _blade_count(shaft: Shaft, middles: Floats) -> int | None:
    outward = shaft.outward(middles)
    first = unit_vector(outward[0])
    angles = np.sort(np.arctan2(outward @ np.cross(shaft.direction, first), outward @ first))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    gaps = gaps[gaps > _SAME_ANGLE]
    return len(gaps) if len(gaps) > 1 and np.ptp(gaps) < _SAME_ANGLE else None
