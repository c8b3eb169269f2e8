"""The shaft group: every part that [shaftline] describes, and a list of those that it does not."""

from dataclasses import replace

from bladefea.assess.job import Job
from bladefea.assess.shaft.bearings import assess_bearing, blade_failure_loads, design_thrust, thrust_warnings
from bladefea.assess.shaft.connections import assess_fit, assess_keys, assess_spline
from bladefea.assess.shaft.fatigue import assess_fatigue
from bladefea.assess.shaft.flanges import assess_flange
from bladefea.assess.shaft.line import Line
from bladefea.assess.shaft.sections import assess_section, moment_share
from bladefea.assess.shaft.torques import design_torques
from bladefea.assess.shaft.transmission import assess_clutch, assess_coupling, assess_gear, gear_spectrum
from bladefea.checks import Check, not_assessed
from bladefea.results.findings import Findings, Parts
from bladefea.results.shaft import ShaftlineResult


def assess(job: Job) -> Findings:
    table = job.basis.case.shaftline
    ice = job.downstream_loads
    if table is None or ice is None:
        raise job.basis.error('[shaftline] is assessed for ice loads. Add an [ice] table, such as class = "PC5".')
    with job.stages.run("shaft"):
        return assess_line(Line(job.basis, table, ice, job.stages))


def assess_line(line: Line) -> Findings:
    table = line.table
    places, response, findings = design_torques(line)
    findings += thrust_warnings(line)
    fatigue = {}
    for section in table.section:
        findings += assess_section(line, section, places.torque(section))
        fatigue[section.name], of_fatigue = assess_fatigue(line, section, places.torque(section))
        findings += of_fatigue
    sections = {section.name: section for section in table.section}
    parts = [
        *(assess_fit(line, fit, places.torque(fit)) for fit in table.fit),
        *(
            assess_flange(line, f, sections[f.section], places.flange_torque(f, sections[f.section]))
            for f in table.flange
        ),
        *(assess_spline(line, spline, places.torque(spline)) for spline in table.spline),
        assess_keys(line),
        *(assess_gear(line, gear, places.torque(gear)) for gear in table.gear),
        *(assess_clutch(line, clutch, places.torque(clutch)) for clutch in table.clutch),
        *(assess_coupling(line, coupling, places.torque(coupling)) for coupling in table.coupling),
        *(assess_bearing(line, bearing) for bearing in table.bearing),
    ]
    result = ShaftlineResult(
        **dict(response),
        cycles=line.spectrum.cycles,
        F_ex_kN=line.loads.F_ex_kN,
        thrust=design_thrust(line, line.working()),
        blade_failure_bearing_loads_kN=blade_failure_loads(line) if line.loads.F_ex_kN else None,
        fatigue=fatigue or None,
        gears={gear.name: gear_spectrum(line, gear, places.torque(gear)) for gear in table.gear} or None,
    )
    findings = sum(parts, findings)
    if line.loads.F_ex_kN is None:
        findings = replace(findings, checks=[_without_failure_load(check) for check in findings.checks])
    return findings + _not_described(line) + Findings(parts=Parts(shaftline=result))


def _without_failure_load(check: Check) -> Check:
    if check.status != "pass" or all(step.symbol != "F_ex" for step in check.steps):
        return check
    why = "it needs the blade failure load: give ice.failure_force_kN, or the tables [blade] and [material]"
    return not_assessed(check.id, check.title, check.clause, why, required=check.required)


def _not_described(line: Line) -> Findings:
    table = line.table
    sections = {section.kind for section in table.section}
    fits = {fit.kind for fit in table.fit}
    flanges = {flange.kind for flange in table.flange}
    bearings = {bearing.kind for bearing in table.bearing}
    parts = {
        "propeller_fitting": ("6.5.1", "propeller" in fits | flanges),
        "propeller_shaft": ("6.5.2", "propeller" in sections),
        "intermediate_shaft": ("6.5.3", "intermediate" in sections),
        "shrink_coupling": ("6.5.4.1", "coupling" in fits),
        "intermediate_flange": ("6.5.4.3", "intermediate" in flanges),
        "spline": ("6.5.4.4", bool(table.spline)),
        "gear_shaft": ("6.5.4.6", "gear" in sections),
        "gear": ("6.5.4.7", bool(table.gear)),
        "wheel_connection": ("6.5.4.9", "gear-wheel" in fits),
        "clutch": ("6.5.5", bool(table.clutch)),
        "elastic_coupling": ("6.5.6", bool(table.coupling)),
        "aft_bearing": ("6.5.8", "aft" in bearings),
        "second_bearing": ("6.5.8", "second" in bearings),
        "thrust_bearing": ("6.5.8", "thrust" in bearings),
        "rolling_bearing": ("6.5.8", any(bearing.dynamic_rating_kN for bearing in table.bearing)),
    }
    checks = []
    for name, (clause, described) in parts.items():
        if not described:
            words = name.replace("_", " ")
            why = f"the case describes no {words}"
            checks.append(not_assessed(f"shaft.{name}", words.capitalize(), line.clause(clause), why))
    if "propeller" in sections and not any(moment_share(line, section) >= 1 for section in table.section):
        title = "Propeller shaft at the aft bearing"
        why = "no section of the propeller shaft carries the whole bending moment"
        checks.append(not_assessed("shaft.aft_section", title, line.clause("6.5.2.1"), why))
    if line.rules.operational_safety and design_thrust(line, line.working()) is None:
        title = "Shafts and flanges under the design thrust"
        why = "the case has no propeller.thrust_kN or propeller.bollard_thrust_kN"
        checks.append(not_assessed("shaft.design_thrust", title, line.clause("5.5.2, 6.5"), why, demanded=True))
    return Findings(checks=checks)
