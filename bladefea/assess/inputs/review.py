"""The review of a case's inputs, which needs no mesh."""

from bladefea.assess.ice import IceLoads
from bladefea.assess.inputs.departures import departures
from bladefea.assess.inputs.plausibility import doubts
from bladefea.assess.inputs.scales import Setting
from bladefea.case.schema import Case
from bladefea.geometry.blade import Blade
from bladefea.materials import Material
from bladefea.results.findings import Findings


def review_inputs(case: Case, blade: Blade | None, alloy: Material | None, ice: IceLoads | None) -> Findings:
    warnings = doubts(Setting(case, blade, alloy.density_kg_m3 if alloy else None))
    return Findings(warnings=warnings, needs_approval=departures(case, blade, alloy, ice))
