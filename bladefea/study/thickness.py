"""The blades that sizing chooses from, and the lightest of them that has a wanted thickness everywhere.

A design is the largest thickness of each tabulated section, in mm, without the fillet.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import linprog

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.checks import Assumption
from bladefea.errors import AnalysisError, InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import Profile
from bladefea.geometry.validate import number
from bladefea.results.study import Bounds

# The thickness curve has this many cubic pieces between the hub and the tip.
_PIECES = 5
# This is the cost of a change of curvature, against mass. It takes the ripples out for under a percent of mass.
_FAIRING = 0.01
# Falling short of a wanted thickness costs so much that only a bound can make it happen.
_SHORTFALL = 1000.0
# Sections are added where two stand further apart than this, so that the table follows the curve.
_WIDEST_GAP_R_R = 0.06
# A section this near the hub counts as the hub's own.
_AT_HUB_R_R = 0.005
# Inside the hub the sections only carry the model to its clamp, so they may be almost as thick as they are long.
_T_C_IN_HUB = 0.95
# The mass is summed over this many radii.
_MASS_POINTS = 201
# Beyond this radius the chord may vanish, so the bound on t/c takes the chord from here.
_LAST_CHORD_R_R = 0.9


def make_bounds(
    basis: DesignBasis, least: float | None, most: float | None, t_c: float | None, edge: float | None
) -> tuple[Bounds, list[Assumption]]:
    """The bounds that are given, checked, and the defaults of the others."""
    blade = basis.blade
    assumptions = []
    D = blade.diameter_mm

    def bound(
        key: str, given: float | None, low: float, high: float, default: float, reason: str, unit: str = " mm"
    ) -> float:
        if given is None:
            assumptions.append(Assumption(key, round(default, 9), reason))
            return round(default, 9)
        return number(key, given, low, high, unit)

    edge = bound("min_edge_mm", edge, D / 10_000, D / 100, blade.edge_thickness_mm, "as blade.edge_thickness_mm")
    why = "0.003 D, the tip of the Wageningen B-series" if edge <= 0.003 * D else "as min_edge_mm"
    least = bound("min_thickness_mm", least, D / 2000, D / 5, max(0.003 * D, edge), why)
    most = bound("max_thickness_mm", most, D / 250, D / 5, 0.12 * D, "0.12 D; a thicker root is unusual")
    t_c = bound("max_t_c", t_c, 0.01, 0.9, 0.5, "half the chord", unit="")
    if not edge <= least <= most:
        raise InputError(
            f"min_edge_mm ({edge:g}), min_thickness_mm ({least:g}) and max_thickness_mm ({most:g}) must rise in "
            "this order. Change one."
        )
    return Bounds(least, most, t_c, edge), assumptions


@dataclass(frozen=True, eq=False)
class Family:
    """Blades with the outline, pitch, camber and thickness forms of `original`."""

    original: Blade
    bounds: Bounds

    @cached_property
    def _profiles(self) -> list[Profile]:
        """The table's own sections, with one at the hub and more where they stand far apart."""
        blade = self.original
        hub = round(self.original.hub_r_R, 6)
        own = {profile.r_R: profile for profile in blade.profiles}
        radii = sorted(own if min(abs(r_R - hub) for r_R in own) <= _AT_HUB_R_R else [*own, hub])
        for inner, outer in pairwise([r_R for r_R in radii if r_R >= hub - _AT_HUB_R_R]):
            radii += np.linspace(inner, outer, math.ceil((outer - inner) / _WIDEST_GAP_R_R) + 1)[1:-1].round(6).tolist()
        bare = replace(blade, root_fillet_mm=0.0, edge_thickness_mm=0.0)
        # A new section takes its stations from the nearest one. The tip may be a mere point, so it does not serve.
        inner_profiles = [profile for profile in blade.profiles if profile.r_R != 1]
        profiles = []
        for r_R in sorted(radii):
            x_c = min(inner_profiles, key=lambda near: abs(near.r_R - r_R)).x_c
            profiles.append(own.get(r_R) or Profile(r_R, x_c, *bare.offsets_mm(r_R, x_c)))
        return profiles

    @cached_property
    def _forms(self) -> list[Profile]:
        """Each section's mean line as its back, and its thickness form, with a peak of 1, as back minus face."""
        forms: list[Profile] = []
        for profile in self._profiles:
            x_c = profile.x_c
            thickness = profile.back_mm - profile.face_mm
            if forms and thickness.max() < self.original.diameter_mm / 10_000:
                # A tip of no thickness has no form, and takes its neighbour's.
                x_c = forms[-1].x_c
                thickness = forms[-1].back_mm - forms[-1].face_mm
            middle = profile.camber_and_thickness(x_c)[0]
            forms.append(Profile(profile.r_R, x_c, middle, middle - thickness / thickness.max()))
        return forms

    @cached_property
    def r_R(self) -> Floats:
        return np.array([profile.r_R for profile in self._profiles])

    @cached_property
    def drawn_mm(self) -> Floats:
        """The original's design."""
        return replace(self.original, root_fillet_mm=0.0).max_thickness_mm(self.r_R)

    @cached_property
    def _in_hub(self) -> int:
        """How many sections lie inside the hub."""
        return int(np.count_nonzero(self.r_R < self.original.hub_r_R - _AT_HUB_R_R - 1e-6))

    @cached_property
    def most_mm(self) -> Floats:
        chord = self.original.chord_mm(np.minimum(self.r_R, _LAST_CHORD_R_R))
        t_c = np.where(np.arange(len(chord)) < self._in_hub, _T_C_IN_HUB, self.bounds.max_t_c)
        most = np.minimum(t_c * chord, self.bounds.max_thickness_mm)
        i = self._in_hub + int(np.argmin(most[self._in_hub :]))
        if most[i] < self.bounds.min_thickness_mm:
            raise InputError(
                f"max_t_c ({self.bounds.max_t_c:g}) allows only {most[i]:.3g} mm at r/R {self.r_R[i]:g}, less than "
                f"min_thickness_mm ({self.bounds.min_thickness_mm:g}). Change one."
            )
        return np.asarray(most)

    def blade(self, design_mm: Floats) -> Blade:
        """The least edge thickness is built into the sections, so that the tables show the blade as it is."""
        scaled = []
        for form, thickness in zip(self._forms, design_mm, strict=True):
            half = thickness * (form.back_mm - form.face_mm) / 2
            scaled.append(Profile(form.r_R, form.x_c, form.back_mm + half, form.back_mm - half))
        edge = self.bounds.min_edge_mm
        bare = replace(self.original, profiles=tuple(scaled), root_fillet_mm=0.0, edge_thickness_mm=edge)
        r_R = np.concatenate([np.full(len(profile.x_c), profile.r_R) for profile in scaled])
        ends = np.cumsum([len(profile.x_c) for profile in scaled])[:-1]
        backs, faces = (np.split(side, ends) for side in bare.offsets_mm(r_R, np.concatenate([p.x_c for p in scaled])))
        profiles = tuple(Profile(p.r_R, p.x_c, back, face) for p, back, face in zip(scaled, backs, faces, strict=True))
        return replace(self.original, profiles=profiles, edge_thickness_mm=edge)

    @cached_property
    def _basis(self) -> Floats:
        """The matrix from the spline's coefficients to a design. Inside the hub the curve follows its tangent."""
        start = self.r_R[self._in_hub]
        # Even knots make the coefficients' differences proportional to the curve's derivatives.
        spline = BSpline(start + (1 - start) / _PIECES * np.arange(-3, _PIECES + 4), np.eye(_PIECES + 3), 3)
        inside = np.minimum(self.r_R - start, 0)[:, None]
        return np.asarray(spline(np.maximum(self.r_R, start)) + inside * spline(start, nu=1))

    def _between(self, r_R: Floats) -> Floats:
        """The matrix from a design to its thickness at these radii."""
        return np.array([np.interp(r_R, self.r_R, unit) for unit in np.eye(len(self.r_R))]).T

    @cached_property
    def mass_shares(self) -> Floats:
        """The mass is proportional to these times the design. They sum to 1."""
        fullness = [np.trapezoid(form.back_mm - form.face_mm, form.x_c) for form in self._forms]
        r_R = np.linspace(self.original.hub_r_R, 1, _MASS_POINTS)
        shares = self.original.chord_mm(r_R) @ self._between(r_R) * fullness
        return np.asarray(shares / shares.sum())

    def lightest(self, r_R: Floats, wanted_mm: Floats) -> Floats:
        """The lightest fair design that thins toward the tip, keeps its bounds and is as thick as wanted.

        Where a bound forbids that, it comes as near as it can. The unknowns of the linear programme are the spline's
        coefficients, the size of each piece's change of curvature, and the shortfall at each radius.
        """
        size = self._basis.shape[1]
        count = len(r_R)
        outside = self._basis[self._in_hub :]
        at_radii = self._between(r_R)
        curvature_change = np.diff(np.eye(size), 3, axis=0)
        pieces = len(curvature_change)

        def rows(on_spline: Floats, on_unfairness: Floats | None = None, on_shortfall: Floats | None = None) -> Floats:
            parts = ((on_unfairness, pieces), (on_shortfall, count))
            return np.hstack([on_spline, *(np.zeros((len(on_spline), n)) if p is None else p for p, n in parts)])

        limits = [
            (
                rows(-at_radii @ self._basis, on_shortfall=-np.eye(count)),
                -np.minimum(wanted_mm, at_radii @ self.most_mm),
            ),
            (rows(outside), self.most_mm[self._in_hub :]),
            (rows(-outside), np.full(len(outside), -self.bounds.min_thickness_mm)),
            (rows(np.diff(np.eye(size), axis=0)), np.zeros(size - 1)),
            (rows(curvature_change, -np.eye(pieces)), np.zeros(pieces)),
            (rows(-curvature_change, -np.eye(pieces)), np.zeros(pieces)),
        ]
        solved = linprog(
            np.concatenate([self.mass_shares @ self._basis, np.full(pieces, _FAIRING), np.full(count, _SHORTFALL)]),
            np.vstack([matrix for matrix, _ in limits]),
            np.concatenate([limit for _, limit in limits]),
            bounds=[(None, None)] * size + [(0, None)] * (pieces + count),
        )
        if not solved.success:
            raise AnalysisError(f"No smooth thickness was found within the bounds ({solved.message}). Widen them.")
        return np.asarray(np.clip(self._basis @ solved.x[:size], self.bounds.min_thickness_mm, self.most_mm))
