"""From curves as a file lists them to closed outlines, one around each section."""

from collections.abc import Iterator, Sequence

import numpy as np

from bladefea.arrays import Floats

LEAST_SECTIONS = 3
# An outline has at least this many points, and one side at least half as many.
_LEAST_POINTS = 6
# A curve is closed if its ends are nearer than this share of its size. A longer step ends a curve.
_FAR = 0.5
# A curve under this share of the largest is a vanishing tip, whatever its shape.
TINY = 0.03
# Within a section the radius changes only by rounding. A change this many times the usual one starts the next.
_ROUNDINGS = 8
# The points of a section lie on their cylinder or plane to within this share of the blade's size.
LEVEL = 1e-3
# Beyond this many open curves the search for pairs would fill the memory, and they are no blade's sides.
_MOST_SIDES = 2000


def size_of(points: Floats) -> float:
    """The diagonal of the box around the points."""
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def outlines(curves: Sequence[Floats]) -> list[Floats]:
    """The closed curves. If the file has none, the face and the back of each section are joined.

    Curves along the span, such as the edges, are left out. A tip may be a single point.
    """
    pieces = [piece for curve in curves for piece in _sections_in(_without_repeats(curve))]
    if not all(_is_outline(piece) for piece in pieces):
        # An empty line may stand within a section, so the radii are trusted before the breaks.
        unbroken = _sections_in(_without_repeats(np.concatenate(pieces)))
        pieces = unbroken if len(unbroken) > 1 else pieces
    tiny = TINY * np.median([size_of(piece) for piece in pieces if len(piece) >= _LEAST_POINTS] or [0])
    tips = [piece for piece in pieces if size_of(piece) <= tiny]
    pieces = [part for piece in pieces if size_of(piece) > tiny for part in _between_jumps(piece)]
    closed = [piece for piece in pieces if _is_outline(piece)]
    if len(closed) < LEAST_SECTIONS:
        closed += _joined([piece for piece in pieces if not _is_closed(piece) and len(piece) >= _LEAST_POINTS / 2])
    return closed + tips if len(closed) >= LEAST_SECTIONS else []


def _without_repeats(curve: Floats) -> Floats:
    return np.asarray(curve[np.append(True, np.diff(curve, axis=0).any(axis=1))])


def _is_closed(curve: Floats) -> bool:
    return bool(np.linalg.norm(curve[-1] - curve[0]) < _FAR * size_of(curve))


def _is_outline(curve: Floats) -> bool:
    return len(curve) >= _LEAST_POINTS and _is_closed(curve)


def _sections_in(curve: Floats) -> list[Floats]:
    """Parts a list that runs through all the sections without a break, where its radius or its height changes."""
    if len(curve) < LEAST_SECTIONS * _LEAST_POINTS / 2:
        return [curve]
    tolerance = LEVEL * size_of(curve)
    for level in _levels(curve):
        steps = np.abs(np.diff(level))
        starts = np.flatnonzero(steps > _ROUNDINGS * np.median(steps) + 1e-4 * tolerance) + 1
        runs = np.split(level, starts)
        # Either end of the list may be a tip of one point.
        are_curves = len(runs) >= LEAST_SECTIONS and all(len(run) >= _LEAST_POINTS / 2 for run in runs[1:-1])
        if are_curves and all(np.ptp(run) < tolerance for run in runs):
            return np.split(curve, starts)
    return [curve]


def _levels(curve: Floats) -> Iterator[Floats]:
    """The radius about each coordinate axis, and then the height along each."""
    for axis in range(3):
        yield np.linalg.norm(np.delete(curve, axis, axis=1), axis=1)
    yield from curve.T


def _between_jumps(curve: Floats) -> list[Floats]:
    """A list may run from the nose to the tail on one side, and then jump back to the nose for the other."""
    steps = np.linalg.norm(np.diff(curve, axis=0), axis=1)
    return np.split(curve, np.flatnonzero(steps > _FAR * size_of(curve)) + 1)


def _joined(sides: list[Floats]) -> list[Floats]:
    """Pairs the sides whose ends lie nearest to each other. They usually share the nose."""
    if not 2 <= len(sides) <= _MOST_SIDES:
        return []
    ends = np.array([side[[0, -1]] for side in sides])
    # The gaps at both ends, for the second side in its own direction and then reversed.
    gaps = np.stack([np.linalg.norm(ends[:, None] - other[None], axis=-1) for other in (ends, ends[:, ::-1])])
    costs = gaps.min(axis=-1) + 0.1 * gaps.max(axis=-1)
    cost = costs.min(axis=0)
    np.fill_diagonal(cost, np.inf)
    nearest = cost.argmin(axis=1)
    loops = []
    for first, second in enumerate(nearest):
        way = costs[:, first, second].argmin()
        if first < second and nearest[second] == first and gaps[way, first, second].max() < _FAR * size_of(ends[first]):
            back_to_start = sides[second] if way else sides[second][::-1]
            loops.append(_without_repeats(np.concatenate([sides[first], back_to_start])))
    return loops
