"""The shape of an edge prism: a plane section of the blade, drawn out along the edge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats

# A blunt end has a lip if it takes this many times the least thickness, from its foremost corner, to become so thick.
_LIP = 1.5


@dataclass(frozen=True, eq=False)
class EdgeSection:
    """`face_mm` and `back_mm` are points (into the blade, toward the back), from the edge inward.

    The prism is half of a symmetric body, unless it has a `corner_slope`. Then it starts free, and its edge runs off
    at that slope.
    """

    face_mm: Floats
    back_mm: Floats
    corner_slope: float | None = None

    @property
    def round(self) -> bool:
        return bool(np.all(self.face_mm[0] == self.back_mm[0]))

    @property
    def share(self) -> float:
        """The share of a patch that lies on the model."""
        return 0.5 if self.corner_slope is None else 1.0

    @property
    def length_mm(self) -> float:
        """How far the shorter side runs, over its surface."""
        return float(min(arc[-1] for arc in self._arcs))

    def faired(self) -> "EdgeSection":
        """A symmetric section with about the same thickness, whose sides slope outward by 0 to 45 degrees."""
        inward = np.unique(np.append(np.maximum(self.face_mm[:, 0], 0), 0))
        half = np.maximum.accumulate([max(self.thickness_mm(distance), 0) for distance in inward]) / 2
        half = np.minimum.accumulate(half - inward) + inward
        return EdgeSection(np.stack([inward, -half], axis=1), np.stack([inward, half], axis=1), self.corner_slope)

    def without_lip(self, least_mm: float) -> "EdgeSection":
        """The section without a sharp lip on a blunt end. It is cut off where it has the least thickness.

        A rough tip section from a CAD file leaves such a lip, but no casting has one.
        """
        if self.round:
            return self
        fanned = EdgeSection(*from_apex(self.face_mm, self.back_mm))
        inward = np.union1d(*fanned._arcs)
        face, back = fanned._surfaces(inward)
        first = int(np.argmax(np.abs(back - face) >= least_mm))
        lip_mm = np.interp(least_mm, np.abs(back - face)[: first + 1], inward[: first + 1])
        if lip_mm <= _LIP * least_mm:
            return self
        sides = np.array(fanned._surfaces(np.append(lip_mm, inward[inward > lip_mm])))
        sides -= sides[:, 0].mean()
        face, back = np.stack([sides.real, sides.imag], axis=-1)
        return EdgeSection(face, back, self.corner_slope)

    def thickness_mm(self, from_edge_mm: float) -> float:
        """The thickness square to the first axis, at this distance along that axis."""
        back, face = (
            np.interp(from_edge_mm, np.maximum.accumulate(side[:, 0]), side[:, 1])
            for side in (self.back_mm, self.face_mm)
        )
        return float(back - face)

    def point_mm(self, inward_mm: Floats, depth: Floats) -> Floats:
        """Between the face (`depth` 0) and the back (1): on a straight line, or on an arc about a round nose."""
        face, back = self._surfaces(inward_mm)
        if not self.round:
            point = face + depth * (back - face)
        else:
            face = face - self._nose
            back = back - self._nose
            radius = np.abs(face) + depth * (np.abs(back) - np.abs(face))
            point = self._nose + radius * np.exp(1j * (np.angle(face) + depth * (np.angle(back) - np.angle(face))))
        return np.stack([point.real, point.imag], axis=-1)

    def column_mm(self, inward_mm: Floats) -> Floats:
        """The length of that line or arc."""
        face, back = self._surfaces(inward_mm)
        if not self.round:
            return np.asarray(np.abs(back - face))
        face = face - self._nose
        back = back - self._nose
        return np.asarray((np.abs(face) + np.abs(back)) / 2 * (np.angle(back) - np.angle(face)))

    @property
    def _nose(self) -> complex:
        return complex(*self.face_mm[0])

    @cached_property
    def _arcs(self) -> tuple[Floats, Floats]:
        return arc_length(self.face_mm), arc_length(self.back_mm)

    def _surfaces(self, inward_mm: Floats) -> list[np.ndarray]:
        """The points of the face and the back at these distances from the edge, as complex numbers."""
        sides = zip(self._arcs, (self.face_mm, self.back_mm), strict=True)
        return [np.interp(inward_mm, arc, side @ [1, 1j]) for arc, side in sides]


def arc_length(points: Floats) -> Floats:
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))


def from_apex(face: Floats, back: Floats) -> tuple[Floats, Floats]:
    """Parts the two sides at their foremost point, which in a slanting plane is not at x/c = 0.

    A blunt end becomes a flat on a round nose.
    """
    around = np.vstack([face[::-1], back[int(np.all(face[0] == back[0])) :]])
    apex = int(np.argmin(around[:, 0]))
    around -= around[apex]
    return around[apex::-1], around[apex:]
