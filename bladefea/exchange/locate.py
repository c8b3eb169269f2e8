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
from bladefea.mesh.extent import LEAST_TIP_R_R
from bladefea.mesh.planform import Planform, lay_flat

# A surface node may lie off the surface by this share of the section's thickness, as the middle of a straight
# element edge does.
_OFF_SURFACE = 0.03
# The thickness may differ by this share. The limit is tight, because bending stress goes with its square.
_THICKNESS_TOLERANCE = 0.01
# Coordinates that are printed with five digits are off by up to this share of the diameter.
_ROUNDING = 2e-5

# The thickness is compared in this many radial bands. They start just outside the hub radius, by this much in r/R.
_BANDS = 7
_CLEAR_OF_HUB = 0.005
# Each band is cut into cells along the chord, clear of the thin edges. A cell needs a few nodes to show both sides.
_CELL_STARTS_X_C = np.linspace(0.15, 0.71, 5)
_CELL_WIDTH_X_C = 0.14
_LEAST_NODES_IN_CELL = 4

# A node whose depth is within this of 0.5 belongs to both sides, as on a round edge.
_BOTH_SIDES = 0.05
# Values are taken only from nodes whose depth is further than this from 0.5, which are clearly on one side.
_CLEARLY_ONE_SIDE = 0.4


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
    def _tolerance_mm(self) -> Floats:
        """How far a surface node may lie off the surface."""
        return _OFF_SURFACE * self.blade.max_thickness_mm(self.r_R) + _ROUNDING * self.blade.diameter_mm

    @cached_property
    def _off_blade_mm(self) -> Floats:
        """How far each point stands off the face, the back, the edges or the tip. It is negative inside the blade."""
        beyond_edges = (np.abs(self.x_c - 0.5) - 0.5) * self.blade.chord_mm(self.r_R)
        beyond_tip = (self.r_R - 1) * self.blade.radius_mm
        return np.asarray(np.max([*self._outside_mm, beyond_edges, beyond_tip], axis=0))

    @cached_property
    def depth(self) -> Floats:
        """The depth from 0 on the face to 1 on the back. It is 0.5 where the blade has no thickness."""
        face, back = self._outside_mm
        thickness = -(face + back)
        return np.asarray(np.where(thickness > 1e-6, np.clip(-face / np.maximum(thickness, 1e-6), 0, 1), 0.5))

    @property
    def outboard(self) -> Bools:
        """The nodes from the hub radius outward."""
        return np.asarray(self.r_R >= self.blade.hub_r_R - 2 * _ROUNDING)

    @cached_property
    def assessed(self) -> Bools:
        """The surface nodes from the hub radius outward."""
        return np.asarray(self.outboard & (self._off_blade_mm > -self._tolerance_mm))

    @property
    def on_surface(self) -> Bools:
        """The nodes that lie on the face or the back but for rounding, those inside the hub included."""
        return np.asarray(np.abs(self._off_blade_mm) < _ROUNDING * self.blade.diameter_mm)

    def location(self, node: int) -> Location:
        side = "back" if self.depth[node] > 0.5 else "face"
        return Location(round(float(self.r_R[node]), 3), round(float(np.clip(self.x_c[node], 0, 1)), 3), side)

    @cached_property
    def stray_mm(self) -> Floats:
        """How far each point lies outside the blade, beyond the tolerance. Points inside the hub radius get 0."""
        beyond = self._off_blade_mm - self._tolerance_mm
        return np.asarray(np.where(self.r_R > self.blade.hub_r_R + 2 * _ROUNDING, np.maximum(beyond, 0), 0))

    def thickness_ratios(self) -> dict[float, float]:
        """The points' thickness over the blade's, by r/R, wherever the two differ."""
        blade = self.blade
        ratios = {}
        for inner, outer in pairwise(np.linspace(blade.hub_r_R + _CLEAR_OF_HUB, LEAST_TIP_R_R, _BANDS + 1)):
            in_band = (self.r_R >= inner) & (self.r_R < outer)
            cells = [in_band & (self.x_c >= x_c) & (self.x_c < x_c + _CELL_WIDTH_X_C) for x_c in _CELL_STARTS_X_C]
            changes = [self._thickness_change(cell) for cell in cells if cell.sum() >= _LEAST_NODES_IN_CELL]
            middle = float(inner + outer) / 2
            allowed = _THICKNESS_TOLERANCE + _ROUNDING * blade.diameter_mm / float(blade.max_thickness_mm(middle))
            if changes and abs(np.median(changes)) > allowed:
                ratios[middle] = 1 + float(np.median(changes))
        return ratios

    def _thickness_change(self, cell: Bools) -> float:
        """By what share the points of a cell are thicker than the blade: the sum of both sides' offsets."""
        face, back = self._outside_mm
        thickness = np.maximum(-(face + back)[cell], 1e-6)
        change = 0.0
        for outside in (face, back):
            offsets = outside[cell] / thickness
            if offsets.max() > 2 * _OFF_SURFACE:
                change += offsets.max()
            else:
                # Corner nodes lie on the surface, while the middles of straight edges may stand a little off it.
                change += offsets[np.argmin(np.abs(offsets))]
        return change

    @cached_property
    def planform(self) -> Planform:
        # It stops short of the tip, which may have no chord.
        return lay_flat(self.blade, self.blade.hub_r_R / 2, 0.999)

    @cached_property
    def flat_mm(self) -> Floats:
        """The points on the blade laid flat, where distances are near to the true ones."""
        return self.flat_on(self.planform)

    def flat_on(self, planform: Planform) -> Floats:
        """The same radii and chord stations on a planform, which may be that of a slightly different blade."""
        return planform.flat(self.r_R, np.clip(self.x_c, 0, 1))

    def side(self, back: bool) -> Bools:
        """The assessed nodes of the face or the back. Those of a round nose belong to both."""
        return np.asarray(self.assessed & (self.depth > 0.5 - _BOTH_SIDES if back else self.depth < 0.5 + _BOTH_SIDES))


def locate(blade: Blade, points_mm: Floats) -> Located:
    """The place on the blade of each point (points, 3)."""
    r_R = np.maximum(np.hypot(points_mm[:, 1], points_mm[:, 2]) / blade.radius_mm, 1e-6)
    behind_middle, offset = unwrapped_mm(blade, r_R, points_mm)
    return Located(blade, r_R, 0.5 + behind_middle / np.maximum(blade.chord_mm(r_R), 1e-6), offset)


def gaps_mm(source: Located, target: Located) -> Floats:
    """The distance from each assessed node of `target` to the nearest of `source` on its side. Other nodes get 0."""
    gaps = np.zeros(len(target.r_R))
    for back in (False, True):
        wanted = target.side(back)
        given = source.side(back)
        found = KDTree(source.flat_mm[given]).query(target.flat_mm[wanted])[0] if given.any() else np.inf
        gaps[wanted] = np.maximum(gaps[wanted], found)
    return gaps


def transferred(source: Located, values: Floats, target: Located) -> Floats:
    """Interpolates values (nodes, n) from the surface of `source` to the nodes of `target`, along and through it."""
    wanted = target.flat_on(source.planform)
    sides = []
    for back in (False, True):
        given = source.side(back) & (np.abs(source.depth - 0.5) > _CLEARLY_ONE_SIDE)
        flat = source.flat_mm[given]
        found = LinearNDInterpolator(flat, values[given])(wanted)
        outside = np.isnan(found[:, 0])
        found[outside] = values[given][KDTree(flat).query(wanted[outside])[1]]
        sides.append(found)
    return np.asarray(sides[0] + target.depth[:, None] * (sides[1] - sides[0]))
