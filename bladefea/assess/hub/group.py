"""The hub group: the blade's fastening and the pitch mechanism (CG-0041 Sec.3, UR I3 6.4, CG-0039 Sec.6)."""

from dataclasses import replace

from bladefea.assess.hub.details import details
from bladefea.assess.hub.fastening import fastening_criteria
from bladefea.assess.hub.fatigue import ice_fatigue
from bladefea.assess.hub.inputs import CONTROLLABLE_PARTS, assumed, check_inputs, friction_warnings
from bladefea.assess.hub.loads import Hub, load_findings, make_hub
from bladefea.assess.hub.mechanism import cylinder_at_design_pressure, design_pressure, mechanism_criteria
from bladefea.assess.hub.open_water import open_water_fatigue
from bladefea.assess.hub.rod import rod_criteria, shrink_stress
from bladefea.assess.hub.static import static_findings
from bladefea.assess.job import Job
from bladefea.checks import Check
from bladefea.results.findings import Findings
from bladefea.untitled import not_assessed

_CLAUSES = {
    "blade_bolts": "CG-0041 Sec.3 [5.4]; UR I3 6.4.2",
    "dowel_pins": "UR I3 6.4.3",
    "carrier": "CG-0041 Sec.3 [5.2]",
    "crank_pin": "CG-0041 Sec.3 [5.5]",
    "guide_block": "CG-0041 Sec.3 [5.6]",
    "retaining_wall": "CG-0041 Sec.3 [5.7]",
    "servo": "UR I3 6.4.4",
    "cylinder": "CG-0041 Sec.3 [5.3.2]",
    "cylinder_bolts": "CG-0041 Sec.3 [5.3.3], [5.3.4]",
    "rod": "CG-0041 Sec.3 [5.8]",
    "open_water": "CG-0039 Sec.6",
}
_ROD_FEATURES = ("thread", "sleeve", "bolts", "shrink_fit", "fillet", "boring", "weld")


def assess(job: Job) -> Findings:
    basis = job.basis
    check_inputs(basis)
    hub = make_hub(basis, job.downstream_loads)
    findings = Findings(assumptions=assumed(hub))
    if hub.ice is None:
        findings += Findings([not_assessed("hub.ice", "CG-0041 Sec.3", "the case has no [ice] table")])
        findings += design_pressure(hub)
    else:
        findings += load_findings(hub) + _in_ice(hub)
        findings += Findings(warnings=friction_warnings(hub) + _other_readings(hub, findings))
    findings += cylinder_at_design_pressure(hub) + shrink_stress(hub) + open_water_fatigue(hub, details(hub))
    return findings + Findings(_not_described(hub), warnings=_combined_damage(findings))


def _in_ice(hub: Hub) -> Findings:
    criteria = [*fastening_criteria(hub), *mechanism_criteria(hub), *rod_criteria(hub)]
    return static_findings(hub, criteria) + design_pressure(hub) + ice_fatigue(hub, details(hub))


def _other_readings(hub: Hub, adopted: Findings) -> list[str]:
    """Says where another reading of the rules would turn a required check."""
    readings = {}
    if hub.rules == "iacs-i3":
        readings["UR I3 Eq. 56's factor of 1.3 on Q_smax in place of Q_sex"] = replace(hub, eq56_as_printed=False)
    if hub.calculated_friction and hub.rules != "dnv-cg-0041":
        one_third = replace(hub, table=hub.table.model_copy(update={"friction": "one-third"}))
        readings["the friction of UR I3 6.4.3, which holds until the class society approves another"] = one_third
    if hub.calculated_friction and hub.table.carrier:
        readings["Q_frf of CG-0041 Sec.3 [3.3.1] as printed"] = replace(hub, radial_friction_as_printed=True)
        readings["a plus sign in Q_fr1 of CG-0041 Sec.3 [3.3.3]"] = replace(hub, flange_friction_adds=True)
    status = {check.id: check.status for check in adopted.checks}
    return [
        f"With {name}, {check.id} would {check.status}: utilisation {check.utilisation:.2f}."
        for name, other in readings.items()
        for check in _in_ice(other).checks
        if check.required and check.status != status[check.id]
    ]


def _combined_damage(findings: Findings) -> list[str]:
    entries = findings.results.get("hub", {}).get("checks", {})
    warnings = []
    for id, in_ice in entries.items():
        if id.endswith("_fatigue") and (at_sea := entries.get(id.removesuffix("_fatigue") + "_open_water")):
            sums = in_ice["damage"], at_sea["damage"]
            if max(sums) <= 1 < sum(sums):
                warnings.append(
                    f"{id} passes in ice and in open water, which the rules assess apart, but the two Miner sums "
                    f"add up to {sum(sums):.2f}."
                )
    return warnings


def _not_described(hub: Hub) -> list[Check]:
    table, controllable = hub.table, hub.basis.case.propeller.controllable
    checks = [
        not_assessed(f"hub.{part}", clause, f"the case has no [hub.{part}] table")
        for part, clause in _CLAUSES.items()
        if getattr(table, part) is None and (controllable or part not in CONTROLLABLE_PARTS)
    ]
    return checks + [
        not_assessed(f"hub.rod_{feature}", _CLAUSES["rod"], f"the case has no hub.rod.{feature}")
        for feature in _ROD_FEATURES
        if table.rod and not getattr(table.rod, feature)
    ]
