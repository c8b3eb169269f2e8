"""The shafts' sections: blade failure, peak torque and fatigue (UR I3 6.5.2, 6.5.3, 6.5.4.6; CG-0041 Sec.5)."""

import math
from dataclasses import replace

import numpy as np

from bladefea.assess.shaft.line import Line, Torque, check_id, compact, entries, part_defaults, table_defaults
from bladefea.case.shaft_parts import SectionTable
from bladefea.checks import Assumption
from bladefea.fatigue.curves import SNCurve
from bladefea.fatigue.miner import allowable_peak_MPa, miner_sum
from bladefea.results.findings import Findings
from bladefea.rules import shaft_fatigue as fatigue
from bladefea.rules import shaft_strength as rule
from bladefea.untitled import at_least, at_most


def assess_section(line: Line, section: SectionTable, torque: Torque) -> Findings:
    share, d = moment_share(line, section), section.diameter_mm
    findings = part_defaults("section", section, "bore_mm", "torsion_notch_factor")
    if section.distance_m is None and section.bending_share is None and section.kind != "gear":
        reason = "at the aft bearing" if share else "forward of the third bearing (UR I3 6.5.3)"
        findings += Findings(
            assumptions=[Assumption(f"shaftline.section[{section.name}].bending_share", share, reason)]
        )
    needed, steel = required_diameters(line, section, torque), f"yield {section.yield_MPa:g} MPa"
    if section.bore_mm:
        steel += f", bore {section.bore_mm:g} mm"
    if share:
        note = f"F_ex {line.ice['F_ex_kN']:.5g} kN, D {line.diameter_m:g} m, {share:.1%} of the moment, {steel}"
        check = at_least(check_id("bending", section), line.clause("Eq. 65"), d, needed["bending"], "mm", note=note)
        load = rule.bending_yield_load(d, line.diameter_m, section.yield_MPa, section.bore_mm) / share
        findings += line.pyramid(check, f"Shaft: {section.name}", load)
    notched = needed["notched"] > needed["plain"]
    note = f"{torque}, S {rule.yield_safety(line.ice.rules, 'notched' if notched else 'plain'):g}, {steel}"
    note += f", alpha_t {section.torsion_notch_factor:g}" if notched else ""
    note += f", bending moment {section.bending_moment_kNm:g} kNm" if section.bending_moment_kNm else ""
    clause, limit = line.clause("Eq. 67" if notched else "Eq. 66"), max(needed["plain"], needed["notched"])
    findings += torque.vouch(at_least(check_id("torsion", section), clause, d, limit, "mm", note=note))
    if section.rule_diameter_mm is not None:
        id, note = check_id("rule_diameter", section), "as given in rule_diameter_mm"
        findings += Findings([at_least(id, "open-water rules", d, section.rule_diameter_mm, "mm", note=note)])
    return findings + _cut_off(line, section, torque) + _fatigue(line, section, torque)


def moment_share(line: Line, section: SectionTable) -> float:
    """Of the bending moment that a blade's force gives at the aft bearing."""
    if section.bending_share is not None:
        return section.bending_share
    if section.distance_m is None:
        return 1.0 if section.kind == "propeller" else 0.0
    return 1.0 if line.table.spans is None else rule.moment_share(section.distance_m, line.table.spans)


def required_diameters(line: Line, section: SectionTable, torque: Torque) -> dict[str, float]:
    """In mm, by Eq. 65, 66 and 67."""
    steel, rules = (section.yield_MPa, section.bore_mm), line.ice.rules
    Q, M = torque.peak_kNm, section.bending_moment_kNm or 0.0
    at_notch = rule.equivalent_torque(Q * section.torsion_notch_factor, M * _bending_notch(line, section))
    return {
        "bending": rule.bending_diameter(line.ice["F_ex_kN"] * moment_share(line, section), line.diameter_m, *steel),
        "plain": rule.torsion_diameter(rule.equivalent_torque(Q, M), rule.yield_safety(rules, "plain"), *steel),
        "notched": rule.torsion_diameter(at_notch, rule.yield_safety(rules, "notched"), *steel),
    }


def _bending_notch(line: Line, section: SectionTable) -> float:
    bent = moment_share(line, section) or section.bending_moment_kNm
    if bent and section.torsion_notch_factor > 1 and section.bending_notch_factor is None:
        raise line.basis.error(
            f"shaftline.section: '{section.name}' is notched and carries bending. Add bending_notch_factor."
        )
    return section.bending_notch_factor or 1.0


def _ice_moment_kNm(line: Line, section: SectionTable) -> float:
    """From F_b or F_f, and from a gear's teeth (CG-0041 Sec.5 [3.4])."""
    from_blade = rule.blade_moment(line.blade_force_kN, line.diameter_m) * moment_share(line, section)
    return from_blade + (section.bending_moment_kNm or 0.0)


def _cut_off(line: Line, section: SectionTable, torque: Torque) -> Findings:
    """The S-N curve ends at yield. Without a blade's bending, Eq. 67 already sees to that."""
    if not moment_share(line, section):
        return Findings()
    Q, M = torque.peak_kNm * section.torsion_notch_factor, _ice_moment_kNm(line, section)
    combined = rule.equivalent_torque(Q, M * _bending_notch(line, section))
    stress = math.sqrt(3) * fatigue.shear_stress(combined, section.diameter_mm, section.bore_mm)
    note = f"von Mises, with the notch factors, of {torque} and a bending moment of {M:.5g} kNm"
    clause = "CG-0041 App.A [2], [5]"
    return torque.vouch(at_most(check_id("peak_stress", section), clause, stress, section.yield_MPa, "MPa", note=note))


