"""From the findings of a run to its verdict and its result."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bladefea.case.schema import Case
from bladefea.checks import Check, Status
from bladefea.results.document import document, verdict_entries
from bladefea.results.findings import Findings
from bladefea.results.result import Result

if TYPE_CHECKING:
    from bladefea.mesh.tets import TetMesh


def make_result(
    case: Case,
    findings: Findings,
    mesh: "TetMesh | None",
    timings_s: dict[str, float],
    *,
    solver: str | None = None,
) -> Result:
    required = [check for check in findings.checks if check.required]
    made = [check for check in required if check.utilisation is not None]
    governing = max(made, key=lambda check: check.utilisation or 0, default=None)
    entries = verdict_entries(verdict_of(required), governing.id if governing else None, findings.checks)
    return Result(document(case, entries, findings, timings_s, solver), mesh, findings.fields)


def verdict_of(required: Sequence[Check]) -> Status:
    statuses = {check.status for check in required}
    if "fail" in statuses:
        return "fail"
    return "pass" if statuses == {"pass"} else "not assessed"
