"""Flanges, with their pins and bolts (UR I3 6.5.1.3 and 6.5.4.3)."""

import math

from bladefea.assess.shaft.bearings import design_thrust
from bladefea.assess.shaft.line import Line, Torque
from bladefea.assess.shaft.part import PartChecks
from bladefea.assess.shaft.sections import bending_diameter, moment_share, section_checks, torsion_diameters
from bladefea.case.shaft_parts import FlangeTable, SectionTable
from bladefea.checks import Assumption, Check
from bladefea.results.findings import Findings
from bladefea.rules import shaft_strength as rule
from bladefea.rules.bolts import TIGHTENING_FACTOR
from bladefea.working import Working

_CLAUSES = {"propeller": "6.5.1.3", "intermediate": "6.5.4.3"}


def assess_flange(line: Line, flange: FlangeTable, section: SectionTable, torque: Torque) -> Findings:
    shaft = section_checks(line, section, torque)
    _required_diameter(shaft.work, line, flange, section)
    part = PartChecks(line, "flange", flange, shaft.work.steps_for("d_req", "d", "s_M", "Q_peak"))
    part.input("PCD", "pitch_circle_mm", "mm", "the diameter of the bolts' circle")
    part.input("z_b", "bolts", "", "the number of bolts")
    part.input("sigma_02_b", "bolt_yield_MPa", "MPa", "the bolts' yield strength")
    shape = (_thickness(line, flange, part), _fillet(line, flange, section, part))
    findings = torque.findings(*shape, *_shear(line, flange, part, torque)) + part.defaults("recess_mm")
    if flange.kind != "propeller":
        findings += part.defaults("carries_thrust")
    if section.rule_diameter_mm is None:
        reason = "its flange is sized on the ice loads alone"
        findings += Findings(assumptions=[Assumption(f"{shaft.key}.rule_diameter_mm", "none", reason)])
    if flange.carries_thrust:
        return findings + _bolts(line, flange, section, part)
    if moment_share(line, section):
        raise line.basis.error(
            f"shaftline.flange: '{flange.name}' has carries_thrust = false, but blade failure bends its section "
            f"'{section.name}' and so loads the bolts (UR I3 6.5.4.3). Remove carries_thrust, and give the tightening."
        )
    return findings


def _required_diameter(work: Working, line: Line, flange: FlangeTable, section: SectionTable) -> None:
    """Adds d_req, the largest of the diameters that the section needs."""
    symbols = ["d_plain", "d_notch"]
    torsion_diameters(work, line, section)
    share = moment_share(line, section)
    # The aft end carries the whole moment, wherever the section beside a propeller flange lies.
    if flange.kind == "propeller" and share < 1:
        symbols.append(bending_diameter(work, line, section, at_aft_end=True))
    elif share:
        symbols.append(bending_diameter(work, line, section))
    if section.rule_diameter_mm is not None:
        symbols.append("d_rule")
    required = max(work[symbol].value for symbol in symbols)
    clause = line.clause(_CLAUSES[flange.kind])
    remark = f"the required shaft diameter, from the section '{section.name}'"
    work.step("d_req", f"max({', '.join(symbols)})", required, "mm", clause, remark=remark)


def _thickness(line: Line, flange: FlangeTable, part: PartChecks) -> Check:
    work = part.work
    clause = line.clause(_CLAUSES[flange.kind])
    thickness = part.input("t", "thickness_mm", "mm", "the flange's thickness")
    recess = part.input("t_recess", "recess_mm", "mm", "the depth of a recess that reaches into the fillet")
    work.step("t_net", "t - t_recess", thickness - recess, "mm", clause)
    share = rule.FLANGE_THICKNESS[flange.kind]
    required = work["d_req"].value
    work.step("t_req", f"{share} * d_req", share * required, "mm", clause)
    note = f"{share:.0%} of the required shaft diameter, {required:.4g} mm"
    if recess:
        note += f"; less a recess of {recess:g} mm"
    return part.at_least("flange_thickness", "thickness", clause, "t_net", "t_req", "dimension", note)


