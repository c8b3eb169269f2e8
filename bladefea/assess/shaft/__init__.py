"""The shaft group."""

from bladefea.assess.findings import Findings
from bladefea.assess.job import Job
from bladefea.checks import not_assessed


def assess(job: Job) -> Findings:
    return Findings([not_assessed("shaft.all", "", "not available")])
