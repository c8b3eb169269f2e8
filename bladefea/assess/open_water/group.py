"""The open-water group: DNVGL-CG-0039 Sec.2 to 5, with the FE stress beside each formula's."""

from bladefea.assess.job import Job
from bladefea.assess.open_water.ahead import ahead_findings
from bladefea.assess.open_water.astern import astern_findings
from bladefea.assess.open_water.inputs import read_inputs
from bladefea.assess.open_water.tunnel import tunnel_findings
from bladefea.results.findings import Findings


def assess(job: Job) -> Findings:
    given = read_inputs(job.basis)
    if given.table.tunnel:
        return given.findings + tunnel_findings(job, given)
    return given.findings + ahead_findings(job, given) + astern_findings(job, given)
