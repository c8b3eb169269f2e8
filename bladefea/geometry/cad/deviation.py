"""How far a rebuilt blade lies from the triangles that it was measured on."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.body import spread_points
from bladefea.geometry.cad.cut import Facets, radius_of
from bladefea.geometry.sections import cosine_stations
from bladefea.geometry.skin import blade_skin

_SAMPLES = 4000
# Each pass of the search: how many of the farthest points it takes, and how many triangles it tries for each.
_PASSES = ((_SAMPLES, 8), (600, 64), (80, 512))
# The file's triangles are split down to this share of the radius.
_LONGEST_SIDE = 0.04
# A knife edge is assessed with this thickness, as a share of the diameter.
_THINNEST_EDGE = 0.001
_MAP_RADII = 36
_MAP_STATIONS = 21
# Outside this radius the thickness runs out, and the rules let the tip be simplified.
TIP_R_R = 0.975


@dataclass(frozen=True)
class Distances:
    """The distances from points spread evenly over one surface to the other surface.

    A share is of the section's largest thickness, and is taken inside TIP_R_R.
    """

    largest_mm: float
    rms_mm: float
    largest_share: float
    rms_share: float
    largest_share_r_R: float

    def scaled(self, factor: float) -> "Distances":
        return replace(self, largest_mm=self.largest_mm * factor, rms_mm=self.rms_mm * factor)

    def __str__(self) -> str:
        return (
            f"largest {self.largest_mm:.3g} mm, RMS {self.rms_mm:.3g} mm; "
            f"largest {self.largest_share:.1%} and RMS {self.rms_share:.2%} of the thickness"
        )


def deviation(blade: Blade, source: Floats, from_r_R: float) -> tuple[Distances, Distances]:
    """From the source to the blade, and from the blade to the source, outside `from_r_R`."""
    skin = blade_skin(blade)
    rebuilt = skin.points_mm[skin.triangles[~skin.on_root]]
    return _distances(blade, source, rebuilt, from_r_R), _distances(blade, rebuilt, _split(blade, source), from_r_R)


def deviation_map(blade: Blade, source: Floats, from_r_R: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Radii, stations, and on that grid how far the face and the back stand outside the source."""
    r_R = from_r_R + (1 - from_r_R) * np.sin(np.linspace(0.01, 1.5, _MAP_RADII))
    x_c = cosine_stations(_MAP_STATIONS + 2)[1:-1]
    sides = np.stack([blade.point_mm(r_R[:, None], x_c, depth) for depth in (0, 1)])
    steps = _to_surface(sides.reshape(-1, 3), _split(blade, source)).reshape(sides.shape)
    face, back = np.linalg.norm(steps, axis=-1) * np.sign(np.sum(steps * (sides[::-1] - sides), axis=-1))
    return r_R, x_c, face, back


def edge_misses(blade: Blade, source: Floats) -> list[float]:
    """How far the leading and the trailing edge usually lie from the source where ice loads them, over their thickness.

    A round edge has no thickness of its own to judge by, and gets 0.
    """
    r_R = np.linspace(max(0.6, blade.root_r_R + 0.02), 0.95, 40)
    corners = _split(blade, source)
    misses = []
    for x_c, is_round in zip((0, 1), blade.round_edges, strict=True):
        points = blade.point_mm(r_R[:, None], x_c, [0, 1])
        distances = np.linalg.norm(_to_surface(points.reshape(-1, 3), corners), axis=1).reshape(-1, 2).max(axis=1)
        thickness = np.maximum(blade.thickness_mm(r_R, x_c), _THINNEST_EDGE * blade.diameter_mm)
        misses.append(0.0 if is_round else float(np.median(distances / thickness)))
    return misses


def _split(blade: Blade, source: Floats) -> Floats:
    """The search goes by the triangles' centres, and would miss a long triangle."""
    return Facets.of(source, _LONGEST_SIDE * blade.radius_mm).corners


def _distances(blade: Blade, start: Floats, target: Floats, from_r_R: float) -> Distances:
    points = spread_points(start, _SAMPLES)[0]
    points = points[radius_of(points) > from_r_R * blade.radius_mm]
    r_R = radius_of(points) / blade.radius_mm
    distance = np.linalg.norm(_to_surface(points, target), axis=1)
    inside = r_R < TIP_R_R
    share = distance[inside] / blade.max_thickness_mm(r_R[inside])
    return Distances(
        largest_mm=float(distance.max()),
        rms_mm=float(np.sqrt(np.mean(distance**2))),
        largest_share=float(share.max()),
        rms_share=float(np.sqrt(np.mean(share**2))),
        largest_share_r_R=float(r_R[inside][share.argmax()]),
    )


def _to_surface(points: Floats, corners: Floats) -> Floats:
    """The step from each point to the triangles. Only the nearest are tried, so it can be too long, never too short."""
    from trimesh.triangles import closest_point

    tree = KDTree(corners.mean(axis=1))
    steps = np.full(points.shape, np.inf)
    for count, neighbours in _PASSES:
        worst = np.argsort(np.linalg.norm(steps, axis=1))[-count:]
        nearest = tree.query(points[worst], min(neighbours, len(corners)))[1]
        repeated = np.repeat(points[worst], nearest.shape[1], axis=0)
        # trimesh's tolerances are absolute, so it is given triangles of a size that suits them.
        scale = 1e4 / np.ptp(points, axis=0).max()
        with np.errstate(all="ignore"):
            foot = closest_point(corners[nearest.ravel()] * scale, repeated * scale) / scale
        tried = (foot - repeated).reshape(*nearest.shape, 3)
        shortest = np.nan_to_num(np.linalg.norm(tried, axis=2), nan=np.inf).argmin(axis=1)
        steps[worst] = tried[np.arange(len(worst)), shortest]
    return steps
