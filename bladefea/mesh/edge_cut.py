"""Cuts the sections for edge prisms from the true blade."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import map_coordinates

from bladefea.arrays import Floats, unit_vector
from bladefea.errors import AnalysisError
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.mesh.edge_section import EdgeSection, arc_length, from_apex

# A prism's extent into the blade and along the edge, in sides of its largest patch, and the least that serves.
EXTENT = 24.0
_LEAST_EXTENT = 3.0
# The clamp lies no further across the section than this share, short of where it thins toward the other edge.
_ACROSS = 0.7
# An outline that turns by less than this runs on round the tip; one that turns more has a corner.
_CORNER = np.radians(40)
# A tip with less than this share of the chord at 0.7R is a point, without corners of its own.
_POINTED = 0.15
# The grid on which a plane is traced, and the points taken from each trace, which crowd toward the edge.
_RADII = 61
_STATIONS = 48
_CROWDED = np.linspace(0, 1, 161) ** 2.5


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


@dataclass(frozen=True, eq=False)
class Cut:
    """A section, and the side of the largest patch for which its prism serves."""

    section: EdgeSection
    room_mm: float


def is_pointed(blade: Blade) -> bool:
    tip, inner = blade.chord_mm([1.0, 0.7])
    return bool(tip < _POINTED * inner)


@dataclass(frozen=True, eq=False)
class Outline:
    """A blade, ready to be cut for patches with sides up to `side_mm`. `extent` is as `EXTENT`."""

    blade: Blade
    side_mm: float
    extent: float = EXTENT

    def cut(self, place: Place) -> Cut:
        if place.corner:
            return self._end(place.x_c)
        if place.r_R == 1:
            # At a point, a prism serves only while the patch is too small to bend the tip.
            return self._cut(place, self.tangent(place), self.side_mm / 2.5 if self._pointed else self.side_mm)
        arc = arc_length(self._edge(place.x_c))
        to_tip = float(arc[-1] - np.interp(place.r_R, self._fine_radii, arc))
        # A prism runs on to both sides, so it does not serve for a patch that is near a corner.
        room = to_tip / 2 if self._turn(place.x_c) > _CORNER else self.side_mm
        return self._cut(place, self.tangent(place), room)

    def edge_point(self, x_c: float, from_tip_mm: float) -> Place:
        """The place this far down the leading or the trailing edge."""
        arc = arc_length(self._edge(x_c))
        return Place(float(np.interp(arc[-1] - from_tip_mm, arc, self._fine_radii)), x_c)

    def tangent(self, place: Place) -> Floats:
        """The unit direction of the outline, along which a patch's side lies."""
        if place.r_R < 1:
            slope = np.gradient(self._edge(place.x_c), self._fine_radii, axis=0)
            return unit_vector(_along(slope, self._fine_radii, place.r_R))
        last = self._fine_radii[-1]
        along = unit_vector(np.diff(self.blade.wrap_mm(last, [place.x_c - 0.01, place.x_c + 0.01], 0.0), axis=0)[0])
        if not self._pointed:
            return along
        # A skewed point is crossed square to its own middle line, which a radial plane would soon leave.
        middle = unit_vector(np.diff(self.blade.point_mm([0.95, last], place.x_c, 0.5), axis=0)[0])
        return unit_vector(along - (along @ middle) * middle)

    def _end(self, x_c: float) -> Cut:
        """Where the leading or the trailing edge meets the tip."""
        if self._turn(x_c) <= _CORNER:
            return self.cut(self.edge_point(x_c, self.side_mm / 2))
        # A section parallel to the tip, through the middle of the largest patch, drawn out along the edge.
        across, down = self._corner(x_c)
        square = down - (down @ across) * across
        place = Place(1 - self.side_mm / 2 / self.blade.radius_mm, x_c)
        return self._cut(place, square, self.side_mm, float(down @ across / np.linalg.norm(square)))

    def _cut(self, place: Place, normal: Floats, room_mm: float, slope: float | None = None) -> Cut:
        face, back = self._slice(place, unit_vector(normal))
        across = _ACROSS * float(min(arc_length(face)[-1], arc_length(back)[-1]))
        room = min(room_mm, across / _LEAST_EXTENT, self.side_mm)
        return Cut(EdgeSection(face, back, min(across, self.extent * room), slope), room)

    def _slice(self, place: Place, normal: Floats) -> tuple[Floats, Floats]:
        """The face and the back in the plane through `place`."""
        if place.r_R < 1:
            origin = _along(self._edge(place.x_c), self._fine_radii, place.r_R)
        else:
            origin = _along(self._tip, cosine_stations(_STATIONS), place.x_c)
        r_R, x_c = np.stack([self._trace(grid - origin, normal, place) for grid in self._grids], axis=1)
        face, back = self.blade.point_mm(r_R, x_c, np.array([[0.0], [1.0]])) - origin
        # The first axis points at the middle of the section, a little way in.
        ahead = min(2 * self.side_mm, arc_length(face)[-1] / 2)
        on_face, on_back = (_along(side, arc_length(side), ahead) for side in (face, back))
        inward = unit_vector(np.cross(normal, np.cross(on_face + on_back, normal)))
        up = np.cross(normal, inward)
        axes = np.stack([inward, up * np.sign(up @ (on_back - on_face))], axis=1)
        face = face @ axes
        back = back @ axes
        if place.x_c in (0, 1) and self.blade.round_edges[int(place.x_c)]:
            return from_apex(face - face[0], back - back[0])
        # A slanting cut through a point can bulge past its blunt end, which is then only a flat on a round nose.
        bulge = min(face[0, 0], back[0, 0]) - min(face[:, 0].min(), back[:, 0].min())
        if bulge > 0.005 * np.linalg.norm(back[0] - face[0]):
            return from_apex(face, back)
        return face, back

    def _trace(self, grid: Floats, normal: Floats, place: Place) -> Floats:
        """r/R and x/c along the line in which a plane through the origin cuts one side, from the origin on."""
        from contourpy import contour_generator

        # Each line is a row of (station, radius), as fractional indices of the grid.
        lines = [np.asarray(line) for line in contour_generator(z=grid @ normal).lines(0.0)]
        lines += [line[::-1] for line in lines]
        if not lines:
            raise AnalysisError(f"The blade's edge at r/R {place.r_R:.3f} could not be cut. Check the sections there.")
        starts = np.array([line[0] for line in lines]).T[::-1]
        line = lines[int(np.argmin(map_coordinates(np.linalg.norm(grid, axis=-1), starts, order=1, mode="nearest")))]
        station, radius = (np.interp(_CROWDED * (len(line) - 1), np.arange(len(line)), index) for index in line.T)
        x_c = (1 - np.cos(np.pi * station / (_STATIONS - 1))) / 2
        return np.array([np.interp(radius, np.arange(_RADII), self._radii(_RADII)), x_c])

    def _corner(self, x_c: float) -> tuple[Floats, Floats]:
        """From an end of the tip, the directions along the tip and down the edge, each over one patch."""
        lines = (self._tip[::-1] if x_c else self._tip, self._edge(x_c)[::-1])
        across, down = (unit_vector(_along(line, arc_length(line), self.side_mm) - line[0]) for line in lines)
        return across, down

    def _turn(self, x_c: float) -> float:
        """The angle by which the outline turns from the edge into the tip or, at a point, into the other edge."""
        across, down = self._corner(x_c)
        return float(np.arccos(np.clip(-down @ (self._corner(1 - x_c)[1] if self._pointed else across), -1, 1)))

    def _radii(self, count: int) -> Floats:
        """Radii that lie closer together toward the tip. They stop just short of a pointed tip."""
        last = 0.9998 if self._pointed else 1.0
        return np.asarray(last - (last - self.blade.hub_r_R) * np.linspace(1, 0, count) ** 2)

    def _edge(self, x_c: float) -> Floats:
        """The middle of the leading or the trailing edge, at `_fine_radii`."""
        return np.asarray(self._both_edges[int(x_c)])

    @cached_property
    def _pointed(self) -> bool:
        return is_pointed(self.blade)

    @cached_property
    def _fine_radii(self) -> Floats:
        return self._radii(301)

    @cached_property
    def _both_edges(self) -> Floats:
        return self.blade.point_mm(self._fine_radii, np.array([[0.0], [1.0]]), 0.5)

    @cached_property
    def _grids(self) -> Floats:
        """The face and the back, each (radii, stations, 3)."""
        depth = np.array([0.0, 1.0])[:, None, None]
        return self.blade.point_mm(self._radii(_RADII)[:, None], cosine_stations(_STATIONS), depth)

    @cached_property
    def _tip(self) -> Floats:
        return np.asarray(self._grids[:, -1].mean(axis=0))


def _along(points: Floats, parameter: Floats, at: float) -> Floats:
    return np.array([np.interp(at, parameter, values) for values in points.T])
