"""What the ice rules demand of the propeller that a case describes, whether or not the case has the data for it.

A demand that was not assessed stands beside the verdict with its clause. It does not block a pass: a blade is often
submitted apart from its hub and its shaft line.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bladefea.assess.appendages.thruster.requirements import BLADE_LOSS, REQUIREMENTS, unmet
from bladefea.assess.basis import DesignBasis
from bladefea.assess.toughness import toughness_findings
from bladefea.case.schema import Case
from bladefea.checks import Check, not_assessed
from bladefea.results.findings import Findings
from bladefea.rules.ice_classes import ICE_CLASSES


@dataclass(frozen=True)
class _Demand:
    """`clause` is that of UR I3, for a check that has none of its own."""

    implied: Callable[[Case], bool]
    clause: str = ""


def _always(case: Case) -> bool:
    return True


def _controllable(case: Case) -> bool:
    return case.propeller.controllable


def _bolted_blades(case: Case) -> bool:
    return case.propeller.controllable or case.hub is not None


def _keyless_propeller(case: Case) -> bool:
    return case.shaftline is not None and any(fit.kind == "propeller" for fit in case.shaftline.fit)


def _polar_azimuthing(case: Case) -> bool:
    return case.propeller.azimuthing and case.ice is not None and ICE_CLASSES[case.ice.ice_class].polar


# By the id of the check that says that it was not assessed.
_DEMANDS = {
    "blade.all": _Demand(_always, "6.3.2, 6.3.3.3"),
    "hub.all": _Demand(_bolted_blades, "6.4.1"),
    "hub.blade_bolts": _Demand(_bolted_blades),
    "hub.carrier": _Demand(_controllable),
    "hub.crank_pin": _Demand(_controllable),
    "shaft.all": _Demand(_always, "6.5"),
    "shaft.propeller_fitting": _Demand(_always),
    "shaft.propeller_shaft": _Demand(_always),
    "shaft.aft_section": _Demand(_always),
    "shaft.aft_bearing": _Demand(_always),
    "shaft.thrust_bearing": _Demand(_always),
    "appendages.all": _Demand(_polar_azimuthing, "6.6"),
    "appendages.pod": _Demand(_polar_azimuthing),
    "appendages.blade_loss": _Demand(lambda case: case.propeller.azimuthing),
}
# Baltic 6.6.3 and 6.6.4 hold for the whole pitch mechanism and for each part of the line. These are the further
# parts of a controllable pitch, and what a described flange or gear can lack. An id may go on with a part's name.
_BALTIC_PARTS = (
    *(f"hub.{part}" for part in ("guide_block", "retaining_wall", "servo", "cylinder", "cylinder_bolts", "rod")),
    "hub.dowel_pins",
    *(f"shaft.{name}" for name in ("flange_pins", "gear_root", "gear_pitting", "gear_scuffing")),
)
# What the Baltic rules ask for and no group computes. Each has a title, a clause, and the cases that it holds for.
_NOT_COMPUTED: dict[str, tuple[str, str, Callable[[Case], object]]] = {
    "hub.body": ("Propeller boss", "6.6.3", _always),
    "hub.bolt_fatigue": ("Blade bolts and dowel pins in fatigue", "6.6.3", _bolted_blades),
    "hub.mechanism_fatigue": ("Guide block, servo cylinder and the rod's joints in fatigue", "6.6.3", _controllable),
    "shaft.fit_blade_loads": ("Propeller's keyless fit under thrust and blade failure", "6.6.3", _keyless_propeller),
    "shaft.connection_fatigue": ("Fits, flanges, bolts, splines and bearings in fatigue", "6.6.3, 6.6.4", _always),
    "shaft.seals": ("Shaft seals", "6.6.4", _always),
}


def with_demands(basis: DesignBasis, findings: Findings) -> Findings:
    """Adds the requirements that belong to no group, and marks each demand that was not assessed."""
    if basis.ice is not None:
        findings += Findings(checks=[*basis.ice.open_checks, *_baltic_thruster(basis, findings)])
        findings = replace(findings, checks=[_marked(basis, check) for check in findings.checks])
        if not basis.ice.ice_class.polar:
            findings = replace(findings, checks=[_marked_part(check) for check in findings.checks])
            findings += Findings(checks=_not_computed(basis.case, findings))
    materials = toughness_findings(basis)
    if not any(check.required for check in findings.checks):
        # A material can fail a run, but cannot by itself earn a pass for parts whose strength was not checked.
        checks = [replace(check, required=check.status == "fail") for check in materials.checks]
        materials = replace(materials, checks=checks)
    return findings + materials


def _baltic_thruster(basis: DesignBasis, findings: Findings) -> list[Check]:
    """Each requirement on a thruster, if the group that would tell of them was left out."""
    case = basis.case
    left_out = next((check for check in findings.checks if check.id == "appendages.all"), None)
    is_thruster = case.propeller.azimuthing or (case.appendages and case.appendages.pod)
    if left_out is None or not is_thruster or basis.ice is None or basis.ice.ice_class.polar:
        return []
    blade_loss = not_assessed("appendages.blade_loss", BLADE_LOSS, basis.ur_i3("6.6"), left_out.note)
    return [blade_loss, *(unmet(name, left_out.note) for name in REQUIREMENTS)]


def _not_computed(case: Case, findings: Findings) -> list[Check]:
    """Where a whole group already stands beside the verdict, that covers its parts."""
    demanded = {check.id for check in findings.checks if check.demanded}
    why = "it is not computed, so the designer has to show it"
    return [
        not_assessed(id, title, f"FSICR 2021 {clause}", why, demanded=True)
        for id, (title, clause, implied) in _NOT_COMPUTED.items()
        if implied(case) and f"{id.partition('.')[0]}.all" not in demanded
    ]


def _marked(basis: DesignBasis, check: Check) -> Check:
    demand = _DEMANDS.get(check.id)
    if check.status != "not assessed" or demand is None or not demand.implied(basis.case):
        return check
    return replace(check, demanded=True, clause=basis.ur_i3(demand.clause) if demand.clause else check.clause)


def _marked_part(check: Check) -> Check:
    is_part = ".".join(check.id.split(".")[:2]) in _BALTIC_PARTS
    return replace(check, demanded=True) if is_part and check.status == "not assessed" else check
