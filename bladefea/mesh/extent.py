"""Where the model starts and ends, and the lines that element edges follow."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bladefea.errors import InputError
from bladefea.geometry.blade import FILLET_END_ANGLE, Blade
from bladefea.geometry.patch import Patch
from bladefea.geometry.properties import expanded_area_mm2
from bladefea.mesh.sizes import PATCH_RADII
from bladefea.mesh.triangulate import Band

# The borders of the rules' patches, the end of the root area, and the radius of the failure load.
RULE_RADII = (*PATCH_RADII, 0.5, 0.8)
RULE_STATIONS = (0.2, 0.5, 0.8)
# Lines closer than this, in r/R or x/c, would leave only slivers between them.
_CLOSEST = 0.008


def clamp_radius(blade: Blade) -> float:
    """One root thickness inside the hub radius, by when the clamp's own stresses have died away.

    It stays further out where the sections would wrap too tightly around the axis to be like the blade.
    """
    hub = blade.hub_r_R
    at_root, at_hub = (blade.max_thickness_mm([blade.root_r_R, hub]) / blade.radius_mm).tolist()
    return round(float(min(max(hub - at_root, hub / 2, 0.8 * at_hub), 0.85 * hub)), 4)


def tip_radius(blade: Blade) -> float:
    """1, or the radius of an artificial tip chord where the true one is too small to mesh.

    DNVGL-CG-0041 Sec.2 [2.2] lets the model end at 0.975R. It ends further out, so that the tip patch
    loses at most 1.5% of its area.
    """
    radii = np.linspace(1, 0.975, 251).round(4)
    wanted = min(0.05 * blade.radius_mm, 0.5 * float(blade.chord_mm(0.975)))
    chords = blade.chord_mm(radii)
    lost = np.append(0, np.cumsum((chords[1:] + chords[:-1]) / 2 * -np.diff(radii) * blade.radius_mm))
    allowed = int(np.count_nonzero(lost <= 0.015 * expanded_area_mm2(blade, 0.9)))
    return float(radii[min(int(np.argmax(chords >= wanted)), allowed - 1)])


def bands(blade: Blade, clamp: float, tip: float, refine: float, patches: Sequence[Patch]) -> list[Band]:
    if not 0.02 <= clamp <= blade.hub_r_R - _CLOSEST:
        raise InputError(
            f"mesh.clamp_radius is {clamp:g}, but must lie between 0.02 and {blade.hub_r_R - _CLOSEST:.3f} "
            f"(r/R): inside the hub radius, {blade.hub_r_R:.3f}, from which stress is assessed."
        )
    fillet = _fillet_radii(blade, refine)
    wanted = [*RULE_RADII, *(r for patch in patches for r in patch.r_R)]
    radii = _spaced(
        [clamp, blade.hub_r_R, *fillet, tip],
        [r for r in wanted if max(fillet, default=blade.hub_r_R) < r < tip],
    )
    result = []
    for inner, outer in pairwise(radii):
        if inner in fillet and outer in fillet:
            result.append(Band(inner, outer, (0.0, 1.0), spaced_as=blade.root_r_R))
            continue
        middle = (inner + outer) / 2
        stations = list(RULE_STATIONS) if middle > 0.6 else []
        if inner > max(fillet, default=0):
            stations += [x for patch in patches if patch.r_R[0] < middle < patch.r_R[1] for x in patch.x_c]
        result.append(Band(inner, outer, tuple(_spaced([0.0, 1.0], stations))))
    return result


def _fillet_radii(blade: Blade, refine: float) -> list[float]:
    """Even steps around the arc, then steps that grow away from it."""
    if not blade.root_fillet_mm:
        return []
    fillet = blade.root_r_R - blade.hub_r_R
    angles = np.linspace(0, FILLET_END_ANGLE, max(round(6 * refine), 3) + 1)
    beyond = fillet * angles[1] * (2.0 ** np.arange(1, 12) - 1)
    beyond = beyond[beyond < 0.035 / refine]
    outward = blade.root_r_R + beyond
    return [blade.hub_r_R, *(blade.root_r_R - fillet * np.sin(angles)).tolist(), *outward.tolist()]


def _spaced(fixed: list[float], wanted: list[float]) -> list[float]:
    kept = set(fixed)
    for value in wanted:
        if min(abs(value - other) for other in kept) >= _CLOSEST:
            kept.add(value)
    return sorted(kept)
