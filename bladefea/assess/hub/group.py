"""The hub group: the blade's fastening and the pitch mechanism (CG-0041 Sec.3, UR I3 6.4, CG-0039 Sec.6)."""

from dataclasses import replace

from bladefea.assess.hub import open_water
from bladefea.assess.hub.angles import CrankAngles, angle_findings, crank_angles
from bladefea.assess.hub.bolt_pattern import pattern_findings
from bladefea.assess.hub.details import details
from bladefea.assess.hub.fastening import fastening_criteria
from bladefea.assess.hub.fatigue import ice_fatigue
from bladefea.assess.hub.inputs import CONTROLLABLE_PARTS, assumed, check_inputs, friction_warnings
from bladefea.assess.hub.loads import Hub, load_findings, make_hub
from bladefea.assess.hub.mechanism import mechanism_criteria
from bladefea.assess.hub.rod import rod_criteria, shrink_stress
from bladefea.assess.hub.servo import cylinder_at_design_pressure, design_pressure, servo_criteria
from bladefea.assess.hub.static import Criterion, pyramid_findings, static_findings
from bladefea.assess.hub.strength import Detail
from bladefea.assess.job import Job
from bladefea.checks import Check, not_assessed
from bladefea.results.findings import Findings
from bladefea.results.hub import HubResult

_ROD_CLAUSE = "CG-0041 Sec.3 [5.8]"
# The title and the clause of each part that a case may leave out, by its key.
_PARTS = {
    "blade_bolts": ("Blade bolts", "CG-0041 Sec.3 [5.4]; UR I3 6.4.2"),
    "dowel_pins": ("Dowel pins", "UR I3 6.4.3"),
    "carrier": ("Blade carrier bearing", "CG-0041 Sec.3 [5.2]"),
    "crank_pin": ("Crank pin", "CG-0041 Sec.3 [5.5]"),
    "guide_block": ("Guide block", "CG-0041 Sec.3 [5.6]"),
    "retaining_wall": ("Retaining wall", "CG-0041 Sec.3 [5.7]"),
    "servo": ("Servo: design pressure", "UR I3 6.4.4"),
    "cylinder": ("Servo cylinder", "CG-0041 Sec.3 [5.3.2]"),
    "cylinder_bolts": ("Servo cylinder bolts", "CG-0041 Sec.3 [5.3.3], [5.3.4]"),
    "rod": ("Push-pull rod", _ROD_CLAUSE),
    "open_water": (open_water.TITLE, "CG-0039 Sec.6"),
}
_ROD_FEATURES = {
    "thread": "threads",
    "sleeve": "sleeves",
    "bolts": "bolts",
    "shrink_fit": "shrink fit",
    "fillet": "fillets",
    "boring": "borings",
    "weld": "welds",
}


def assess(job: Job) -> Findings:
    basis = job.basis
    check_inputs(basis)
    hub = make_hub(basis, job.downstream_loads)
    notches = details(hub)
    findings = Findings(assumptions=assumed(hub))
    if hub.ice is None:
        check = not_assessed(
            "hub.ice", "Hub and pitch mechanism in ice", "CG-0041 Sec.3", "the case has no [ice] table"
        )
        findings += Findings(checks=[check]) + design_pressure(hub, None)
    else:
        angles = _angles(hub)
        findings += load_findings(hub) + pattern_findings(hub)
        if angles:
            findings += angle_findings(hub, angles)
        findings += pyramid_findings(hub, _criteria(hub, angles)) + _checks_in_ice(hub, angles, notches)
        findings += Findings(warnings=friction_warnings(hub) + _other_readings(hub, notches, findings))
    findings += cylinder_at_design_pressure(hub) + shrink_stress(hub) + open_water.open_water_fatigue(hub, notches)
    warnings = _combined_damage(findings.parts.hub or HubResult(), notches)
    return findings + Findings(checks=_not_described(hub), warnings=warnings)


def _angles(hub: Hub) -> CrankAngles | None:
    return crank_angles(hub) if hub.table.crank else None


def _criteria(hub: Hub, angles: CrankAngles | None) -> list[Criterion]:
    criteria = list(fastening_criteria(hub, angles))
    if angles:
        criteria += mechanism_criteria(hub, angles.static)
        criteria += servo_criteria(hub, angles.static)
        criteria += rod_criteria(hub, angles.static)
    return criteria


def _checks_in_ice(hub: Hub, angles: CrankAngles | None, notches: list[Detail]) -> Findings:
    static = static_findings(hub, _criteria(hub, angles))
    return static + design_pressure(hub, angles) + ice_fatigue(hub, angles, notches)


def _other_readings(hub: Hub, notches: list[Detail], adopted: Findings) -> list[str]:
    """Says where another reading of the rules would change the outcome of a required check."""
    readings = {}
    if hub.rules.factor_on_failure_torque:
        readings["UR I3 Eq. 56's factor of 1.3 on Q_smax in place of Q_sex"] = replace(hub, eq56_as_printed=False)
    if hub.calculated_friction and hub.rules.default_friction == "one-third":
        one_third = replace(hub, table=hub.table.model_copy(update={"friction": "one-third"}))
        readings["the friction of UR I3 6.4.3, which holds until the class society approves another"] = one_third
    if hub.calculated_friction and hub.table.carrier:
        readings["Q_frf of CG-0041 Sec.3 [3.3.1] as printed"] = replace(hub, radial_friction_as_printed=True)
        readings["a plus sign in Q_fr1 of CG-0041 Sec.3 [3.3.3]"] = replace(hub, flange_friction_adds=True)
    status = {check.id: check.status for check in adopted.checks}
    return [
        f"With {name}, {check.id} would {check.status}: utilisation {check.utilisation:.2f}."
        for name, other in readings.items()
        for check in _checks_in_ice(other, _angles(other), notches).checks
        if check.required and check.status != status[check.id]
    ]


def _combined_damage(result: HubResult, notches: list[Detail]) -> list[str]:
    warnings = []
    for detail in notches:
        id = f"hub.{detail.name}_fatigue"
        in_ice = result.fatigue(id)
        at_sea = result.fatigue(f"hub.{detail.name}_open_water")
        if in_ice and at_sea and max(in_ice.damage, at_sea.damage) <= 1 < in_ice.damage + at_sea.damage:
            warnings.append(
                f"{id} passes in ice and in open water, which the rules assess apart, but the two Miner sums "
                f"add up to {in_ice.damage + at_sea.damage:.2f}."
            )
    return warnings


def _not_described(hub: Hub) -> list[Check]:
    table = hub.table
    controllable = hub.basis.case.propeller.controllable
    checks = [
        not_assessed(f"hub.{part}", title, clause, f"the case has no [hub.{part}] table")
        for part, (title, clause) in _PARTS.items()
        if getattr(table, part) is None and (controllable or part not in CONTROLLABLE_PARTS)
    ]
    return checks + [
        not_assessed(f"hub.rod_{key}", f"Push-pull rod: {name}", _ROD_CLAUSE, f"the case has no hub.rod.{key}")
        for key, name in _ROD_FEATURES.items()
        if table.rod and not getattr(table.rod, key)
    ]
