"""Places at which the mesh is made finer than its size field asks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.mesh.planform import Planform
from bladefea.mesh.sizes import GROWTH

# A spot reaches so many of its own elements from its centre, since a peak can move that far on the finer mesh.
_RADIUS_PER_SIZE = 2.0
# A place needs no spot of its own if another gives it no more than this factor on the size that it asks for.
_NEAR_ENOUGH = 1.2


@dataclass(frozen=True)
class Spot:
    """Elements are at most `size_mm` long within `radius_mm` of a place on the planform, and grow beyond that."""

    r_R: float
    x_c: float
    radius_mm: float
    size_mm: float

    def centre_mm(self, planform: Planform) -> Floats:
        return planform.flat(np.array(self.r_R), np.array(self.x_c))


def spot_sizes(planform: Planform, spots: Sequence[Spot], flat_mm: Floats) -> Floats:
    """The size that the spots ask for at these points of the planform. It is infinite if there are no spots."""
    size = np.full(flat_mm.shape[:-1], np.inf)
    for spot in spots:
        beyond = np.linalg.norm(flat_mm - spot.centre_mm(planform), axis=-1) - spot.radius_mm
        size = np.minimum(size, spot.size_mm + GROWTH * np.maximum(beyond, 0))
    return size


def covering_spots(planform: Planform, r_R: Floats, x_c: Floats, size_mm: Floats) -> tuple[Spot, ...]:
    """Few spots that give about these sizes at these places."""
    flat = planform.flat(r_R, x_c)
    waiting = np.ones(len(size_mm), dtype=bool)
    spots = []
    while waiting.any():
        finest = int(np.argmin(np.where(waiting, size_mm, np.inf)))
        # The figures are rounded, so that the last bits of a solve cannot change the mesh.
        size = float(f"{size_mm[finest]:.2g}")
        spots.append(Spot(round(float(r_R[finest]), 4), round(float(x_c[finest]), 4), _RADIUS_PER_SIZE * size, size))
        waiting &= spot_sizes(planform, spots[-1:], flat) > _NEAR_ENOUGH * size_mm
        waiting[finest] = False
    return tuple(spots)
