"""Smooths measured values as far as their own scatter allows, and no further.

Flat facets leave ripples as long as the facets are, and those are always removed. What is left is split into waves of
doubling length. Each is kept only where it stands clear of what the scatter alone would give, so noise goes, and a cup
or a thin band stays.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from bladefea.arrays import Floats

# The ripples are smoothed over this share of a facet.
_RIPPLE_WIDTH = 0.7
# A wave counts from this many times the scatter's RMS.
_SIGNIFICANT = 2.5
# No wave is removed that is longer than this share of the whole range.
_WIDEST = 0.2
# A wave's strength is averaged over about this many neighbouring columns.
_POOLED_COLUMNS = 3
# The median size of normal scatter, over its RMS.
_MEDIAN_PER_RMS = 0.6745


def local_parabolas(known: Floats, width: Floats, weights: Floats | None = None) -> Floats:
    """The matrix that fits a parabola around each place, with bell-shaped weights of that place's width."""
    scaled = (known - known[:, None]) / width[:, None]
    root_weights = np.exp(-(scaled**2) / 4) * (1 if weights is None else weights)
    design = root_weights[..., None] * scaled[..., None] ** np.arange(3)
    return np.asarray(np.linalg.pinv(design)[:, 0] * root_weights)


class Smoother:
    """For values at `places`, in rows, that were measured on facets of the length `facets` there.

    `sureness` is in inverse proportion to each row's scatter, if that differs between the rows.
    """

    def __init__(self, places: Floats, facets: Floats, sureness: Floats | None = None) -> None:
        self._places = places
        self._sureness = np.ones(len(places)) if sureness is None else sureness / sureness.max()
        # A parabola needs the fourth nearest place too, or it would pass through every value.
        fourth = np.sort(np.abs(places - places[:, None]), axis=1)[:, min(3, len(places) - 1)]
        self.width = np.maximum(_RIPPLE_WIDTH * facets, fourth / 2.5)
        self._ripples = local_parabolas(places, self.width, self._sureness)
        # Values on the same facet share their errors.
        counted = np.append(0, np.cumsum(np.abs(np.diff(places)) * 2 / (facets[1:] + facets[:-1])))
        self._covariance = np.exp(-2 * (counted - counted[:, None]) ** 2) / np.outer(self._sureness, self._sureness)

    def without_ripples(self, values: Floats) -> Floats:
        return np.asarray(self._ripples @ values)

    def scatter(self, measured: Floats) -> Floats:
        """The RMS error of each column of measured values, from the usual size of its ripples."""
        ripple = np.eye(len(measured)) - self._ripples
        return np.asarray(np.median(np.abs(ripple @ measured) / self._spread(ripple), axis=0) / _MEDIAN_PER_RMS)

    def faired(self, values: Floats, scatter: Floats, *, pooled: bool = False) -> Floats:
        """Takes the scatter's waves out of values that are `without_ripples`. `pooled` columns are neighbours."""
        result = values.copy()
        finer = np.eye(len(values))
        widest = _WIDEST * np.ptp(self._places)
        for doubling in range(1, int(np.log2(widest / self.width.min())) + 1):
            width = np.maximum(np.minimum(2**doubling * self.width, widest), self.width)
            coarser = local_parabolas(self._places, width, self._sureness)
            wave = (finer - coarser) @ values
            expected = self._spread(finer - coarser) * scatter
            nearby = np.exp(-(((self._places - self._places[:, None]) / width[:, None]) ** 2) / 2)
            strength = nearby @ (wave / np.maximum(expected, 1e-15 * np.abs(values).max() + 1e-100)) ** 2
            strength /= nearby.sum(axis=1, keepdims=True)
            if pooled:
                strength = gaussian_filter1d(strength, _POOLED_COLUMNS, axis=1)
            result -= wave / (1 + np.minimum(strength / _SIGNIFICANT**2, 1e30) ** 2)
            finer = coarser
        return result

    def _spread(self, matrix: Floats) -> Floats:
        """The RMS of what the matrix makes of a unit scatter, in one column."""
        return np.asarray(np.sqrt(np.maximum(np.sum(matrix @ self._covariance * matrix, axis=1), 1e-12))[:, None])
