"""Finds where on the blade another solver's nodes lie, and whether they are this blade at all."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree

from bladefea.arrays import Bools, Floats
from bladefea.checks import Location
from bladefea.geometry.blade import Blade, unwrapped_mm
from bladefea.mesh.planform import lay_flat

# As shares of the section's thickness: how far a surface node may be off, as the middle of a straight element
# edge is, and how much the thickness may differ. Bending stress goes with its square.
_OFF_SURFACE, _THICKNESS = 0.03, 0.01
# As a share of the diameter: coordinates printed with five digits.
_ROUNDING = 2e-5
# A model may end here (DNVGL-CG-0041 Sec.2 [2.2]).
LEAST_TIP_R_R = 0.975


@dataclass(frozen=True, eq=False)
class Located:
    """Points by radius, chord station and offset from the pitch line: the inverse of `Blade.wrap_mm`."""

    blade: Blade
    r_R: Floats
    x_c: Floats
    offset_mm: Floats

    @cached_property
    def _outside_mm(self) -> tuple[Floats, Floats]:
        """How far each point stands off the face and the back; negative inside."""
        back, face = self.blade.offsets_mm(self.r_R, np.clip(self.x_c, 0, 1))
        return face - self.offset_mm, self.offset_mm - back

    @cached_property
    def _slack_mm(self) -> Floats:
        return _OFF_SURFACE * self.blade.max_thickness_mm(self.r_R) + _ROUNDING * self.blade.diameter_mm

    @cached_property
    def _beyond_edges_mm(self) -> Floats:
        along_chord = (np.abs(self.x_c - 0.5) - 0.5) * self.blade.chord_mm(self.r_R)
        return np.asarray(np.maximum(along_chord, (self.r_R - 1) * self.blade.radius_mm))

    @cached_property
    def depth(self) -> Floats:
        face, back = self._outside_mm
        thickness = -(face + back)
        return np.asarray(np.where(thickness > 1e-6, np.clip(-face / np.maximum(thickness, 1e-6), 0, 1), 0.5))

    @property
    def outboard(self) -> Bools:
        return np.asarray(self.r_R >= self.blade.hub_r_R - 2 * _ROUNDING)

    @cached_property
    def assessed(self) -> Bools:
        """The surface nodes from the hub radius outward."""
        near = np.maximum(np.maximum(*self._outside_mm), self._beyond_edges_mm) > -self._slack_mm
        return np.asarray(self.outboard & near)

    def location(self, node: int) -> Location:
        side = "back" if self.depth[node] > 0.5 else "face"
        return Location(round(float(self.r_R[node]), 3), round(float(np.clip(self.x_c[node], 0, 1)), 3), side)

    @cached_property
    def stray_mm(self) -> Floats:
        """How far outside the blade each point is, past what a mesh of it may be. The hub is not looked at."""
        beyond = np.maximum(np.maximum(*self._outside_mm), self._beyond_edges_mm) - self._slack_mm
        return np.asarray(np.where(self.r_R > self.blade.hub_r_R + 2 * _ROUNDING, np.maximum(beyond, 0), 0))

    def thickness_ratios(self) -> dict[float, float]:
        """The points' thickness over the blade's, by r/R, wherever the two differ."""
        blade, (face, back) = self.blade, self._outside_mm
        found = {}
        radii = np.linspace(blade.hub_r_R + 0.005, LEAST_TIP_R_R, 8)
        for inner, outer in pairwise(radii):
            changes = []
            for start in np.linspace(0.15, 0.71, 5):
                cell = (self.r_R >= inner) & (self.r_R < outer) & (self.x_c >= start) & (self.x_c < start + 0.14)
                if np.count_nonzero(cell) < 4:
                    continue
                shares = [side[cell] / np.maximum(-(face + back)[cell], 1e-6) for side in (face, back)]
                # Corner nodes lie on the surface, while the middles of straight edges may stand a little off it.
                gaps = [s.max() if s.max() > 2 * _OFF_SURFACE else s[np.argmin(np.abs(s))] for s in shares]
                changes.append(sum(gaps))
            middle = float(inner + outer) / 2
            allowed = _THICKNESS + _ROUNDING * blade.diameter_mm / float(blade.max_thickness_mm(middle))
            if changes and abs(np.median(changes)) > allowed:
                found[middle] = 1 + float(np.median(changes))
        return found

    @cached_property
    def flat_mm(self) -> Floats:
        """On the blade laid flat, where distances are near to the true ones."""
        return lay_flat(self.blade, self.blade.hub_r_R / 2, 0.999).flat(self.r_R, np.clip(self.x_c, 0, 1))

    def side(self, back: bool) -> Bools:
        """The assessed nodes of the face or the back. Those of a round nose belong to both."""
        return np.asarray(self.assessed & (self.depth > 0.45 if back else self.depth < 0.55))


def locate(blade: Blade, points_mm: Floats) -> Located:
    r_R = np.maximum(np.hypot(points_mm[:, 1], points_mm[:, 2]) / blade.radius_mm, 1e-6)
    behind_middle, offset = unwrapped_mm(blade, r_R, points_mm)
    return Located(blade, r_R, 0.5 + behind_middle / np.maximum(blade.chord_mm(r_R), 1e-6), offset)


def gaps_mm(source: Located, target: Located) -> Floats:
    """From each assessed node of `target` to the nearest one of `source` on its side; zero for the others."""
    gaps = np.zeros(len(target.r_R))
    for back in (False, True):
        wanted, given = target.side(back), source.side(back)
        found = KDTree(source.flat_mm[given]).query(target.flat_mm[wanted])[0] if given.any() else np.inf
        gaps[wanted] = np.maximum(gaps[wanted], found)
    return gaps


def transferred(source: Located, values: Floats, target: Located) -> Floats:
    """Values (nodes, n) on the surface of `source`, at the nodes of `target`: linear along it and through it."""
    sides = []
    for back in (False, True):
        given = source.side(back) & (np.abs(source.depth - 0.5) > 0.4)
        flat = source.flat_mm[given]
        found = LinearNDInterpolator(flat, values[given])(target.flat_mm)
        outside = np.isnan(found[:, 0])
        found[outside] = values[given][KDTree(flat).query(target.flat_mm[outside])[1]]
        sides.append(found)
    return np.asarray(sides[0] + target.depth[:, None] * (sides[1] - sides[0]))
