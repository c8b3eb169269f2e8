"""The static strength of a shaft's section under blade failure and peak torque (UR I3 6.5.2, 6.5.3 and 6.5.4.6)."""

import math

from bladefea.assess.shaft.bearings import design_thrust
from bladefea.assess.shaft.line import Line, Torque, given_spans
from bladefea.assess.shaft.part import PartChecks
from bladefea.case.shaft_parts import SectionTable
from bladefea.checks import Assumption, Check
from bladefea.results.findings import Findings
from bladefea.rules import shaft_strength as rule
from bladefea.rules.shaft_fatigue import shear_stress
from bladefea.working import Working

_SHARE = "the section's share of the blade's bending moment"


def assess_section(line: Line, section: SectionTable, torque: Torque) -> Findings:
    part = section_checks(line, section, torque)
    share = moment_share(line, section)
    findings = part.defaults("bore_mm", "torsion_notch_factor")
    if section.distance_m is None and section.bending_share is None and section.kind != "gear":
        reason = "at the aft bearing" if share else "forward of the third bearing (UR I3 6.5.3)"
        findings += Findings(assumptions=[Assumption(f"{part.key}.bending_share", share, reason)])
    if section.bending_notch_factor is None and (share or section.bending_moment_kNm):
        findings += Findings(assumptions=[Assumption(f"{part.key}.bending_notch_factor", 1.0, "a plain section")])
    if share:
        findings += _blade_failure(line, section, part, share)
    if share and line.rules.combined_blade_failure:
        findings += torque.findings(_combined_blade_failure(line, section, part, torque))
    findings += torque.findings(_peak_torque(line, section, part, torque))
    if section.rule_diameter_mm is not None:
        subject = "diameter by the open-water rules"
        note = "as given in rule_diameter_mm"
        check = part.at_least("rule_diameter", subject, "open-water rules", "d", "d_rule", "dimension", note)
        findings += Findings(checks=[check])
    # The S-N curve ends at yield. Where no blade bends the shaft, Eq. 67 already keeps the stress below that.
    if share:
        findings += torque.findings(_peak_stress(line, section, part, torque))
    return findings


def section_checks(line: Line, section: SectionTable, torque: Torque) -> PartChecks:
    """Its working holds the section's inputs, the share s_M of the blade's moment, and the ice moment M."""
    part = PartChecks(line, "section", section, torque.steps)
    part.input("d", "diameter_mm", "mm", "the shaft's diameter")
    part.input("d_i", "bore_mm", "mm", "the shaft's bore")
    part.input("sigma_02", "yield_MPa", "MPa", "the shaft's yield strength")
    part.input("alpha_t", "torsion_notch_factor", "", "the stress concentration in torsion")
    if section.rule_diameter_mm is not None:
        part.input("d_rule", "rule_diameter_mm", "mm", "the diameter that the open-water rules require")
    share = _share_steps(part.work, line, section)
    if (share or section.bending_moment_kNm) and section.torsion_notch_factor > 1 and not section.bending_notch_factor:
        raise line.basis.error(
            f"shaftline.section: '{section.name}' is notched and carries bending. Add bending_notch_factor."
        )
    meaning = "the stress concentration in bending"
    if section.bending_notch_factor is None:
        meaning += ", by default"
    part.work.given("alpha_b", section.bending_notch_factor or 1.0, "", meaning, "section.bending_notch_factor")

    moment = rule.blade_moment(line.blade_force_kN, line.diameter_m) * share + (section.bending_moment_kNm or 0.0)
    formula = "0.4 * D * max(F_b, F_f) * s_M"
    if section.bending_moment_kNm is not None:
        part.input("M_gear", "bending_moment_kNm", "kNm", "the bending moment from the gear's teeth")
        formula += " + M_gear"
    remark = "the bending moment in ice; the blade force acts at 0.8R"
    part.work.step("M", formula, moment, "kNm", "CG-0041 Sec.5 [3.4]", remark=remark)
    return part


def moment_share(line: Line, section: SectionTable) -> float:
    """The section's bending moment from a blade's force, over that at the aft bearing."""
    return _share_steps(Working(), line, section)


