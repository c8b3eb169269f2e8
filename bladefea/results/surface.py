"""The blade's surface outside the hub as flat triangles, and the hot spots on it. Nothing here draws."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bladefea.arrays import Floats, Ints
from bladefea.checks import Location
from bladefea.errors import AnalysisError
from bladefea.results.fields import Field
from bladefea.results.result import Result

# The rim is a blunt edge or tip; the root is the cut at the hub radius, which closes the surface.
Part = Literal["face", "back", "rim", "root"]

# A six-node triangle as four flat ones that turn the same way, and its three curved sides as six straight ones.
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
_SIDES = np.array([[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0]])


@dataclass(frozen=True, eq=False)
class Surface:
    """Outward six-node `faces`, and the `parts` that they lie on.

    They number the points of the surface. `nodes` is the mesh's node for each point, so that
    `field.values[surface.nodes]` are a field's values on it.
    """

    nodes: Ints
    points_mm: Floats
    r_R: Floats
    x_c: Floats
    faces: Ints
    parts: NDArray[np.str_]

    def triangles(self, *parts: Part) -> Ints:
        """Flat outward triangles (n, 3) on these parts, or on all: four to each face, in the faces' order."""
        return self._faces(parts)[:, QUARTERS].reshape(-1, 3)

    def element_edges(self, *parts: Part) -> Ints:
        """Segments (n, 2) along the elements' own edges, without those that only divide a face into four."""
        return self._segments(parts)[0]

    def outline(self, side: Part) -> Ints:
        """Segments (n, 2) around the face or the back."""
        segments, counts = self._segments((side,))
        return np.asarray(segments[counts == 1])

    def edge(self, which: Literal["leading", "trailing"], side: Part = "face") -> Ints:
        """The points along an edge, from root to tip."""
        points = np.unique(self._faces((side,)))
        points = points[self.x_c[points] == float(which == "trailing")]
        return np.asarray(points[np.argsort(self.r_R[points])])

    def view(self, side: Part) -> Floats:
        """Rows: right, up and toward the eye, for looking squarely at the face or the back with the tip up.

        `points_mm @ view.T` is that picture, true for either hand.
        """
        a, b, c = self.points_mm[self.triangles("face")].transpose(1, 0, 2)
        toward = np.cross(b - a, c - a).sum(axis=0) * [1, 1, 0] * (1 if side == "face" else -1)
        toward, up = toward / np.linalg.norm(toward), np.array([0.0, 0.0, 1.0])
        return np.array([np.cross(up, toward), up, toward])

    def _faces(self, parts: tuple[Part, ...]) -> Ints:
        return self.faces[np.isin(self.parts, parts)] if parts else self.faces

    def _segments(self, parts: tuple[Part, ...]) -> tuple[Ints, Ints]:
        ends = np.sort(self._faces(parts)[:, _SIDES].reshape(-1, 2), axis=1)
        keys, counts = np.unique(ends[:, 0] * len(self.nodes) + ends[:, 1], return_counts=True)
        return np.column_stack(np.divmod(keys, len(self.nodes))), counts


@dataclass(frozen=True)
class HotSpot:
    """`node` is the mesh's, and `point` the surface's. The `worst` spot is that of the whole blade."""

    node: int
    point: int
    value: float
    at: Location
    worst: bool


def blade_surface(result: Result) -> Surface:
    """The closed surface of the blade from the hub radius outward."""
    if result.mesh is None or "assessed" not in result.fields:
        raise AnalysisError("This result has no mesh, since the blade was not analysed.")
    from bladefea.mesh.tets import TetMesh, boundary_triangles

    faces = boundary_triangles(TetMesh(result.mesh.points_mm, outside_hub(result)))
    r_R, x_c, depth = (result.fields[name] for name in ("r/R", "x/c", "depth"))
    nose = (depth == 0.5) & ((x_c == 0) | (x_c == 1))  # belongs to both sides
    tests = (nose | (depth == 0), nose | (depth == 1), result.fields["assessed"] > 0.5)
    parts = np.select([test[faces].all(axis=1) for test in tests], ["face", "back", "rim"], "root")
    nodes, renumbered = np.unique(faces, return_inverse=True)
    return Surface(nodes, result.mesh.points_mm[nodes], r_R[nodes], x_c[nodes], renumbered.reshape(-1, 6), parts)


def outside_hub(result: Result) -> Ints:
    """The ten-node elements from the hub radius outward."""
    assert result.mesh is not None
    r_R = result.fields["r/R"]
    return np.asarray(result.mesh.tets[r_R[result.mesh.tets].mean(axis=1) > r_R[result.fields["assessed"] > 0.5].min()])


def hot_spots(result: Result, surface: Surface, field: Field) -> dict[str, HotSpot]:
    """The most critical spot of the "face" and of the "back", the worse first; none for a field such as pressure.

    Where results.json records the worst spot, its value and place are given, at the nearest node.
    """
    if field.critical is None:
        return {}
    values, depth = field.values[surface.nodes], result.fields["depth"][surface.nodes]
    assessed = result.fields["assessed"][surface.nodes] > 0.5
    severity = values if field.critical == "high" else -values
    on = {"face": assessed & (depth <= 0.5), "back": assessed & (depth > 0.5)}
    points = {side: int(np.argmax(np.where(mask, severity, -np.inf))) for side, mask in on.items()}
    worst = field.recorded[1].side if field.recorded else max(points, key=lambda side: severity[points[side]])
    spots = {}
    for side in sorted(points, key=lambda side: side != worst):
        point = points[side]
        value = float(values[point])
        at = Location(round(float(surface.r_R[point]), 3), round(float(surface.x_c[point]), 3), side)
        if field.recorded and side == worst:
            if at != field.recorded[1]:
                at = field.recorded[1]
                away = np.hypot(surface.r_R - at.r_R, (surface.x_c - at.x_c) / 2)
                point = int(np.argmin(np.where(on[side], away, np.inf)))
            value = field.recorded[0]
        spots[side] = HotSpot(int(surface.nodes[point]), point, value, at, side == worst)
    return spots
