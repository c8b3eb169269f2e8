"""Narrow rows of elements across the whole chord, where the thickness changes quickly along the radius.

That is so in a root fillet, and in a thin band or a step. Rows follow such a surface with few elements, and without
the ripples that small triangles would put on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import find_objects, label

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.blade import FILLET_END_ANGLE, Blade, shoulder_r_R
from bladefea.mesh.sizes import SizeField
from bladefea.mesh.spots import Spot

# Spots divide the width of rows by at most this. More would cost much and change little.
_MOST_FINER = 2.0

# The largest usual fillet, typed in metres, is this share of the diameter. None so small can be cast or meshed.
_LEAST_FILLET_D = 1.2e-4
# The arc of a fillet has this many rows at `refine=1`, and never fewer than the least.
_FILLET_ROWS = 6
_LEAST_FILLET_ROWS = 3
# Outside the fillet, the rows double in width for this distance in r/R. By then they are near the usual size.
_FILLET_TRANSITION_R_R = 0.035

# The thickness t changes by its own size over a length of about sqrt(t / t''), and a row spans this share of that.
_WIDTH_PER_CHANGE = 0.4
# Face and back turn by at most this angle across a row, in radians.
_LARGEST_TURN = 0.175
# The thickness is sampled in these steps of r/R, and no row is narrower at `refine=1`.
_STEP_R_R = 0.002
# It is sampled at these stations, and inside this radius. At the edges and the tip it closes, which rows cannot follow.
_STATIONS = np.linspace(0.1, 0.9, 9)
_OUTERMOST_R_R = 0.95
# Rows widen by this much for each unit of distance, until they reach this share of the usual element size.
_GROWTH = 0.7
_WIDEST = 0.5
# A row's border gives way to another line that is nearer than this share of the row's width.
_CLEARANCE = 0.5


@dataclass(frozen=True)
class Rows:
    """The rising radii of the rows' borders. All take their nodes at the same stations as the radius `spaced_as`."""

    r_R: tuple[float, ...]
    spaced_as: float
    is_fillet: bool = False

    def clear_of(self, lines_r_R: Sequence[float]) -> list[float]:
        """The borders that leave no sliver beside any of these lines."""
        radii = np.array(self.r_R)
        distance = np.abs(radii[:, None] - np.array(lines_r_R)).min(axis=1)
        return [float(r) for r in radii[distance > _CLEARANCE * np.gradient(radii)]]


def narrow_rows(blade: Blade, sizes: SizeField, refine: float, spots: Sequence[Spot]) -> list[Rows]:
    """Those of the fillet and of each thin band. They get narrower by the factor that their finest spot asks for."""

    def refine_between(inner_r_R: float, outer_r_R: float) -> float:
        within = [spot for spot in spots if inner_r_R <= spot.r_R <= outer_r_R]
        factors = [sizes.at(np.array(spot.r_R), np.array(spot.x_c)).item() / spot.size_mm for spot in within]
        return refine * min(max([1.0, *factors]), _MOST_FINER)

    rows = []
    if blade.root_fillet_mm:
        rows.append(_fillet_rows(blade, refine_between(0, 2 * blade.root_r_R - blade.hub_r_R)))
    radii = np.arange(rows[0].r_R[-1] if rows else blade.hub_r_R, _OUTERMOST_R_R, _STEP_R_R)
    widths = _widths_r_R(blade, radii)
    usual = refine * sizes.at(radii, np.full(len(radii), 0.5)) / blade.radius_mm
    for (band,) in find_objects(label(widths < _WIDEST * usual)[0]):
        inner, outer = radii[band][[0, -1]]
        count = np.append(0, np.cumsum(_STEP_R_R / widths[band][1:])) * refine_between(inner, outer)
        # One row alone would be no narrower than the usual elements.
        if count[-1] > 1:
            borders = np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, radii[band])
            rows.append(Rows(tuple(borders.tolist()), float(radii[band][np.argmin(usual[band])])))
    return rows


def _fillet_rows(blade: Blade, refine: float) -> Rows:
    """Even steps around the arc, then steps that double away from it."""
    if blade.root_fillet_mm < _LEAST_FILLET_D * blade.diameter_mm:
        raise InputError(
            f"blade.root_fillet_mm is {blade.root_fillet_mm:g} mm, which is too small to be meant on a root that is "
            f"{float(blade.max_thickness_mm(blade.root_r_R)):.3g} mm thick. Its unit is mm: if you typed metres, write "
            f"{1000 * blade.root_fillet_mm:g}. Write 0 for no fillet."
        )
    fillet = blade.root_r_R - blade.hub_r_R
    angles = np.linspace(0, FILLET_END_ANGLE, max(round(_FILLET_ROWS * refine), _LEAST_FILLET_ROWS) + 1)
    doubling = fillet * angles[1] * (2.0 ** np.arange(1, 16) - 1)
    outward = blade.root_r_R + doubling[doubling < _FILLET_TRANSITION_R_R / refine]
    flank = blade.hub_r_R - shoulder_r_R(blade)
    # The last row of the flank takes up what is left, so that it is no sliver.
    inward = blade.hub_r_R - np.append(doubling[1:][doubling[1:] < flank / 1.5], flank if flank > doubling[0] else 0)
    radii = np.unique([*inward, blade.hub_r_R, *(blade.root_r_R - fillet * np.sin(angles)), *outward])
    return Rows(tuple(radii.tolist()), blade.root_r_R, is_fillet=True)


def _widths_r_R(blade: Blade, r_R: Floats) -> Floats:
    """The widest row that follows the thickness at each of these radii."""
    bare = replace(blade, root_fillet_mm=0.0)
    inner, here, outer = (bare.thickness_mm(r_R[:, None] + step, _STATIONS) for step in (-_STEP_R_R, 0, _STEP_R_R))
    curvature = np.maximum(np.abs(inner - 2 * here + outer) / (_STEP_R_R * blade.radius_mm) ** 2, 1e-12)
    widths_mm = np.minimum(_WIDTH_PER_CHANGE * np.sqrt(here / curvature), _LARGEST_TURN / (curvature / 2))
    widths = np.maximum(widths_mm.min(axis=1) / blade.radius_mm, _STEP_R_R)
    return np.asarray(np.min(widths + _GROWTH * np.abs(r_R[:, None] - r_R), axis=1))
