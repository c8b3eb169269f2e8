"""The blade laid flat, and the element size wanted at each place on it."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade


@dataclass(frozen=True, eq=False)
class Planform:
    """A plane in which the mid-chord line keeps its true sweep, so that a well shaped triangle in the
    plane is well shaped on the blade. Points are (along the chord, radius), in mm.
    """

    blade: Blade
    r_R: Floats
    mid_chord_mm: Floats

    def flat(self, r_R: Floats, x_c: Floats) -> Floats:
        along = np.interp(r_R, self.r_R, self.mid_chord_mm) + (x_c - 0.5) * self.blade.chord_mm(r_R)
        return np.stack(np.broadcast_arrays(along, r_R * self.blade.radius_mm), axis=-1)

    def on_blade(self, flat: Floats) -> tuple[Floats, Floats]:
        """r/R and x/c."""
        r_R = flat[..., 1] / self.blade.radius_mm
        return r_R, 0.5 + (flat[..., 0] - np.interp(r_R, self.r_R, self.mid_chord_mm)) / self.blade.chord_mm(r_R)


def lay_flat(blade: Blade, inner_r_R: float, outer_r_R: float) -> Planform:
    r_R = np.linspace(inner_r_R, outer_r_R, 2001)
    middle = blade.wrap_mm(r_R, 0.5, 0.0)
    chordwise = blade.wrap_mm(r_R, 0.5001, 0.0) - middle
    chordwise /= np.linalg.norm(chordwise, axis=1, keepdims=True)
    sweep = np.sum(np.gradient(middle, r_R, axis=0) * chordwise, axis=1)
    return Planform(blade, r_R, np.append(0, np.cumsum((sweep[1:] + sweep[:-1]) / 2 * np.diff(r_R))))
