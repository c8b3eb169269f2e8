"""Cuts triangles with cylinders about the x axis, and measures the section on each."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints, turned

# The stations are twice as close near the edges, where a small change of thickness decides the stress.
_STEPS = np.union1d(np.arange(41), [*np.arange(2.5, 8), *np.arange(32.5, 38)])
STATION_ANGLES = _STEPS * np.pi / 40
STATIONS = (1 - np.cos(STATION_ANGLES)) / 2
# The outer four of these give the nose-tail line, and the middle two the size of the section.
_LINE_STATIONS = (1 - np.cos(np.array([4, 6, 15, 20, 34, 36]) * np.pi / 40)) / 2
# The widest crack between loose triangles, as a share of the chord.
_CRACK = 1e-4
# The search for the nose-tail line ends after this many turns, or at a turn this small, in radians.
_MOST_TURNS = 12
_ANGLE_TOLERANCE = 1e-6


def radius_of(points: Floats) -> Floats:
    return np.asarray(np.hypot(points[..., 1], points[..., 2]))


def angle_of(points: Floats) -> Floats:
    """The angle about the x axis, from +z toward -y, as a right-handed propeller turns."""
    return np.asarray(np.arctan2(-points[..., 1], points[..., 2]))


@dataclass(frozen=True, eq=False)
class Facets:
    """Triangles small enough for a cylinder to cut each in a straight line.

    `radii` are their corners'. Each is a part of one of the file's `triangles`, and `parents` says of which.
    """

    corners: Floats
    radii: Floats
    parents: Ints
    triangles: Floats

    @staticmethod
    def of(triangles: Floats, longest: float, within: float = np.inf) -> "Facets":
        """Halves each triangle across its longest side, until no side is longer than `longest`.

        Parts that are not `within` this distance of the origin along x are left out.
        """
        corners = triangles
        parents = np.arange(len(triangles))
        done = []
        while len(corners):
            lengths = np.linalg.norm(corners - np.roll(corners, -1, axis=1), axis=2)
            small = lengths.max(axis=1) <= longest
            done.append((corners[small], parents[small]))
            order = (lengths[~small].argmax(axis=1)[:, None] + np.arange(3)) % 3
            a, b, c = np.take_along_axis(corners[~small], order[..., None], axis=1).transpose(1, 0, 2)
            corners = np.concatenate([np.stack([a, (a + b) / 2, c], 1), np.stack([(a + b) / 2, b, c], 1)])
            kept = (corners[..., 0].min(axis=1) < within) & (corners[..., 0].max(axis=1) > -within)
            corners = corners[kept]
            parents = np.tile(parents[~small], 2)[kept]
        corners = np.concatenate([each for each, _ in done])
        return Facets(corners, radius_of(corners), np.concatenate([each for _, each in done]), triangles)


@dataclass(frozen=True, eq=False)
class Cut:
    """Line segments on an unrolled cylinder, shape (n, 2 ends, 2): the arc length and x.

    `parents` numbers the file's triangle of each. `facet_span` and `facet_length` are the usual size of those
    triangles along the radius and the cut.
    """

    r: float
    segments: Floats
    parents: Ints
    facet_span: float
    facet_length: float


def cut(facets: Facets, r: float, near_angle: float = 0.0) -> Cut | None:
    """None where the cylinder misses. The cut is unrolled about `near_angle`."""
    a, b, c = (facets.radii > r).T
    crossed = (a != b) | (b != c)
    if crossed.sum() < 4:
        return None
    corners = facets.corners[crossed]
    outside = facets.radii[crossed] > r
    edges = outside != np.roll(outside, -1, axis=1)
    first = corners[edges]
    second = np.roll(corners, -1, axis=1)[edges]
    runs_inward = outside[edges][:, None]
    start = np.where(runs_inward, second, first)
    end = np.where(runs_inward, first, second)
    # Each edge leaves the cylinder where |p + share * step| = r, which is a quadratic equation for the share.
    p = start[:, 1:]
    step = (end - start)[:, 1:]
    square = (step**2).sum(1)
    half = (p * step).sum(1)
    rest = (p**2).sum(1) - r**2
    share = (np.sqrt(np.maximum(half**2 - square * rest, 0)) - half) / square
    points = (start + share[:, None] * (end - start)).reshape(-1, 2, 3)
    angle = angle_of(turned(points, -near_angle)) + near_angle

    lengths = np.linalg.norm(points[:, 1] - points[:, 0], axis=1)
    if not lengths.sum():
        return None
    parents = facets.parents[crossed]
    span = np.average(np.ptp(radius_of(facets.triangles[parents]), axis=1), weights=lengths)
    runs = np.bincount(np.unique(parents, return_inverse=True)[1], lengths)
    # On average, a cut runs through a triangle for two thirds of its width.
    length = 1.5 * (runs @ runs) / runs.sum()
    return Cut(r, np.stack([r * angle, points[..., 0]], axis=-1), parents, float(span), float(length))


def long_direction(section: Cut) -> float:
    """The angle of the cut's longest extent from the plane of rotation, within a right angle either way."""
    lengths = np.linalg.norm(section.segments[:, 1] - section.segments[:, 0], axis=1)
    (uu, ux), (_, xx) = np.cov(section.segments.mean(axis=1).T, aweights=lengths, ddof=0)
    return float(np.arctan2(2 * ux, uu - xx) / 2)


