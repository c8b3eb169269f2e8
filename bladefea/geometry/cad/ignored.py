"""Names what a CAD file holds besides the blades and the hub."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.checks import Assumption
from bladefea.geometry.cad.body import Body, normals
from bladefea.geometry.cad.cut import radius_of
from bladefea.geometry.cad.load import areas
from bladefea.geometry.cad.parts import surrounds_axis
from bladefea.geometry.cad.shaft import Shaft

# A piece is named if it has this share of a blade's area. Only so many of the largest are looked at.
_LEAST_AREA = 0.01
_MOST_PIECES = 60
# A hub that is longer than this many times the propeller's radius includes a shaft.
_LONGEST_HUB = 1.6
# A piece is a sheet if its normals add up to this share of its area. Those of a closed surface cancel.
_ONE_SIDED = 0.2

_SHAFT = "a shaft or a cap"
_DUCT = "a duct"


@dataclass(frozen=True, eq=False)
class Ignored:
    """`names` has an entry for each body, and `triangles` marks the file's triangles that belong to them."""

    names: list[str]
    triangles: Bools

    @property
    def assumptions(self) -> list[Assumption]:
        reason = "Only one blade is modelled, from the hub outward."
        return [Assumption("cad.ignored", _listed(self.names), reason)] if self.names else []

    @property
    def warnings(self) -> list[str]:
        """A shaft changes nothing, and a flange has a warning of its own."""
        names = [name for name in self.names if name not in (_SHAFT, "a flange")]
        advice = " Check propeller.ducted." if _DUCT in names else ""
        return [f"ignored in the file: {_listed(names)}.{advice}"] if names else []


def ignored_bodies(local: Body, shaft: Shaft, *, on_flange: bool) -> Ignored:
    """`local` is the whole file, with the shaft on x."""
    propeller = shaft.propeller
    pieces = local.pieces[local.triangles[:, 0]]
    is_used = shaft.used[local.triangles[:, 0]]
    area = np.bincount(pieces, local.areas)
    area[pieces[is_used][propeller.blade_of >= 0]] = 0
    least = _LEAST_AREA * areas(propeller.blades[0]).sum()
    along_root = propeller.blades[0][..., 0]
    names = ["a flange"] if on_flange else []
    triangles = ~is_used
    for piece in np.argsort(-area)[: min(np.count_nonzero(area > least), _MOST_PIECES)]:
        corners = local.corners[pieces == piece]
        radii = radius_of(corners)
        is_round = surrounds_axis(corners[radii > 0.7 * radii.max()])
        if not is_used[pieces == piece][0]:
            names.append(_outer_name(corners, propeller.radius, is_round=is_round))
        elif is_round and not (corners[..., 0].min() < along_root.max() and along_root.min() < corners[..., 0].max()):
            names.append(_SHAFT)
            triangles |= pieces == piece
        elif not is_round and radii.max() > 1.05 * propeller.hub and (on_flange or not propeller.has_hub):
            names += [] if on_flange else ["a body at the root"]
            triangles |= pieces == piece
    if _SHAFT not in names and np.ptp(propeller.extent) > _LONGEST_HUB * propeller.radius:
        names.append(_SHAFT)
    return Ignored(names, triangles)


def _outer_name(corners: Floats, radius: float, *, is_round: bool) -> str:
    weights = areas(corners)
    if np.linalg.norm(weights @ normals(corners)) > _ONE_SIDED * weights.sum():
        return "a sheet, such as a wake"
    if is_round and 0.9 * radius < radius_of(corners).min() < 1.3 * radius:
        return _DUCT
    return "a housing round the shaft" if is_round else "another body"


def _listed(names: list[str]) -> str:
    return "; ".join(name if count == 1 else f"{name} ({count} times)" for name, count in Counter(names).items())
