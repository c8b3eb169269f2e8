"""The nose, the tail and the two sides of a closed outline in a plane."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from bladefea.arrays import Floats, Ints, unit_vector
from bladefea.geometry.sections import chord_angle

# Points nearer to each other than this share of the chord are one point, since rounding decides their direction.
_SAME_POINT = 5e-5
# A blunt edge lies between two corners within this share of the chord from the end. At each the outline turns by the
# first angle or more, and at both together by the second, which a coarsely drawn round nose does not reach.
_NEAR_END = 0.05
_CORNER_DEG = 45
_BOTH_CORNERS_DEG = 120
# A blunt edge leans no more than this from square to the chord. A bevel leans more, and is a part of its side.
_MOST_LEAN_DEG = 25
# A point that is the edge in most sections is the edge in any where it lies this near the end, in chords.
_USUAL_EDGE = 0.01
# The nose-tail line settles after two or three turns.
_TURNS = 5


@dataclass(frozen=True, eq=False)
class Side:
    """The points of one side from the nose to the tail: their places in the outline, and their rising x/c."""

    indices: Ints
    x_c: Floats

    def at(self, x_c: Floats, values: Floats) -> Floats:
        """`values` has an entry for each point of the outline. This interpolates them, and keeps a round nose round."""
        curve = Akima1DInterpolator(chord_angle(self.x_c), values[self.indices], method="makima")
        return np.asarray(curve(chord_angle(x_c)))


@dataclass(frozen=True, eq=False)
class Outline:
    """`left` is the side on the left when one looks from the tail to the nose."""

    nose: Floats
    tail: Floats
    left: Side
    right: Side


def usual_edges(found: Sequence[Outline]) -> set[int]:
    """The places in the list of points that are an edge in most of the outlines.

    A design program lists every section alike. On a thick, cambered root the nose that it drew is not quite the
    farthest point, and taking that one would put a step in the pitch.
    """
    counts = Counter(int(index) for each in found for index in {*each.left.indices[[0, -1]]})
    return {index for index, count in counts.items() if count > len(found) / 2}


def outline_of(points: Floats, ahead: Floats, usual: Collection[int] = ()) -> Outline | None:
    """`points` (n, 2) run round the section from any start. `ahead` points roughly toward the nose.

    An edge is the point farthest from the other edge, or the middle of a blunt one. A point in `usual` is
    preferred. The result is None if the points do not run along two sides.
    """
    steps = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
    kept = np.flatnonzero(steps > _SAME_POINT * np.ptp(points @ ahead))
    loop = points[kept]
    if len(loop) < 4:
        return None
    preferred = np.flatnonzero(np.isin(kept, list(usual)))
    for _ in range(_TURNS):
        nose_ends = _edge(loop, ahead, preferred)
        tail_ends = _edge(loop, -ahead, preferred)
        nose = loop[nose_ends].mean(axis=0)
        tail = loop[tail_ends].mean(axis=0)
        ahead = unit_vector(nose - tail)
    x_c = (nose - loop) @ ahead / np.linalg.norm(nose - tail)
    runs = [_run(nose_ends[1], tail_ends[0], len(loop)), _run(tail_ends[1], nose_ends[0], len(loop))[::-1]]
    sides = [_side(kept[run], x_c[run]) for run in runs]
    # Points that are out of order run to and fro along the chord.
    if any(np.abs(np.diff(x_c[run])).sum() > 1 + 4 * _NEAR_END for run in runs):
        return None
    after = np.roll(loop, -1, axis=0)
    is_anticlockwise = (loop[:, 0] * after[:, 1] - loop[:, 1] * after[:, 0]).sum() > 0
    left, right = sides if is_anticlockwise else sides[::-1]
    return Outline(nose, tail, left, right)


def _edge(loop: Floats, outward: Floats, preferred: Ints) -> list[int]:
    """The first and the last point of the edge that lies farthest `outward`. They are one point unless it is blunt."""
    along = loop @ outward
    farthest = int(along.argmax())
    near = along > along.max() - _NEAR_END * np.ptp(along)
    arriving = loop - np.roll(loop, 1, axis=0)
    headings = np.arctan2(arriving[:, 1], arriving[:, 0])
    turns = np.abs((np.degrees(np.roll(headings, -1) - headings) + 180) % 360 - 180)
    corners = np.flatnonzero(near & (turns > _CORNER_DEG))
    for first, last in zip(corners.tolist(), np.roll(corners, -1).tolist(), strict=True):
        between = _run(first, last, len(loop))
        if first == last or farthest not in between or not near[between].all():
            continue
        lean = np.degrees(np.arcsin(abs(unit_vector(loop[last] - loop[first]) @ outward).clip(max=1)))
        if turns[first] + turns[last] > _BOTH_CORNERS_DEG and lean < _MOST_LEAN_DEG:
            return [first, last]
    drawn = preferred[along[preferred] > along.max() - _USUAL_EDGE * np.ptp(along)]
    return [int(drawn[0]) if len(drawn) == 1 else farthest] * 2


def _run(first: int, last: int, count: int) -> Ints:
    """The indices from `first` onward to `last`, round a loop of `count` points."""
    return np.asarray((first + np.arange((last - first) % count + 1)) % count)


def _side(indices: Ints, x_c: Floats) -> Side:
    """The corners of a blunt edge count as the ends of the chord. A point that overhangs is left out."""
    inner = x_c[1:-1]
    rising = (inner > np.maximum.accumulate(np.append(0, inner))[:-1] + 1e-8) & (inner < 1 - 1e-8)
    return Side(np.concatenate([indices[:1], indices[1:-1][rising], indices[-1:]]), np.r_[0, inner[rising], 1])
