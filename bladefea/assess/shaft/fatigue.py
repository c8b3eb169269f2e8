"""The fatigue of a shaft's section under the ice load spectrum (UR I3 6.5.2.3 and 6.5.2.4; CG-0041 Sec.5)."""

import math
from dataclasses import replace

import numpy as np

from bladefea.assess.shaft.line import Line, Torque, compact, table_defaults
from bladefea.assess.shaft.part import PartChecks
from bladefea.assess.shaft.sections import section_checks
from bladefea.case.shaft_parts import SectionTable
from bladefea.fatigue.miner import allowable_peak_MPa, miner_sum
from bladefea.fatigue.working import miner_steps
from bladefea.results.findings import Findings
from bladefea.results.shaft import SectionFatigue, StressCycles
from bladefea.rules import shaft_fatigue as rule
from bladefea.rules.rule_sets import Points

# Far above the allowable stress a Miner sum overflows, so it is taken at no more than this many times that stress.
_MOST_OVERLOAD = 10
_SPECTRUM_POINTS = 41  # enough for a smooth line in the chart
# The points of the design S-N curve: the index of each one's symbols, and its cycles in words.
_POINTS = (("LC", "10,000"), ("HC", "3 million"), ("end", "1000 million"))


def assess_fatigue(line: Line, section: SectionTable, torque: Torque) -> tuple[SectionFatigue, Findings]:
    part = section_checks(line, section, torque)
    clause = line.rules.fatigue_clause or line.clause("6.5.2.3, 6.5.2.4")
    tau, sigma, amplitude = _amplitudes(line, section, part, torque)
    points, allowable = _allowable(line, section, part)
    curve = rule.design_curve(points)
    spectrum = line.spectrum
    summed_at = min(amplitude, _MOST_OVERLOAD * allowable)
    closed_form = float(miner_sum(summed_at, spectrum, curve))
    chart_cycles = (1e3, *rule.CURVE_CYCLES)
    exceeded = np.geomspace(1, spectrum.cycles, _SPECTRUM_POINTS)
    found = SectionFatigue(
        at=section.at,
        tau_amplitude_MPa=tau,
        tau_average_MPa=rule.shear_stress(torque.average_kNm, section.diameter_mm, section.bore_mm),
        bending_amplitude_MPa=sigma,
        amplitude_MPa=amplitude,
        allowable_MPa=allowable,
        miner_blocks=float(miner_sum(summed_at, spectrum, curve, line.table.fatigue_blocks)),
        miner_closed_form=closed_form,
        equivalent_MPa=rule.equivalent_stress(closed_form, curve),
        below_knee=amplitude < curve.knee_MPa,
        below_1e8_strength=amplitude < float(curve.amplitude_MPa(1e8)),
        m1=curve.m1,
        m2=curve.m2,
        sn_curve=StressCycles(cycles=chart_cycles, amplitude_MPa=compact(curve.amplitude_MPa(chart_cycles))),
        spectrum=StressCycles(
            cycles=compact(exceeded), amplitude_MPa=compact(amplitude * spectrum.share_exceeded(exceeded))
        ),
    )
    note = (
        f"Q_Amax {torque.amplitude_kNm:.5g} kNm gives tau {tau:.4g} MPa; bending {sigma:.4g} MPa; Miner sum "
        f"{found.miner_blocks:.3g} over {spectrum.cycles:.4g} cycles; design curve "
        f"{' / '.join(f'{point:.4g}' for point in points)} MPa at 1e4 / 3e6 / 1e9 cycles"
    )
    check = part.at_most("fatigue", "fatigue in ice", clause, "tau_A", "tau_allow", "stress", note, also=["MDR"])
    used = ["open_water_damage"]
    if section.sn_points_MPa is None:
        used.append("surface_factor")
    if section.torsion_notch_factor > 1 or section.bending_notch_factor:
        used.append("notch_sensitivity")
    defaults = part.defaults(*used) + table_defaults(line.table, "shaftline", "fatigue_blocks")
    return found, torque.findings(check) + defaults


