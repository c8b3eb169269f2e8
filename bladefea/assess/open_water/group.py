"""The open-water group: DNVGL-CG-0039 Sec.2 to 5, with the FE stress beside each formula's."""

from bladefea.assess.job import Job
from bladefea.assess.open_water.astern import astern_findings
from bladefea.assess.open_water.high_cycle import high_cycle_findings
from bladefea.assess.open_water.inputs import read_inputs
from bladefea.assess.open_water.tunnel import tunnel_findings
from bladefea.checks import not_assessed
from bladefea.results.findings import Findings, Parts
from bladefea.results.open_water import OpenWaterResult
from bladefea.rules.open_water import root_radius


def assess(job: Job) -> Findings:
    if (r_root := root_radius(job.basis.blade.root_r_R)) >= 0.6:
        why = f"the root section lies at r/R {r_root:g}, and the formulas need it inside 0.6R"
        return Findings(checks=[not_assessed("open-water.all", "Blade in open water", "CG-0039", why, required=True)])
    given = read_inputs(job.basis)
    ahead = astern = tunnel = None
    if given.table.tunnel:
        findings, tunnel, fillet = tunnel_findings(job, given)
    else:
        findings, ahead, fillet = high_cycle_findings(job, given)
        low_cycle, astern = astern_findings(job, given)
        findings += low_cycle
    result = OpenWaterResult(
        D_m=given.D,
        Z=given.Z,
        n_rps=given.n,
        P_W=given.P,
        r_root=given.root.r,
        h_m=given.h_m,
        stainless=given.stainless,
        ahead=ahead,
        tunnel=tunnel,
        fillet=fillet,
        astern=astern,
    )
    return Findings(assumptions=given.assumptions, parts=Parts(open_water=result)) + findings
