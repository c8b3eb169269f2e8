"""The review of a case's inputs, which needs no mesh."""

from bladefea.assess.ice import IceLoads
from bladefea.assess.inputs.departures import departures
from bladefea.case.schema import Case
from bladefea.geometry.blade import Blade
from bladefea.materials import Material
from bladefea.results.findings import Findings


def review_inputs(case: Case, blade: Blade, alloy: Material, ice: IceLoads | None) -> Findings:
    return Findings(needs_approval=departures(case, blade, alloy, ice))
