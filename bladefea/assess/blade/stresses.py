"""The rule load cases' stresses, whoever solved them, and the ranges between them."""

from collections.abc import Sequence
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
class Peak:
    """A value at each node, of which the largest at the `counted` nodes matters.

    `errors` estimate how far the mesh leaves each value off. They are None for another solver's mesh.
    """

    counted: Bools
    values: Floats
    errors: Floats | None

    @classmethod
    def envelope(cls, peaks: Sequence["Peak"]) -> "Peak":
        """At each node the largest of these values, with the error that reaches the largest possible one."""
        values = np.max([peak.values for peak in peaks], axis=0)
        bounds = [peak.values + peak.errors for peak in peaks if peak.errors is not None]
        return cls(peaks[0].counted, values, np.max(bounds, axis=0) - values if bounds else None)

    @property
    def node(self) -> int:
        """A NaN wins, so that it cannot hide."""
        return int(np.argmax(np.where(self.counted, self.values, -np.inf)))

    @property
    def value(self) -> float:
        return float(self.values[self.node])

    @property
    def highest(self) -> float:
        """What the peak may reach on a finer mesh. That can be at another place, whose own error is larger."""
        return self.value if self.errors is None else float((self.values + self.errors)[self.counted].max())

    @property
    def error(self) -> float:
        """As a share of the peak."""
        return self.highest / self.value - 1 if self.value else 0.0

    @property
    def known_error(self) -> float | None:
        return None if self.errors is None else self.error

    def times(self, factor: float | Floats) -> "Peak":
        return Peak(self.counted, factor * self.values, None if self.errors is None else factor * self.errors)


@dataclass(frozen=True, eq=False)
class CaseStress:
    """The stress (nodes, 6) that a load case causes at this design force, and its estimated error (nodes,)."""

    force_kN: float
    tensor_MPa: Floats
    error_MPa: Floats | None = None

    def peak(self, places: Places) -> Peak:
        """Of the von Mises stress."""
        return Peak(places.assessed, self.von_mises, self.error_MPa)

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

    def von_mises_peak(self, case: RuleLoadCase) -> Peak:
        solved = self.cases[case.name]
        return solved.peak(self.places).times(case.force_kN / solved.force_kN)

    def principal_magnitude(self, case: RuleLoadCase) -> Floats:
        solved = self.cases[case.name]
        return np.abs(solved.principal.peak) * (case.force_kN / solved.force_kN)

    def amplitude_peaks(self, cases: tuple[RuleLoadCase, ...]) -> dict[FatiguePair, Peak]:
        """For each pair, half the sum of the two largest principal magnitudes (UR I3 Rev.2, Eq. 44)."""
        by_name = {case.name: case for case in cases}
        peaks = {}
        for pair in FATIGUE_PAIRS:
            if pair.backward in by_name:
                backward, forward = (by_name[name] for name in pair)
                values = (self.principal_magnitude(backward) + self.principal_magnitude(forward)) / 2
                first = self.von_mises_peak(backward).errors
                second = self.von_mises_peak(forward).errors
                errors = None if first is None or second is None else (first + second) / 2
                peaks[pair] = Peak(self.places.assessed, values, errors)
        return peaks


def hot_spot(places: Places, values: Floats) -> int:
    """The assessed node with the largest value."""
    return Peak(places.assessed, values, None).node


def stress_peaks(places: Places, stress: CaseStress) -> Peaks:
    peak = stress.peak(places)
    principals = stress.principal.values[places.assessed]
    return Peaks(
        max_von_mises_MPa=peak.value,
        stress_error=peak.known_error,
        at=places.location(peak.node),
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
    for pair, peak in stresses.amplitude_peaks(cases).items():
        amplitude = peak.values
        backward = stresses.cases[pair.backward]
        forward = stresses.cases[pair.forward]
        cosine = np.abs(np.sum(backward.principal.direction * forward.principal.direction, axis=1))
        angle = np.degrees(np.arccos(np.minimum(cosine, 1)))
        difference = np.abs(principal_values(forward.tensor_MPa - backward.tensor_MPa)).max(axis=1)
        node = peak.node
        largest[str(pair)] = StressAmplitude(
            max_MPa=peak.value,
            stress_error=peak.known_error,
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
