"""Whether the first blade order meets a global mode of the thruster above half power (6.6.5.5)."""

from dataclasses import replace

from bladefea.approval import Departure, if_above
from bladefea.assess.appendages.thruster.requirements import REQUIREMENTS, TABLE, check_id
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.base import defaults_used
from bladefea.case.thruster import Vibration
from bladefea.checks import Assumption, Check, at_least, not_assessed
from bladefea.results.appendages import ThrusterMode, ThrusterVibration
from bladefea.results.findings import Findings
from bladefea.rules import thruster as rule
from bladefea.rules.ice_loads import bollard_speed
from bladefea.working import Working

_TABLE = f"{TABLE}.vibration"
_TITLE, _CLAUSE = REQUIREMENTS["vibration"]


def global_vibration(basis: DesignBasis, ice: IceLoads, table: Vibration) -> tuple[ThrusterVibration, Findings]:
    band, findings = _high_power_speeds(basis, ice, table)
    band.given("Z", basis.blade.blades, "", "the number of blades")
    band.given("margin", table.margin_percent, "%", "the margin that the case asks for", f"{_TABLE}.margin_percent")
    band.step("S_required", "1 + margin / 100", 1 + table.margin_percent / 100)
    lowest_rpm = band["n_low"].value
    top_rpm = band["n_top"].value
    frequencies: dict[rule.Direction, tuple[float, ...]] = {
        "longitudinal": table.longitudinal_Hz,
        "transverse": table.transverse_Hz,
    }
    made = [_mode(band, direction, Hz) for direction, listed in frequencies.items() for Hz in listed]
    worst = min(made, key=lambda pair: pair[0].separation)[1]

    top_Hz = basis.blade.blades * top_rpm / 60
    warnings = [
        f"Every frequency in {_TABLE}.{direction}_Hz is below the blade order at the top speed, {top_Hz:.3g} Hz, so a "
        "higher mode may meet it. List the modes up to the first one above that."
        for direction, listed in frequencies.items()
        if max(listed) < top_Hz
    ]
    findings += Findings(warnings=warnings, assumptions=defaults_used(table, _TABLE, "designed_for_resonance"))
    if table.designed_for_resonance and worst.status == "fail":
        why = "the rules give no vibratory load, so the designer has to show this"
        strength = not_assessed(check_id("resonance"), "Thruster: strength at resonance", _CLAUSE, why, demanded=True)
        departure = Departure(f"{_TABLE}.designed_for_resonance", True, False, _CLAUSE)
        findings += Findings(checks=[replace(worst, required=False), strength], needs_approval=[departure])
    else:
        findings += Findings(checks=[worst])
    modes = tuple(mode for mode, _ in made)
    return ThrusterVibration(half_power_rpm=lowest_rpm, top_rpm=top_rpm, modes=modes), findings


def _high_power_speeds(basis: DesignBasis, ice: IceLoads, table: Vibration) -> tuple[Working, Findings]:
    """A working with n_low and n_top, between which the power can be over half its maximum."""
    propeller = basis.case.propeller
    key = f"{_TABLE}.half_power_rpm"
    if propeller.controllable and table.half_power_rpm is None:
        raise basis.error(
            f"{key} is missing. With a controllable pitch, add the lowest speed at which the combinator gives half "
            "the power. At a constant speed, that is propeller.rpm."
        )
    if table.half_power_rpm and table.half_power_rpm > propeller.rpm:
        raise basis.error(f"{key} ({table.half_power_rpm:g}) cannot be above propeller.rpm. Check both.")
    work = Working()
    work.given("n_n", propeller.rpm, "rev/min", "the nominal speed", "propeller.rpm")
    bollard = propeller.bollard_rpm or bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)
    source = "propeller.bollard_rpm" if propeller.bollard_rpm else ice.ur_i3("Table 8")
    work.given("n_b", bollard, "rev/min", "the speed at bollard", source)
    work.step("n_top", "max(n_n, n_b)", max(propeller.rpm, bollard), "rev/min", remark="the top speed")

    by_cubic_law = rule.HIGH_POWER_SHARE ** (1 / 3) * min(propeller.rpm, bollard)
    reason = "the power goes with the cube of the speed, from the speed at bollard"
    if table.half_power_rpm is None:
        formula = f"{rule.HIGH_POWER_SHARE}^(1 / 3) * min(n_n, n_b)"
        work.step("n_low", formula, by_cubic_law, "rev/min", remark="the lowest speed at half power")
        return work, Findings(assumptions=[Assumption(key, by_cubic_law, reason)])
    work.given("n_low", table.half_power_rpm, "rev/min", "the lowest speed at half power", key)
    departures = [] if propeller.controllable else if_above(key, table.half_power_rpm, by_cubic_law, reason)
    return work, Findings(needs_approval=departures)


def _mode(band: Working, direction: rule.Direction, frequency_Hz: float) -> tuple[ThrusterMode, Check]:
    work = band.copy()
    work.given("f", frequency_Hz, "Hz", f"a {direction} natural frequency", f"{_TABLE}.{direction}_Hz")
    remark = "the speed at which the first blade order meets it"
    rpm = work.step("n_res", "60 * f / Z", 60 * frequency_Hz / work["Z"].value, "rev/min", _CLAUSE, remark=remark)
    low = work["n_low"].value
    top = work["n_top"].value
    remark = "over 1 if that speed lies outside those at high power"
    separation = work.step("S", "max(n_res / n_top, n_low / n_res)", max(rpm / top, low / rpm), remark=remark)
    note = f"the {direction} mode of {frequency_Hz:g} Hz resonates at {rpm:.1f} rpm, "
    note += f"and high power is from {low:.1f} to {top:.1f} rpm"
    check = at_least(check_id("vibration"), _TITLE, _CLAUSE, work, "S", "S_required", "other", note=note)
    return ThrusterMode(direction=direction, frequency_Hz=frequency_Hz, resonant_rpm=rpm, separation=separation), check