@dataclass(frozen=True, eq=False)
class Section:
    """A cut on its nose-tail line. `angle` and `x` place mid-chord; the offsets are at STATIONS.

    `missing` is the share of the chord that is lost in holes, and `edge_facets` the shares that the first facet
    spans at the nose and at the tail.
    """

    cut: Cut
    chord: float
    pitch_angle: float
    angle: float
    x: float
    camber: Floats
    thickness: Floats
    missing: float
    edge_facets: tuple[float, float]

    @property
    def t_c(self) -> float:
        """The largest thickness over the chord."""
        return float(self.thickness.max() / self.chord)


def measure(section: Cut, pitch_angle: float, *, turn: bool = True) -> Section | None:
    """Finds the nose-tail line, starting from `pitch_angle`; None where the cut is no closed section.

    The line joins the ends of the mean line, carried on straight from a little way in. Unlike the two points farthest
    apart, these are well defined on a round nose, and on a tail that is blunt, bevelled or cut on the slant.
    """
    if turn:
        for _ in range(_MOST_TURNS):
            chord, _, back, face = _offsets(section, pitch_angle, _LINE_STATIONS)
            nose, tail = _at_ends((back + face) / 2)
            step = float(np.arctan2(nose - tail, chord))
            if not abs(step) > _ANGLE_TOLERANCE:  # The step is NaN where a hole hides an end.
                break
            pitch_angle += step

    chord, middle, back, face = _offsets(section, pitch_angle, STATIONS[1:-1])
    whole = np.isfinite(back)
    if whole.mean() < 0.5:
        return None
    camber, thickness = (
        np.interp(STATIONS, STATIONS[1:-1][whole], values[whole]) for values in ((back + face) / 2, back - face)
    )
    height = float(np.mean(_at_ends(np.interp(_LINE_STATIONS, STATIONS, camber))))
    sin = np.sin(pitch_angle)
    cos = np.cos(pitch_angle)
    angle = (middle * cos - height * sin) / section.r
    x = middle * sin + height * cos
    missing = float(np.gradient(STATIONS)[1:-1][~whole].sum())
    x_c = 0.5 - (section.segments @ [cos, sin] - middle) / chord
    edge_facets = (_first_facet(section, x_c), _first_facet(section, 1 - x_c))
    return Section(section, chord, pitch_angle, angle, x, camber - height, thickness, missing, edge_facets)


def _first_facet(section: Cut, from_edge: Floats) -> float:
    """How far from the edge the file's triangles reach that hold the first station."""
    holds = (from_edge.min(axis=1) <= STATIONS[1]) & (STATIONS[1] <= from_edge.max(axis=1))
    return float(from_edge[np.isin(section.parents, section.parents[holds])].max(initial=0))


def _at_ends(values: Floats) -> tuple[float, float]:
    """The values at the nose and the tail, along a straight line through the two nearest of _LINE_STATIONS."""
    reach = _LINE_STATIONS[0] / (_LINE_STATIONS[1] - _LINE_STATIONS[0])
    return values[0] + reach * (values[0] - values[1]), values[-1] + reach * (values[-1] - values[-2])


def _offsets(section: Cut, pitch_angle: float, x_c: Floats) -> tuple[float, float, Floats, Floats]:
    """The chord, its middle, and the outermost crossings at each station, which need no connected outline.

    The back is NaN at a hole.
    """
    sin = np.sin(pitch_angle)
    cos = np.cos(pitch_angle)
    xi = section.segments @ [cos, sin]
    eta = section.segments @ [-sin, cos]
    chord = float(np.ptp(xi))
    middle = float(xi.max() + xi.min()) / 2
    stations = middle + chord * (0.5 - x_c)
    back, face = _crossings(xi, eta, stations, 0)
    # No real section is this thin. A station that seems so has met one side only, through a crack in the other.
    least = 1e-7 * chord + 0.1 * x_c * (1 - x_c) * np.fmax.reduce(back - face)
    one_sided = ~(back - face > least)
    if one_sided.any():
        back[one_sided], face[one_sided] = _crossings(xi, eta, stations[one_sided], _CRACK * chord)
        back[~(back - face > least)] = np.nan
    return chord, middle, back, face


def _crossings(xi: Floats, eta: Floats, stations: Floats, reach: float) -> tuple[Floats, Floats]:
    """The highest and the lowest segment within `reach` of each station; NaN where there is none."""
    near = (xi.min(axis=1) - reach <= stations[:, None]) & (stations[:, None] <= xi.max(axis=1) + reach)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.clip((stations[:, None] - xi[:, 0]) / (xi[:, 1] - xi[:, 0]), 0, 1)
    hits = np.where(near, eta[:, 0] + share * (eta[:, 1] - eta[:, 0]), np.nan)
    return np.fmax.reduce(hits, axis=1), np.fmin.reduce(hits, axis=1)
