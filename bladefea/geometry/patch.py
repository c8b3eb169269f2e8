"""A loaded area of the blade, and what a unit pressure on it adds up to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bladefea.arguments import as_floats, wrong_argument
from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations

Side = Literal["face", "back"]
PressureDirection = Literal["normal", "fixed"]

# The ice forces act normal to this section's chord.
FORCE_R_R = 0.7
# The grid on which a patch is integrated. Its lines crowd toward the borders, where the blade curves most.
_RADIAL_STEPS = cosine_stations(81)
_CHORDWISE_STEPS = cosine_stations(61)


@dataclass(frozen=True)
class Patch:
    """An area to load: the part of one side of the blade between two radii and two chord stations.

    Args:
        side: "face" (the pressure side) or "back" (the suction side).
        r_R: The inner and the outer radius, over the tip radius. The default is from the hub to the tip.
        x_c: The first and the last chord station, from 0 at the leading edge to 1 at the trailing edge.
            The default is the whole chord.

    Example:
        >>> import bladefea
        >>> bladefea.Patch("back", r_R=(0.6, 1), x_c=(0, 0.2))  # The area of the rules' load case 1.
        Patch(side='back', r_R=(0.6, 1.0), x_c=(0.0, 0.2))
    """

    side: Side
    r_R: tuple[float, float] = (0.0, 1.0)
    x_c: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        if not isinstance(self.side, str) or self.side not in ("face", "back"):
            raise InputError(f"A patch's side is 'face' or 'back', not {self.side!r}.")
        # A list or an array is stored as a tuple, so that patches can be compared and used as keys.
        object.__setattr__(self, "r_R", _limits("r_R", self.r_R))
        object.__setattr__(self, "x_c", _limits("x_c", self.x_c))


def _limits(name: str, value: object) -> tuple[float, float]:
    advice = f"Give both limits, as in {name}=(0.6, 1.0)."
    limits = as_floats(f"A patch's {name}", value, advice)
    if limits.shape != (2,):
        raise wrong_argument(f"A patch's {name}", "two numbers", value, advice)
    low, high = limits.tolist()
    if not 0 <= low < high <= 1:
        raise InputError(f"A patch's {name} must rise, within 0 to 1; it is {low} to {high}.")
    return low, high


def push_direction(blade: Blade, side: Side) -> Floats:
    """The unit normal of the 0.7R chord plane: forward for the face (F_f), aft for the back (F_b)."""
    return blade.chord_normal(FORCE_R_R) * (1 if side == "face" else -1)


def facets(blade: Blade, patch: Patch) -> tuple[Floats, Floats]:
    """The centres and the area vectors of small pieces of the patch. The vectors all point in, or all out."""
    inner = max(patch.r_R[0], blade.hub_r_R)
    radii = inner + (patch.r_R[1] - inner) * _RADIAL_STEPS
    stations = patch.x_c[0] + (patch.x_c[1] - patch.x_c[0]) * _CHORDWISE_STEPS
    depth = 1.0 if patch.side == "back" else 0.0
    grid = blade.point_mm(radii[:, None], stations, depth)
    centres = (grid[:-1, :-1] + grid[1:, :-1] + grid[:-1, 1:] + grid[1:, 1:]) / 4
    return centres, np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:]) / 2


def spindle_arm_mm(blade: Blade, patch: Patch, direction: PressureDirection = "normal") -> float:
    """The torque about the spindle axis for each unit of design force on the patch, without a mesh."""
    centres, forces = facets(blade, patch)
    push = push_direction(blade, patch.side)
    if direction == "fixed":
        forces = np.linalg.norm(forces, axis=-1, keepdims=True) * push
    return abs(float(np.cross(centres, forces)[..., 2].sum() / (forces @ push).sum()))
