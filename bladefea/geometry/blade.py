"""One propeller blade as a function of radius, chord station and depth."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arguments import as_floats, as_number
from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry.curves import RadialCurve, SectionSurface, chord_curve, section_scale
from bladefea.geometry.sections import Profile, RadialTable, common_round_edges, cosine_stations
from bladefea.geometry.summary import blade_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bladefea.geometry.cad.views import Understood

Hand = Literal["right", "left"]

# A fillet ends square to the blade, which no section can describe. Past this slope it follows its tangent, and that
# flank runs on into the hub until it stands out from each side by this share of the root's thickness. In plane strain
# such a shoulder gives a stress concentration within 3% of a true hub's, for radii down to 5% of the thickness.
FILLET_END_ANGLE = np.radians(60)
_SHOULDER_PER_THICKNESS = 0.5
# A wide fillet needs less of a shoulder, and would wrap too tightly with it. So this share of its radius is taken off.
_SHOULDER_LESS_PER_RADIUS = 0.5
# The largest thickness is looked for at these radii and stations, and at the tabulated ones.
# The radii crowd toward the tip, where a thickness may close with the chord.
_SEARCH_RADII = np.union1d(np.linspace(0, 1, 401), 1 - np.linspace(0, 0.2, 41) ** 2)
_SEARCH_STATIONS = cosine_stations(121)[::4]
# Over this share of the chord, the least thickness falls to zero at a round edge, so that the edge stays round.
_NOSE_LENGTH = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Blade:
    """The shape of one propeller blade. It comes from `read_blade`, `make_blade` or `series_blade`.

    Lengths are in mm. x points forward, z outward along the spindle axis, and y to port.

    The methods take numbers or arrays that broadcast together, and return arrays of that shape. `r_R` is
    the radius over the tip radius. `x_c` runs from 0 at the leading edge to 1 at the trailing edge.
    Beyond the tip, the chord, pitch, skew, rake and offsets are those of the tip.

    Attributes:
        diameter_mm: The propeller's diameter.
        hub_diameter_mm: The hub's diameter.
        blades: The number of blades of the propeller.
        radial: The table of `r_R`, `chord_mm`, `pitch_mm`, `skew_deg` and `rake_mm`, from the hub to the tip.
        profiles: The tabulated sections, each with its `r_R`, `x_c`, `back_mm` and `face_mm`.
        hand: "right" or "left". A right-handed propeller turns clockwise, seen from aft.
        root_fillet_mm: The radius of the root fillet, or 0.
        edge_thickness_mm: The least thickness anywhere but at a round edge. It gives a knife edge a thickness.
        assumptions: The defaults that were used in making the blade, each with a `key`, `value` and `reason`.
        warnings: What was changed, or looks unusual, in the blade's source.
        cad: What was understood of a CAD file, for the report's picture of it. It is None for other sources.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> blade
        Blade(diameter_mm=4000, hub_diameter_mm=668, blades=4, hand='right')
        >>> blade.chord_mm([0.4, 0.7]).round()
        array([1435., 1501.])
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
    cad: "Understood | None" = None

    def __repr__(self) -> str:
        return (
            f"Blade(diameter_mm={self.diameter_mm:.6g}, hub_diameter_mm={self.hub_diameter_mm:.6g}, "
            f"blades={self.blades}, hand={self.hand!r})"
        )

    def _repr_html_(self) -> str:
        return blade_html(self)

    @property
    def radius_mm(self) -> float:
        """The tip radius R."""
        return self.diameter_mm / 2

    @property
    def hub_r_R(self) -> float:
        """The hub's radius over the tip radius."""
        return self.hub_diameter_mm / self.diameter_mm

    @property
    def root_r_R(self) -> float:
        """The r/R of the root section, where the fillet ends."""
        return self.hub_r_R + self.root_fillet_mm / self.radius_mm

    @property
    def hand_sign(self) -> float:
        """1 for a right-handed blade, and -1 for a left-handed one."""
        return 1.0 if self.hand == "right" else -1.0

    @cached_property
    def round_edges(self) -> tuple[bool, bool]:
        """Whether the leading and the trailing edge close in a round nose at every tabulated radius."""
        return common_round_edges(self.profiles)

    def chord_mm(self, r_R: ArrayLike) -> Floats:
        """The chord length in mm, along the pitch helix.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> print(f"{blade.chord_mm(0.7):.0f}")
            1501
        """
        return self._curves["chord_mm"](as_floats("r_R", r_R))

    def pitch_mm(self, r_R: ArrayLike) -> Floats:
        """The pitch in mm. It is positive for either hand.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.pitch_mm([0.2, 0.7]) / blade.diameter_mm
            array([0.822, 1.   ])
        """
        return self._curves["pitch_mm"](as_floats("r_R", r_R))

    def skew_deg(self, r_R: ArrayLike) -> Floats:
        """The angle of the mid-chord point from the generator line in degrees, positive against the rotation.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> print(f"{blade.skew_deg(0.2):.1f}")
            -11.8
        """
        return self._curves["skew_deg"](as_floats("r_R", r_R))

    def rake_mm(self, r_R: ArrayLike) -> Floats:
        """The rake of the generator line in mm, positive aft.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> print(f"{blade.rake_mm(1):.0f}")
            536
        """
        return self._curves["rake_mm"](as_floats("r_R", r_R))

    def pitch_angle(self, r_R: ArrayLike) -> Floats:
        """The angle of the pitch helix from the plane of rotation, in radians.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> print(f"{blade.pitch_angle(0.7):.3f}")
            0.427
        """
        r_R = as_floats("r_R", r_R)
        return np.asarray(np.arctan2(self.pitch_mm(r_R), np.pi * self.diameter_mm * r_R))

    def ahead_of_generator_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> Floats:
        """The distance in mm along the pitch helix from the generator line, positive toward the leading edge.

        Args:
            r_R: The radius over the tip radius.
            x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.ahead_of_generator_mm(0.7, [0, 1]).round()
            array([ 786., -714.])
        """
        r_R, x_c = _arrays(r_R=r_R, x_c=x_c)
        skew = r_R * self.radius_mm * np.radians(self.skew_deg(r_R))
        return np.asarray(self.chord_mm(r_R) * (0.5 - x_c) - skew / np.cos(self.pitch_angle(r_R)))

    def offsets_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> tuple[Floats, Floats]:
        """The offsets of the back and the face in mm, with the fillet and the least edge thickness.

        Args:
            r_R: The radius over the tip radius.
            x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.

        Returns:
            The back and the face. Both are measured from the pitch line, positive toward the back.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> back, face = blade.offsets_mm(0.7, 0.443)
            >>> print(f"{back:.1f}, {face:.1f}")
            62.4, 0.0
        """
        r, x = np.broadcast_arrays(*_arrays(r_R=r_R, x_c=x_c))
        camber, thickness = self._sections(r.ravel(), x.ravel())
        thickness = self._thickened(r.ravel(), x.ravel(), thickness)
        if self.root_fillet_mm:
            # The fillet fades toward the edges, so that the nose keeps its shape.
            share = np.minimum(thickness / np.interp(r.ravel(), *self._max_thickness_without_fillet), 1)
            on_blade = self._fillet_height(np.maximum(r.ravel(), self.hub_r_R))
            # The shoulder inside the hub goes with the local thickness. A blunter nose would wrap too tightly there.
            thickness += 2 * (on_blade * (1 - (1 - share) ** 3) + (self._fillet_height(r.ravel()) - on_blade) * share)
        return (camber + thickness / 2).reshape(r.shape), (camber - thickness / 2).reshape(r.shape)

    def thickness_mm(self, r_R: ArrayLike, x_c: ArrayLike) -> Floats:
        """The thickness in mm, square to the pitch line, with the fillet and the least edge thickness.

        Args:
            r_R: The radius over the tip radius.
            x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.thickness_mm(0.7, [0.443, 1]).round(1)
            array([62.4,  2. ])
        """
        back, face = self.offsets_mm(r_R, x_c)
        return np.asarray(back - face)

    def max_thickness_mm(self, r_R: ArrayLike) -> Floats:
        """The largest thickness of the section in mm, with the fillet.

        Args:
            r_R: The radius over the tip radius.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.max_thickness_mm([0.2, 0.7]).round(1)
            array([146.4,  62.4])
        """
        r = as_floats("r_R", r_R)
        return np.asarray(np.interp(r, *self._max_thickness_without_fillet) + 2 * self._fillet_height(r))

    def point_mm(self, r_R: ArrayLike, x_c: ArrayLike, depth: ArrayLike) -> Floats:
        """The coordinates x, y, z in mm of a point on or in the blade, shape (..., 3).

        Args:
            r_R: The radius over the tip radius.
            x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.
            depth: The place through the thickness, from 0 on the face to 1 on the back.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.point_mm([0.5, 0.7], 0.5, 0).shape
            (2, 3)
        """
        r_R, x_c, depth = _arrays(r_R=r_R, x_c=x_c, depth=depth)
        back, face = self.offsets_mm(r_R, x_c)
        return self.wrap_mm(r_R, x_c, face + depth * (back - face))

    def wrap_mm(self, r_R: ArrayLike, x_c: ArrayLike, offset_mm: ArrayLike) -> Floats:
        """The coordinates x, y, z in mm of the point at an offset from the pitch helix, shape (..., 3).

        Args:
            r_R: The radius over the tip radius.
            x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.
            offset_mm: The distance from the pitch helix on the section's cylinder, positive toward the back.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.wrap_mm(0.7, 0, 0).round()
            array([ -50., -685., 1221.])
        """
        r_R, x_c, eta = _arrays(r_R=r_R, x_c=x_c, offset_mm=offset_mm)
        r = r_R * self.radius_mm
        phi = self.pitch_angle(r_R)
        xi = self.ahead_of_generator_mm(r_R, x_c)
        x = -self.rake_mm(r_R) + xi * np.sin(phi) + eta * np.cos(phi)
        theta = (xi * np.cos(phi) - eta * np.sin(phi)) / r
        return np.stack([x, -self.hand_sign * r * np.sin(theta), r * np.cos(theta)], axis=-1)

    def chord_normal(self, r_R: float) -> Floats:
        """The forward unit normal of the plane through the spindle axis and a radius's pitch line, shape (3,).

        Args:
            r_R: One radius over the tip radius. The ice forces act along the normal at 0.7.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.chord_normal(0.7).round(3)
            array([0.91 , 0.414, 0.   ])
        """
        phi = float(self.pitch_angle(as_number("r_R", r_R)))
        return np.array([np.cos(phi), self.hand_sign * np.sin(phi), 0.0])

    def plot(self) -> "Figure":
        """Draws the expanded outline, and the sections at the root and at up to three more radii.

        Returns:
            A matplotlib figure. A notebook shows it if it ends a cell, and its `savefig` writes it to a file.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> blade.plot().savefig("blade.png")
        """
        from bladefea.report.plots import plot_blade

        return plot_blade(self)

    @cached_property
    def _curves(self) -> Mapping[str, Callable[[ArrayLike], Floats]]:
        table = self.radial
        curves = {name: RadialCurve(table.r_R, getattr(table, name)) for name in ("pitch_mm", "skew_deg", "rake_mm")}
        return {"chord_mm": chord_curve(table), **curves}

    @cached_property
    def _sections(self) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        return SectionSurface(self.profiles, section_scale(self.radial))

    @cached_property
    def _max_thickness_without_fillet(self) -> tuple[Floats, Floats]:
        """Closely spaced radii, and the largest thickness at each."""
        radii = np.union1d(_SEARCH_RADII, [profile.r_R for profile in self.profiles])
        # The thickest point of a section is one of its stations, since nothing overshoots along the chord.
        peaks = [profile.x_c[np.argmax(profile.thickness_mm)] for profile in self.profiles]
        r, x = np.meshgrid(radii, np.union1d(_SEARCH_STATIONS, peaks), indexing="ij")
        thickness = self._sections(r.ravel(), x.ravel())[1].reshape(r.shape)
        return radii, np.maximum(thickness.max(axis=1), self.edge_thickness_mm)

    def _thickened(self, r_R: Floats, x_c: Floats, thickness: Floats) -> Floats:
        """Raised to the least thickness. A parabola rounds the crease, whose stress would have no limit."""
        least = self._least_thickness(x_c)
        raised = np.maximum(thickness, least)
        near = np.flatnonzero(np.abs(thickness - least) < least / 2)
        if len(near):
            # The parabola spans as much thickness as the nearer edge lacks, so an edge that lacks none is left alone.
            edge = np.where(x_c[near] < 0.5, 0.0, 1.0)
            span = np.maximum(self._least_thickness(edge) - self._sections(r_R[near], edge)[1], 1e-12)
            raised[near] += np.maximum(span / 2 - np.abs(thickness - least)[near], 0) ** 2 / (2 * span)
        return np.asarray(raised)

    def _least_thickness(self, x_c: Floats) -> Floats:
        least = np.full(x_c.shape, self.edge_thickness_mm, dtype=float)
        for is_round, distance in zip(self.round_edges, (x_c, 1 - x_c), strict=True):
            if is_round:
                least *= np.sqrt(np.clip(distance / _NOSE_LENGTH, 0, 1))
        return least

    def _fillet_height(self, r_R: Floats) -> Floats:
        """What the fillet and its shoulder add to each side. Inside the shoulder, that stays the same."""
        if not self.root_fillet_mm:
            return np.zeros_like(r_R)
        inward = self.root_r_R - np.clip(r_R, shoulder_r_R(self), self.root_r_R)
        sine = inward * self.radius_mm / self.root_fillet_mm
        on_arc = np.minimum(sine, np.sin(FILLET_END_ANGLE))
        height = 1 - np.sqrt(1 - on_arc**2) + (sine - on_arc) * np.tan(FILLET_END_ANGLE)
        return np.asarray(self.root_fillet_mm * height)


