"""The open_water group."""

from bladefea.assess.findings import Findings
from bladefea.assess.job import Job
from bladefea.checks import not_assessed


def assess(job: Job) -> Findings:
    return Findings([not_assessed("open_water.all", "", "not available")])
