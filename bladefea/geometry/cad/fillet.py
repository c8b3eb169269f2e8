"""Finds the root fillet in measured sections.

Left in the tables, a fillet would get no finer mesh and its stress would read low. So the tables get the
bare blade, and the fillet is reported as a radius.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.cut import STATIONS, Section
from bladefea.geometry.validate import LARGEST_HUB_R_R

# The thickness is averaged over these stations, in the sections within this distance of the hub.
_MIDDLE = (STATIONS > 0.25) & (STATIONS < 0.55)
_REACH_R_R = 0.25
# The fillet is looked for between these shares of the radius. A smaller one would lie between two cuts.
_SMALLEST = 0.005
_LARGEST = 0.15
_TRIED_SIZES = 16
# A fillet is accepted only if it leaves less than this share of the misfit that there is without one.
_MISFIT_LEFT = 0.5


def fillet_radius(sections: Sequence[Section], blade: Blade) -> float:
    """The fillet that best explains the root's thickness, or 0. `blade` has the sections' unit and no fillet."""
    near = [s for s in sections if s.cut.r / blade.radius_mm < blade.hub_r_R + _REACH_R_R]
    r_R = np.array([section.cut.r for section in near]) / blade.radius_mm
    measured = np.array([section.thickness[_MIDDLE].mean() for section in near])
    bare = blade.thickness_mm(r_R, 0.4)

    def misfit(size: float) -> float:
        """Without its fillet, the thickness should follow a parabola."""
        rest = measured - (replace(blade, root_fillet_mm=size).thickness_mm(r_R, 0.4) - bare)
        return float(np.std(rest - np.polyval(np.polyfit(r_R, rest, 2), r_R)))

    largest = min(_LARGEST, LARGEST_HUB_R_R - blade.hub_r_R)
    if largest <= _SMALLEST:
        return 0.0
    sizes = np.geomspace(_SMALLEST, largest, _TRIED_SIZES) * blade.radius_mm
    coarse = min(sizes, key=misfit)
    if misfit(coarse) > 0.9 * misfit(0.0):
        return 0.0
    step = sizes[1] / sizes[0]
    bounds = (coarse / step, min(coarse * step, sizes[-1]))
    best = float(minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-3 * coarse}).x)
    return best if misfit(best) < _MISFIT_LEFT * misfit(0.0) else 0.0
