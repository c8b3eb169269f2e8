"""The rule load cases' stresses, whoever solved them, and the ranges between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.checks import Location
from bladefea.fem.stress import Principal, principal, principal_values, von_mises
from bladefea.results.blade import StressAmplitude
from bladefea.results.findings import Findings, Parts
from bladefea.results.load_cases import Peaks
from bladefea.rules.load_cases import FATIGUE_PAIRS, FatiguePair, RuleLoadCase

# CG-0041 Sec.2 [2.5] asks for the same direction under both loads and gives no tolerance.
# At this angle, a uniaxial stress has 88% of its value along the other direction.
DIRECTIONS_DIFFER_DEG = 20.0


class Places(Protocol):
    """Where on the blade each node is, and which nodes count."""

    @property
    def r_R(self) -> Floats: ...
    @property
    def assessed(self) -> Bools: ...
    def location(self, node: int) -> Location: ...


@dataclass(frozen=True, eq=False)
class CaseStress:
    """The stress (nodes, 6) that a load case's patch causes at this design force."""

    force_kN: float
    tensor_MPa: Floats

    @cached_property
    def von_mises(self) -> Floats:
        return von_mises(self.tensor_MPa)

    @cached_property
    def principal(self) -> Principal:
        return principal(self.tensor_MPa)


@dataclass(frozen=True, eq=False)
class BladeStresses:
    """Stress is linear in force, so these serve any ice class. `mean_MPa` is from FE, where asked for."""

    places: Places
    cases: dict[str, CaseStress]
    mean_MPa: Floats | None = None

    def von_mises(self, case: RuleLoadCase) -> Floats:
        solved = self.cases[case.name]
        return solved.von_mises * (case.force_kN / solved.force_kN)

    def principal_magnitude(self, case: RuleLoadCase) -> Floats:
        solved = self.cases[case.name]
        return np.abs(solved.principal.peak) * (case.force_kN / solved.force_kN)

    def amplitudes(self, cases: tuple[RuleLoadCase, ...]) -> dict[FatiguePair, Floats]:
        """For each pair, half the sum of the two largest principal magnitudes (UR I3 Rev.2, Eq. 44)."""
        peaks = {case.name: self.principal_magnitude(case) for case in cases}
        pairs = [pair for pair in FATIGUE_PAIRS if pair.backward in peaks]
        return {pair: (peaks[pair.backward] + peaks[pair.forward]) / 2 for pair in pairs}


def hot_spot(places: Places, values: Floats) -> int:
    """The assessed node with the largest value. A NaN wins, so that it cannot hide."""
    return int(np.argmax(np.where(places.assessed, values, -np.inf)))


def stress_peaks(places: Places, stress: CaseStress) -> Peaks:
    node = hot_spot(places, stress.von_mises)
    principals = stress.principal.values[places.assessed]
    return Peaks(
        max_von_mises_MPa=stress.von_mises[node],
        at=places.location(node),
        max_principal_MPa=principals[:, 2].max(),
        min_principal_MPa=principals[:, 0].min(),
    )


def stress_fields(name: str, stress: CaseStress) -> dict[str, Floats]:
    return {
        f"{name} stress": stress.tensor_MPa,
        f"{name} von Mises": stress.von_mises,
        f"{name} max principal": stress.principal.values[:, 2],
        f"{name} min principal": stress.principal.values[:, 0],
        f"{name} principal direction": stress.principal.direction,
    }


def range_findings(
    stresses: BladeStresses, cases: tuple[RuleLoadCase, ...], fatigue_pair: FatiguePair, fatigue_node: int
) -> Findings:
    """Each pair's largest amplitude and its fields. Directions are compared there, and where fatigue governs."""
    places = stresses.places
    largest = {}
    fields = {}
    warnings = []
    for pair, amplitude in stresses.amplitudes(cases).items():
        backward = stresses.cases[pair.backward]
        forward = stresses.cases[pair.forward]
        cosine = np.abs(np.sum(backward.principal.direction * forward.principal.direction, axis=1))
        angle = np.degrees(np.arccos(np.minimum(cosine, 1)))
        difference = np.abs(principal_values(forward.tensor_MPa - backward.tensor_MPa)).max(axis=1)
        node = hot_spot(places, amplitude)
        largest[str(pair)] = StressAmplitude(
            max_MPa=amplitude[node],
            at=places.location(node),
            backward_principal_MPa=backward.principal.peak[node],
            forward_principal_MPa=forward.principal.peak[node],
            direction_angle_deg=angle[node],
            difference_tensor_MPa=difference[node] / 2,
        )
        fields[f"{pair} stress range"] = 2 * amplitude
        fields[f"{pair} difference tensor range"] = difference
        fields[f"{pair} direction angle"] = angle
        spots = [node, fatigue_node] if pair == fatigue_pair else [node]
        warnings += [
            f"{pair} at {places.location(spot)}: the principal directions under the two loads differ by "
            f"{angle[spot]:.0f} degrees (CG-0041 Sec.2 [2.5]). The amplitude used, {amplitude[spot]:.0f} MPa, is on "
            f"the safe side of the difference tensor's {difference[spot] / 2:.0f} MPa."
            for spot in spots
            if angle[spot] > DIRECTIONS_DIFFER_DEG
        ]
    return Findings(warnings=warnings, fields=fields, parts=Parts(stress_amplitude=largest))
