"""One propeller blade as a function of radius, chord station and depth."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.geometry.sections import (
    Profile,
    RadialCurve,
    RadialTable,
    camber_and_thickness,
    cosine_stations,
)

Hand = Literal["right", "left"]

# A fillet ends square to the blade, which no section can describe. Past this slope it follows its tangent.
FILLET_END_ANGLE = np.radians(60)
_STATIONS = cosine_stations(121)


@dataclass(frozen=True, eq=False)
class Blade:
    """A blade, in mm. x points forward, z outward along the spindle axis, y to port.

    The methods take numbers or arrays, which broadcast. `edge_thickness_mm` is the least thickness
    anywhere but at a round nose; it gives knife edges a finite thickness. `assumptions` and `warnings`
    say what was assumed in making the blade from its source.
    """

    diameter_mm: float
    hub_diameter_mm: float
    blades: int
    radial: RadialTable
    profiles: tuple[Profile, ...]
    hand: Hand = "right"
    root_fillet_mm: float = 0.0
    edge_thickness_mm: float = 0.0
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def radius_mm(self) -> float:
        return self.diameter_mm / 2

    @property
    def hub_r_R(self) -> float:
        return self.hub_diameter_mm / self.diameter_mm

    @property
    def root_r_R(self) -> float:
        """The root section: where the fillet ends."""
        return self.hub_r_R + self.root_fillet_mm / self.radius_mm

    def chord_mm(self, r_R: ArrayLike) -> Floats:
        return self._curves["chord_mm"](r_R)

    def pitch_mm(self, r_R: ArrayLike) -> Floats:
        return self._curves["pitch_mm"](r_R)

    def skew_deg(self, r_R: ArrayLike) -> Floats:
        return self._curves["skew_deg"](r_R)

    def rake_mm(self, r_R: ArrayLike) -> Floats:
        return self._curves["rake_mm"](r_R)

    def pitch_angle(self, r_R: ArrayLike) -> Floats:
        """In radians."""
        return np.asarray(np.arctan2(self.pitch_mm(r_R), np.pi * self.diameter_mm * np.asarray(r_R)))

    def ahead_of_generator_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> Floats:
        """Distance along the pitch helix from the generator line, positive toward the leading edge."""
        skew = np.asarray(r_R) * self.radius_mm * np.radians(self.skew_deg(r_R))
        return np.asarray(self.chord_mm(r_R) * (0.5 - np.asarray(x_c)) - skew / np.cos(self.pitch_angle(r_R)))

    def offsets_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> tuple[Floats, Floats]:
        """The back and the face, from the pitch line, with the fillet and the least edge thickness."""
        r, x = np.broadcast_arrays(np.asarray(r_R, dtype=float), np.asarray(x_c, dtype=float))
        camber, thickness = camber_and_thickness(self.profiles, r.ravel(), x.ravel())
        thickness = np.maximum(thickness, self._least_thickness(x.ravel()))
        if self.root_fillet_mm:
            # The fillet fades toward the edges, so that the nose keeps its shape.
            share = np.minimum(thickness / np.interp(r.ravel(), *self._bare_max_thickness), 1)
            thickness += 2 * self._fillet_height(r.ravel()) * (1 - (1 - share) ** 3)
        return (camber + thickness / 2).reshape(r.shape), (camber - thickness / 2).reshape(r.shape)

    def thickness_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> Floats:
        back, face = self.offsets_mm(r_R, x_c)
        return np.asarray(back - face)

    def max_thickness_mm(self, r_R: ArrayLike) -> Floats:
        """The largest thickness of the section."""
        r = np.asarray(r_R, dtype=float)
        return np.asarray(np.interp(r, *self._bare_max_thickness) + 2 * self._fillet_height(r))

    def point_mm(self, r_R: ArrayLike, x_c: ArrayLike, depth: ArrayLike) -> Floats:
        """Coordinates, shape (..., 3). `depth` runs from 0 on the face to 1 on the back."""
        back, face = self.offsets_mm(r_R, x_c)
        return self.wrap_mm(r_R, x_c, face + np.asarray(depth) * (back - face))

    def wrap_mm(self, r_R: ArrayLike, x_c: ArrayLike, offset_mm: ArrayLike) -> Floats:
        """Coordinates of the point at an offset from the pitch helix, shape (..., 3)."""
        r, phi = np.asarray(r_R) * self.radius_mm, self.pitch_angle(r_R)
        xi, eta = self.ahead_of_generator_mm(r_R, x_c), np.asarray(offset_mm)
        x = -self.rake_mm(r_R) + xi * np.sin(phi) + eta * np.cos(phi)
        theta = (xi * np.cos(phi) - eta * np.sin(phi)) / r
        return np.stack([x, -self.hand_sign * r * np.sin(theta), r * np.cos(theta)], axis=-1)

    def chord_normal(self, r_R: float) -> Floats:
        """The forward unit normal of the plane through the spindle axis and this radius's pitch line."""
        phi = float(self.pitch_angle(r_R))
        return np.array([np.cos(phi), self.hand_sign * np.sin(phi), 0.0])

    @property
    def hand_sign(self) -> float:
        return 1.0 if self.hand == "right" else -1.0

    @cached_property
    def round_edges(self) -> tuple[bool, bool]:
        """Whether the leading and the trailing edge close in a round nose at every tabulated radius."""
        return _is_round(self.profiles, 0.0), _is_round(self.profiles, 1.0)

    @cached_property
    def _curves(self) -> dict[str, RadialCurve]:
        names = ("chord_mm", "pitch_mm", "skew_deg", "rake_mm")
        table = self.radial
        return {name: RadialCurve(table.r_R, getattr(table, name), positive=name == "chord_mm") for name in names}

    @cached_property
    def _bare_max_thickness(self) -> tuple[Floats, Floats]:
        tabulated = np.array([profile.r_R for profile in self.profiles])
        radii = np.union1d(np.linspace(0, 1, 401), tabulated)
        # The thickest point of a section is one of its stations, since nothing overshoots.
        peaks = [profile.x_c[np.argmax(profile.back_mm - profile.face_mm)] for profile in self.profiles]
        r, x = np.meshgrid(radii, np.union1d(_STATIONS[::4], peaks), indexing="ij")
        thickness = camber_and_thickness(self.profiles, r.ravel(), x.ravel())[1].reshape(r.shape)
        return radii, np.maximum(thickness.max(axis=1), self.edge_thickness_mm)

    def _least_thickness(self, x_c: Floats) -> Floats:
        least = np.full(x_c.shape, self.edge_thickness_mm, dtype=float)
        for is_round, distance in zip(self.round_edges, (x_c, 1 - x_c), strict=True):
            if is_round:
                least *= np.sqrt(np.clip(distance / 0.1, 0, 1))
        return least

    def _fillet_height(self, r_R: Floats) -> Floats:
        """What the fillet adds to each side. It runs on unchanged inside the hub (CG-0041 Sec.2 [2.2])."""
        if not self.root_fillet_mm:
            return np.zeros_like(r_R)
        sine = np.clip((self.root_r_R - r_R) * self.radius_mm / self.root_fillet_mm, 0, 1)
        on_arc = np.minimum(sine, np.sin(FILLET_END_ANGLE))
        height = 1 - np.sqrt(1 - on_arc**2) + (sine - on_arc) * np.tan(FILLET_END_ANGLE)
        return np.asarray(self.root_fillet_mm * height)


