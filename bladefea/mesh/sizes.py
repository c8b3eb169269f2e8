"""The element size wanted at each place on the blade."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import map_coordinates

from bladefea.arrays import Floats
from bladefea.mesh.planform import Planform

P = dict(R=0.07, T=1.2, C=0.12, K=0.35, E=0.25, MIN=0.018, G=0.35, TL=2.5, HUB=0.06, TIP=0.04, AX=3.0, N=0.5)


@dataclass(frozen=True, eq=False)
class SizeField:
    """Sizes on a grid of radii (rows) and evenly spaced chord stations (columns), with their flat points."""

    r_R: Floats
    flat_mm: Floats
    size_mm: Floats

    def at(self, r_R: Floats, x_c: Floats) -> Floats:
        return np.asarray(map_coordinates(self.size_mm, self._indices(r_R, x_c), order=1, mode="nearest"))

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
    blade = planform.blade
    R = blade.radius_mm
    inner, outer = planform.r_R[[0, -1]]
    radii = inner + (outer - inner) * np.sin(np.linspace(0, np.pi / 2, 121))
    r, x = np.meshgrid(radii, np.linspace(0, 1, 41), indexing="ij")
    flat = planform.flat(r, x)
    chord, t_max = blade.chord_mm(r), blade.max_thickness_mm(r)
    t = blade.thickness_mm(r, x)
    size = np.minimum(P["T"] * t_max, P["TL"] * np.maximum(t, 0.3 * t_max))
    size = np.maximum(size, P["MIN"] * R)
    size = np.minimum(size, np.minimum(P["R"] * R, P["C"] * np.maximum(chord, 0.2 * R)))
    size = np.minimum(size, np.where(r >= 0.8, P["TIP"] * R, np.inf))
    size = np.minimum(size, P["HUB"] * R + P["G"] * R * np.abs(r - blade.root_r_R))
    size = np.minimum(size, P["K"] * r * R)
    # outline curvature
    for column in (0, -1):
        d = np.diff(flat[:, column], axis=0)
        length = np.linalg.norm(d, axis=1)
        turn = np.abs(np.diff(np.arctan2(d[:, 0], d[:, 1])))
        radius = (length[1:] + length[:-1]) / 2 / np.maximum(turn, 1e-9)
        size[1:-1, column] = np.minimum(size[1:-1, column], np.maximum(P["E"] * radius, P["MIN"] * R))
        width = 0.2 * chord[1:, column] * d[:, 1] / length
        size[1:, column] = np.minimum(size[1:, column], P["AX"] * width)
    return SizeField(radii, flat, _graded(size, flat) / refine)


def _graded(size: Floats, flat: Floats) -> Floats:
    """Lowers sizes until none grows faster than `GROWTH` with distance."""
    for _ in range(2):
        for axis in (0, 1):
            step = np.linalg.norm(np.diff(flat, axis=axis, prepend=flat.take([0], axis)), axis=-1)
            rise = P["G"] * np.cumsum(step, axis=axis)
            size = np.minimum.accumulate(size - rise, axis=axis) + rise
            size = np.flip(np.minimum.accumulate(np.flip(size + rise, axis), axis=axis), axis) - rise
    return size
