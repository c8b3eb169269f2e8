"""The shaft of a single blade, from the round surface on which its root ends.

Where a blade was cut off at the hub, the outline of the cut is a crease or an open edge, and it lies on the hub's
surface. So do the creases of the hub itself. That surface is a cylinder, a cone or a barrel about the shaft.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from bladefea.arrays import Bools, Floats, Ints, turned
from bladefea.geometry.cad.body import Body
from bladefea.geometry.cad.cut import angle_of, radius_of
from bladefea.geometry.cad.line import Line, coordinate_axes
from bladefea.geometry.cad.parts import surrounds_axis

# A cylinder is first fitted to the creases within a ball. The balls' radii are these shares of the body's size.
_BALLS = (0.25, 0.16, 0.08, 0.04)
_SEEDS = 30
_DIRECTIONS = 1500
_FIRST_POINTS = 40
_LEAST_POINTS = 8
_MOST_POINTS = 6000
# A crease that is shorter than this share of the body's size is the rim of a hole, or noise.
_SHORTEST_CREASE = 0.04
# The limits of a seat's radius, over the body's size.
_RADII = (0.015, 1.5)
# The points of a seat scatter by less than the first share of its radius. Under the second, they are exact.
_LARGEST_SCATTER = 0.003
_EXACT = 1e-4
# Rounding alone may scatter points by this share of the body's size.
_ROUNDING = 1e-5
# A root's outline is at least this wide for its length (RMS), and stands out of a plane by so many times its scatter.
_LEAST_WIDTH = 0.006
_LEAST_CURVE = 8
# A fit that leaves the shaft's tilt more uncertain than this, in radians, shows nothing.
_LARGEST_UNCERTAINTY = 0.03


@dataclass(frozen=True, eq=False)
class Seat:
    """A surface about `line`, whose radius is the polynomial `profile` in the distance from `level` along it.

    `scatter` is the RMS distance of the fitted points. `uncertainty` is the standard error of the line's tilt in
    radians, or of its place over the seat's diameter, whichever is larger. `least_radius` and `largest_radius` are
    the surface's, among the points.
    """

    line: Line
    level: float
    profile: Floats
    scatter: float
    uncertainty: float
    least_radius: float
    largest_radius: float

    @property
    def radius(self) -> float:
        return float(self.profile[0])

    @property
    def is_exact(self) -> bool:
        return self.scatter < _EXACT * self.radius

    def heights(self, points: Floats) -> Floats:
        local = self.line.local(points)
        return np.asarray(radius_of(local) - polynomial.polyval(local[:, 0] - self.level, self.profile))


def seats(body: Body) -> list[Seat]:
    """The round surfaces that may hold a root, starting with the one that the longest creases fit most closely."""
    size = 2 * float(np.linalg.norm(body.points - body.points.mean(axis=0), axis=1).max())
    creases = body.creases(_SHORTEST_CREASE * size)
    used, numbers = np.unique(creases, return_inverse=True)
    if len(used) < _LEAST_POINTS:
        return []
    lengths = np.linalg.norm(np.diff(body.points[creases], axis=1)[:, 0], axis=1)
    weights = np.bincount(numbers.ravel(), np.repeat(lengths, 2)).astype(float)
    kept = _some(weights, _MOST_POINTS)
    points = body.points[used[kept]]
    weights = weights[kept]
    found = []
    explained = np.zeros(len(points), dtype=bool)
    for near, line in _first_guesses(points, size):
        if len(near) < _LEAST_POINTS or explained[near].mean() > 0.5:
            continue
        first = points[near[_some(weights[near], _FIRST_POINTS)]]
        start = _fit(first, line, 0, free=0) if line else _fit(first, _as_cylinder(first, size), 0)
        if _is_close(start) and _RADII[0] < start.radius / size < _RADII[1] and (grown := _grown(start, points, near)):
            seat, on_seat = grown
            explained |= on_seat
            found.append((weights[on_seat].sum() / (seat.scatter + _ROUNDING * size), seat))
    return [seat for _, seat in sorted(found, key=lambda each: -each[0])]


def _first_guesses(points: Floats, size: float) -> Iterator[tuple[Ints, Line | None]]:
    """Points that may lie on one seat: the innermost about each coordinate axis, and then those in each ball."""
    for line in coordinate_axes():
        radii = radius_of(line.local(points))
        yield np.flatnonzero(radii < (1 + 2 * _LARGEST_SCATTER) * radii.min()), line
    for seed in _far_apart(points):
        for ball in _BALLS:
            yield np.flatnonzero(np.linalg.norm(points - points[seed], axis=1) < ball * size), None


def _some(weights: Floats, count: int) -> Ints:
    """Up to `count` places, with a chance that goes by the weights."""
    if len(weights) <= count:
        return np.arange(len(weights))
    return np.random.default_rng(0).choice(len(weights), count, replace=False, p=weights / weights.sum())


def _far_apart(points: Floats) -> list[int]:
    chosen = [0]
    distance = np.full(len(points), np.inf)
    for _ in range(_SEEDS):
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(distance.argmax()))
    return chosen[1:]


def _as_cylinder(points: Floats, size: float) -> Line:
    """The rough axis of a cylinder through the points. It lies in the direction from which they look like an arc."""
    # This spiral covers half a sphere evenly.
    height = (np.arange(_DIRECTIONS) + 0.5) / _DIRECTIONS
    around = np.arange(_DIRECTIONS) * np.pi * (3 - np.sqrt(5))
    first = np.column_stack([-np.sin(around), np.cos(around), 0 * around])
    ring = np.sqrt(1 - height**2)
    directions = np.column_stack([ring * np.cos(around), ring * np.sin(around), height])
    across = np.stack([first, np.cross(directions, first)], axis=1)
    middle = points.mean(axis=0)
    seen = across @ ((points - middle) / size).T
    square = (seen**2).sum(axis=1)
    mean = square.mean(axis=1, keepdims=True)
    normal = seen @ seen.transpose(0, 2, 1) + 1e-14 * np.eye(2)
    centre = np.linalg.solve(normal, seen @ (square - mean)[..., None]) / 2
    radius = np.sqrt(mean[:, 0] + (centre**2).sum(axis=(1, 2)))
    misfit = np.std(square - 2 * (centre * seen).sum(axis=1), axis=1) / radius
    best = int(np.where((_RADII[0] < radius) & (radius < _RADII[1]), misfit, np.inf).argmin())
    return Line.through(middle + size * centre[best, :, 0] @ across[best], directions[best])


def _is_close(seat: Seat) -> bool:
    return seat.scatter < _LARGEST_SCATTER * seat.radius


def _grown(seat: Seat, points: Floats, start: Ints) -> tuple[Seat, Bools] | None:
    """The seat fitted to all the points that lie on it, and those points. None if they are no root and no hub."""
    on_seat = np.isin(np.arange(len(points)), start)
    for degree in (0, 0, 0, 0, 2, 2, 2, 2):
        heights = np.abs(seat.heights(points))
        # Five times the median is over three standard deviations.
        on_seat = heights < 5 * np.median(heights[on_seat]) + _EXACT * seat.radius
        if on_seat.sum() < _LEAST_POINTS:
            return None
        if degree and not _is_root_or_hub(seat, points[on_seat]):
            return None
        seat = _fit(points[on_seat], seat.line, degree)
        if not _is_close(seat):
            return None
    seat = _simplest(seat, points[on_seat])
    return (seat, on_seat) if seat.uncertainty < _LARGEST_UNCERTAINTY else None


def _is_root_or_hub(seat: Seat, points: Floats) -> bool:
    """A single curve, such as a blade's edge, or a flat outline fits many surfaces, and so shows none."""
    local = seat.line.local(points)
    if surrounds_axis(local):
        return True
    out_of_plane = np.linalg.svd(local - local.mean(axis=0), compute_uv=False)[-1] / np.sqrt(len(points))
    angles = angle_of(turned(local, -float(angle_of(local.mean(axis=0)))))
    unrolled = np.column_stack([seat.radius * angles, local[:, 0]])
    unrolled -= unrolled.mean(axis=0)
    across, along = (unrolled @ np.linalg.eigh(unrolled.T @ unrolled)[1]).T
    share = (along - along.min()) / np.ptp(along)
    widths = []
    # An outline has two sides, in each half of its length. There, no one curve runs through all its points.
    for half in (np.abs(share - 0.28) < 0.23, np.abs(share - 0.72) < 0.23):
        curve = np.vander(share[half], 3)
        widths.append(np.std(across[half] - curve @ np.linalg.lstsq(curve, across[half])[0]) if half.sum() > 3 else 0)
    return bool(min(widths) > _LEAST_WIDTH * np.ptp(along) and out_of_plane > _LEAST_CURVE * seat.scatter)