def _share_steps(work: Working, line: Line, section: SectionTable) -> float:
    if section.bending_share is not None:
        return work.given("s_M", section.bending_share, "", _SHARE, "section.bending_share")
    if section.distance_m is None:
        if section.kind == "propeller":
            return work.given("s_M", 1.0, "", f"{_SHARE}, taken as at the aft bearing", line.clause("6.5.2.1"))
        return work.given("s_M", 0.0, "", f"{_SHARE}, taken as forward of the third bearing", line.clause("6.5.2.1"))
    if line.table.spans is None:
        return work.given("s_M", 1.0, "", f"{_SHARE}, as it is not forward of the aft bearing", "section.distance_m")
    x = work.given("x", section.distance_m, "m", "the distance forward of the aft bearing", "section.distance_m")
    given_spans(work, line.table.spans)
    if x <= line.table.spans[0]:
        formula = "min(1 - 0.75 * x / L_1, 1)"
        condition = "x <= L_1"
    else:
        formula = "max(0.25 * (1 - (x - L_1) / L_2), 0)"
        condition = "x > L_1"
    share = rule.moment_share(x, line.table.spans)
    return work.step("s_M", formula, share, "", line.clause("6.5.2.1"), remark=_SHARE, condition=condition)


def bending_diameter(work: Working, line: Line, section: SectionTable, *, at_aft_end: bool = False) -> str:
    """Adds the diameter by Eq. 65, and returns its symbol. The aft end carries the whole moment."""
    if at_aft_end:
        symbol = "d_aft"
        load = "F_ex * D"
        force = line.F_ex_kN
        remark = "the diameter that the aft end needs under the blade failure load"
    else:
        symbol = "d_bend"
        load = "F_ex * s_M * D"
        force = line.F_ex_kN * work["s_M"].value
        remark = "the diameter needed under the blade failure load"
    diameter = rule.bending_diameter(force, line.diameter_m, section.yield_MPa, section.bore_mm)
    formula = f"160 * ({load} / {_strength(work, section, symbol, diameter)})^(1 / 3)"
    work.step(symbol, formula, diameter, "mm", line.clause("Eq. 65"), remark=remark)
    return symbol


def torsion_diameters(work: Working, line: Line, section: SectionTable) -> tuple[float, float]:
    """Adds and returns d_plain by Eq. 66 and d_notch by Eq. 67."""
    safety = line.rules.yield_safety
    clause = line.safety_clause("6.5.2.2")
    work.given("S_plain", safety.plain, "", "the safety factor on yield in a plain section", clause)
    work.given("S_notch", safety.notched, "", "the safety factor on yield at a notch", clause)
    Q_peak = work["Q_peak"].value
    M_gear = section.bending_moment_kNm or 0.0
    plain = rule.equivalent_torque(Q_peak, M_gear)
    notched = rule.equivalent_torque(Q_peak * section.torsion_notch_factor, M_gear * work["alpha_b"].value)
    if section.bending_moment_kNm is None:
        loads = ("Q_peak * S_plain", "Q_peak * S_notch * alpha_t")
    else:
        clause = line.clause("6.5.4.6")
        remark = "the torque that gives the same von Mises stress as torque and bending together"
        work.step("Q_plain", "sqrt(Q_peak^2 + 4 / 3 * M_gear^2)", plain, "kNm", clause, remark=remark)
        formula = "sqrt((alpha_t * Q_peak)^2 + 4 / 3 * (alpha_b * M_gear)^2)"
        work.step("Q_notch", formula, notched, "kNm", clause, remark="the same, with the stress concentrations")
        loads = ("Q_plain * S_plain", "Q_notch * S_notch")

    def diameter(symbol: str, load: str, Q: float, S: float, equation: str, remark: str) -> float:
        needed = rule.torsion_diameter(Q, S, section.yield_MPa, section.bore_mm)
        formula = f"210 * ({load} / {_strength(work, section, symbol, needed)})^(1 / 3)"
        return work.step(symbol, formula, needed, "mm", line.clause(equation), remark=remark)

    return (
        diameter("d_plain", loads[0], plain, safety.plain, "Eq. 66", "the diameter needed as a plain shaft"),
        diameter("d_notch", loads[1], notched, safety.notched, "Eq. 67", "the diameter needed at the notch"),
    )


def _strength(work: Working, section: SectionTable, symbol: str, diameter_mm: float) -> str:
    """The divisor in Eq. 65 to 67. For a hollow shaft it holds the diameter that the equation is to give."""
    if not section.bore_mm:
        return "sigma_02"
    meaning = "found by iteration: the diameter that, put into its equation below, comes out again"
    work.given(f"{symbol}_0", diameter_mm, "mm", meaning)
    return f"(sigma_02 * (1 - d_i^4 / {symbol}_0^4))"


def _steel(section: SectionTable) -> str:
    bore = f", bore {section.bore_mm:g} mm" if section.bore_mm else ""
    return f"yield {section.yield_MPa:g} MPa{bore}"


def _blade_failure(line: Line, section: SectionTable, part: PartChecks, share: float) -> Findings:
    needed = bending_diameter(part.work, line, section)
    note = f"F_ex {line.F_ex_kN:.5g} kN, D {line.diameter_m:g} m, {share:.1%} of the moment, "
    subject = "diameter for the blade failure load"
    check = part.at_least("bending", subject, line.clause("Eq. 65"), "d", needed, "dimension", note + _steel(section))
    load = rule.bending_yield_load(section.diameter_mm, line.diameter_m, section.yield_MPa, section.bore_mm) / share
    return line.pyramid(check, f"Shaft: {section.name}", load)


