"""The blade that release 0.1.0 made of a table. It serves only to recognise the results of that release's decks."""

from collections.abc import Callable
from dataclasses import fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats, Ints
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import chord_angle


class MonotoneBlade(Blade):
    """Monotone cubics join the tabulated radii, any edge is interpolated as if round, and a fillet has no shoulder."""

    @classmethod
    def of(cls, blade: Blade) -> "MonotoneBlade":
        return cls(**{field.name: getattr(blade, field.name) for field in fields(blade)})

    @cached_property
    def _curves(self) -> dict[str, Callable[[ArrayLike], Floats]]:
        names = ("chord_mm", "pitch_mm", "skew_deg", "rake_mm")
        table = self.radial
        return {name: _MonotoneCubic(table.r_R, getattr(table, name), positive=name == "chord_mm") for name in names}

    @cached_property
    def _sections(self) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        radii = np.array([profile.r_R for profile in self.profiles])
        curves = [profile.curve((True, True)) for profile in self.profiles]

        def camber_and_thickness(r_R: Floats, x_c: Floats) -> tuple[Floats, Floats]:
            stations, column = np.unique(x_c, return_inverse=True)
            camber, thickness = np.stack([curve(chord_angle(stations)) for curve in curves], axis=1)
            return _MonotoneCubic(radii, camber)(r_R, column), _MonotoneCubic(radii, thickness, positive=True)(
                r_R, column
            )

        return camber_and_thickness

    def _thickened(self, r_R: Floats, x_c: Floats, thickness: Floats) -> Floats:
        return np.maximum(thickness, self._least_thickness(x_c))

    def _fillet_height(self, r_R: Floats) -> Floats:
        return super()._fillet_height(np.maximum(r_R, self.hub_r_R))


class _MonotoneCubic:
    """The curve through `values`, which have a row for each radius and may have columns.

    Inside the first radius it runs on along its tangent. A `positive` quantity that falls inward decays instead.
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
