"""The blade laid flat, which is the plane in which it is triangulated."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade

# The mid-chord line is integrated over this many radii, so that its error is far smaller than an element.
_RADII = 2001
# A point just behind the mid-chord gives the direction of the chord.
_BEHIND_MIDDLE_X_C = 0.5001


@dataclass(frozen=True, eq=False)
class Planform:
    """The blade laid flat. A point is (distance along the chord, radius), in mm.

    The mid-chord line keeps its true sweep, so a triangle that is well shaped here is well shaped on the blade too.
    `mid_chord_mm` is the first coordinate of that line at each of the radii `r_R`.
    """

    blade: Blade
    r_R: Floats
    mid_chord_mm: Floats

    def flat(self, r_R: Floats, x_c: Floats) -> Floats:
        """The flat points of these places on the blade, shape (..., 2)."""
        along = np.interp(r_R, self.r_R, self.mid_chord_mm) + (x_c - 0.5) * self.blade.chord_mm(r_R)
        return np.stack(np.broadcast_arrays(along, r_R * self.blade.radius_mm), axis=-1)

    def on_blade(self, flat: Floats) -> tuple[Floats, Floats]:
        """The r/R and x/c of flat points."""
        r_R = flat[..., 1] / self.blade.radius_mm
        return r_R, 0.5 + (flat[..., 0] - np.interp(r_R, self.r_R, self.mid_chord_mm)) / self.blade.chord_mm(r_R)


def lay_flat(blade: Blade, inner_r_R: float, outer_r_R: float) -> Planform:
    r_R = np.linspace(inner_r_R, outer_r_R, _RADII)
    middle = blade.wrap_mm(r_R, 0.5, 0.0)
    chordwise = blade.wrap_mm(r_R, _BEHIND_MIDDLE_X_C, 0.0) - middle
    chordwise /= np.linalg.norm(chordwise, axis=1, keepdims=True)
    sweep = np.sum(np.gradient(middle, r_R, axis=0) * chordwise, axis=1)
    return Planform(blade, r_R, np.append(0, np.cumsum((sweep[1:] + sweep[:-1]) / 2 * np.diff(r_R))))
