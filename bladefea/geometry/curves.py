"""A blade's quantities between its tabulated radii."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats, Ints
from bladefea.geometry.fairing import quintic, slopes_and_curvatures
from bladefea.geometry.sections import Profile, RadialTable, chord_measure, common_round_edges, cosine_stations

# Near the tip the chord goes as a power of the distance to it: 0.5 for a round tip, 1 for a straight-sided one.
_ROUND = 0.5
_POWERS = np.linspace(0.35, 1, 27)
# The rows that show this power each lie this many times further from the tip than the last, to keep rounding out.
_ROW_SPREAD = 1.4
# A small tip chord may be an ellipse that was cut off, or a round tip that was widened, and a table cannot tell
# which. The first closes where an exponent of 1 here puts it, and the second at the tip. This lies between them.
_SMALL_TIP_EXPONENT = 1.5
# An outline that never closes is taken to close this many of its last steps away, where it makes no difference.
_NEVER_CLOSES = 1e6
# The sections are faired at their own stations, unless they have more than this many between them.
_MOST_STATIONS = 401


@dataclass(frozen=True)
class TipScale:
    """A measure along the radius in which the outline is smooth right up to the tip.

    It is 1 - (1 - r_R / closes_r_R) ** power, where the outline would close at `closes_r_R`. That is the tip itself
    if the tip has no chord. For a square tip it is so far out that the measure is in proportion to the radius.
    """

    closes_r_R: float = 1.0
    power: float = 1.0

    def __call__(self, r_R: Floats) -> Floats:
        share = r_R / self.closes_r_R
        if self.power == 1:
            return share
        # This form keeps its digits where the share is tiny. Where the outline closes, the logarithm is infinite.
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(self.power * np.log1p(-share)))

    def slope(self, r_R: float) -> float:
        return float(self.power / self.closes_r_R * (1 - r_R / self.closes_r_R) ** (self.power - 1))


def tip_scale(radial: RadialTable) -> TipScale:
    """The scale that suits the table's outline. It changes continuously with the chords."""
    power = _tip_power(radial)
    return TipScale(float(_closing_radius(radial, power)), power)


def _closing_radius(radial: RadialTable, power: float | Floats) -> Floats:
    """Where an outline of this power through the last two chords would close."""
    share = min(radial.chord_mm[-1] / radial.chord_mm[-2], 1) ** (1 / power)
    steps = share**_SMALL_TIP_EXPONENT / np.maximum(1 - share, 1 / _NEVER_CLOSES)
    return np.asarray(1 + steps * (radial.r_R[-1] - radial.r_R[-2]))


def _tip_power(radial: RadialTable) -> float:
    """The power p for which the outer chords, divided by (distance to where they close) ** p, lie on a line."""
    from_tip = radial.r_R[-1] - radial.r_R
    rows = [len(from_tip) - 2]
    for row in reversed(range(rows[0])):
        if len(rows) < 3 and from_tip[row] >= _ROW_SPREAD * from_tip[rows[-1]]:
            rows.append(row)
    if len(rows) < 3:
        return 1.0  # So few rows cannot show that a tip is round.
    r_R = radial.r_R[rows]
    rest = radial.chord_mm[rows] / (_closing_radius(radial, _POWERS)[:, None] - r_R) ** _POWERS[:, None]
    bend = -np.diff(np.diff(rest) / np.diff(r_R))[:, 0] / rest[:, 0]
    # The bend rises with the power. Adding up the stretches where it is negative finds its zero without any jump.
    low = np.minimum(bend[:-1], bend[1:])
    negative = np.clip(-low / np.maximum(np.abs(np.diff(bend)), 1e-12), 0, 1)
    return float(_POWERS[0] + negative @ np.diff(_POWERS))


