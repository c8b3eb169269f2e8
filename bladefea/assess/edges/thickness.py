"""The thickness with which an edge would just pass."""

import math
from dataclasses import replace

from bladefea.assess.edges.places import EdgeSolver
from bladefea.assess.edges.pressure import LocalIce, Solved
from bladefea.geometry.blade import Blade

# The search aims at this utilisation, and stops within this range, since another mesh can read 3% higher.
_AIM = 0.95
_ACCEPTED = (0.92, 0.97)
# The least and the largest factor on the thickness that are tried.
_FACTORS = (1.01, 8.0)
_TRIALS = 5
# Stress falls with a power of the thickness. It is 2 in bending, and a step assumes no less than 0.5.
_POWERS = (0.5, 2.0)
# If the power is under _NO_GAIN though the edge is _CLEARLY_THICKER, the stress under the contact governs.
_NO_GAIN = 0.05
_CLEARLY_THICKER = 1.2


def passing_factor(solver: EdgeSolver, solved: Solved, ice: LocalIce, limit: float) -> tuple[float | None, bool]:
    """The factor on the thickness with which one edge just passes, and whether it was solved.

    No stress changes faster than bending, as 1/t^2. So the root of the utilisation is safe for thinning an edge
    that passes, but for one that fails it is only the first trial.
    """
    used = ice.utilisation(solved, limit)
    if used <= 1:
        return min(math.sqrt(used / _AIM), 1.0), False
    # A patch that passes already will pass on a thicker blade too.
    failing = [
        (place, peak.side_mm)
        for place, peaks in solved.items()
        for peak in peaks
        if ice.stress_MPa(peak) > _ACCEPTED[1] * limit
    ]
    weak = list(dict.fromkeys(place for place, _ in failing))
    sides = [side for _, side in failing]
    pressures = {side: pressure for side, pressure in solver.pressures_MPa.items() if min(sides) <= side <= max(sides)}
    factor = 1.0
    power = _POWERS[1]
    passing = []
    for _ in range(_TRIALS):
        trial = min(max(factor * (used / _AIM) ** (1 / power), _FACTORS[0]), _FACTORS[1])
        if trial == factor:
            break
        thicker, failed = replace(solver, blade=_thickened(solver.blade, trial), pressures_MPa=pressures).solve(weak)
        if failed:
            break
        now = ice.utilisation(thicker, limit)
        if now <= _ACCEPTED[1]:
            passing.append(trial)
            if now >= _ACCEPTED[0]:
                break
        power = math.log(used / now) / math.log(trial / factor)
        if power < _NO_GAIN and now > _AIM and trial > _CLEARLY_THICKER:
            break
        factor = trial
        used = now
        power = min(max(power, _POWERS[0]), _POWERS[1])
    return min(passing, default=None), bool(passing)


def _thickened(blade: Blade, factor: float) -> Blade:
    """The blade with every thickness multiplied, about the same mean line."""
    profiles = []
    for profile in blade.profiles:
        added = (factor - 1) * (profile.back_mm - profile.face_mm) / 2
        profiles.append(replace(profile, back_mm=profile.back_mm + added, face_mm=profile.face_mm - added))
    return replace(blade, profiles=tuple(profiles), edge_thickness_mm=factor * blade.edge_thickness_mm)
