"""The element size wanted at each place on the blade."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import interpn

from bladefea.arrays import Bools, Floats
from bladefea.mesh.planform import Planform

# Sizes grow by at most this much for each unit of distance.
_GROWTH = 0.4
# Where the rules' patches start.
PATCH_RADII = (0.6, 0.9)


@dataclass(frozen=True, eq=False)
class SizeField:
    """Sizes on a grid of radii (rows) and evenly spaced chord stations (columns), with their flat points."""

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

    def halved_at(self, r_R: Floats, x_c: Floats) -> "SizeField":
        size, index = self.size_mm.copy(), np.array(self._indices(r_R, x_c))
        for row in (np.floor(index[0]).astype(int), np.ceil(index[0]).astype(int)):
            for column in (np.floor(index[1]).astype(int), np.ceil(index[1]).astype(int)):
                size[row, column] = self.size_mm[row, column] / 2
        return replace(self, size_mm=_graded(size, self.flat_mm))

    def _indices(self, r_R: Floats, x_c: Floats) -> list[Floats]:
        rows, columns = self.size_mm.shape
        return [np.interp(r_R, self.r_R, np.arange(rows)), np.clip(x_c, 0, 1) * (columns - 1)]


def size_field(planform: Planform, refine: float) -> SizeField:
    """The smallest of several sizes, graded. benchmarks/robustness.py shows what accuracy they give."""
    blade = planform.blade
    R = blade.radius_mm
    inner, outer = planform.r_R[[0, -1]]
    radii = inner + (outer - inner) * np.sin(np.linspace(0, np.pi / 2, 121))
    borders = [np.abs(radii - border).argmin() for border in PATCH_RADII]
    radii[borders] = PATCH_RADII
    r, x = np.meshgrid(radii, np.linspace(0, 1, 41), indexing="ij")
    flat, t_max = planform.flat(r, x), blade.max_thickness_mm(r)
    # A round nose has no thickness of its own, so it is measured a little way in.
    nose, tail = blade.round_edges
    t = blade.thickness_mm(r, np.clip(x, 0.03 * nose, 1 - 0.008 * tail))
    knife = np.isin(x, (0, 1)) & (t < 0.0025 * R)
    sizes = [
        # Enough elements across the blade and the tip patch, and around the axis.
        R * np.where(r < 0.8, 0.065, 0.04),
        0.11 * np.maximum(blade.chord_mm(r), 0.2 * R),
        0.35 * r * R,
        R * (0.05 + _GROWTH * np.abs(r - blade.root_r_R)),
        # Quadratic elements much longer than the blade is thick bend too stiffly.
        np.maximum(1.2 * t_max, 0.018 * R),
        # At a thin edge, stress changes within a few thicknesses. Inside the patches' radii it matters less.
        np.maximum(2.5 * t, R * np.interp(r, [0.3, 0.55], [0.02, 0.007])),
        # Where a patch starts on a knife edge, the peak is about as wide as the edge is thick.
        np.where(knife & np.isin(r, PATCH_RADII), 0.001 * R, np.inf),
        # A skewed blade's hollow edge carries a true peak, which scatters on longer elements.
        np.where(knife & _hollow(flat) & (r > 0.45), 0.0035 * R, np.inf),
        _outline_sizes(flat, R),
    ]
    size = _graded(np.min(sizes, axis=0), flat) / refine
    # A thick section near the axis is so bent by its cylinder that slender elements would tangle.
    return SizeField(radii, flat, np.maximum(size, 0.15 * t_max**2 / (r * R)))


def _outline_sizes(flat: Floats, R: float) -> Floats:
    """Small where an edge turns sharply, or is so swept that its patch is a narrow strip."""
    size = np.full(flat.shape[:2], np.inf)
    chord = flat[:, -1, 0] - flat[:, 0, 0]
    for edge in (0, -1):
        step = np.diff(flat[:, edge], axis=0)
        length = np.linalg.norm(step, axis=1)
        turn = np.abs(np.diff(np.arctan2(step[:, 0], step[:, 1])))
        size[1:-1, edge] = np.maximum(0.25 * length[1:] / np.maximum(turn, 1e-9), 0.018 * R)
        strip = 0.2 * chord[1:] * step[:, 1] / length
        size[1:, edge] = np.minimum(size[1:, edge], np.maximum(3 * strip, 0.002 * R))
    return size


def _hollow(flat: Floats) -> Bools:
    """Where the nearer edge curves away from the blade more tightly than with twice the blade's radius."""
    radius = flat[:, 0, 1]
    slope = np.gradient(flat[..., 0], radius, axis=0)
    curvature = np.gradient(slope, radius, axis=0) / (1 + slope**2) ** 1.5
    return np.asarray(curvature * np.linspace(-1, 1, flat.shape[1]) > 0.5 / radius[-1])


def _graded(size: Floats, flat: Floats) -> Floats:
    """Lowers sizes until none grows faster than `_GROWTH` along the grid's lines."""
    for axis in (0, 1, 0, 1):
        step = np.linalg.norm(np.diff(flat, axis=axis, prepend=flat.take([0], axis)), axis=-1)
        rise = _GROWTH * np.cumsum(step, axis=axis)
        size = np.minimum.accumulate(size - rise, axis=axis) + rise
        size = np.flip(np.minimum.accumulate(np.flip(size + rise, axis), axis=axis), axis) - rise
    return size
