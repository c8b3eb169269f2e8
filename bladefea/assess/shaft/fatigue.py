"""The fatigue of a shaft's section under the ice load spectrum (UR I3 6.5.2.3 and 6.5.2.4; CG-0041 Sec.5)."""

import math
from dataclasses import replace

import numpy as np

from bladefea.assess.shaft.line import Line, Torque, compact, pass_withheld, table_defaults
from bladefea.assess.shaft.part import PartChecks
from bladefea.assess.shaft.sections import section_checks
from bladefea.case.shaft_parts import SectionTable
from bladefea.checks import Assumption
from bladefea.fatigue.miner import allowable_peak_MPa, miner_sum
from bladefea.fatigue.working import BLOCK_CYCLES, BLOCK_SHARE, on_either_slope
from bladefea.results.findings import Findings
from bladefea.results.shaft import SectionFatigue, StressCycles
from bladefea.rules import shaft_fatigue as rule
from bladefea.rules.rule_sets import FatigueSafety
from bladefea.rules.shaft_fatigue import Points, ShaftSpectrum
from bladefea.rules.shaft_loads import backward_thrust, forward_thrust
from bladefea.working import Working

# Far above the allowable stress a Miner sum overflows, so it is taken at no more than this many times that stress.
_MOST_OVERLOAD = 10
# The closed form knows no steady vibration. With one, this many blocks take its place.
_FINE_BLOCKS = 5000
_SPECTRUM_POINTS = 41  # enough for a smooth line in the chart
# The points of the design S-N curve: the index of each one's symbols, and its cycles in words.
_POINTS = (("LC", "10,000"), ("HC", "3 million"), ("end", "1000 million"))


