"""The blade's surface outside the hub as flat triangles, and the hot spots on it. Nothing here draws."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from bladefea.arrays import Bools, Floats, Ints
from bladefea.checks import Location
from bladefea.errors import AnalysisError
from bladefea.results.fields import Field, NodePlaces, node_places
from bladefea.results.result import Result

if TYPE_CHECKING:
    from bladefea.mesh.tets import TetMesh

# The rim is a blunt edge or tip; the root is the cut at the hub radius, which closes the surface.
Part = Literal["face", "back", "rim", "root"]
SIDES: tuple[Part, Part] = ("face", "back")
SIDE_TITLES = {"face": "Face (pressure side)", "back": "Back (suction side)"}

# A six-node triangle is drawn as four flat ones that turn the same way, and its curved sides as six straight ones.
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
HALF_EDGES = np.array([[0, 3], [3, 1], [1, 4], [4, 2], [2, 5], [5, 0]])


@dataclass(frozen=True, eq=False)
class Surface:
    """Outward six-node `faces`, and the `parts` that they lie on.

    The faces are given by the numbers of the surface's points. `nodes` is the mesh's node for each point, so that
    `field.values[surface.nodes]` are a field's values on it.
    """

    nodes: Ints
    points_mm: Floats
    r_R: Floats
    x_c: Floats
    depth: Floats
    assessed: Bools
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
        points = points[self.x_c[points] == (0.0 if which == "leading" else 1.0)]
        return np.asarray(points[np.argsort(self.r_R[points])])

    def view(self, side: Part) -> Floats:
        """Rows: right, up and toward the eye, for looking squarely at the face or the back with the tip up.

        `points_mm @ view.T` is that picture, true for either hand.
        """
        a, b, c = self.points_mm[self.triangles("face")].transpose(1, 0, 2)
        toward = np.cross(b - a, c - a).sum(axis=0) * [1, 1, 0] * (1 if side == "face" else -1)
        toward = toward / np.linalg.norm(toward)
        up = np.array([0.0, 0.0, 1.0])
        return np.array([np.cross(up, toward), up, toward])

    def _faces(self, parts: tuple[Part, ...]) -> Ints:
        return self.faces[np.isin(self.parts, parts)] if parts else self.faces

    def _segments(self, parts: tuple[Part, ...]) -> tuple[Ints, Ints]:
        """Each segment once, and the number of faces that share it."""
        ends = np.sort(self._faces(parts)[:, HALF_EDGES].reshape(-1, 2), axis=1)
        keys, counts = np.unique(ends[:, 0] * len(self.nodes) + ends[:, 1], return_counts=True)
        return np.column_stack(np.divmod(keys, len(self.nodes))), counts


@dataclass(frozen=True)
class HotSpot:
    """`node` is its number in the mesh, and `point` on the surface. The `worst` spot is that of the whole blade."""

    node: int
    point: int
    value: float
    at: Location
    worst: bool


def blade_surface(result: Result) -> Surface:
    """The closed surface of the blade from the hub radius outward."""
    places = node_places(result)
    if result.mesh is None or places is None:
        raise AnalysisError("This result has no mesh, since the blade was not analysed.")
    return mesh_surface(result.mesh, places)


def mesh_surface(mesh: "TetMesh", places: NodePlaces) -> Surface:
    """As `blade_surface`, for a mesh that is part of no result."""
    # scikit-fem is slow to load, and only this function needs it.
    from bladefea.mesh.tets import TetMesh, boundary_triangles

    faces = boundary_triangles(TetMesh(mesh.points_mm, outside_hub(mesh, places)))
    # The node at the point of a round nose belongs to both sides.
    nose = (places.depth == 0.5) & ((places.x_c == 0) | (places.x_c == 1))
    on_part = {"face": nose | (places.depth == 0), "back": nose | (places.depth == 1), "rim": places.assessed}
    parts = np.select([on[faces].all(axis=1) for on in on_part.values()], list(on_part), "root")
    nodes, renumbered = np.unique(faces, return_inverse=True)
    return Surface(
        nodes=nodes,
        points_mm=mesh.points_mm[nodes],
        r_R=places.r_R[nodes],
        x_c=places.x_c[nodes],
        depth=places.depth[nodes],
        assessed=places.assessed[nodes],
        faces=renumbered.reshape(-1, 6),
        parts=parts,
    )


def outside_hub(mesh: "TetMesh", places: NodePlaces) -> Ints:
    """The ten-node elements from the hub radius outward."""
    hub_r_R = places.r_R[places.assessed].min()
    return np.asarray(mesh.tets[places.r_R[mesh.tets].mean(axis=1) > hub_r_R])


def hot_spots(surface: Surface, field: Field) -> dict[str, HotSpot]:
    """The most critical spot of the "face" and of the "back", the worse first; none for a field such as pressure.

    Where results.json records the worst spot, its value and place are given, at the nearest node.
    """
    if field.quantity.critical is None:
        return {}
    values = field.values[surface.nodes]
    severity = values if field.quantity.critical == "high" else -values
    on_side = {"face": surface.assessed & (surface.depth <= 0.5), "back": surface.assessed & (surface.depth > 0.5)}
    points = {side: int(np.argmax(np.where(on, severity, -np.inf))) for side, on in on_side.items()}
    recorded = field.recorded
    worst = recorded.at.side if recorded else max(points, key=lambda side: severity[points[side]])
    spots = {}
    for side in sorted(points, key=lambda side: side != worst):
        point = points[side]
        value = float(values[point])
        at = Location(round(float(surface.r_R[point]), 3), round(float(surface.x_c[point]), 3), side)
        if recorded and side == worst:
            if at != recorded.at:
                point = _nearest_point(surface, recorded.at, on_side[side])
            value = recorded.value
            at = recorded.at
        spots[side] = HotSpot(int(surface.nodes[point]), point, value, at, side == worst)
    return spots


def _nearest_point(surface: Surface, at: Location, among: Bools) -> int:
    # A chord is about half as long as the radius.
    distance = np.hypot(surface.r_R - at.r_R, (surface.x_c - at.x_c) / 2)
    return int(np.argmin(np.where(among, distance, np.inf)))
