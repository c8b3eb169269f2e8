"""What the ice rules demand of the propeller that a case describes, whether or not the case has the data for it.

A demand that was not assessed stands beside the verdict with its clause. It does not block a pass: a blade is often
submitted apart from its hub and its shaft line.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bladefea.assess.basis import DesignBasis
from bladefea.assess.toughness import toughness_findings
from bladefea.case.schema import Case
from bladefea.checks import Check
from bladefea.results.findings import Findings


@dataclass(frozen=True)
class _Demand:
    """`clause` is that of UR I3, for a check that has none of its own."""

    implied: Callable[[Case], bool]
    clause: str = ""


def _always(case: Case) -> bool:
    return True


def _controllable(case: Case) -> bool:
    return case.propeller.controllable


# By the id of the check that says that it was not assessed.
_DEMANDS = {
    "blade.all": _Demand(_always, "6.3.2, 6.3.3.3"),
    "hub.all": _Demand(lambda case: case.propeller.controllable or case.hub is not None, "6.4.1"),
    "hub.blade_bolts": _Demand(_controllable),
    "hub.carrier": _Demand(_controllable),
    "hub.crank_pin": _Demand(_controllable),
    "shaft.all": _Demand(_always, "6.5"),
    "shaft.aft_section": _Demand(_always),
    "appendages.all": _Demand(lambda case: case.propeller.azimuthing, "6.6"),
    "appendages.blade_loss": _Demand(lambda case: case.propeller.azimuthing),
}


def with_demands(basis: DesignBasis, findings: Findings) -> Findings:
    """Adds the requirements that belong to no group, and marks each demand that was not assessed."""
    if basis.ice is not None:
        findings += Findings(checks=basis.ice.open_checks)
        findings = replace(findings, checks=[_marked(basis, check) for check in findings.checks])
    materials = toughness_findings(basis)
    if not any(check.required for check in findings.checks):
        # A material can fail a run, but cannot by itself earn a pass for parts whose strength was not checked.
        checks = [replace(check, required=check.status == "fail") for check in materials.checks]
        materials = replace(materials, checks=checks)
    return findings + materials


def _marked(basis: DesignBasis, check: Check) -> Check:
    demand = _DEMANDS.get(check.id)
    if check.status != "not assessed" or demand is None or not demand.implied(basis.case):
        return check
    return replace(check, demanded=True, clause=basis.ur_i3(demand.clause) if demand.clause else check.clause)
