"""A blade's tabulated data, and the interpolation of a section along its chord."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats

# Two distances from an edge, as shares of the chord. At the nearer one, a round nose has half the thickness
# that it has at the farther one, and a wedge has a quarter. The ratio that parts them lies midway.
_NEAR_EDGE = 0.005
_FAR_FROM_EDGE = 0.02
_ROUND_NOSE_RATIO = 0.37
# The cosine of `chord_measure` at an edge that is not round. There the measure is in proportion to x/c.
_AT_SHARP_EDGE = 0.5

# Whether the leading and the trailing edge are round.
RoundEdges = tuple[bool, bool]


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
    def round_edges(self) -> RoundEdges:
        """Whether the leading and the trailing edge close in a round nose."""
        distances = np.array([0, _NEAR_EDGE, _FAR_FROM_EDGE])
        at_edge, near, far = self.curve((True, True))(chord_angle(np.array([distances, 1 - distances]).T))[1]
        is_round = (at_edge <= 1e-6 * far) & (near > _ROUND_NOSE_RATIO * far)
        return bool(is_round[0]), bool(is_round[1])

    def curve(self, round_edges: RoundEdges) -> PchipInterpolator:
        """The camber and the thickness in mm as a function of the `chord_measure`. It does not overshoot."""
        # Thickness is interpolated, not the two sides, so that they cannot cross between stations.
        values = [(self.back_mm + self.face_mm) / 2, self.thickness_mm]
        return PchipInterpolator(chord_measure(self.x_c, round_edges), values, axis=1)

    @cached_property
    def _curve(self) -> PchipInterpolator:
        return self.curve(self.round_edges)

    def camber_and_thickness(self, x_c: Floats) -> Floats:
        """The camber and the thickness in mm at n stations, shape (2, n)."""
        return np.asarray(self._curve(chord_measure(x_c, self.round_edges)))


def common_round_edges(profiles: Sequence[Profile]) -> RoundEdges:
    """The edges that are round in every section. A tip without thickness shows nothing about its edges."""
    edges = [profile.round_edges for profile in profiles if np.any(profile.back_mm > profile.face_mm)]
    return all(leading for leading, _ in edges), all(trailing for _, trailing in edges)


def chord_angle(x_c: Floats) -> Floats:
    """The angle in x/c = (1 - cos angle) / 2. A round nose grows as sqrt(x/c), which is smooth in this angle."""
    return chord_measure(x_c, (True, True))


def chord_measure(x_c: Floats, round_edges: RoundEdges) -> Floats:
    """An angle along the chord, which goes as the square root of the distance from a round edge only.

    At a sharp or a blunt edge, the square root would end the section in a small hook, which raises the stress.
    """
    leading, trailing = (1.0 if is_round else _AT_SHARP_EDGE for is_round in round_edges)
    return np.asarray(np.arccos(leading - (leading + trailing) * np.clip(x_c, 0, 1)))


def cosine_stations(count: int) -> Floats:
    """Stations from 0 to 1 that crowd toward both edges."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)
