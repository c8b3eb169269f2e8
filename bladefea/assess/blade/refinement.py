"""Makes the mesh finer, by itself, wherever a peak stress is not yet settled."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from bladefea.assess.blade.margins import utilisations
from bladefea.assess.blade.solves import Solves
from bladefea.assess.blade.stresses import Peak
from bladefea.errors import AnalysisError
from bladefea.mesh.blade_mesh import TooManyElements, finer_spots
from bladefea.mesh.spots import Spot

# At the standard size, a peak is settled when its estimated error is under this share. The error of quadratic
# elements falls with the square of their size, and so does this tolerance under `refine`.
TOLERANCE = 0.0125
# No pass is refined to a smaller error than this, since the surface and the loads are not known any better.
_LEAST_TOLERANCE = 0.002
# New elements are sized for this share of the tolerance, so that one round is mostly enough.
_AIM = 0.6
# A round multiplies an element's size by a factor in this range. A smaller step would be lost in the scatter between
# meshes, and a larger one would rest on an estimate from too coarse a mesh.
_FACTORS = (0.3, 0.75)
# On a mesh that does not yet resolve a peak, the error falls only with about this power of the size, not the second.
_ORDER = 4 / 3
# A node is refined if it would exceed the peak with this many times its estimated error.
_WORST_CASE = 1.5
# The root stress under the failure load decides no check of the blade, and its peak lies where a fillet's stress falls
# steeply. Its tolerance is this many times the others'.
_FOR_FAILURE_LOAD = 1.5
_MOST_ROUNDS = 4

Spots = tuple[Spot, ...]


def settled(solves_with: Callable[[Spots], Solves], refine: float, *, trial: bool = False) -> tuple[Spots, Solves]:
    """Solves and refines in turn, until the peaks are settled and no check lies within its error of the limit.

    If a finer mesh cannot be made, the last one stands. Its errors are reported, and a doubtful pass is withheld.
    """
    spots: Spots = ()
    solves = solves_with(spots)
    for _ in range(_MOST_ROUNDS):
        more = _spots_for(solves, _peaks(solves, TOLERANCE / refine**2))
        # The ice class and the strength come in only here, so most blades have one mesh for all classes.
        more = more or _spots_for(solves, close_calls(solves, trial=trial))
        if not more:
            break
        try:
            solves = solves_with(spots + more)
        except (TooManyElements, AnalysisError):
            break
        spots += more
    return spots, solves


def _peaks(solves: Solves, tolerance: float) -> list[tuple[Peak, float]]:
    """Each peak with its tolerance. None depends on the size of a force, and so none on the ice class."""
    peaks = [(peak, tolerance) for peak in solves.peaks()]
    return [*peaks, (solves.under_failure_load, _FOR_FAILURE_LOAD * tolerance)] if solves.basis.ice else peaks


def close_calls(solves: Solves, *, trial: bool) -> list[tuple[Peak, float]]:
    """Each check that lies within its error of the limit, and the tolerance that would decide it.

    A failure is on the safe side, and a sizing's `trial` gives no verdict. For those the standard tolerance is enough.
    """
    stresses = replace(solves.stresses, mean_MPa=solves.mean_stress[0])
    calls = []
    for peak in utilisations(solves.basis, stresses).values():
        if peak.value > 0:
            margin = abs(1 / peak.value - 1)
            # The true error can be twice the estimate, which matters most on a coarse mesh.
            tolerance = max(margin / 2, TOLERANCE)
            if peak.value <= 1 and not trial:
                tolerance = min(tolerance, max(margin, _LEAST_TOLERANCE))
            calls.append((peak, tolerance))
    return [(peak, tolerance) for peak, tolerance in calls if peak.error > tolerance]


def _spots_for(solves: Solves, tolerances: Iterable[tuple[Peak, float]]) -> Spots:
    """Spots at every node where the true value may exceed a peak by more than its tolerance."""
    factors = np.ones(len(solves.mesh.r_R))
    for peak, tolerance in tolerances:
        assert peak.errors is not None
        if peak.error <= tolerance:
            continue
        room = peak.value * (1 + _AIM * tolerance) - peak.values
        unsettled = peak.counted & (_WORST_CASE * peak.errors > room)
        factor = np.clip((room[unsettled] / peak.errors[unsettled]) ** (1 / _ORDER), *_FACTORS)
        factors[unsettled] = np.minimum(factors[unsettled], factor)
    nodes = np.flatnonzero(factors < 1)
    return finer_spots(solves.mesh, nodes, factors[nodes]) if len(nodes) else ()
