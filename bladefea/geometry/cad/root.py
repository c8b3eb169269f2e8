"""Where the blade ends inward: on a hub, on a flange, or in a flat cut."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.geometry.cad.body import normals
from bladefea.geometry.cad.cut import Section
from bladefea.geometry.cad.parts import Propeller
from bladefea.geometry.validate import LARGEST_HUB_R_R

# The blade stands on the hub if its first section is this near to it, in r/R: about two steps between cuts.
_ON_HUB = 0.012
# The sections are carried inward over at most this distance, in r/R. A greater gap to the hub gets a warning.
_LONGEST_CARRY = 0.15
_NOTABLE_GAP = 0.03
# A flange is looked for at these distances beside the root, in root thicknesses.
_BESIDE_ROOT = (1.0, 1.5, 2.0)
# Its top faces outward within this angle.
_STEEPEST_FLANGE = np.radians(22)


@dataclass(frozen=True)
class Root:
    """`reason` says how the hub's radius was found."""

    hub_r_R: float
    reason: str
    on_flange: bool = False
    warnings: tuple[str, ...] = ()


def find_root(propeller: Propeller, first: Section, corners: Floats) -> Root:
    """`first` is the innermost whole section. `corners` are the whole propeller's, in the same coordinates."""
    hub = float(propeller.hub / propeller.radius)
    whole = float(first.cut.r / propeller.radius)
    flange = _flange_height(corners, first, propeller.radius) / propeller.radius
    if flange > max(hub + (_ON_HUB if propeller.has_hub else -_NOTABLE_GAP), whole - _LONGEST_CARRY, 0):
        warning = (
            f"the blade stands on a flange, which is not modelled. Its top, at {flange:.3f}R, was taken as the hub."
        )
        return Root(round(flange, 5), "The top of the flange.", True, (warning,))
    innermost = "The innermost whole section of the blade is taken to lie on the hub."
    if whole < hub + _ON_HUB:
        reason = "The hub's largest radius along the blade root." if propeller.has_hub else innermost
        return Root(round(hub, 5), reason)
    if whole < hub + _LONGEST_CARRY and not propeller.has_hub:
        warning = (
            f"the root is not cut round, so the sections are whole only from {whole:.3f}R. They were carried on to "
            f"{hub:.3f}R, where the blade ends, and that was taken as the hub. Check propeller.hub_diameter_m."
        )
        return Root(round(hub, 5), "The innermost point of the blade.", warnings=(warning,))
    warning = (
        f"from {hub:.3f}R to {whole:.3f}R the file has no blade sections, but a shank or a foot. That part is not "
        "modelled, so its strength is not assessed."
    )
    return Root(round(whole, 5), innermost, warnings=(warning,) if whole > hub + _NOTABLE_GAP else ())


def above_flange(corners: Floats, top: float) -> Floats:
    """The triangles of an upright blade that rise above its flange, whose top lies this far from the shaft."""
    return np.asarray(corners[corners[..., 2].max(axis=1) > 1.02 * top])


def _flange_height(corners: Floats, root: Section, radius: float) -> float:
    """The distance from the shaft of a surface that faces outward on both sides of the root; 0 if there is none."""
    outward = np.array([0, -np.sin(root.angle), np.cos(root.angle)])
    around = np.cross([1, 0, 0], outward)
    facing = normals(corners)
    heights = np.abs(np.sum(facing * corners[:, 0], axis=1))
    is_top = (np.abs(facing @ outward) > np.cos(_STEEPEST_FLANGE)) & (corners[:, 0] @ outward > 0)
    is_top &= heights < LARGEST_HUB_R_R * radius
    to_back = np.array([-np.sin(root.pitch_angle), np.cos(root.pitch_angle)])
    seen = np.stack([corners[is_top] @ around, corners[is_top][..., 0] - root.x], axis=-1)
    for distance in _BESIDE_ROOT:
        tops = [
            heights[is_top][_cover(seen, side * distance * root.thickness.max() * to_back)].max(initial=0)
            for side in (1, -1)
        ]
        if min(tops):
            return float(min(tops))
    return 0.0


def _cover(triangles: Floats, point: Floats) -> Bools:
    """Which of the plane triangles hold the point."""
    start = triangles - point
    end = np.roll(start, -1, axis=1)
    turns = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
    return np.asarray((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1))
