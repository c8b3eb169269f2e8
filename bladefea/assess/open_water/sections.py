"""A cylindrical section of the blade in the symbols and units of CG-0039, and the thickness that it needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.working import Working

# The search for a required thickness stays in this range, so that it ends with a finite number for any load.
THINNEST_MM = 0.1
_THICKEST_MM = 10_000.0
# So many points along the chord place the largest camber to within 1% of the chord.
_CHORD_STATIONS = 201
# A check that rests on a required thickness shows these steps too, so that a reader can confirm that thickness.
PROOF_OF_THICKNESS = ("S_req", "S_required")


@dataclass(frozen=True)
class Section:
    """r is r/R and h the pitch ratio. C and e are in m; the thicknesses and the camber f in mm.

    `index` ends the section's symbols in a working: C_root for "root", and C_06 for "06".
    """

    index: str
    r: float
    C: float
    e: float
    h: float
    t: float
    t005: float
    t095: float
    f: float

    def with_thickness(self, t: float) -> "Section":
        """The same thickness form on the same camber."""
        return replace(self, t=t, t005=self.t005 * t / self.t, t095=self.t095 * t / self.t)


def read_section(work: Working, blade: Blade, r: float, index: str) -> Section:
    """Measures the section at r/R = `r`, and adds its sizes to the working."""
    stations = cosine_stations(_CHORD_STATIONS)
    middle = np.mean(blade.offsets_mm(r, stations), axis=0)
    camber = middle - np.interp(stations, [0, 1], middle[[0, -1]])

    def size(letter: str, value: float, unit: str, meaning: str) -> float:
        return work.given(f"{letter}_{index}", float(value), unit, f"{meaning} at {r:g}R")

    return Section(
        index=index,
        r=work.given(f"r_{index}", r, "", "the section's radius over the propeller's"),
        C=size("C", float(blade.chord_mm(r)) / 1000, "m", "the chord"),
        e=size("e", float(blade.ahead_of_generator_mm(r, 0.5)) / 1000, "m", "the mid-chord ahead of the generatrix"),
        h=size("h", float(blade.pitch_mm(r)) / blade.diameter_mm, "", "the pitch ratio"),
        t=size("t", float(blade.max_thickness_mm(r)), "mm", "the largest thickness"),
        t005=size("t_005c", float(blade.thickness_mm(r, 0.05)), "mm", "the thickness at 5% of the chord"),
        t095=size("t_095c", float(blade.thickness_mm(r, 0.95)), "mm", "the thickness at 95% of the chord"),
        f=size("f", camber[np.argmax(np.abs(camber))], "mm", "the largest camber"),
    )


def required_thickness(work: Working, section: Section, margin: Callable[[float], float], least: float) -> float:
    """Adds t_req: the thickness in mm, from `least` up, at which a `margin` that rises with the thickness is zero."""
    if margin(least) >= 0:
        thickness = least
        how = "the least that the search tries, at which S_req is already enough"
    elif margin(_THICKEST_MM) > 0:
        thickness = float(brentq(margin, least, _THICKEST_MM))
        how = "found by a search, so that S_req below equals S_required"
    else:
        thickness = _THICKEST_MM
        how = "the most that the search tries, at which S_req is still too low"
    return work.given("t_req", thickness, "mm", f"the required thickness at {section.r:g}R: {how}")
