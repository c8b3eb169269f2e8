"""The blade's outline, the places on it, and the section behind each place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats, unit_vector
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.mesh.edge_section import EdgeSection, arc_length, from_apex
from bladefea.mesh.extent import tip_radius
from bladefea.mesh.planform import Planform, lay_flat

# The outline is a line through this many points on each edge, and this many on the tip.
_EDGE_POINTS = 600
_TIP_POINTS = 81
# A tip with less than this share of the chord at 0.7R is a point, without corners of its own.
_POINTED = 0.15
# An outline that turns by less than this runs on round the tip; one that turns more has a corner.
_CORNER = np.radians(40)
# The points of a section, as shares of its length. They crowd toward the edge.
_CROWDED = np.linspace(0, 1, 161) ** 3
# A section ends this share of the way across the blade, short of where it thins toward the other edge.
_ACROSS = 0.7
# A slanting cut can bulge past a blunt end. Beyond this share of the end's thickness, that is a flat on a round nose.
_BULGE = 0.005
# A place is rounded to this many decimals, which moves it by a small part of a patch even on a round tip.
_DECIMALS = 5


@dataclass(frozen=True)
class Place:
    """The middle of the patches' side on the outline, or the corner that they lie in.

    x/c is 0 on the leading edge and 1 on the trailing edge; r/R is 1 on the tip.
    """

    r_R: float
    x_c: float

    @property
    def corner(self) -> bool:
        return self.r_R == 1 and self.x_c in (0, 1)

    def __str__(self) -> str:
        return f"r/R {self.r_R:g}, x/c {self.x_c:g}"


def is_pointed(blade: Blade) -> bool:
    tip, inner = blade.chord_mm([1.0, 0.7])
    return bool(tip < _POINTED * inner)


@dataclass(frozen=True, eq=False)
class Outline:
    """The line from the hub up the leading edge, across the tip and down the trailing edge.

    A point on it is named by `arc_mm`, its distance along that line. The tip ends as in the blade's own mesh.
    `ends_mm` (2, points, 3) has each point on the face and on the back.
    """

    planform: Planform
    arc_mm: Floats
    r_R: Floats
    x_c: Floats
    ends_mm: Floats

    @property
    def blade(self) -> Blade:
        return self.planform.blade

    @property
    def corners_mm(self) -> tuple[float, float]:
        """Where the leading edge ends, and where the trailing edge starts."""
        return float(self.arc_mm[_EDGE_POINTS - 1]), float(self.arc_mm[-_EDGE_POINTS])

    @cached_property
    def flat_mm(self) -> Floats:
        return self.planform.flat(self.r_R, self.x_c)

    def at(self, arc_mm: Floats | float) -> tuple[Floats, Floats]:
        """The r/R and x/c of points on the outline."""
        arc = np.asarray(arc_mm)
        return np.interp(arc, self.arc_mm, self.r_R), np.interp(arc, self.arc_mm, self.x_c)

    def flat(self, arc_mm: Floats | float) -> Floats:
        return self.planform.flat(*self.at(arc_mm))

    def ends_at(self, arc_mm: float) -> Floats:
        """One point of the outline on the face and on the back, shape (2, 3)."""
        return np.array([[np.interp(arc_mm, self.arc_mm, values) for values in side.T] for side in self.ends_mm])

    def place(self, arc_mm: float) -> Place:
        r_R, x_c = (round(float(value), _DECIMALS) for value in self.at(arc_mm))
        first, last = self.corners_mm
        return Place(1.0, x_c) if first <= arc_mm <= last else Place(min(r_R, 1 - 10**-_DECIMALS), x_c)

    def middle_mm(self, place: Place, side_mm: float) -> float:
        """Where on the outline a patch has the middle of its side. A patch in a corner lies just down the edge."""
        if place.corner:
            return self.corners_mm[int(place.x_c)] + (side_mm / 2 if place.x_c else -side_mm / 2)
        if place.r_R == 1:
            tip = slice(_EDGE_POINTS - 1, 1 - _EDGE_POINTS)
            return float(np.interp(place.x_c, self.x_c[tip], self.arc_mm[tip]))
        edge = slice(None, -_EDGE_POINTS - 1, -1) if place.x_c else slice(_EDGE_POINTS)
        return float(np.interp(place.r_R, self.r_R[edge], self.arc_mm[edge]))

    def tangent(self, arc_mm: float, side_mm: float) -> Floats:
        """The direction of a patch's side. It joins that side's two ends, so that a rough edge does not turn it."""
        start, end = (self.ends_at(arc_mm + step).mean(axis=0) for step in (-side_mm / 2, side_mm / 2))
        return unit_vector(end - start)

    def inward(self, arc_mm: Floats | float, side_mm: float) -> Floats:
        """On the planform, the unit vector into the blade that is square to a patch's side."""
        along = self.flat(arc_mm + side_mm / 2) - self.flat(arc_mm - side_mm / 2)
        return np.asarray(along[..., ::-1] * [1, -1] / np.linalg.norm(along, axis=-1, keepdims=True))

    def section(self, place: Place, side_mm: float) -> EdgeSection:
        """The section behind a patch with this side: square to the edge or, in a sharp corner, parallel to the tip."""
        arc = self.middle_mm(place, side_mm)
        along = self.tangent(arc, side_mm)
        if place.corner:
            toward_tip = -1 if place.x_c else 1
            across = toward_tip * self.tangent(arc + toward_tip * side_mm, side_mm)
            down = -toward_tip * along
            if -down @ across < np.cos(_CORNER):
                square = down - (down @ across) * across
                face, back = self._sides(arc, np.array([toward_tip, 0.0]), unit_vector(square), side_mm)
                return EdgeSection(face, back, float(down @ across / np.linalg.norm(square)))
        return EdgeSection(*self._sides(arc, self.inward(arc, side_mm), along, side_mm))

    def _sides(self, arc_mm: float, inward: Floats, normal: Floats, side_mm: float) -> tuple[Floats, Floats]:
        """The face and the back along a straight line on the planform, as seen along `normal`."""
        start = self.flat(arc_mm)
        distances = self.blade.radius_mm * _CROWDED
        r_R, x_c = self._clipped(start + distances[:, None] * inward)
        outside = (distances > side_mm / 2) & ((x_c <= 0) | (x_c >= 1) | np.isin(r_R, self.planform.r_R[[0, -1]]))
        length = _ACROSS * distances[outside].min(initial=distances[-1])
        r_R, x_c = self._clipped(start + length * _CROWDED[:, None] * inward)
        r_R[0], x_c[0] = self.at(arc_mm)
        face, back = self.blade.point_mm(r_R, x_c, np.array([[0.0], [1.0]]))
        origin = (face[0] + back[0]) / 2
        # The first axis points at the middle of the section, a little way in.
        ahead = np.searchsorted(length * _CROWDED, min(2 * side_mm, length / 2))
        first = unit_vector(np.cross(normal, np.cross(face[ahead] + back[ahead] - 2 * origin, normal)))
        up = np.cross(normal, first)
        axes = np.stack([first, up * np.sign(up @ (back[ahead] - face[ahead]))], axis=1)
        face = (face - origin) @ axes
        back = (back - origin) @ axes
        end = np.linalg.norm(back[0] - face[0])
        bulge = min(face[0, 0], back[0, 0]) - min(face[:, 0].min(), back[:, 0].min())
        return from_apex(face, back) if bulge >= _BULGE * end and (bulge > 0 or end == 0) else (face, back)

    def _clipped(self, flat: Floats) -> tuple[Floats, Floats]:
        """The r/R and x/c of flat points. A point outside the blade is moved onto the outline."""
        inner, outer = self.planform.r_R[[0, -1]]
        R = self.blade.radius_mm
        radius = np.clip(flat[..., 1], inner * R, outer * R)
        x_c = self.planform.on_blade(np.stack([flat[..., 0], radius], axis=-1))[1]
        return np.clip(flat[..., 1] / R, inner, outer), np.clip(x_c, 0, 1)

    def surfaces_mm(self, flat: Floats) -> Floats:
        """The face and the back at flat points, shape (2, ..., 3). A point outside is moved onto the outline."""
        r_R, x_c = self._clipped(flat)
        back, face = self.blade.offsets_mm(r_R, x_c)
        return self.blade.wrap_mm(r_R, x_c, np.stack([face, back]))


def outline_of(blade: Blade, clamp_r_R: float | None = None) -> Outline:
    """The outline outside the radius at which the blade is held, by default the hub radius."""
    clamp = clamp_r_R or blade.hub_r_R
    tip = tip_radius(blade)
    # These radii are about evenly spaced along a round tip's outline.
    radii = clamp + (tip - clamp) * np.sin(np.linspace(0, np.pi / 2, _EDGE_POINTS))
    across = cosine_stations(_TIP_POINTS)[1:-1]
    r_R = np.concatenate([radii, np.full_like(across, radii[-1]), radii[::-1]])
    x_c = np.concatenate([np.zeros_like(radii), across, np.ones_like(radii)])
    ends = blade.point_mm(r_R, x_c, np.array([[0.0], [1.0]]))
    return Outline(lay_flat(blade, clamp, tip), arc_length(ends.mean(axis=0)), r_R, x_c, ends)
