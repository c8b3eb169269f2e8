"""A loaded area of the blade, and what a unit pressure on it adds up to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations

Side = Literal["face", "back"]
PressureDirection = Literal["normal", "fixed"]

# The ice forces act normal to this section's chord.
FORCE_R_R = 0.7


@dataclass(frozen=True)
class Patch:
    """The part of one side between two radii and two chord stations."""

    side: Side
    r_R: tuple[float, float] = (0.0, 1.0)
    x_c: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        if self.side not in ("face", "back"):
            raise InputError(f"A patch's side is 'face' or 'back', not {self.side!r}.")
        for name, (low, high) in (("r_R", self.r_R), ("x_c", self.x_c)):
            if not 0 <= low < high <= 1:
                raise InputError(f"A patch's {name} must rise, within 0 to 1; it is {low} to {high}.")


def push_direction(blade: Blade, side: Side) -> Floats:
    """The unit normal of the 0.7R chord plane: forward for the face (F_f), aft for the back (F_b)."""
    return blade.chord_normal(FORCE_R_R) * (1 if side == "face" else -1)


def facets(blade: Blade, patch: Patch) -> tuple[Floats, Floats]:
    """The centres and the area vectors of small pieces of the patch. The vectors all point in, or all out."""
    inner, outer = max(patch.r_R[0], blade.hub_r_R), patch.r_R[1]
    radii = inner + (outer - inner) * cosine_stations(81)
    stations = patch.x_c[0] + (patch.x_c[1] - patch.x_c[0]) * cosine_stations(61)
    grid = blade.point_mm(radii[:, None], stations, float(patch.side == "back"))
    centres = (grid[:-1, :-1] + grid[1:, :-1] + grid[:-1, 1:] + grid[1:, 1:]) / 4
    return centres, np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:]) / 2


def spindle_arm_mm(blade: Blade, patch: Patch, direction: PressureDirection = "normal") -> float:
    """The torque about the spindle axis for each unit of design force on the patch, without a mesh."""
    centres, forces = facets(blade, patch)
    push = push_direction(blade, patch.side)
    if direction == "fixed":
        forces = np.linalg.norm(forces, axis=-1, keepdims=True) * push
    return abs(float(np.cross(centres, forces)[..., 2].sum() / (forces @ push).sum()))