def assess_fatigue(line: Line, section: SectionTable, torque: Torque) -> tuple[SectionFatigue, Findings]:
    part = section_checks(line, section, torque)
    clause = line.rules.fatigue_clause or line.clause("6.5.2.3, 6.5.2.4")
    tau, sigma, amplitude = _amplitudes(line, section, part, torque)
    spectrum = _spectrum(line, section, part, torque)
    points, allowable, sums = _allowable(line, section, part, spectrum)
    curve = rule.design_curve(points)
    summed_at = min(amplitude, _MOST_OVERLOAD * allowable)
    closed_form = float(miner_sum(summed_at, spectrum, curve, _FINE_BLOCKS if spectrum.steady else None))
    chart_cycles = (1e3, *rule.CURVE_CYCLES)
    exceeded = np.geomspace(1, spectrum.cycles, _SPECTRUM_POINTS)
    if spectrum.steady:
        exceeded = np.append(exceeded, spectrum.cycles + rule.STEADY_CYCLES)
    found = SectionFatigue(
        at=section.at,
        tau_amplitude_MPa=tau,
        tau_average_MPa=rule.shear_stress(torque.average_kNm, section.diameter_mm, section.bore_mm),
        bending_amplitude_MPa=sigma,
        steady_amplitude_MPa=spectrum.steady * amplitude,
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
    if "sigma_x" in part.work:
        note += f"; the amplitude includes an axial {part.work['sigma_x'].value:.4g} MPa"
    if spectrum.steady:
        note += f"; {found.steady_amplitude_MPa:.4g} MPa of the amplitude act all the time"
    check = part.at_most("fatigue", "fatigue in ice", clause, "tau_A", "tau_allow", "stress", note, also=sums)
    check = pass_withheld(check, _unknown_vibration(line, section, torque))
    return found, torque.findings(check) + _defaults(line, section, part, spectrum)


def _defaults(line: Line, section: SectionTable, part: PartChecks, spectrum: ShaftSpectrum) -> Findings:
    used = ["open_water_damage", "notch_sensitivity"]
    if section.sn_points_MPa is None:
        used.append("surface_factor")
    findings = part.defaults(*used) + table_defaults(line.table, "shaftline", "fatigue_blocks")
    if spectrum.steady:
        reason = "the end of the design S-N curve, since the vibration acts all the time"
        findings += Findings(assumptions=[Assumption("cycles of the steady vibration", rule.STEADY_CYCLES, reason)])
    return findings


def _unknown_vibration(line: Line, section: SectionTable, torque: Torque) -> str:
    """The reason against a pass, if the engine's vibration reaches the section and the case says nothing of it."""
    reaches = line.propeller.drive == "diesel" and line.table.engine.elastic_coupling is False
    if not reaches or torque.steady_kNm is not None or section.open_water_damage:
        return ""
    return (
        f"the engine has no elastic coupling, so its steady vibration has to be counted ({line.clause('6.5.2.3')}): "
        f"give '{section.at}' its vibratory_torque_kNm"
    )


def _spectrum(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> ShaftSpectrum:
    work = part.work
    steady = 0.0
    if torque.steady_kNm:
        clause = line.clause("6.5.2.3")
        tau = rule.shear_stress(torque.steady_kNm, section.diameter_mm, section.bore_mm)
        formula = "16 * 1e6 * d * Q_vib / (pi * (d^4 - d_i^4))"
        work.step("tau_vib", formula, tau, "MPa", clause, remark="the amplitude of the steady vibration")
        remark = "the share of the largest amplitude that acts all the time; the ice's spectrum stands on top of it"
        steady = work.step("r", "min(tau_vib / tau_A, 1)", min(tau / work["tau_A"].value, 1), "", clause, remark=remark)
        meaning = "the cycles of the steady vibration in open water: to the end of the design S-N curve"
        work.given("N_vib", rule.STEADY_CYCLES, "", meaning, "CG-0041 Sec.5 [3.2]")
    return ShaftSpectrum(line.spectrum.cycles, line.spectrum.k, steady)


def _amplitudes(line: Line, section: SectionTable, part: PartChecks, torque: Torque) -> tuple[float, float, float]:
    """The largest stress amplitudes: in torsion, in bending, and of both together with any axial stress."""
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
    axial = _axial_amplitude(line, section, work, torque)
    amplitude = math.hypot(tau, (sigma + axial) * max(K_b / K_t, 1) / math.sqrt(3))
    formula = f"sqrt(tau^2 + ({'(sigma + sigma_x)' if axial else 'sigma'} * max(K_b / K_t, 1))^2 / 3)"
    remark = "both together as a shear stress; the S-N curve already holds the notch factor in torsion"
    work.step("tau_A", formula, amplitude, "MPa", "von Mises", remark=remark)
    return tau, sigma, amplitude


def _axial_amplitude(line: Line, section: SectionTable, work: Working, torque: Torque) -> float:
    """Adds sigma_x where the rules hold a shaft against the ice thrust. No thrust passes a gear."""
    if not line.rules.operational_safety or section.kind == "gear" or not math.isclose(torque.speed_ratio, 1):
        return 0.0
    thrust = max(forward_thrust(0, line.loads.T_f_kN), backward_thrust(line.loads.T_b_kN))
    remark = "what the ice adds to the steady thrust"
    work.step("T_A", "max(2.2 * T_f, 1.5 * T_b)", thrust, "kN", line.clause("Eq. 24, 25"), remark=remark)
    stress = 4e3 * thrust / (math.pi * (section.diameter_mm**2 - section.bore_mm**2))
    formula = "4 * 1000 * T_A / (pi * (d^2 - d_i^2))"
    return work.step("sigma_x", formula, stress, "MPa", line.clause("6.5"), remark="the largest axial amplitude")


def _allowable(
    line: Line, section: SectionTable, part: PartChecks, spectrum: ShaftSpectrum
) -> tuple[Points, float, list[str]]:
    """The design curve that governs, the peak amplitude that it allows, and the symbol of each curve's Miner sum."""
    work = part.work
    part.input("MDR_ow", "open_water_damage", "", "the Miner sum of the other open-water loads")
    work.given("N_k", rule.CURVE_CYCLES[1], "", "the cycles at the knee of the S-N curve")
    if section.sn_points_MPa is not None:
        low, knee, high = section.sn_points_MPa
        points = (low, knee, high)
        for (index, cycles), value in zip(_POINTS, points, strict=True):
            meaning = f"the permissible amplitude at {cycles} cycles"
            work.given(f"tau_{index}", value, "MPa", meaning, "section.sn_points_MPa")
        allowable = _peak_for_unit_damage(line, section, spectrum, points)
        return points, allowable, [_miner_steps(line, work, spectrum, points, allowable, "tau_allow")]

    strengths = _strengths(line, section, part)
    curves = []
    for safety in line.rules.fatigue_safety:
        points = rule.design_points(*strengths, safety)
        curves.append((_peak_for_unit_damage(line, section, spectrum, points), points, safety))
    curves.sort(key=lambda curve: curve[0])
    peaks = [f"tau_{number}" for number in range(1, len(curves) + 1)] if len(curves) > 1 else ["tau_allow"]
    sums = []
    for number, (allowable, points, safety) in enumerate(curves, 1):
        # The symbols of the curve that governs are plain, and those of another end in its number.
        tail = f"_{number}" if number > 1 else ""
        _point_steps(line, work, safety, points, tail)
        sums.append(_miner_steps(line, work, spectrum, points, allowable, peaks[number - 1], tail))
    allowable, points, _ = curves[0]
    if len(curves) > 1:
        clause = line.clause("6.5.2.3, 6.5.2.4")
        work.step("tau_allow", f"min({', '.join(peaks)})", allowable, "MPa", clause, remark="each curve has to hold")
    return points, allowable, sums


def _point_steps(line: Line, work: Working, safety: FatigueSafety, points: Points, tail: str) -> None:
    clause = line.rules.fatigue_clause or line.safety_clause("6.5.2.4" if safety.end else "6.5.2.3")
    which = "the rule's other design S-N curve" if tail else "the design S-N curve"
    strengths = ("tau_L", "tau_H", "tau_H")
    rows = zip(_POINTS, rule.safety_factors(safety), strengths, points, strict=True)
    for (index, cycles), factor, strength, point in rows:
        symbol = f"S_{index}{tail}"
        meaning = f"the safety factor at {cycles} cycles"
        if index == "end" and safety.end is None:
            remark = f"{meaning}; the curve needs a slope beyond its knee, so the factor grows as in UR I3 6.5.2.4"
            work.step(symbol, f"S_HC{tail} * 1.8 / 1.6", factor, "", "CG-0041 Sec.5 [3]", remark=remark)
        else:
            work.given(symbol, factor, "", meaning, clause)
        remark = f"{which} at {cycles} cycles"
        work.step(f"tau_{index}{tail}", f"{strength} / {symbol}", point, "MPa", clause, remark=remark)


def _miner_steps(
    line: Line, work: Working, spectrum: ShaftSpectrum, points: Points, allowable: float, peak: str, tail: str = ""
) -> str:
    """Adds the slopes, the allowable amplitude as `peak`, and the sum that confirms it. Returns that sum's symbol."""
    curve = rule.design_curve(points)
    m_1, m_2, knee, total = (symbol + tail for symbol in ("m_1", "m_2", "tau_HC", "MDR"))
    clause = "CG-0041 Sec.5 [3.2]"
    formula = f"min(ln(3e6 / 1e4) / ln(tau_LC{tail} / {knee}), {rule.FLATTEST_SLOPE:g})"
    work.step(m_1, formula, curve.m1, "", clause, remark="the slope of the S-N curve above its knee")
    formula = f"min(ln(1e9 / 3e6) / ln({knee} / tau_end{tail}), {rule.FLATTEST_SLOPE:g})"
    work.step(m_2, formula, curve.m2, "", clause, remark="the slope below the knee")
    meaning = f"found by search: the largest amplitude at which the Miner sum {total} below comes to 1"
    work.given(peak, allowable, "MPa", meaning, "CG-0041 Sec.5 [3]")

    def on_curve(share: str) -> str:
        return on_either_slope(f"({share} * {peak} / {knee})", curve, m_1, m_2)

    shares, cycles = spectrum.blocks(line.table.fatigue_blocks)
    *of_ice, of_vibration = cycles * curve.damage_per_cycle(shares * allowable)
    terms = [f"MDR_ice{tail}", "MDR_ow"]
    share = f"(r + (1 - r) * {BLOCK_SHARE})" if spectrum.steady else BLOCK_SHARE
    formula = f"sum_i({BLOCK_CYCLES} * {on_curve(share)}, I) / N_k"
    remark = "the Miner sum: each block's cycles times the damage of one cycle"
    work.step(terms[0], formula, sum(of_ice), "", line.clause("Eq. 61"), remark=remark)
    if spectrum.steady:
        terms.append(f"MDR_vib{tail}")
        remark = "the Miner sum of the steady vibration in open water"
        work.step(terms[-1], f"N_vib * {on_curve('r')} / N_k", of_vibration, "", line.clause("6.5.2.3"), remark=remark)
    remark = "a sum of 1 confirms the allowable amplitude"
    damage = sum(work[term].value for term in terms)
    work.step(total, " + ".join(terms), damage, "", "CG-0041 Sec.5 [3]", remark=remark)
    return total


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


def _peak_for_unit_damage(line: Line, section: SectionTable, spectrum: ShaftSpectrum, points: Points) -> float:
    curve = rule.design_curve(points)
    left_for_ice = replace(curve, knee_cycles=curve.knee_cycles * (1 - section.open_water_damage))
    # The search starts from stresses so high that their damage overflows.
    with np.errstate(over="ignore", invalid="ignore"):
        return allowable_peak_MPa(spectrum, left_for_ice, line.table.fatigue_blocks)
