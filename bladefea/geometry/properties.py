"""Area, volume and skew of a blade, from the hub radius to the tip."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import roots_legendre

from bladefea.arrays import Floats

if TYPE_CHECKING:
    from bladefea.geometry.blade import Blade

# Gauss points crowd toward both ends, which suits the nose, the fillet and the tip.
_POINTS, _WEIGHTS = roots_legendre(120)


def _gauss(start: float, end: float) -> tuple[Floats, Floats]:
    half = (end - start) / 2
    return start + half * (1 + _POINTS), half * _WEIGHTS


def expanded_area_mm2(blade: "Blade", inner_r_R: float, outer_r_R: float = 1.0) -> float:
    """One blade's expanded area between two radii."""
    radii, widths = _gauss(inner_r_R, outer_r_R)
    return float(blade.chord_mm(radii) @ widths * blade.radius_mm)


def expanded_area_ratio(blade: "Blade") -> float:
    return blade.blades * expanded_area_mm2(blade, blade.hub_r_R) / (np.pi * blade.radius_mm**2)


def volume_mm3(blade: "Blade") -> float:
    """The volume of one blade with its fillet. Wrapping a section on its cylinder keeps its area."""
    radii, widths = _gauss(blade.hub_r_R, 1.0)
    stations, lengths = _gauss(0.0, 1.0)
    areas = blade.thickness_mm(radii[:, None], stations) @ lengths * blade.chord_mm(radii)
    return float(areas @ widths * blade.radius_mm)


def skew_extent_deg(blade: "Blade") -> float:
    """The angle between the foremost and the aftmost mid-chord point of the table, as a drawing states it."""
    radii = np.append(blade.radial.r_R[blade.radial.r_R > blade.hub_r_R], blade.hub_r_R)
    return float(np.ptp(blade.skew_deg(radii)))