class _Radii:
    """The tabulated radii on a scale, and the way in which a curve is read between and beyond them."""

    def __init__(self, r_R: Floats, scale: TipScale) -> None:
        self.r_R = r_R
        self.scale = scale
        self.places = scale(r_R)
        self.steps = np.diff(self.places)

    def interval(self, r_R: Floats) -> Ints:
        return np.searchsorted(self.r_R[1:-1], r_R, side="right")

    def read(self, r_R: Floats, interval: Ints, coefficients: Floats, *, positive: bool) -> Floats:
        """The values of n points' quintics, whose `coefficients` have the shape (6, n).

        Inside the first radius the curve runs on along its tangent, since a kink there would disturb the
        root stress. A `positive` quantity that falls inward decays instead, and so stays positive.
        """
        share = (self.scale(np.minimum(r_R, self.r_R[-1])) - self.places[interval]) / self.steps[interval]
        values = coefficients[-1]
        for coefficient in coefficients[-2::-1]:
            values = values * share + coefficient
        inside = r_R < self.r_R[0]
        if inside.any():
            start, slope = coefficients[:2, inside]
            change = slope * self.scale.slope(self.r_R[0]) * (r_R[inside] - self.r_R[0]) / self.steps[0]
            if positive:
                decays = (change < 0) & (start > 0)
                change[decays] = start[decays] * np.expm1(change[decays] / start[decays])
            values[inside] = start + change
        return np.asarray(np.maximum(values, 0) if positive else values)


class RadialCurve:
    """The fair curve through one value for each radius. Beyond the last radius it keeps the last value."""

    def __init__(self, r_R: Floats, values: Floats, scale: TipScale | None = None, *, positive: bool = False) -> None:
        self._radii = _Radii(r_R, scale or TipScale())
        self._positive = positive
        self._last = values[-1]
        slopes, curvatures = slopes_and_curvatures(self._radii.places, values[:, None], positive=positive)
        rows = np.stack([values, slopes[:, 0], curvatures[:, 0]])
        self._coefficients = quintic(self._radii.steps, rows[:, :-1], rows[:, 1:])

    def __call__(self, r_R: ArrayLike) -> Floats:
        r = np.asarray(r_R, dtype=float).ravel()
        interval = self._radii.interval(r)
        values = self._radii.read(r, interval, self._coefficients.take(interval, axis=1), positive=self._positive)
        # Rounding in the sum must not give a chord to a tip that has none.
        values[r >= self._radii.r_R[-1]] = self._last
        return values.reshape(np.shape(r_R))


def chord_curve(radial: RadialTable) -> RadialCurve:
    return RadialCurve(radial.r_R, radial.chord_mm, tip_scale(radial), positive=True)


def section_scale(radial: RadialTable) -> TipScale:
    """The scale for thickness and camber.

    At a round tip each may close with the chord, as when it is given as t/c or f/c, or run on evenly, as when it is
    given as t/D. On the scale of a round tip the first is a line and the second a parabola, so both are followed.
    """
    return TipScale(float(_closing_radius(radial, _ROUND)), _ROUND)


class SectionSurface:
    """The camber and the thickness at any radius and chord station.

    The radial slopes and curvatures are worked out once, at the sections' stations, and are interpolated along
    the chord as the sections themselves are.
    """

    def __init__(self, profiles: Sequence[Profile], scale: TipScale) -> None:
        self._profiles = profiles
        self._radii = _Radii(np.array([profile.r_R for profile in profiles]), scale)
        stations = np.unique(np.concatenate([profile.x_c for profile in profiles]).round(9))
        if len(stations) > _MOST_STATIONS:
            stations = cosine_stations(_MOST_STATIONS)
        camber, thickness = self._tabulated(stations)
        derivatives = [
            slopes_and_curvatures(self._radii.places, camber),
            slopes_and_curvatures(self._radii.places, thickness, positive=True),
        ]
        self._round_edges = common_round_edges(profiles)
        self._derivatives = PchipInterpolator(chord_measure(stations, self._round_edges), derivatives, axis=-1)

    def __call__(self, r_R: Floats, x_c: Floats) -> tuple[Floats, Floats]:
        """The camber and the thickness in mm at n points."""
        # The points mostly form a grid, so each distinct station is worked out only once.
        stations, column = np.unique(x_c, return_inverse=True)
        derivatives = self._derivatives(chord_measure(stations, self._round_edges))
        tables = np.concatenate([self._tabulated(stations)[:, None], derivatives], axis=1)
        interval = self._radii.interval(r_R)
        inner = interval * len(stations) + column

        def read(table: Floats, *, positive: bool) -> Floats:
            flat = table.reshape(3, -1)
            ends = (flat.take(inner, axis=1), flat.take(inner + len(stations), axis=1))
            return self._radii.read(r_R, interval, quintic(self._radii.steps[interval], *ends), positive=positive)

        return read(tables[0], positive=False), read(tables[1], positive=True)

    def _tabulated(self, x_c: Floats) -> Floats:
        """The camber and the thickness of each section, shape (2, sections, stations)."""
        return np.stack([profile.camber_and_thickness(x_c) for profile in self._profiles], axis=1)
