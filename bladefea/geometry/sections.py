"""A blade's tabulated data, and its interpolation without overshoot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class RadialTable:
    """The radial distributions, at rising radii. Skew is the mid-chord angle; rake is generator-line rake."""

    r_R: Floats
    chord_mm: Floats
    pitch_mm: Floats
    skew_deg: Floats
    rake_mm: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """The offsets of one cylindrical section from its pitch line, positive toward the back.

    `x_c` rises from 0 at the leading edge to 1 at the trailing edge.
    """

    r_R: float
    x_c: Floats
    back_mm: Floats
    face_mm: Floats

    def __repr__(self) -> str:
        return f"Profile(r_R={self.r_R:g}, {len(self.x_c)} stations, {self.thickness_mm.max():.4g} mm thick)"

    @property
    def thickness_mm(self) -> Floats:
        return self.back_mm - self.face_mm

    @cached_property
    def _curve(self) -> PchipInterpolator:
        # Thickness is interpolated, not the two sides, so that they cannot cross between stations.
        values = [(self.back_mm + self.face_mm) / 2, self.thickness_mm]
        return PchipInterpolator(_chord_angle(self.x_c), values, axis=1)

    def camber_and_thickness(self, x_c: Floats) -> Floats:
        """The camber and the thickness in mm at n stations, shape (2, n)."""
        return np.asarray(self._curve(_chord_angle(x_c)))


def _chord_angle(x_c: Floats) -> Floats:
    """The angle in x/c = (1 - cos angle) / 2. A round nose grows as sqrt(x/c), which is smooth in this angle."""
    return np.asarray(np.arccos(1 - 2 * np.clip(x_c, 0, 1)))


def cosine_stations(count: int) -> Floats:
    """Stations from 0 to 1 that crowd toward both edges."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)


class RadialCurve:
    """A monotone cubic through `values`, which have a row for each radius and may have columns.

    Inside the first radius the curve runs on along its tangent, since a kink there would disturb the
    root stress. A `positive` quantity that falls inward decays instead, and so stays positive.
    """

    def __init__(self, radii: Floats, values: Floats, *, positive: bool = False) -> None:
        self._radii = radii
        self._positive = positive
        self._coefficients = PchipInterpolator(radii, values.reshape(len(radii), -1)).c

    def __call__(self, r_R: ArrayLike, column: int | Ints = 0) -> Floats:
        """Each point is read from its own `column`."""
        radii = self._radii
        r = np.asarray(r_R, dtype=float)
        interval = np.searchsorted(radii[1:-1], r.ravel(), side="right")
        cubic, square, slope, start = self._coefficients[:, interval, column]
        step = np.minimum(r.ravel(), radii[-1]) - radii[interval]
        result = np.where(step < 0, slope, slope + step * (square + step * cubic)) * step + start
        if self._positive:
            decays = (step < 0) & (slope > 0) & (start > 0)
            result[decays] = start[decays] * np.exp(step[decays] * slope[decays] / start[decays])
            result = np.maximum(result, 0)
        return np.asarray(result.reshape(r.shape))


def camber_and_thickness(profiles: Sequence[Profile], r_R: Floats, x_c: Floats) -> tuple[Floats, Floats]:
    """The tabulated shape at the points (`r_R`, `x_c`), in mm."""
    radii = np.array([profile.r_R for profile in profiles])
    # The points mostly form a grid, so each distinct station is worked out only once.
    stations, column = np.unique(x_c, return_inverse=True)
    camber, thickness = np.stack([profile.camber_and_thickness(stations) for profile in profiles], axis=1)
    return RadialCurve(radii, camber)(r_R, column), RadialCurve(radii, thickness, positive=True)(r_R, column)