def _combined_blade_failure(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> Check:
    """The nominal stress, as in Eq. 65. The force is taken along the shaft, where it gives the largest stress."""
    work = part.work
    clause = line.clause("6.5.2.1")
    d = section.diameter_mm
    d_i = section.bore_mm
    F_ex = line.F_ex_kN
    bending = 2 * shear_stress(rule.blade_moment(F_ex, line.diameter_m) * work["s_M"].value, d, d_i)
    formula = "32 * 1e6 * d * 0.4 * D * F_ex * s_M / (pi * (d^4 - d_i^4))"
    work.step("sigma_b", formula, bending, "MPa", clause, remark="the bending stress; the force acts at 0.8R")
    axial = 4e3 * F_ex / (math.pi * (d**2 - d_i**2))
    work.step("sigma_x", "4 * 1000 * F_ex / (pi * (d^2 - d_i^2))", axial, "MPa", clause, remark="the axial stress")
    shear = shear_stress(torque.peak_kNm, d, d_i)
    formula = "16 * 1e6 * d * Q_peak / (pi * (d^4 - d_i^4))"
    work.step("tau_peak", formula, shear, "MPa", clause, remark="the shear stress of the peak torque")
    stress = math.sqrt((bending + axial) ** 2 + 3 * shear**2)
    work.step("sigma_ex", "sqrt((sigma_b + sigma_x)^2 + 3 * tau_peak^2)", stress, "MPa", "von Mises")
    note = f"von Mises of {bending:.4g} MPa in bending, {axial:.4g} MPa axial and {shear:.4g} MPa in torsion"
    subject = "combined stress under the blade failure load"
    return part.at_most("blade_failure_stress", subject, clause, "sigma_ex", "sigma_02", "stress", note)


def _peak_torque(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> Check:
    plain, notched = torsion_diameters(part.work, line, section)
    part.work.step("d_req", "max(d_plain, d_notch)", max(plain, notched), "mm", line.clause("6.5.2.2"))
    safety = line.rules.yield_safety
    if notched > plain:
        clause = line.clause("Eq. 67")
        note = f"{torque}, S {safety.notched:g}, {_steel(section)}, alpha_t {section.torsion_notch_factor:g}"
    else:
        clause = line.clause("Eq. 66")
        note = f"{torque}, S {safety.plain:g}, {_steel(section)}"
    if section.bending_moment_kNm:
        note += f", bending moment {section.bending_moment_kNm:g} kNm"
    return part.at_least("torsion", "diameter for the peak torque", clause, "d", "d_req", "dimension", note)


def _peak_stress(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> Check:
    work = part.work
    M = work["M"].value
    moment = "M"
    loads = f"{torque} and a bending moment of {M:.5g} kNm"
    if line.rules.operational_safety and (thrust := design_thrust(line, work)):
        moment = "M_eq"
        M += rule.axial_force_as_moment(thrust.T_r_kN, section.diameter_mm, section.bore_mm)
        remark = "the bending moment that gives the same stress as bending and thrust together"
        work.step(moment, "M + T_r * (d^2 + d_i^2) / (8000 * d)", M, "kNm", remark=remark)
        loads += f", with the design thrust of {thrust.T_r_kN:.5g} kN"
    combined = rule.equivalent_torque(torque.peak_kNm * section.torsion_notch_factor, M * work["alpha_b"].value)
    remark = "the torque that gives the same von Mises stress at the notch as torque and bending together"
    formula = f"sqrt((alpha_t * Q_peak)^2 + 4 / 3 * (alpha_b * {moment})^2)"
    work.step("Q_eq", formula, combined, "kNm", "von Mises", remark=remark)
    stress = math.sqrt(3) * shear_stress(combined, section.diameter_mm, section.bore_mm)
    formula = "sqrt(3) * 16 * 1e6 * d * Q_eq / (pi * (d^4 - d_i^4))"
    work.step("sigma_vM", formula, stress, "MPa", "CG-0041 Sec.5 [3.1]", remark="the von Mises stress")
    note = f"von Mises, with the notch factors, of {loads}"
    subject = "stress under peak torque and ice bending"
    allowable = section.yield_MPa / work["S_notch"].value
    work.step("sigma_allow", "sigma_02 / S_notch", allowable, "MPa", line.safety_clause("6.5.2.2"))
    clause = line.rules.safety_clause or "CG-0041 App.A [2], [5]"
    return part.at_most("peak_stress", subject, clause, "sigma_vM", "sigma_allow", "stress", note)
