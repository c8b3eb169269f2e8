"""Gears, clutches and elastic couplings (UR I3 6.5.4.7, 6.5.5 and 6.5.6; CG-0041 Sec.6)."""

from bladefea.assess.shaft.line import Line, Torque, compact
from bladefea.assess.shaft.part import PartChecks
from bladefea.case.shaft_parts import ClutchTable, CouplingTable, GearTable
from bladefea.checks import Check
from bladefea.results.findings import Findings
from bladefea.results.shaft import GearSpectrum
from bladefea.rules import shaft_strength as rule

_GEAR_BLOCKS = 20  # twice the least that UR I3 6.5 asks for, and still few enough to type into a rating program
_SUBSURFACE_CYCLES = 3e6  # CG-0041 Sec.6 [1]
_GEAR_FAILURES = {"root": "tooth root fracture", "pitting": "pitting", "scuffing": "scuffing"}


def gear_spectrum(line: Line, gear: GearTable, torque: Torque) -> GearSpectrum:
    spectrum = torque.spectrum(line.spectrum)
    shares, cycles = spectrum.ice_blocks(_GEAR_BLOCKS)
    on_wheel = cycles * gear.pinions / line.blades * torque.speed_ratio
    subsurface = float(spectrum.share_exceeded(_SUBSURFACE_CYCLES))
    return GearSpectrum(
        at=gear.at,
        Q_peak_kNm=torque.peak_kNm,
        average_kNm=torque.average_kNm,
        subsurface_kNm=torque.average_kNm + subsurface * torque.amplitude_kNm,
        valid=torque.valid,
        amplitude_kNm=compact(shares * torque.amplitude_kNm),
        torque_kNm=compact(torque.average_kNm + shares * torque.amplitude_kNm),
        cycles=compact(cycles),
        wheel_cycles=compact(on_wheel),
        pinion_cycles=compact(on_wheel * gear.ratio),
    )


def assess_gear(line: Line, gear: GearTable, torque: Torque) -> Findings:
    """The safety factors of a rating to ISO 6336. The case gives all three or none."""
    part = PartChecks(line, "gear", gear)
    clause = line.clause("6.5.4.7")
    checks = []
    for name, least in rule.GEAR_SAFETY.items():
        subject = f"safety against {_GEAR_FAILURES[name]}"
        if gear.root_safety is None:
            why = "rate the gear to ISO 6336 with the torque spectrum of the results"
            checks.append(part.not_assessed(f"gear_{name}", subject, clause, why))
            continue
        meaning = f"the safety factor by ISO 6336, which has to be for a peak torque of {torque.peak_kNm:.5g} kNm"
        part.input(f"S_{name}", f"{name}_safety", "", meaning)
        part.work.given(f"S_{name}_req", least, "", "the required safety factor", clause)
        note = f"as given; the rating has to be for {torque}"
        checks.append(
            part.at_least(f"gear_{name}", subject, clause, f"S_{name}", f"S_{name}_req", "safety factor", note)
        )
    return torque.findings(*checks) + part.defaults("pinions")


def assess_clutch(line: Line, clutch: ClutchTable, torque: Torque) -> Findings:
    part = PartChecks(line, "clutch", clutch, torque.steps)
    work = part.work
    clause = line.clause("6.5.5")
    part.input("T_stat", "static_torque_kNm", "kNm", "the static friction torque")
    part.input("T_dyn", "dynamic_torque_kNm", "kNm", "the dynamic friction torque")
    S = work.given("S", rule.CLUTCH_SAFETY, "", "the safety factor on slip", clause)
    static = work.step("T_stat_req", "S * Q_peak", S * torque.peak_kNm, "kNm", clause)
    work.step("T_dyn_req", "2 / 3 * T_stat_req", rule.CLUTCH_DYNAMIC * static, "kNm", clause)
    note = f"{S:g} x {torque}"
    return torque.findings(
        part.at_least("clutch_static", "static friction torque", clause, "T_stat", "T_stat_req", "load", note),
        part.at_least(
            "clutch_dynamic", "dynamic friction torque", clause, "T_dyn", "T_dyn_req", "load", f"2/3 x {note}"
        ),
    )