def _fillet(line: Line, flange: FlangeTable, section: SectionTable, part: PartChecks) -> Check:
    work = part.work
    clause = line.clause(_CLAUSES[flange.kind])
    part.input("r", "fillet_radius_mm", "mm", "the fillet's radius")
    share = rule.FLANGE_FILLET[flange.kind]
    if flange.kind == "propeller":
        diameter = "d_req"
        note = f"{share:.0%} of the required shaft diameter, {work[diameter].value:.4g} mm"
    else:
        diameter = "d"
        note = f"{share:.0%} of the shaft's diameter, {section.diameter_mm:g} mm"
    work.step("r_req", f"{share} * {diameter}", share * work[diameter].value, "mm", clause)
    return part.at_least("flange_fillet", "fillet radius", clause, "r", "r_req", "dimension", note)


def _shear(line: Line, flange: FlangeTable, part: PartChecks, torque: Torque) -> list[Check]:
    """The pins and the fitted bolts each have to carry the whole torque."""
    work = part.work
    clause = line.clause(_CLAUSES[flange.kind])

    def check(criterion: str, members: str, diameter: str, *symbols: str) -> Check:
        """The symbols are those of the safety factor, the circle, the count and the yield strength."""
        S, circle_mm, count, yield_MPa = (work[symbol].value for symbol in symbols)
        needed = rule.pin_diameter(torque.peak_kNm, S, circle_mm / 1000, round(count), yield_MPa)
        formula = "66 * sqrt(Q_peak * {} / ({} / 1000 * {} * {}))".format(*symbols)
        work.step(f"{diameter}_req", formula, needed, "mm", line.clause("Eq. 63"))
        note = f"{torque}, S {S:g}, {count:g} on a circle of {circle_mm:g} mm, yield {yield_MPa:g} MPa"
        subject = f"diameter of the {members} for the peak torque"
        return part.at_least(criterion, subject, f"{clause}, Eq. 63", diameter, f"{diameter}_req", "dimension", note)

    checks = []
    if flange.pins:
        safety = line.rules.yield_safety
        S = safety.propeller_pin if flange.kind == "propeller" else safety.pin
        work.given("S_pin", S, "", "the safety factor on yield", line.safety_clause(_CLAUSES[flange.kind]))
        part.input("d_pin", "pin_diameter_mm", "mm", "the pins' diameter")
        part.input("PCD_pin", "pin_circle_mm", "mm", "the diameter of the pins' circle")
        part.input("z_pin", "pins", "", "the number of pins")
        part.input("sigma_02_pin", "pin_yield_MPa", "MPa", "the pins' yield strength")
        checks.append(check("flange_pins", "pins", "d_pin", "S_pin", "PCD_pin", "z_pin", "sigma_02_pin"))
    if flange.fitted_diameter_mm:
        meaning = "the safety factor, which allows for the prestress"
        work.given("S_fit", rule.FITTED_BOLT_SAFETY, "", meaning, line.clause("6.5.4.3"))
        part.input("d_fit", "fitted_diameter_mm", "mm", "the diameter of the bolts' fitted shank")
        checks.append(check("fitted_bolts", "fitted bolts", "d_fit", "S_fit", "PCD", "z_b", "sigma_02_b"))
    why = "the flange has no pins and no fitted bolts, and the rule does not cover friction"
    return checks or [part.not_assessed("flange_pins", "pins or fitted bolts for the peak torque", clause, why)]


