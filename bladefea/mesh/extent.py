"""Where the model starts and ends, and the lines that element edges follow."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch
from bladefea.geometry.properties import expanded_area_mm2
from bladefea.mesh.rows import Rows
from bladefea.mesh.sizes import PATCH_RADII
from bladefea.mesh.triangulate import Band

# Element edges follow the borders of the rules' patches, the end of the root area and the radius of the failure load.
RULE_RADII = (*PATCH_RADII, 0.5, 0.8)
RULE_STATIONS = (0.2, 0.5, 0.8)
# Lines closer than this, in r/R or x/c, would leave only slivers between them.
_CLOSEST = 0.008

# Near the axis, sections wrap too tightly to be like the blade. So the clamp's radius is at least these shares of
# the hub radius and of the blade's thickness at the hub. A radius that the user gives has a lower limit in r/R.
_LEAST_CLAMP_PER_HUB = 0.5
_LEAST_CLAMP_PER_THICKNESS = 0.8
_LEAST_CLAMP_R_R = 0.02
# The clamp's radius is at most this share of the hub radius, which keeps its stresses off the assessed part.
_MOST_CLAMP_PER_HUB = 0.85

# A model may end at this radius (DNVGL-CG-0041 Sec.2 [2.2]).
LEAST_TIP_R_R = 0.975
# A tip chord can be meshed if it reaches this share of the blade's radius, or of the chord at `LEAST_TIP_R_R`.
_TIP_CHORD_PER_RADIUS = 0.05
_TIP_CHORD_PER_CHORD = 0.5
# Elements would tangle between the tip and an edge that runs this much further along the chord than along the radius.
_STEEPEST_OUTLINE = 25
# Where a cupped edge runs into a round tip, the surface stands up steeply. Offsets are square to the pitch line, so the
# metal there is far thinner than they say, and its stress has no limit. The slope is taken over this share of the
# chord, and the model ends before it exceeds the largest.
_CURL_X_C = 0.03
_LARGEST_CURL = 2.5
# The tip patch may lose this share of its area. More would move its force inward and lower the stress.
_MOST_LOST_AREA = 0.015


def clamp_radius(blade: Blade) -> float:
    """The default r/R of the clamp: one root thickness inside the hub radius.

    The stresses that the clamp itself causes die away over that distance.
    """
    hub = blade.hub_r_R
    root_thickness, hub_thickness = (blade.max_thickness_mm([blade.root_r_R, hub]) / blade.radius_mm).tolist()
    radius = max(hub - root_thickness, _LEAST_CLAMP_PER_HUB * hub, _LEAST_CLAMP_PER_THICKNESS * hub_thickness)
    return round(float(min(radius, _MOST_CLAMP_PER_HUB * hub)), 4)


def tip_radius(blade: Blade) -> float:
    """The r/R at which the model ends: 1, or a little less if the true tip is too narrow or too curled to mesh."""
    radii = np.linspace(1, LEAST_TIP_R_R, 251).round(4)
    chords = blade.chord_mm(radii)
    wanted = min(_TIP_CHORD_PER_RADIUS * blade.radius_mm, _TIP_CHORD_PER_CHORD * float(blade.chord_mm(LEAST_TIP_R_R)))
    outline_slope = np.abs(np.gradient(chords / 2, radii * blade.radius_mm))
    curl = outline_slope * _slope_at_edges(blade, radii)
    meshable = (chords >= wanted) & (outline_slope <= _STEEPEST_OUTLINE) & (curl <= _LARGEST_CURL)
    first_meshable = int(np.argmax(meshable)) if meshable.any() else len(radii) - 1
    lost_mm2 = np.append(0, np.cumsum((chords[1:] + chords[:-1]) / 2 * -np.diff(radii) * blade.radius_mm))
    last_allowed = int(np.count_nonzero(lost_mm2 <= _MOST_LOST_AREA * expanded_area_mm2(blade, PATCH_RADII[-1]))) - 1
    return float(radii[min(first_meshable, last_allowed)])


def _slope_at_edges(blade: Blade, r_R: Floats) -> Floats:
    """The mean line's slope at the steeper of its two edges."""
    mean = np.mean(blade.offsets_mm(r_R[:, None], [0, _CURL_X_C, 1 - _CURL_X_C, 1]), axis=0)
    rise = np.abs(mean[:, [0, 3]] - mean[:, [1, 2]]).max(axis=1)
    return np.asarray(rise / np.maximum(_CURL_X_C * blade.chord_mm(r_R), 1e-9))


def require_clamp_in_hub(blade: Blade, clamp: float) -> None:
    if not _LEAST_CLAMP_R_R <= clamp <= blade.hub_r_R - _CLOSEST:
        raise InputError(
            f"mesh.clamp_radius is {clamp:g}, but must lie between {_LEAST_CLAMP_R_R:g} and "
            f"{blade.hub_r_R - _CLOSEST:.3f} (r/R): inside the hub radius, {blade.hub_r_R:.3f}, from which stress is "
            "assessed."
        )


def bands(blade: Blade, clamp: float, tip: float, all_rows: Sequence[Rows], patches: Sequence[Patch]) -> list[Band]:
    """Divides the blade between `clamp` and `tip` (r/R) along the lines that element edges must follow."""
    hub = blade.hub_r_R
    fillet = [r for rows in all_rows if rows.is_fillet for r in rows.r_R if r > clamp + _CLOSEST or r >= hub]
    wanted = [*RULE_RADII, *(r for patch in patches for r in patch.r_R)]
    radii = _spaced([clamp, hub, *fillet, tip], [r for r in wanted if max(fillet, default=hub) < r < tip])
    radii = sorted([*radii, *(r for rows in all_rows if not rows.is_fillet for r in rows.clear_of(radii))])
    result = []
    for inner, outer in pairwise(radii):
        middle = (inner + outer) / 2
        stations = list(RULE_STATIONS) if middle > PATCH_RADII[0] else []
        if inner > max(fillet, default=0):
            stations += [x for patch in patches if patch.r_R[0] < middle < patch.r_R[1] for x in patch.x_c]
        spaced_as = next((rows.spaced_as for rows in all_rows if rows.r_R[0] < middle < rows.r_R[-1]), None)
        result.append(Band(inner, outer, tuple(_spaced([0.0, 1.0], stations)), spaced_as))
    return result


def _spaced(fixed: list[float], wanted: list[float]) -> list[float]:
    """All `fixed` values, and each `wanted` value that is not too close to one before it, in rising order."""
    kept = set(fixed)
    for value in wanted:
        if min(abs(value - other) for other in kept) >= _CLOSEST:
            kept.add(value)
    return sorted(kept)