def assess_coupling(line: Line, coupling: CouplingTable, torque: Torque) -> Findings:
    part = PartChecks(line, "coupling", coupling, torque.steps)
    work = part.work
    S = work.given("S", rule.COUPLING_SAFETY, "", "the safety factor on fatigue", line.clause("6.5.6"))
    part.input("T_Kmax1", "repeated_torque_kNm", "kNm", "the permissible torque for 50,000 cycles")
    part.input("T_KV", "vibratory_torque_kNm", "kNm", "the permissible vibratory torque, for a million cycles")
    part.input("T_range", "torque_range_kNm", "kNm", "the permissible range of torque for 50,000 cycles")

    def share_at(symbol: str, cycles: float) -> float:
        share = float(torque.spectrum(line.spectrum).share_exceeded(cycles))
        remark = f"the share of the largest torque that is exceeded {cycles:,.0f} times"
        formula = f"max(1 - log10({cycles:g}) / log10(N), 0)"
        if torque.steady_kNm:
            formula = f"r + (1 - r) * {formula}"
        return work.step(symbol, formula, share, "", line.clause("Eq. 70, 71"), remark=remark)

    def check(criterion: str, subject: str, equation: str, value: str, limit: str, note: str) -> Check:
        return part.at_most(f"coupling_{criterion}", subject, line.clause(equation), value, limit, "load", note)

    if torque.steady_kNm:
        remark = "the share of the largest amplitude that acts all the time"
        work.step("r", "min(Q_vib / Q_Amax, 1)", torque.spectrum(line.spectrum).steady, remark=remark)
    s_1 = share_at("s_1", 5e4)
    s_2 = share_at("s_2", 1e6)
    Q_peak = torque.peak_kNm
    Q_A = torque.amplitude_kNm
    work.step("Q_rep", "S * s_1 * Q_peak", S * s_1 * Q_peak, "kNm", line.clause("Eq. 72"))
    note = f"{S:g} x {s_1:.4f} x {torque}"
    repeated = check("repeated", "torque at 50,000 cycles", "Eq. 72, 75", "Q_rep", "T_Kmax1", note)

    work.step("Q_V", "S * s_2 * Q_peak", S * s_2 * Q_peak, "kNm", line.clause("Eq. 73"))
    note = f"{S:g} x {s_2:.4f} x {torque}"
    vibratory = check("vibratory", "vibratory torque at a million cycles", "Eq. 73", "Q_V", "T_KV", note)

    remark = "the amplitude is doubled, since the limit is a range"
    work.step("Q_range", "S * s_1 * 2 * Q_Amax", S * s_1 * 2 * Q_A, "kNm", line.clause("Eq. 74"), remark=remark)
    note = f"{S:g} x {s_1:.4f} x 2 x Q_Amax {Q_A:.5g}"
    of_range = check("range", "range of torque at 50,000 cycles", "Eq. 74", "Q_range", "T_range", note)

    warnings = []
    if S * s_2 * Q_A <= coupling.vibratory_torque_kNm < work["Q_V"].value:
        reading = "Eq. 73 is read with the whole torque Q_r, as printed; with the amplitude"
        warnings.append(f"{vibratory.id} fails because UR I3 {reading} it would pass.")
    if S * s_1 * Q_A <= coupling.torque_range_kNm < work["Q_range"].value:
        reading = "Eq. 74 is read with twice Q_A, since its limit is a range; with Q_A, as printed,"
        warnings.append(f"{of_range.id} fails because UR I3 {reading} it would pass.")
    peak = _coupling_peak(line, coupling, part, torque)
    return torque.findings(peak, repeated, vibratory, of_range) + Findings(warnings=warnings)


def _coupling_peak(line: Line, coupling: CouplingTable, part: PartChecks, torque: Torque) -> Check:
    work = part.work
    clause = line.clause("Eq. 69")
    T_Kmax = part.input("T_Kmax", "max_torque_kNm", "kNm", "the permissible torque for a single cycle")
    limiters = []
    if coupling.limiter_torque_kNm:
        part.input("T_lim", "limiter_torque_kNm", "kNm", "the torque at which the twist limiter engages")
        limiters.append("T_lim")
    if torque.limiter_kNm:
        limiters.append("Q_lim")
    at_limiters = [work[symbol].value for symbol in limiters]
    least = min([T_Kmax, *at_limiters])
    formula = f"min(T_Kmax, {', '.join(limiters)})" if limiters else "T_Kmax"
    share = line.rules.coupling_share
    work.given("s_K", share, "", "the share of that torque which may be used", line.safety_clause("Eq. 69"))
    work.step("T_allow", f"s_K * {formula}", share * least, "kNm", clause)
    which = "the twist limiter's" if least in at_limiters else "T_Kmax"
    note = f"{torque} against {share:.0%} of {which} {least:.5g} kNm"
    return part.at_most("coupling_peak", "peak torque", clause, "Q_peak", "T_allow", "load", note)
