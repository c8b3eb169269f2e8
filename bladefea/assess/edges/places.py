"""Solves the places of the edges one by one, so that one that fails costs no other its result."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from bladefea.assess.edges.pressure import Solved
from bladefea.assess.edges.search import Screened, screen
from bladefea.errors import AnalysisError
from bladefea.fem.edge_model import PatchPeak, place_peaks
from bladefea.geometry.blade import Blade
from bladefea.materials import Material
from bladefea.mesh.edge_outline import Outline, Place, outline_of
from bladefea.results.edges import Edge

# A second attempt has another, finer mesh. It also leaves out the root, by a clamp this far inside the place (r/R).
_FINER = 1.3
_CLAMP_INSIDE = 0.35

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class EdgeSolver:
    """`pressures_MPa` has the sides of the patches, rising."""

    blade: Blade
    material: Material
    pressures_MPa: Mapping[float, float]
    density: float = 1

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.blade)

    def screen(self, edges: Sequence[Edge], least_r_R: float) -> dict[Edge, Screened]:
        return self._either_way(
            least_r_R,
            lambda outline, density: screen(outline, self.material, edges, least_r_R, self.pressures_MPa, density),
        )

    def solve(self, places: Iterable[Place]) -> tuple[Solved, dict[Place, str]]:
        """The peaks at each place that could be solved, and the cause for each that could not."""
        return self.solve_worst(dict.fromkeys(places, math.inf))

    def solve_worst(self, candidates: Mapping[Place, float]) -> tuple[Solved, dict[Place, str]]:
        """As `solve`, but leaves out a place if the stress that it could reach, in MPa, has been found elsewhere."""
        solved = {}
        failed = {}
        highest = 0.0
        for place, could_reach in candidates.items():
            if could_reach <= highest:
                continue
            try:
                solved[place] = self._peaks(place)
            except AnalysisError as error:
                failed[place] = str(error)
            else:
                highest = max(highest, *(self.pressures_MPa[p.side_mm] * p.stress_per_pressure for p in solved[place]))
        return solved, failed

    def _peaks(self, place: Place) -> list[PatchPeak]:
        return self._either_way(
            place.r_R, lambda outline, density: place_peaks(outline, self.material, place, self.pressures_MPa, density)
        )

    def _either_way(self, r_R: float, work: Callable[[Outline, float], Found]) -> Found:
        clamp = max(self.blade.hub_r_R, r_R - _CLAMP_INSIDE)
        try:
            return work(self.outline, self.density)
        except (AnalysisError, np.linalg.LinAlgError):
            try:
                return work(outline_of(self.blade, clamp), _FINER * self.density)
            except np.linalg.LinAlgError:
                raise AnalysisError("An element has no volume.") from None
