"""How far a rebuilt blade lies from the triangles that it was measured on."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.cut import radius_of
from bladefea.geometry.cad.load import areas
from bladefea.geometry.skin import blade_skin

_SAMPLES = 4000
# Each pass of the search: how many of the farthest points it takes, and how many triangles it tries for each.
_PASSES = ((_SAMPLES, 8), (600, 64), (80, 512))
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
    return _distances(blade, source, rebuilt, from_r_R), _distances(blade, rebuilt, source, from_r_R)


def _distances(blade: Blade, start: Floats, target: Floats, from_r_R: float) -> Distances:
    random = np.random.default_rng(0)
    weights = areas(start)
    chosen = start[random.choice(len(start), _SAMPLES, p=weights / weights.sum())]
    points = np.einsum("ni,nij->nj", random.dirichlet(np.ones(3), _SAMPLES), chosen)
    points = points[radius_of(points) > from_r_R * blade.radius_mm]
    r_R = radius_of(points) / blade.radius_mm
    distance = _to_surface(points, target)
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
    """Each point's distance from the triangles. Only the nearest are tried, so it can be too large, never too small."""
    from trimesh.triangles import closest_point

    tree = KDTree(corners.mean(axis=1))
    distance = np.full(len(points), np.inf)
    for count, neighbours in _PASSES:
        worst = np.argsort(distance)[-count:]
        nearest = tree.query(points[worst], min(neighbours, len(corners)))[1]
        repeated = np.repeat(points[worst], nearest.shape[1], axis=0)
        # trimesh's tolerances are absolute, so it is given triangles of a size that suits them.
        scale = 1e4 / np.ptp(points, axis=0).max()
        with np.errstate(all="ignore"):
            foot = closest_point(corners[nearest.ravel()] * scale, repeated * scale) / scale
        distance[worst] = np.fmin.reduce(np.linalg.norm(foot - repeated, axis=1).reshape(nearest.shape), axis=1)
    return distance
