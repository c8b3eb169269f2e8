"""A line in the file's coordinates, on which the shaft may lie."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats, unit_vector

AXES = "xyz"


@dataclass(frozen=True, eq=False)
class Line:
    """`direction` is a unit vector whose largest part is positive. It does not say which end is forward."""

    point: Floats
    direction: Floats

    @staticmethod
    def through(point: Floats, direction: Floats) -> "Line":
        """The line's `point` is the one that is nearest to the file's origin."""
        direction = unit_vector(direction) * np.sign(direction[np.abs(direction).argmax()])
        return Line(point - (point @ direction) * direction, direction)

    @property
    def nearest_axis(self) -> int:
        return int(self.direction.argmax())

    @property
    def tilt_deg(self) -> float:
        """The angle from the nearest coordinate axis."""
        return self.angle_deg(np.eye(3)[self.nearest_axis])

    def angle_deg(self, direction: Floats) -> float:
        across = np.linalg.norm(np.cross(self.direction, direction))
        return float(np.degrees(np.arctan2(across, abs(self.direction @ direction))))

    @cached_property
    def frame(self) -> Floats:
        """Three unit vectors in rows: the direction, and the next two coordinate axes, tilted along with it."""
        axes = np.roll(np.eye(3), -self.nearest_axis, axis=0)
        halfway = self.direction + axes[0]
        across = axes[1:] - np.outer(axes[1:] @ self.direction, halfway) / halfway[self.nearest_axis]
        return np.vstack([self.direction, across])

    def local(self, points: Floats) -> Floats:
        """The points' coordinates when this line is the x axis."""
        return np.asarray((points - self.point) @ self.frame.T)

    def at(self, x: float) -> Floats:
        return np.asarray(self.point + x * self.direction)

    def moved(self, shift: Floats, tilt: Floats, x: float) -> "Line":
        """Shifted by (y, z) at the place `x`, and given the slopes `tilt` in y and z, all in local coordinates."""
        return Line.through(self.at(x) + shift @ self.frame[1:], self.direction + tilt @ self.frame[1:])

    def parallel_to_axis(self, x: float) -> "Line":
        """The line along the nearest coordinate axis that meets this one at the place `x`."""
        return Line.through(self.at(x), np.eye(3)[self.nearest_axis])

    def through_origin(self) -> "Line":
        return Line(np.zeros(3), self.direction)


def coordinate_axes() -> list[Line]:
    return [Line(np.zeros(3), direction) for direction in np.eye(3)]


def direction_text(direction: Floats) -> str:
    """Such as "-z", or else three numbers."""
    if np.count_nonzero(direction) == 1:
        axis = int(np.abs(direction).argmax())
        return f"{'+' if direction[axis] > 0 else '-'}{AXES[axis]}"
    return ", ".join(f"{part:g}" for part in direction.round(5) + 0.0)


def point_text(point: Floats, size: float) -> str:
    """Three numbers, rounded to the fifth digit of `size`."""
    step = 10 ** np.floor(np.log10(size) - 4)
    # Adding 0.0 turns -0.0 into 0.0.
    return ", ".join(f"{part:.10g}" for part in np.round(point / step) * step + 0.0)