def _bolts(line: Line, flange: FlangeTable, section: SectionTable, part: PartChecks) -> Findings:
    work = part.work
    share = moment_share(line, section)
    share_formula = "s_M"
    if flange.kind == "propeller":
        share = max(share, 1.0)
        share_formula = "max(s_M, 1)"
    elif section.kind != "propeller" and section.distance_m is None and section.bending_share is None:
        raise line.basis.error(
            f"shaftline.flange: the bolts of '{flange.name}' need the bending moment there. Add distance_m or "
            f"bending_share to the section '{section.name}'."
        )
    if flange.tightening is None:
        alpha = part.input("alpha", "tightening_factor", "", "the tightening factor")
    else:
        meaning = f'the factor for the tightening method "{flange.tightening}"'
        alpha = work.given("alpha", TIGHTENING_FACTOR[flange.tightening], "", meaning, line.clause("Eq. 64"))
    d_b = part.input("d_b", "bolt_diameter_mm", "mm", "the bolts' smallest diameter")
    F_ex = line.F_ex_kN
    PCD = flange.pitch_circle_mm / 1000
    needed = rule.bolt_diameter(F_ex, line.diameter_m, PCD, alpha, flange.bolt_yield_MPa, flange.bolts, share)
    formula = f"41 * sqrt(F_ex * (0.8 * {share_formula} * D / (PCD / 1000) + 1) * alpha / (sigma_02_b * z_b))"
    work.step("d_b_req", formula, needed, "mm", line.clause("Eq. 64"))
    note = (
        f"F_ex {F_ex:.5g} kN, D {line.diameter_m:g} m, {share:.1%} of the moment, {flange.bolts} on a circle of "
        f"{flange.pitch_circle_mm:g} mm, alpha {alpha:g}, yield {flange.bolt_yield_MPa:g} MPa"
    )
    clause = line.clause(f"{_CLAUSES[flange.kind]}, Eq. 64")
    subject = "diameter of the bolts for the blade failure load"
    check = part.at_least("flange_bolts", subject, clause, "d_b", "d_b_req", "dimension", note)
    failure = line.pyramid(check, f"Flange bolts: {flange.name}", F_ex * (d_b / needed) ** 2)
    return failure + _bolts_in_ice(line, flange, part, share, share_formula)


def _bolts_in_ice(line: Line, flange: FlangeTable, part: PartChecks, share: float, share_formula: str) -> Findings:
    """The design thrust holds for both directions, so it pulls on the bolts. It can be larger than F_ex."""
    work = part.work
    S = line.rules.operational_safety
    if S is None or (thrust := design_thrust(line, work)) is None:
        return Findings()
    clause = line.safety_clause("6.5")
    bending = 0.8 * share * line.diameter_m / (flange.pitch_circle_mm / 1000) * line.blade_force_kN
    work.step("F_M", f"0.8 * {share_formula} * D / (PCD / 1000) * max(F_b, F_f)", bending, "kN", line.clause("Eq. 64"))
    # Under a small moment the flange lifts off and turns about its centre. Under a large one it tilts about its edge,
    # and the farthest bolt takes 4/3 of the mean pull. Eq. 64 has that in its 41.
    force = min(thrust.T_r_kN + 2 * bending, 4 / 3 * (thrust.T_r_kN + bending))
    formula = "min(T_r + 2 * F_M, 4 / 3 * (T_r + F_M))"
    remark = "the pull from the thrust and from the bending moment, if every bolt took as much as the farthest"
    work.step("F_ice", formula, force, "kN", line.clause("Eq. 64"), remark=remark)
    stress = work["alpha"].value * 1000 * force / (flange.bolts * math.pi / 4 * flange.bolt_diameter_mm**2)
    remark = "the stress in a bolt that is tightened to hold it"
    work.step("sigma_ice", "alpha * 1000 * F_ice / (z_b * pi / 4 * d_b^2)", stress, "MPa", remark=remark)
    work.given("S", S, "", "the safety factor on yield", clause)
    work.step("sigma_allow", "sigma_02_b / S", flange.bolt_yield_MPa / S, "MPa", clause)
    note = f"T_r {thrust.T_r_kN:.5g} kN, and {share:.1%} of the moment from {line.blade_force_kN:.5g} kN on a blade"
    subject = "stress in the bolts under the design thrust"
    check = part.at_most("flange_bolts_ice", subject, clause, "sigma_ice", "sigma_allow", "stress", note)
    return Findings(checks=[check])
