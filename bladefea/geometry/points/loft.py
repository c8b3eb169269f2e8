"""A smooth surface through outlines that do not lie on cylinders, such as flat or conical sections."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from bladefea.arrays import Floats, unit_vector
from bladefea.geometry.points.loops import TINY, size_of
from bladefea.geometry.points.outline import outline_of
from bladefea.geometry.points.tecplot import grid_triangles
from bladefea.geometry.sections import cosine_stations

# With this many points on a side, and about this many rows, the facets lie within 0.1% of the thickness.
_STATIONS = cosine_stations(61)
_ROWS = 80
# Outlines whose middles are nearer than this share of the span are one outline, given twice.
_SAME_PLACE = 1e-5


def loft(loops: Sequence[Floats]) -> Floats | None:
    """Triangles (n, 3, 3), closed at both ends. None if the outlines are not the sections of one blade."""
    loops = _in_order(loops)
    tiny = TINY * max(size_of(loop) for loop in loops)
    rings: list[Floats] = []
    axes = None
    for index, loop in enumerate(loops):
        if size_of(loop) <= tiny:
            if 0 < index < len(loops) - 1:
                continue
            rings.append(np.tile(loop.mean(axis=0), (2 * len(_STATIONS), 1)))
            continue
        axes = _plane_axes(loop, axes)
        outline = outline_of(loop @ axes.T, np.array([1.0, 0.0]))
        if outline is None:
            return None
        rings.append(np.concatenate([outline.left.at(_STATIONS, loop), outline.right.at(_STATIONS, loop)[::-1]]))
    if len(rings) < 3:
        return None
    grid = _between(np.array(rings))
    caps = [np.stack([ring[: len(_STATIONS)], ring[len(_STATIONS) :][::-1]]) for ring in (grid[0, ::-1], grid[-1])]
    skin = np.concatenate([grid, grid[:, :1]], axis=1)
    return np.concatenate([grid_triangles(part) for part in (skin, *caps)])


def _in_order(loops: Sequence[Floats]) -> list[Floats]:
    """The outlines along the span, each once."""
    middles = np.array([loop.mean(axis=0) for loop in loops])
    # The sections are stacked square to their planes, even where the blade is swept far back.
    normals = np.array([_area_vector(loop) for loop in loops])
    span = np.linalg.svd(normals, full_matrices=False)[2][0]
    heights = middles @ span
    order = np.argsort(heights, kind="stable")
    is_new = np.append(True, np.diff(heights[order]) > _SAME_PLACE * np.ptp(heights))
    return [loops[index] for index in order[is_new]]


def _area_vector(loop: Floats) -> Floats:
    relative = loop - loop.mean(axis=0)
    return np.asarray(np.cross(relative, np.roll(relative, -1, axis=0)).sum(axis=0) / 2)


def _plane_axes(loop: Floats, before: Floats | None) -> Floats:
    """The directions along and across the section, each turned to agree with those of the section before."""
    along = np.linalg.svd(loop - loop.mean(axis=0), full_matrices=False)[2][0]
    across = np.cross(_area_vector(loop), along)
    axes = np.array([along, unit_vector(across) if across.any() else across])
    return axes if before is None else axes * np.where((axes * before).sum(axis=1) < 0, -1, 1)[:, None]


def _between(rings: Floats) -> Floats:
    """Adds rings between these. The curves run by distance along the surface, so that a round tip stays round."""
    places = np.append(0, np.cumsum(np.linalg.norm(np.diff(rings, axis=0), axis=2).mean(axis=1)))
    steps = np.arange(len(rings))
    parts = -(-_ROWS // (len(rings) - 1))
    fine = np.interp(np.linspace(0, steps[-1], parts * steps[-1] + 1), steps, places)
    return np.asarray(Akima1DInterpolator(places, rings, method="makima")(fine))
