"""Finds the root fillet in measured sections.

Left in the tables, a fillet would get no finer mesh and its stress would read low. So the tables get the
bare blade, and the fillet is reported as a radius.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.cut import STATIONS, Section

# The thickness is averaged over these stations, in the sections within this distance of the hub.
_MIDDLE = (STATIONS > 0.25) & (STATIONS < 0.55)
_REACH_R_R = 0.25
# The fillet is looked for between these shares of the radius. A smaller one would lie between two cuts.
_SMALLEST = 0.005
_LARGEST = 0.15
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

    largest = min(_LARGEST, 0.5 - blade.hub_r_R)
    if largest <= _SMALLEST:
        return 0.0
    coarse = min(np.linspace(_SMALLEST, largest, 30) * blade.radius_mm, key=misfit)
    fine = np.clip(coarse / blade.radius_mm + np.linspace(-0.004, 0.004, 33), 0.003, largest)
    best = float(min(fine * blade.radius_mm, key=misfit))
    return best if misfit(best) < _MISFIT_LEFT * misfit(0.0) else 0.0
