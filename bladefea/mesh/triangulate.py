"""Triangulates the flat blade with gmsh, with element edges along given radii and chord stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.gmsh_session import gmsh_session
from bladefea.mesh.planform import Planform
from bladefea.mesh.sizes import SizeField

Point = tuple[float, float]  # r/R, x/c


@dataclass(frozen=True)
class Band:
    """The blade between two radii, cut along `stations`, which run from 0 to 1.

    A band in the root fillet can be far narrower than an element is long. Its two sides take their
    nodes at the same stations as the radius `spaced_as`, which makes its triangles right-angled.
    """

    inner_r_R: float
    outer_r_R: float
    stations: tuple[float, ...]
    spaced_as: float | None = None


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Six-node triangles, anticlockwise in the planform."""

    r_R: Floats
    x_c: Floats
    triangles: Ints


def triangulate(planform: Planform, sizes: SizeField, bands: Sequence[Band]) -> Triangulation:
    cells = _cell_outlines(planform, sizes, bands)
    border = list(dict.fromkeys(point for cell in cells for point in cell))
    number = {point: i for i, point in enumerate(border)}
    loops = [[number[point] for point in cell] for cell in cells]
    border_r, border_x = np.array(border).T
    with gmsh_session() as gmsh:
        flat, corners = _fill(gmsh, sizes, planform.flat(border_r, border_x), loops)
    r_R, x_c = planform.on_blade(flat)
    r_R[: len(border)], x_c[: len(border)] = border_r, border_x

    edges, edge = np.unique(np.sort(corners[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0, return_inverse=True)
    middle_r = r_R[edges].mean(axis=1)
    # Straight edges bend best, so only those on a border follow its curve.
    middle_x = planform.on_blade(flat[edges].mean(axis=1))[1]
    follows = x_c[edges[:, 0]] == x_c[edges[:, 1]]
    middle_x[follows] = x_c[edges[follows, 0]]
    triangles = np.hstack([corners, len(flat) + edge.reshape(-1, 3)])
    return Triangulation(np.append(r_R, middle_r), np.append(x_c, middle_x), triangles)


def _cell_outlines(planform: Planform, sizes: SizeField, bands: Sequence[Band]) -> list[list[Point]]:
    """The nodes around each cell, anticlockwise. Neighbouring cells share theirs exactly."""

    def across(r_R: float, start: float, end: float) -> list[Point]:
        meeting = [band for band in bands if r_R in (band.inner_r_R, band.outer_r_R)]
        stops = sorted({x for band in meeting for x in band.stations if start <= x <= end})
        like = next((band.spaced_as for band in meeting if band.spaced_as), r_R)
        return [(r_R, x) for a, b in pairwise(stops) for _, x in _divide(planform, sizes, (like, a), (like, b))]

    cells = []
    for band in bands:
        inner, outer = band.inner_r_R, band.outer_r_R
        sides = {x: _divide(planform, sizes, (inner, x), (outer, x)) for x in band.stations}
        for left, right in pairwise(band.stations):
            outline = across(inner, left, right) + sides[right] + across(outer, left, right)[::-1] + sides[left][::-1]
            cells.append(list(dict.fromkeys(outline)))
    return cells


def _divide(planform: Planform, sizes: SizeField, start: Point, end: Point) -> list[Point]:
    """Nodes from `start` to `end`, both included, a local size apart."""
    r_R, x_c = np.linspace(start, end, 201).T
    lengths = np.linalg.norm(np.diff(planform.flat(r_R, x_c), axis=0), axis=1)
    density = 1 / sizes.at(r_R, x_c)
    count = np.append(0, np.cumsum(lengths * (density[1:] + density[:-1]) / 2))
    marks = np.linspace(0, count[-1], int(count[-1] + 0.7) + 1)[1:-1]
    between = zip(np.interp(marks, count, r_R).tolist(), np.interp(marks, count, x_c).tolist(), strict=True)
    return [start, *between, end]


def _fill(gmsh: Any, sizes: SizeField, border: Floats, loops: list[list[int]]) -> tuple[Floats, Ints]:
    """Points, with the border's first, and three-node triangles."""
    geo = gmsh.model.geo
    for i, (along, radius) in enumerate(border):
        geo.addPoint(along, radius, 0, tag=i + 1)
    lines: dict[tuple[int, int], int] = {}
    for loop in loops:
        for a, b in pairwise([*loop, loop[0]]):
            if (a, b) not in lines:
                lines[a, b] = geo.addLine(a + 1, b + 1)
                lines[b, a] = -lines[a, b]
                geo.mesh.setTransfiniteCurve(lines[a, b], 2)
        geo.addPlaneSurface([geo.addCurveLoop([lines[pair] for pair in pairwise([*loop, loop[0]])])])
    geo.synchronize()

    # The sizes go in as a view on a grid of quadrangles, each as x, y, z and the value at its corners.
    grid = np.dstack([sizes.flat_mm, np.zeros_like(sizes.size_mm), sizes.size_mm])
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    view = gmsh.view.add("size")
    gmsh.view.addListData(view, "SQ", quads[..., 0, 0].size, quads.ravel())
    field = gmsh.model.mesh.field.add("PostView")
    gmsh.model.mesh.field.setNumber(field, "ViewTag", view)
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    for option, value in {
        "MeshSizeFromPoints": 0,
        "MeshSizeExtendFromBoundary": 0,
        "Algorithm": 6,
        "Smoothing": 5,
    }.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing more specific
        raise AnalysisError(f"gmsh could not mesh the blade's outline: {error}") from None

    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index[tags] = np.arange(len(tags))
    flat = coordinates.reshape(-1, 3)[:, :2]
    assert np.array_equal(flat[: len(border)], border), "gmsh lists the points' nodes first"
    return flat, index[gmsh.model.mesh.getElementsByType(2)[1]].reshape(-1, 3)
