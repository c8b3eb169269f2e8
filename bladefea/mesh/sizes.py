"""The element size wanted at each place on the blade.

Several limits apply at each place, and the smallest one counts. They make a first mesh on which every peak
shows, and most are settled at `refine=1`. A peak that is not settled is refined afterwards.
A name that ends in `_R` is a length in blade radii.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import interpn

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade
from bladefea.mesh.planform import Planform

# The rules' patches start at these radii (r/R).
PATCH_RADII = (0.6, 0.9)

# The sizes are tabulated on a grid of this many radii and chord stations.
_GRID_RADII = 121
_GRID_STATIONS = 41
# Sizes grow by at most this much for each unit of distance, so that neighbouring elements are alike.
GROWTH = 0.4

# No element is larger than this. The limit is lower toward the tip, so that several elements cross the tip patch.
_LARGEST_R = 0.065
_LARGEST_AT_TIP_R = 0.04
_TIP_STARTS_R_R = 0.8
# About nine elements cross each chord. A chord that vanishes at the tip counts as the shortest one given here.
_SIZE_PER_CHORD = 0.11
_SHORTEST_CHORD_R = 0.2
# An element spans at most this angle around the shaft, in radians, so that it can follow its cylinder.
_LARGEST_ARC = 0.35
# The bending moment is largest at the root section, so the elements start from this size there.
_AT_ROOT_R = 0.05

# Quadratic elements that are much longer than the section is thick bend too stiffly.
_SIZE_PER_SECTION_THICKNESS = 1.2
# Thin sections and sharp turns of the outline get no smaller elements than this, which limits their number.
_SMALLEST_GENERAL_R = 0.018

# At a thin edge, the stress changes within a few local thicknesses.
_SIZE_PER_LOCAL_THICKNESS = 2.5
# That matters less at the inner radii, where no patch lies. So the smallest size falls between these two radii.
_THIN_EDGE_RADII = (0.3, 0.55)
_SMALLEST_AT_THIN_EDGE_R = (0.02, 0.007)
# A round edge has no thickness at its very end, so the thickness is taken this far in, as a share of the chord.
_LEADING_EDGE_INSET = 0.03
_TRAILING_EDGE_INSET = 0.008

# An edge that is thinner than this is a knife edge.
_KNIFE_EDGE_R = 0.0025
# Where a patch starts on a knife edge, the stress peak is about as wide as the edge is thick.
_AT_PATCH_START_R = 0.001

# The outline turns by at most this angle along one element, in radians.
_LARGEST_TURN = 0.25
# An edge patch covers this share of the chord. On a strongly swept edge it is a narrow strip, and the elements are
# at most a few times as long as that strip is wide.
_EDGE_PATCH_X_C = 0.2
_SIZE_PER_STRIP_WIDTH = 3
_SMALLEST_IN_STRIP_R = 0.002

# A thick section near the axis is bent so much by its cylinder that small elements would tangle. So no element is
# smaller than this factor times thickness^2 / radius, whatever `refine` is.
_TANGLING_FACTOR = 0.15


@dataclass(frozen=True, eq=False)
class SizeField:
    """Sizes on a grid of radii (rows) and evenly spaced chord stations (columns).

    `flat_mm` holds the grid's points on the planform.
    """

    r_R: Floats
    flat_mm: Floats
    size_mm: Floats

    def at(self, r_R: Floats, x_c: Floats) -> Floats:
        grid = [np.arange(count) for count in self.size_mm.shape]
        return np.asarray(interpn(grid, self.size_mm, tuple(self._indices(r_R, x_c))))

    @property
    def triangles(self) -> float:
        """About how many equilateral triangles of these sizes fill the blade."""
        chord = self.flat_mm[:, -1, 0] - self.flat_mm[:, 0, 0]
        per_mm = chord * np.mean(4 / np.sqrt(3) / self.size_mm**2, axis=1)
        return float(np.trapezoid(per_mm, self.flat_mm[:, 0, 1]))

    def _indices(self, r_R: Floats, x_c: Floats) -> list[Floats]:
        """The row and the column of each place, as fractional indices."""
        rows, columns = self.size_mm.shape
        return [np.interp(r_R, self.r_R, np.arange(rows)), np.clip(x_c, 0, 1) * (columns - 1)]


def size_field(planform: Planform, refine: float) -> SizeField:
    """The smallest of all limits at each place, graded and then divided by `refine`."""
    blade = planform.blade
    R = blade.radius_mm
    radii = _grid_radii(planform)
    r_R, x_c = np.meshgrid(radii, np.linspace(0, 1, _GRID_STATIONS), indexing="ij")
    flat = planform.flat(r_R, x_c)
    t_max = blade.max_thickness_mm(r_R)
    t_local = local_thickness_mm(blade, r_R, x_c)
    on_knife_edge = np.isin(x_c, (0, 1)) & (t_local < _KNIFE_EDGE_R * R)
    limits = [
        R * np.where(r_R < _TIP_STARTS_R_R, _LARGEST_R, _LARGEST_AT_TIP_R),
        _SIZE_PER_CHORD * np.maximum(blade.chord_mm(r_R), _SHORTEST_CHORD_R * R),
        _LARGEST_ARC * r_R * R,
        R * (_AT_ROOT_R + GROWTH * np.abs(r_R - blade.root_r_R)),
        np.maximum(_SIZE_PER_SECTION_THICKNESS * t_max, _SMALLEST_GENERAL_R * R),
        np.maximum(_SIZE_PER_LOCAL_THICKNESS * t_local, R * np.interp(r_R, _THIN_EDGE_RADII, _SMALLEST_AT_THIN_EDGE_R)),
        np.where(on_knife_edge & np.isin(r_R, PATCH_RADII), _AT_PATCH_START_R * R, np.inf),
        _outline_sizes(flat, R),
    ]
    size = _graded(np.min(limits, axis=0), flat) / refine
    return SizeField(radii, flat, np.maximum(size, smallest_size_mm(blade, r_R, t_max)))


def smallest_size_mm(blade: Blade, r_R: Floats, thickness_mm: Floats) -> Floats:
    """Smaller elements than this would tangle."""
    return np.asarray(_TANGLING_FACTOR * thickness_mm**2 / (r_R * blade.radius_mm))


def _grid_radii(planform: Planform) -> Floats:
    """Radii that lie closer together toward the tip, and that include the radii at which the patches start."""
    inner, outer = planform.r_R[[0, -1]]
    radii: Floats = inner + (outer - inner) * np.sin(np.linspace(0, np.pi / 2, _GRID_RADII))
    nearest = [np.abs(radii - border).argmin() for border in PATCH_RADII]
    radii[nearest] = PATCH_RADII
    return radii


def local_thickness_mm(blade: Blade, r_R: Floats, x_c: Floats) -> Floats:
    round_leading_edge, round_trailing_edge = blade.round_edges
    first = _LEADING_EDGE_INSET if round_leading_edge else 0.0
    last = 1 - _TRAILING_EDGE_INSET if round_trailing_edge else 1.0
    return blade.thickness_mm(r_R, np.clip(x_c, first, last))


def _outline_sizes(flat: Floats, R: float) -> Floats:
    """Limits on the two edges, from how sharply they turn and how narrow their patch is. Elsewhere there is none."""
    size = np.full(flat.shape[:2], np.inf)
    chord = flat[:, -1, 0] - flat[:, 0, 0]
    for edge in (0, -1):
        step = np.diff(flat[:, edge], axis=0)
        length = np.linalg.norm(step, axis=1)
        turn = np.abs(np.diff(np.arctan2(step[:, 0], step[:, 1])))
        size[1:-1, edge] = np.maximum(_LARGEST_TURN * length[1:] / np.maximum(turn, 1e-9), _SMALLEST_GENERAL_R * R)
        strip_width = _EDGE_PATCH_X_C * chord[1:] * step[:, 1] / length
        in_strip = np.maximum(_SIZE_PER_STRIP_WIDTH * strip_width, _SMALLEST_IN_STRIP_R * R)
        size[1:, edge] = np.minimum(size[1:, edge], in_strip)
    return size


def _graded(size: Floats, flat: Floats) -> Floats:
    """Lowers sizes until none grows faster than `GROWTH` along the grid's lines."""
    # Each pass runs forward and then backward along one axis. The second round carries small sizes diagonally.
    for axis in (0, 1, 0, 1):
        step = np.linalg.norm(np.diff(flat, axis=axis, prepend=flat.take([0], axis)), axis=-1)
        rise = GROWTH * np.cumsum(step, axis=axis)
        size = np.minimum.accumulate(size - rise, axis=axis) + rise
        size = np.flip(np.minimum.accumulate(np.flip(size + rise, axis), axis=axis), axis) - rise
    return size