def _amplitudes(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> tuple[float, float, float]:
    """The largest stress amplitudes: in torsion, in bending, and of both together."""
    work = part.work
    q = part.input("q", "notch_sensitivity", "", "the notch sensitivity")
    K_t = rule.fatigue_notch_factor(section.torsion_notch_factor, q)
    K_b = rule.fatigue_notch_factor(work["alpha_b"].value, q)
    clause = line.clause("6.5.2.4")
    work.step("K_t", "1 + q * (alpha_t - 1)", K_t, "", clause, remark="the fatigue notch factor in torsion")
    work.step("K_b", "1 + q * (alpha_b - 1)", K_b, "", clause, remark="the fatigue notch factor in bending")

    tau = rule.shear_stress(torque.amplitude_kNm, section.diameter_mm, section.bore_mm)
    formula = "16 * 1e6 * d * Q_Amax / (pi * (d^4 - d_i^4))"
    work.step("tau", formula, tau, "MPa", "CG-0041 Sec.5 [3.1]", remark="the largest amplitude in torsion")
    sigma = 2 * rule.shear_stress(work["M"].value, section.diameter_mm, section.bore_mm)
    formula = "32 * 1e6 * d * M / (pi * (d^4 - d_i^4))"
    work.step("sigma", formula, sigma, "MPa", "CG-0041 Sec.5 [3.4]", remark="the largest amplitude in bending")
    # The S-N curve already holds K_t, so the bending stress is scaled by K_b / K_t. The low-cycle end of the curve
    # holds no notch factor, so this scale is never taken below 1.
    amplitude = math.hypot(tau, sigma * max(K_b / K_t, 1) / math.sqrt(3))
    remark = "both together as a shear stress; the S-N curve already holds the notch factor in torsion"
    work.step("tau_A", "sqrt(tau^2 + (sigma * max(K_b / K_t, 1))^2 / 3)", amplitude, "MPa", "von Mises", remark=remark)
    return tau, sigma, amplitude


def _allowable(line: Line, section: SectionTable, part: PartChecks) -> tuple[Points, float]:
    """The design curve that governs, and the peak amplitude that uses up the Miner sum on it."""
    work = part.work
    if section.sn_points_MPa is None:
        points, others = _curve_by_rule(line, section, part)
    else:
        low, knee, high = section.sn_points_MPa
        points = (low, knee, high)
        others = []
        for (index, cycles), value in zip(_POINTS, points, strict=True):
            meaning = f"the permissible amplitude at {cycles} cycles"
            work.given(f"tau_{index}", value, "MPa", meaning, "section.sn_points_MPa")
    curve = rule.design_curve(points)
    clause = "CG-0041 Sec.5 [3.2]"
    formula = f"min(ln(3e6 / 1e4) / ln(tau_LC / tau_HC), {rule.FLATTEST_SLOPE:g})"
    work.step("m_1", formula, curve.m1, "", clause, remark="the slope of the S-N curve above its knee")
    formula = f"min(ln(1e9 / 3e6) / ln(tau_HC / tau_end), {rule.FLATTEST_SLOPE:g})"
    work.step("m_2", formula, curve.m2, "", clause, remark="the slope below the knee")

    D_ow = part.input("MDR_ow", "open_water_damage", "", "the Miner sum of the open-water loads")
    allowable = _peak_for_unit_damage(line, section, points)
    meaning = "found by search: the largest amplitude at which the Miner sum MDR below comes to 1"
    work.given("tau_1" if others else "tau_allow", allowable, "MPa", meaning, "CG-0041 Sec.5 [3]")
    if others:
        formula = f"min(tau_1, {', '.join(others)})"
        work.step(
            "tau_allow", formula, allowable, "MPa", line.clause("6.5.2.3, 6.5.2.4"), remark="each curve has to hold"
        )
    D_ice = miner_steps(work, "MDR_ice", "tau_allow", "tau_HC", line.spectrum, curve, line.table.fatigue_blocks)
    remark = "a sum of 1 confirms the allowable amplitude"
    work.step("MDR", "MDR_ice + MDR_ow", D_ice + D_ow, "", "CG-0041 Sec.5 [3]", remark=remark)
    return points, allowable


def _curve_by_rule(line: Line, section: SectionTable, part: PartChecks) -> tuple[Points, list[str]]:
    """The points of the curve that governs, and the symbols of the allowable amplitudes on the other curves."""
    work = part.work
    low_cycle, high_cycle = _strengths(line, section, part)
    candidates = []
    for safety in line.rules.fatigue_safety:
        points = rule.design_points(low_cycle, high_cycle, safety)
        candidates.append((_peak_for_unit_damage(line, section, points), points, safety))
    (_, points, safety), *milder = sorted(candidates)

    clause = line.rules.fatigue_clause or line.safety_clause("6.5.2.3, 6.5.2.4")
    strengths = ("tau_L", "tau_H", "tau_H")
    for (index, cycles), factor, strength, point in zip(_POINTS, safety, strengths, points, strict=True):
        work.given(f"S_{index}", factor, "", f"the safety factor at {cycles} cycles", clause)
        remark = f"the design S-N curve at {cycles} cycles"
        work.step(f"tau_{index}", f"{strength} / S_{index}", point, "MPa", clause, remark=remark)
    others = []
    for number, (allowable, _, safety) in enumerate(milder, 2):
        factors = ", ".join(f"{factor:.5g}" for factor in safety)
        meaning = (
            f"found by search: the allowable amplitude on the rule's other curve, with the safety factors {factors}"
        )
        work.given(f"tau_{number}", allowable, "MPa", meaning, clause)
        others.append(f"tau_{number}")
    return points, others


def _strengths(line: Line, section: SectionTable, part: PartChecks) -> tuple[float, float]:
    """The section's fatigue strengths in shear, at 1e4 and at 3e6 cycles."""
    work = part.work
    sigma_u = part.input("sigma_u", "tensile_MPa", "MPa", "the shaft's tensile strength")
    K_size = part.input("K_size", "size_factor", "", "the factor for size")
    K_mean = part.input("K_mean", "mean_stress_factor", "", "the factor for mean stress")
    K_surface = part.input("K_surf", "surface_factor", "", "the factor for roughness")
    polished = rule.high_cycle_strength(section.yield_MPa)
    high_cycle = polished * (K_size * K_mean * K_surface / work["K_t"].value)
    low_cycle = rule.low_cycle_strength(section.yield_MPa, sigma_u)
    if low_cycle <= high_cycle:
        raise line.basis.error(
            f"shaftline.section: for '{section.name}', UR I3 6.5.2.4 gives no more strength at 1e4 cycles than at "
            "3e6. Check yield_MPa and tensile_MPa, or give sn_points_MPa."
        )
    clause = line.clause("6.5.2.4")
    formula = "min(sigma_02, 0.7 * sigma_u) / sqrt(3)"
    work.step("tau_L", formula, low_cycle, "MPa", clause, remark="the section's low-cycle strength")
    remark = "the high-cycle strength of a small polished specimen"
    work.step("tau_F", "(0.436 * sigma_02 + 77) / sqrt(3)", polished, "MPa", line.clause("Eq. 68"), remark=remark)
    formula = "tau_F * K_size * K_mean * K_surf / K_t"
    work.step("tau_H", formula, high_cycle, "MPa", clause, remark="the section's high-cycle strength")
    return low_cycle, high_cycle


def _peak_for_unit_damage(line: Line, section: SectionTable, points: Points) -> float:
    curve = rule.design_curve(points)
    left_for_ice = replace(curve, knee_cycles=curve.knee_cycles * (1 - section.open_water_damage))
    # The search starts from stresses so high that their damage overflows.
    with np.errstate(over="ignore", invalid="ignore"):
        return allowable_peak_MPa(line.spectrum, left_for_ice, line.table.fatigue_blocks)