def _simplest(seat: Seat, points: Floats) -> Seat:
    """A cone is much like a tilted cylinder. So a freer surface is taken only if it fits better by its handicap."""
    fits = []
    for degree, handicap in ((0, 1.0), (1, 1.6), (2, 2.0)):
        free = _fit(points, seat.line, degree)
        parallel = free.line.parallel_to_axis(free.level)
        fits += [
            (handicap, _fit(points, parallel.through_origin(), degree, free=0)),
            (1.2 * handicap, _fit(points, parallel, degree, free=2)),
            (1.7 * handicap, free),
        ]
    return min(fits, key=lambda fit: fit[0] * max(fit[1].scatter, _EXACT * seat.radius))[1]


def _fit(points: Floats, line: Line, degree: int, free: int = 4) -> Seat:
    """Least squares by Gauss and Newton. The line may shift if `free` is 2, and also tilt if it is 4."""
    for _ in range(8):
        local = line.local(points)
        level = float(local[:, 0].mean())
        radii = np.maximum(radius_of(local), np.finfo(float).tiny)
        unit = float(radii.mean())
        x = (local[:, 0] - level) / unit
        powers = polynomial.polyvander(x, degree)
        profile = np.linalg.lstsq(powers, radii / unit)[0]
        heights = radii / unit - powers @ profile
        outward = local[:, 1:] / radii[:, None]
        lever = x + polynomial.polyval(x, polynomial.polyder(profile)) * radii / unit
        design = np.hstack([np.hstack([outward, outward * lever[:, None]])[:, :free], powers])
        inverse = np.linalg.inv(design.T @ design + 1e-12 * np.eye(design.shape[1]))
        scatter = float(np.sqrt(heights @ heights / max(len(points) - design.shape[1], 1)))
        errors = scatter * np.sqrt(np.abs(np.diag(inverse)[:free])) * np.array([0.5, 0.5, 1, 1])[:free]
        in_units = profile * unit ** (1.0 - np.arange(degree + 1))
        fitted = powers @ profile * unit
        seat = Seat(line, level, in_units, scatter * unit, float(errors.max(initial=0)), fitted.min(), fitted.max())
        step = np.pad((inverse @ design.T @ heights)[:free], (0, 4 - free))
        length = float(np.abs(step).max())
        if length < 1e-6:
            break
        step *= min(1, 0.3 / length)  # A longer step would leave the range in which the slopes hold.
        line = line.moved(step[:2] * unit, step[2:], level)
    return seat
