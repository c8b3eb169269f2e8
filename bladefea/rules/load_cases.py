"""The rule load cases (IACS UR I3 Rev.2, Tables 4 and 5)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


class FatiguePair(NamedTuple):
    """The names of two load cases between which the stress swings."""

    backward: str
    forward: str

    def __str__(self) -> str:
        return f"{self.backward}-{self.forward}"


# Load case 5 takes no part in fatigue (6.3.3.2).
FATIGUE_PAIRS = (FatiguePair("LC1", "LC3"), FatiguePair("LC2", "LC4"))


@dataclass(frozen=True)
class RuleLoadCase:
    """Uniform pressure on one side, from a radius out to the tip, between two chord stations."""

    name: str
    force_kN: float
    side: Literal["face", "back"]
    inner_r_R: float
    x_c: tuple[float, float]


def load_cases(F_b: float, F_f: float, ducted: bool, trailing_edge: bool) -> tuple[RuleLoadCase, ...]:
    cases = [
        RuleLoadCase("LC1", F_b, "back", 0.6, (0.0, 0.2)),
        RuleLoadCase("LC2", 0.5 * F_b, "back", 0.9, (0.0, 1.0)),
        RuleLoadCase("LC3", F_f, "face", 0.6, (0.0, 0.5 if ducted else 0.2)),
        RuleLoadCase("LC4", 0.5 * F_f, "face", 0.9, (0.0, 1.0)),
        RuleLoadCase("LC5", 0.6 * max(F_b, F_f), "face", 0.6, (0.8, 1.0)),
    ]
    left_out = ["LC2", "LC4"] if ducted else []
    if not trailing_edge:
        left_out.append("LC5")
    return tuple(case for case in cases if case.name not in left_out)


def trailing_edge_loaded(polar: bool, reversing: bool, controllable: bool) -> bool:
    """Whether load case 5 applies. The Baltic rules ask for it only with a fixed pitch."""
    return reversing and (polar or not controllable)
