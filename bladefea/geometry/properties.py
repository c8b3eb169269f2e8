"""Area, volume and skew of a blade, from the hub radius to the tip."""

import numpy as np
from scipy.integrate import simpson

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations


def _radii(inner: float, outer: float) -> Floats:
    # Crowded at both ends, for the fillet and the tip.
    return inner + (outer - inner) * cosine_stations(161)


def expanded_area_mm2(blade: Blade, inner_r_R: float, outer_r_R: float = 1.0) -> float:
    """One blade's expanded area between two radii."""
    radii = _radii(inner_r_R, outer_r_R)
    return float(simpson(blade.chord_mm(radii), x=radii * blade.radius_mm))


def expanded_area_ratio(blade: Blade) -> float:
    return blade.blades * expanded_area_mm2(blade, blade.hub_r_R) / (np.pi * blade.radius_mm**2)


def volume_mm3(blade: Blade) -> float:
    """One blade, with its fillet. Wrapping a section on its cylinder keeps its area."""
    radii, stations = _radii(blade.hub_r_R, 1.0), cosine_stations(81)
    mean_thickness = simpson(blade.thickness_mm(radii[:, None], stations), x=stations)
    return float(simpson(mean_thickness * blade.chord_mm(radii), x=radii * blade.radius_mm))


def skew_extent_deg(blade: Blade) -> float:
    """The angle between the foremost and the aftmost mid-chord point."""
    radii = np.append(blade.radial.r_R[blade.radial.r_R > blade.hub_r_R], blade.hub_r_R)
    return float(np.ptp(blade.skew_deg(radii)))
