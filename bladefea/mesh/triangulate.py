"""Triangulates the flat blade with gmsh, with element edges along given radii and chord stations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.gmsh_session import gmsh_session
from bladefea.mesh.planform import Planform
from bladefea.mesh.sizes import GROWTH, SizeField
from bladefea.mesh.spots import Spot, spot_sizes

Point = tuple[float, float]  # r/R, x/c

# The element size is sampled at this many points along each line that is divided into elements, and at more if
# it could otherwise miss a spot.
_SAMPLES = 201
# A line's number of elements is rounded up from a remainder of 0.3, so that they are rather too short than too long.
_ROUND_UP = 0.7
_GMSH_OPTIONS = {
    # The size field alone sets the element size.
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    # This is the Frontal-Delaunay algorithm, followed by five passes of smoothing.
    "Mesh.Algorithm": 6,
    "Mesh.Smoothing": 5,
}


@dataclass(frozen=True)
class Band:
    """The blade between two radii, cut along `stations`, which run from 0 to 1.

    A band among `Rows` can be far narrower than an element is long. Its two sides take their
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


def triangulate(planform: Planform, sizes: SizeField, bands: Sequence[Band], spots: Sequence[Spot]) -> Triangulation:
    """The bands' stations cut them into cells. The cells' borders are divided here, and gmsh fills the cells."""
    cells = _cell_outlines(bands, partial(_divide, planform, sizes, spots))
    border = list(dict.fromkeys(point for cell in cells for point in cell))
    number = {point: i for i, point in enumerate(border)}
    loops = [[number[point] for point in cell] for cell in cells]
    border_r, border_x = np.array(border).T
    with gmsh_session() as gmsh:
        _set_sizes(gmsh, planform, sizes, spots)
        flat, corners = _fill(gmsh, planform.flat(border_r, border_x), loops)
    r_R, x_c = planform.on_blade(flat)
    # The border nodes keep their exact places, which the way to the plane and back has rounded.
    r_R[: len(border)] = border_r
    x_c[: len(border)] = border_x

    edges, edge = np.unique(np.sort(corners[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0, return_inverse=True)
    middle_r = r_R[edges].mean(axis=1)
    # Elements with straight edges are the most accurate in bending. So only an edge on a chord station is curved.
    middle_x = planform.on_blade(flat[edges].mean(axis=1))[1]
    on_station = x_c[edges[:, 0]] == x_c[edges[:, 1]]
    middle_x[on_station] = x_c[edges[on_station, 0]]
    triangles = np.hstack([corners, len(flat) + edge.reshape(-1, 3)])
    return Triangulation(np.append(r_R, middle_r), np.append(x_c, middle_x), triangles)


def _cell_outlines(bands: Sequence[Band], divide: Callable[[Point, Point], list[Point]]) -> list[list[Point]]:
    """The nodes around each cell, anticlockwise. Neighbouring cells share theirs exactly."""

    def across(r_R: float, start: float, end: float) -> list[Point]:
        meeting = [band for band in bands if r_R in (band.inner_r_R, band.outer_r_R)]
        stops = sorted({x for band in meeting for x in band.stations if start <= x <= end})
        spaced_as = next((band.spaced_as for band in meeting if band.spaced_as), r_R)
        points = []
        for left, right in pairwise(stops):
            points += [(r_R, x) for _, x in divide((spaced_as, left), (spaced_as, right))]
        return points

    cells = []
    for band in bands:
        inner = band.inner_r_R
        outer = band.outer_r_R
        sides = {x: divide((inner, x), (outer, x)) for x in band.stations}
        for left, right in pairwise(band.stations):
            outline = across(inner, left, right) + sides[right] + across(outer, left, right)[::-1] + sides[left][::-1]
            cells.append(list(dict.fromkeys(outline)))
    return cells


def _divide(planform: Planform, sizes: SizeField, spots: Sequence[Spot], start: Point, end: Point) -> list[Point]:
    """Nodes from `start` to `end`, both included, spaced by the local element size."""
    samples = _SAMPLES
    if spots:
        length = np.linalg.norm(np.diff(planform.flat(*np.array([start, end]).T), axis=0))
        samples += int(2 * length / min(spot.size_mm for spot in spots))
    r_R, x_c = np.linspace(start, end, samples).T
    flat = planform.flat(r_R, x_c)
    lengths = np.linalg.norm(np.diff(flat, axis=0), axis=1)
    density = 1 / np.minimum(sizes.at(r_R, x_c), spot_sizes(planform, spots, flat))
    count = np.append(0, np.cumsum(lengths * (density[1:] + density[:-1]) / 2))
    marks = np.linspace(0, count[-1], int(count[-1] + _ROUND_UP) + 1)[1:-1]
    between = zip(np.interp(marks, count, r_R).tolist(), np.interp(marks, count, x_c).tolist(), strict=True)
    return [start, *between, end]


def _fill(gmsh: Any, border: Floats, loops: list[list[int]]) -> tuple[Floats, Ints]:
    """Fills each loop of `border` points with three-node triangles. The border's points come first in the result."""
    _add_cells(gmsh, border, loops)
    for option, value in _GMSH_OPTIONS.items():
        gmsh.option.setNumber(option, value)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing more specific.
        raise AnalysisError(f"gmsh could not mesh the blade's outline: {error}") from None

    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index[tags] = np.arange(len(tags))
    flat = coordinates.reshape(-1, 3)[:, :2]
    assert np.array_equal(flat[: len(border)], border), "gmsh lists the points' nodes first"
    return flat, index[gmsh.model.mesh.getElementsByType(2)[1]].reshape(-1, 3)


def _add_cells(gmsh: Any, border: Floats, loops: list[list[int]]) -> None:
    """Makes each loop a plane surface. Each of its lines is one element edge, which gmsh must not divide."""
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


def _set_sizes(gmsh: Any, planform: Planform, sizes: SizeField, spots: Sequence[Spot]) -> None:
    """gmsh takes the sizes as a view on a grid of quadrangles, each as x, y, z and the value at its corners."""
    grid = np.dstack([sizes.flat_mm, np.zeros_like(sizes.size_mm), sizes.size_mm])
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    view = gmsh.view.add("size")
    gmsh.view.addListData(view, "SQ", quads[..., 0, 0].size, quads.ravel())
    fields = gmsh.model.mesh.field
    limits = [fields.add("PostView")]
    fields.setNumber(limits[0], "ViewTag", view)
    largest = float(sizes.size_mm.max())
    for spot in spots:
        # A ball has one size inside, and goes over linearly to another within its thickness.
        along, radius = spot.centre_mm(planform)
        limits.append(fields.add("Ball"))
        ball = {"XCenter": along, "YCenter": radius, "Radius": spot.radius_mm, "VIn": spot.size_mm}
        for name, value in (ball | {"VOut": spot.size_mm + largest, "Thickness": largest / GROWTH}).items():
            fields.setNumber(limits[-1], name, value)
    smallest = fields.add("Min")
    fields.setNumbers(smallest, "FieldsList", limits)
    fields.setAsBackgroundMesh(smallest)
