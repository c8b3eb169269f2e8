"""A blade's tabulated data, and the interpolation of a section along its chord."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats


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
    def by_angle(self) -> PchipInterpolator:
        """The camber and the thickness in mm as a function of the `chord_angle`. It does not overshoot."""
        # Thickness is interpolated, not the two sides, so that they cannot cross between stations.
        values = [(self.back_mm + self.face_mm) / 2, self.thickness_mm]
        return PchipInterpolator(chord_angle(self.x_c), values, axis=1)

    def camber_and_thickness(self, x_c: Floats) -> Floats:
        """The camber and the thickness in mm at n stations, shape (2, n)."""
        return np.asarray(self.by_angle(chord_angle(x_c)))


def chord_angle(x_c: Floats) -> Floats:
    """The angle in x/c = (1 - cos angle) / 2. A round nose grows as sqrt(x/c), which is smooth in this angle."""
    return np.asarray(np.arccos(1 - 2 * np.clip(x_c, 0, 1)))


def cosine_stations(count: int) -> Floats:
    """Stations from 0 to 1 that crowd toward both edges."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)