def _fatigue(line: Line, section: SectionTable, torque: Torque) -> Findings:
    spectrum, blocks, size = line.spectrum, line.table.fatigue_blocks, (section.diameter_mm, section.bore_mm)
    K_torsion, K_bending = (
        fatigue.fatigue_notch_factor(alpha, section.notch_sensitivity)
        for alpha in (section.torsion_notch_factor, _bending_notch(line, section))
    )
    moment = _ice_moment_kNm(line, section)
    tau, sigma = fatigue.shear_stress(torque.amplitude_kNm, *size), 2 * fatigue.shear_stress(moment, *size)
    # The curve holds the notch's effect in torsion, so bending enters with its own in proportion. Its low-cycle
    # end holds no notch, so that proportion may not lessen the bending.
    amplitude = math.hypot(tau, sigma * max(K_bending / K_torsion, 1) / math.sqrt(3))

    def allowable(points: fatigue.Points) -> float:
        curve = fatigue.design_curve(points)
        left = replace(curve, knee_cycles=curve.knee_cycles * (1 - section.open_water_damage))
        with np.errstate(over="ignore", invalid="ignore"):  # the search starts from absurdly high stresses
            return allowable_peak_MPa(spectrum, left, blocks)

    limit, points = min((allowable(points), points) for points in _design_points(line, section, K_torsion))
    curve = fatigue.design_curve(points)
    # Far beyond any strength the sums overflow, and the check has failed long before.
    summed = min(amplitude, 10 * limit)
    damage, integral = (float(miner_sum(summed, spectrum, curve, count)) for count in (blocks, None))
    note = (
        f"Q_Amax {torque.amplitude_kNm:.5g} kNm gives tau {tau:.4g} MPa; bending {sigma:.4g} MPa; Miner sum "
        f"{damage:.3g} over {spectrum.cycles:.4g} cycles; design curve {' / '.join(f'{p:.4g}' for p in points)} MPa "
        "at 1e4 / 3e6 / 1e9 cycles"
    )
    clause = "CG-0041 Sec.5 [3]" if line.ice.rules == "dnv-cg-0041" else line.clause("6.5.2.3, 6.5.2.4")
    entry = {
        "at": section.at,
        "tau_amplitude_MPa": tau,
        "tau_average_MPa": fatigue.shear_stress(torque.average_kNm, *size),
        "bending_amplitude_MPa": sigma,
        "amplitude_MPa": amplitude,
        "allowable_MPa": limit,
        "miner_blocks": damage,
        "miner_closed_form": integral,
        "equivalent_MPa": fatigue.equivalent_stress(integral, curve),
        "below_knee": amplitude < curve.knee_MPa,
        "below_1e8_strength": amplitude < float(curve.amplitude_MPa(1e8)),
        "m1": curve.m1,
        "m2": curve.m2,
    }
    used = ["open_water_damage"]
    used += ["surface_factor"] if section.sn_points_MPa is None else []
    used += ["notch_sensitivity"] if section.torsion_notch_factor > 1 or section.bending_notch_factor else []
    return (
        torque.vouch(at_most(check_id("fatigue", section), clause, amplitude, limit, "MPa", note=note))
        + entries(fatigue={section.name: entry | _curves(line, curve, amplitude)})
        + part_defaults("section", section, *used)
        + table_defaults(line.table, "shaftline", "fatigue_blocks")
    )


def _design_points(line: Line, section: SectionTable, K_torsion: float) -> list[fatigue.Points]:
    if section.sn_points_MPa is not None:
        low, knee, high = section.sn_points_MPa
        return [(low, knee, high)]
    reduction = (section.size_factor or 1) * (section.mean_stress_factor or 1) * section.surface_factor / K_torsion
    high_cycle = fatigue.high_cycle_strength(section.yield_MPa) * reduction
    low_cycle = fatigue.low_cycle_strength(section.yield_MPa, section.tensile_MPa or section.yield_MPa)
    if low_cycle <= high_cycle:
        raise line.basis.error(
            f"shaftline.section: for '{section.name}', UR I3 6.5.2.4 gives no more strength at 1e4 cycles than at "
            "3e6. Check yield_MPa and tensile_MPa, or give sn_points_MPa."
        )
    return [fatigue.design_points(low_cycle, high_cycle, safety) for safety in fatigue.SAFETY_FACTORS[line.ice.rules]]


def _curves(line: Line, curve: SNCurve, amplitude: float) -> dict[str, dict[str, list[float]]]:
    cycles = [1e3, *fatigue.CURVE_CYCLES]
    exceeded = np.geomspace(1, line.spectrum.cycles, 41)
    return {
        "sn_curve": {"cycles": cycles, "amplitude_MPa": compact(curve.amplitude_MPa(cycles))},
        "spectrum": {
            "cycles": compact(exceeded),
            "amplitude_MPa": compact(amplitude * line.spectrum.share_exceeded(exceeded)),
        },
    }
