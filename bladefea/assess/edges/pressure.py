"""The local ice pressure on a patch of an edge, and the stress that it causes."""

from dataclasses import dataclass

from bladefea.assess.basis import DesignBasis
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.fem.edge_model import PatchPeak
from bladefea.mesh.edge_outline import Place
from bladefea.results.findings import Findings
from bladefea.rules import ice_pressure as rule

Solved = dict[Place, list[PatchPeak]]


@dataclass(frozen=True)
class LocalIce:
    p0_MPa: float
    C3: float = 1.0
    C4: float = 1.0

    def pressure_MPa(self, side_mm: float) -> float:
        return rule.local_pressure(self.p0_MPa, side_mm**2 / 1e6, self.C3, self.C4)

    def stress_MPa(self, peak: PatchPeak) -> float:
        return self.pressure_MPa(peak.side_mm) * peak.stress_per_pressure

    def utilisation(self, solved: Solved, limit_MPa: float) -> float:
        return self.stress_MPa(self.worst(solved)[1]) / limit_MPa

    def error(self, solved: Solved) -> float:
        """The share by which the highest stress could be higher, for the errors of all patches."""
        peaks = [peak for found in solved.values() for peak in found]
        return max(self.stress_MPa(peak) * (1 + peak.error) for peak in peaks) / max(map(self.stress_MPa, peaks)) - 1

    def worst(self, solved: Solved) -> tuple[Place, PatchPeak]:
        patches = ((place, peak) for place, found in solved.items() for peak in found)
        return max(patches, key=lambda patch: self.stress_MPa(patch[1]))


MULTI_YEAR_ICE = LocalIce(rule.MULTI_YEAR_P0_MPA)


def local_ice(basis: DesignBasis) -> tuple[LocalIce, Findings]:
    assert basis.ice is not None, "the group needs an [ice] table"
    ice = basis.ice.ice_class
    icebreaker = basis.ice.table.icebreaker
    table = basis.case.edges
    assumptions = [] if icebreaker else defaults_used(table, "edges", "ice_management")
    p0 = rule.reference_pressure(ice)
    if not ice.polar:
        reason = f"as {rule.pressure_class(ice)}, since CG-0041 Sec.7 Table 1 has no Baltic classes"
        assumptions.append(Assumption("edge ice pressure p0, MPa", p0, reason))
    C3 = rule.ship_type_factor(icebreaker or table.ice_management)
    return LocalIce(p0, C3, rule.C4), Findings(assumptions=assumptions)
