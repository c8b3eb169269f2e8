"""The rule load cases' stresses, whoever solved them, and the ranges between them."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.checks import Location
from bladefea.fem.stress import Principal, principal, principal_values, von_mises
from bladefea.results.findings import Findings
from bladefea.rules.load_cases import FATIGUE_PAIRS, RuleLoadCase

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

    def amplitudes(self, cases: tuple[RuleLoadCase, ...]) -> dict[str, Floats]:
        """For each pair, half the sum of the two largest principal magnitudes (UR I3 Rev.2, Eq. 44)."""
        peaks = {
            case.name: np.abs(self.cases[case.name].principal.peak) * (case.force_kN / self.cases[case.name].force_kN)
            for case in cases
        }
        return {f"{b}-{f}": (peaks[b] + peaks[f]) / 2 for b, f in FATIGUE_PAIRS if b in peaks}


def hot_spot(places: Places, values: Floats) -> int:
    """The assessed node with the largest value. A NaN wins, so that it cannot hide."""
    return int(np.argmax(np.where(places.assessed, values, -np.inf)))


def stress_findings(name: str, places: Places, stress: CaseStress) -> Findings:
    """One load case's peaks and fields."""
    node, values = hot_spot(places, stress.von_mises), stress.principal.values
    entry = {
        "max_von_mises_MPa": stress.von_mises[node],
        "at": asdict(places.location(node)),
        "max_principal_MPa": values[places.assessed, 2].max(),
        "min_principal_MPa": values[places.assessed, 0].min(),
    }
    fields = {
        "stress": stress.tensor_MPa,
        "von Mises": stress.von_mises,
        "max principal": values[:, 2],
        "min principal": values[:, 0],
        "principal direction": stress.principal.direction,
    }
    return Findings(
        results={"load_cases": {name: entry}},
        fields={f"{name} {key}": field for key, field in fields.items()},
    )


def range_findings(stresses: BladeStresses, cases: tuple[RuleLoadCase, ...], fatigue_spot: tuple[str, int]) -> Findings:
    """Each pair's largest amplitude and its fields. Directions are compared there and at `fatigue_spot`."""
    entries: dict[str, Any] = {}
    fields, warnings, places = {}, [], stresses.places
    for pair, amplitude in stresses.amplitudes(cases).items():
        backward, forward = (stresses.cases[name] for name in pair.split("-"))
        cosine = np.abs(np.sum(backward.principal.direction * forward.principal.direction, axis=1))
        angle = np.degrees(np.arccos(np.minimum(cosine, 1)))
        difference = np.abs(principal_values(forward.tensor_MPa - backward.tensor_MPa)).max(axis=1)
        node = hot_spot(places, amplitude)
        entries[pair] = {
            "max_MPa": amplitude[node],
            "at": asdict(places.location(node)),
            "backward_principal_MPa": backward.principal.peak[node],
            "forward_principal_MPa": forward.principal.peak[node],
            "direction_angle_deg": angle[node],
            "difference_tensor_MPa": difference[node] / 2,
        }
        fields[f"{pair} stress range"] = 2 * amplitude
        fields[f"{pair} difference tensor range"] = difference
        fields[f"{pair} direction angle"] = angle
        warnings += [
            f"{pair} at {places.location(spot)}: the principal directions under the two loads differ by "
            f"{angle[spot]:.0f} degrees (CG-0041 Sec.2 [2.5]). The amplitude used, {amplitude[spot]:.0f} MPa, is on "
            f"the safe side of the difference tensor's {difference[spot] / 2:.0f} MPa."
            for spot in (node, *([fatigue_spot[1]] if fatigue_spot[0] == pair else []))
            if angle[spot] > DIRECTIONS_DIFFER_DEG
        ]
    return Findings(warnings=warnings, results={"stress_amplitude": entries}, fields=fields)