def shoulder_r_R(blade: Blade) -> float:
    """Where the fillet's flank ends. It is the hub radius for a fillet that is wide enough there."""
    thickness_mm = np.interp(blade.root_r_R, *blade._max_thickness_without_fillet)
    at_hub_mm = blade.root_fillet_mm * (
        1 - np.cos(FILLET_END_ANGLE) + (1 - np.sin(FILLET_END_ANGLE)) * np.tan(FILLET_END_ANGLE)
    )
    height_mm = _SHOULDER_PER_THICKNESS * thickness_mm - _SHOULDER_LESS_PER_RADIUS * blade.root_fillet_mm
    missing_mm = max(height_mm - at_hub_mm, 0)
    return float(blade.hub_r_R - missing_mm / np.tan(FILLET_END_ANGLE) / blade.radius_mm)


def unwrapped_mm(blade: Blade, r_R: Floats, points_mm: Floats) -> tuple[Floats, Floats]:
    """The inverse of `Blade.wrap_mm`: the distance behind the mid-chord, and the offset from the pitch helix."""
    x, y, z = points_mm.T
    r = r_R * blade.radius_mm
    phi = blade.pitch_angle(r_R)
    middle = blade.ahead_of_generator_mm(r_R, 0.5)
    # An angle is known only up to whole turns, so the one nearest to the mid-chord's angle is taken.
    centre = middle * np.cos(phi) / r
    theta = centre + (np.arctan2(-blade.hand_sign * y, z) - centre + np.pi) % (2 * np.pi) - np.pi
    axial = x + blade.rake_mm(r_R)
    around = r * theta
    return middle - (axial * np.sin(phi) + around * np.cos(phi)), axial * np.cos(phi) - around * np.sin(phi)


def has_knife_edge(profiles: tuple[Profile, ...], diameter_mm: float) -> bool:
    """Whether an edge that is not round is, at most radii, thinner than could be cast."""
    thinnest_casting_mm = diameter_mm / 4000
    at_edges = np.median([profile.thickness_mm[[0, -1]] for profile in profiles], axis=0)
    return bool(np.any((at_edges < thinnest_casting_mm) & ~np.array(common_round_edges(profiles))))


def _arrays(**arguments: ArrayLike) -> list[Floats]:
    """A method's arguments as arrays of floats, which must broadcast together."""
    arrays = [as_floats(name, value) for name, value in arguments.items()]
    try:
        np.broadcast(*arrays)
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(arguments, arrays, strict=True))
        raise InputError(
            f"These shapes do not fit together: {shapes}. Give arrays of one shape, or r_R[:, None] for a grid."
        ) from None
    return arrays
