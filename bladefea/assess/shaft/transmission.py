"""Gears, clutches and elastic couplings (UR I3 6.5.4.7, 6.5.5 and 6.5.6; CG-0041 Sec.6)."""

from bladefea.assess.shaft.line import Line, Torque, check_id, compact, entries, part_defaults
from bladefea.case.shaft_parts import ClutchTable, CouplingTable, GearTable
from bladefea.results.findings import Findings
from bladefea.rules import shaft_strength as rule
from bladefea.untitled import at_least, at_most, not_assessed

_GEAR_BLOCKS = 20
_SUBSURFACE_CYCLES = 3e6  # CG-0041 Sec.6 [1]


def assess_gear(line: Line, gear: GearTable, torque: Torque) -> Findings:
    """The torque spectrum for a rating to ISO 6336, and that rating's safety factors if the case has them."""
    shares, cycles = line.spectrum.blocks(_GEAR_BLOCKS)
    on_wheel = cycles * gear.pinions / line.blades * torque.speed_ratio
    subsurface = float(line.spectrum.share_exceeded(_SUBSURFACE_CYCLES))
    entry = {
        "at": gear.at,
        "Q_peak_kNm": torque.peak_kNm,
        "average_kNm": torque.average_kNm,
        "subsurface_kNm": torque.average_kNm + subsurface * torque.amplitude_kNm,
        "valid": torque.valid,
        "amplitude_kNm": compact(shares * torque.amplitude_kNm),
        "torque_kNm": compact(torque.average_kNm + shares * torque.amplitude_kNm),
        "cycles": compact(cycles),
        "wheel_cycles": compact(on_wheel),
        "pinion_cycles": compact(on_wheel * gear.ratio),
    }
    checks, clause = [], line.clause("6.5.4.7")
    for name, least in rule.GEAR_SAFETY.items():
        given, id = getattr(gear, f"{name}_safety"), check_id(f"gear_{name}", gear)
        if given is None:
            checks.append(not_assessed(id, clause, "rate the gear to ISO 6336 with the torque spectrum of the results"))
        else:
            checks.append(at_least(id, clause, given, least, note=f"as given; the rating has to be for {torque}"))
    return torque.vouch(*checks) + entries(gears={gear.name: entry}) + part_defaults("gear", gear, "pinions")


def assess_clutch(line: Line, clutch: ClutchTable, torque: Torque) -> Findings:
    static, clause = rule.CLUTCH_SAFETY * torque.peak_kNm, line.clause("6.5.5")
    dynamic, note = rule.CLUTCH_DYNAMIC * static, f"{rule.CLUTCH_SAFETY:g} x {torque}"
    return torque.vouch(
        at_least(check_id("clutch_static", clutch), clause, clutch.static_torque_kNm, static, "kNm", note=note),
        at_least(
            check_id("clutch_dynamic", clutch), clause, clutch.dynamic_torque_kNm, dynamic, "kNm", note=f"2/3 x {note}"
        ),
    )


def assess_coupling(line: Line, coupling: CouplingTable, torque: Torque) -> Findings:
    S, Q_peak, Q_A = rule.COUPLING_SAFETY, torque.peak_kNm, torque.amplitude_kNm
    often, always = (float(line.spectrum.share_exceeded(cycles)) for cycles in (5e4, 1e6))  # Eq. 70 and 71
    limiter = min(filter(None, (coupling.limiter_torque_kNm, torque.limiter_kNm)), default=None)
    once = min(coupling.max_torque_kNm, limiter or coupling.max_torque_kNm)
    which = "the twist limiter's" if once == limiter else "T_Kmax"
    rows = {
        "peak": ("69", Q_peak, rule.COUPLING_MARGIN * once, f"{torque} against 80% of {which} {once:.5g} kNm"),
        "repeated": ("72, 75", S * often * Q_peak, coupling.repeated_torque_kNm, f"{S:g} x {often:.4f} x {torque}"),
        "vibratory": ("73", S * always * Q_peak, coupling.vibratory_torque_kNm, f"{S:g} x {always:.4f} x {torque}"),
        "range": ("74", S * often * 2 * Q_A, coupling.torque_range_kNm, f"{S:g} x {often:.4f} x 2 x Q_Amax {Q_A:.5g}"),
    }
    checks = {
        name: at_most(check_id(f"coupling_{name}", coupling), line.clause(f"Eq. {eq}"), value, limit, "kNm", note=note)
        for name, (eq, value, limit, note) in rows.items()
    }
    milder = {
        "vibratory": (S * always * Q_A, "Eq. 73 is read with the whole torque Q_r, as printed; with the amplitude"),
        "range": (S * often * Q_A, "Eq. 74 is read with twice Q_A, since its limit is a range; with Q_A, as printed,"),
    }
    warnings = [
        f"{checks[name].id} fails because UR I3 {reading} it would pass."
        for name, (value, reading) in milder.items()
        if value <= rows[name][2] < rows[name][1]
    ]
    return torque.vouch(*checks.values()) + Findings(warnings=warnings)
