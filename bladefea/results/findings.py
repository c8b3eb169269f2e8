"""What one stage of the assessment adds to the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from bladefea.approval import Departure
from bladefea.arrays import Floats
from bladefea.checks import Assumption, Check
from bladefea.results.appendages import AppendagesResult
from bladefea.results.blade import (
    BladeFatigue,
    BladeMode,
    ClassMargins,
    Convergence,
    HighestClass,
    MeanStress,
    StressAmplitude,
)
from bladefea.results.edges import EdgePatch, EdgeSummary
from bladefea.results.external import External, PlasticFailure
from bladefea.results.geometry import BladeSummary, MaterialSummary, MeshSummary, Outline
from bladefea.results.hub import HubResult
from bladefea.results.load_cases import LoadCase
from bladefea.results.loads import Ice, Loads, LoadsWithoutIce, LoadTrace, PyramidEntry
from bladefea.results.model import merged
from bladefea.results.open_water import OpenWaterResult
from bladefea.results.shaft import ShaftlineResult


@dataclass(frozen=True)
class Parts:
    """The typed parts of results.json, by their keys. A part that is None is left out of the file."""

    blade: BladeSummary | None = None
    material: MaterialSummary | None = None
    outline: Outline | None = None
    ice: Ice | None = None
    loads: Loads | LoadsWithoutIce | None = None
    load_trace: dict[str, LoadTrace] | None = None
    mesh: MeshSummary | None = None
    load_cases: dict[str, LoadCase] | None = None
    stress_amplitude: dict[str, StressAmplitude] | None = None
    fatigue: BladeFatigue | None = None
    mean_stress: MeanStress | None = None
    ice_classes: tuple[ClassMargins, ...] | None = None
    highest_class: HighestClass | None = None
    modes: tuple[BladeMode, ...] | None = None
    convergence: Convergence | None = None
    edges: tuple[EdgePatch, ...] | None = None
    edge_summary: EdgeSummary | None = None
    open_water: OpenWaterResult | None = None
    hub: HubResult | None = None
    shaftline: ShaftlineResult | None = None
    appendages: AppendagesResult | None = None
    pyramid: dict[str, PyramidEntry] | None = None
    external: External | None = None
    plastic_failure: PlasticFailure | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """Findings add up with `+`. `fields` are named values at the nodes of the blade's mesh."""

    checks: Sequence[Check] = ()
    assumptions: Sequence[Assumption] = ()
    warnings: Sequence[str] = ()
    needs_approval: Sequence[Departure] = ()
    fields: dict[str, Floats] = field(default_factory=dict)
    parts: Parts = field(default_factory=Parts)

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            checks=(*self.checks, *other.checks),
            assumptions=tuple(dict.fromkeys((*self.assumptions, *other.assumptions))),
            warnings=tuple(dict.fromkeys((*self.warnings, *other.warnings))),
            needs_approval=tuple(
                {entry.key: entry for entry in (*self.needs_approval, *other.needs_approval)}.values()
            ),
            fields=self.fields | other.fields,
            parts=Parts(**merged(vars(self.parts), vars(other.parts))),
        )