def unwrapped_mm(blade: Blade, r_R: Floats, points_mm: Floats) -> tuple[Floats, Floats]:
    """The inverse of `Blade.wrap_mm`: the distance behind the mid-chord, and the offset from the pitch helix."""
    x, y, z = points_mm.T
    r, phi, middle = r_R * blade.radius_mm, blade.pitch_angle(r_R), blade.ahead_of_generator_mm(r_R, 0.5)
    # Of the angles that lie a whole turn apart, the one nearest to the mid-chord's.
    centre = middle * np.cos(phi) / r
    theta = centre + (np.arctan2(-blade.hand_sign * y, z) - centre + np.pi) % (2 * np.pi) - np.pi
    axial, around = x + blade.rake_mm(r_R), r * theta
    return middle - (axial * np.sin(phi) + around * np.cos(phi)), axial * np.cos(phi) - around * np.sin(phi)


def has_knife_edge(profiles: tuple[Profile, ...], diameter_mm: float) -> bool:
    """Whether an edge that is not round is, at most radii, thinner than could be cast."""
    at_edges = np.median([(profile.back_mm - profile.face_mm)[[0, -1]] for profile in profiles], axis=0)
    return any(at_edges[edge] < diameter_mm / 4000 and not _is_round(profiles, edge) for edge in (0, 1))


def _is_round(profiles: tuple[Profile, ...], edge: float) -> bool:
    for profile in profiles:
        at_edge, near, far = profile.camber_and_thickness(np.abs(edge - np.array([0, 0.005, 0.02])))[1]
        if not np.any(profile.back_mm > profile.face_mm):
            continue  # a tip of no thickness says nothing about the nose
        # A quarter of the way to the edge, a round nose keeps half its thickness and a wedge a quarter.
        if at_edge > 1e-6 * far or near <= 0.37 * far:
            return False
    return True
