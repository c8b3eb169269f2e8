"""Fatigue of the pitch mechanism in open water (CG-0039 Sec.6), on the S-N curves of CG-0041 Sec.3 [6.2]."""

from collections.abc import Iterable

import numpy as np

from bladefea.assess.hub.angles import angle_at_pitch
from bladefea.assess.hub.cycles import CYCLES_TITLE, SEC6, load_cycles
from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.assess.hub.miner import BlockFormulas, Loading, confirming_symbols, safety_factor_steps
from bladefea.assess.hub.strength import Detail, mean_factor_step
from bladefea.assess.hub.transmission import Angle, pin_force_kN
from bladefea.assess.hub.values import listed, with_values
from bladefea.checks import at_least, not_assessed
from bladefea.results.findings import Findings
from bladefea.results.hub import Cycle, OpenWaterValues
from bladefea.rules import hub_loads as rule
from bladefea.working import Working

TITLE = "Pitch mechanism: fatigue in open water"
_SOURCE = f'see "{CYCLES_TITLE}"'


def open_water_fatigue(hub: Hub, details: Iterable[Detail]) -> Findings:
    table = hub.table.open_water
    if table is None or hub.table.servo is None:
        return Findings()
    cycles, findings = load_cycles(hub, table, hub.table.servo)
    for detail in details:
        if detail.place != "carrier":
            findings += _assessed(hub, detail, cycles, table.safety_factor)
    if not findings.checks:
        why = "the case describes no crank pin, retaining wall, or notch or weld on the rod"
        findings += Findings(checks=[not_assessed("hub.open_water", TITLE, SEC6, why)])
    return findings


def _assessed(hub: Hub, detail: Detail, cycles: dict[str, Cycle], required: float) -> Findings:
    work = detail.work.copy()
    radians = angle_at_pitch(work, hub, "phi_free", 1.0, f"{SEC3} [3.2]", "at the free running pitch", "P_07")
    angle = Angle("phi_free", radians, "the crank angle at the free running pitch", SEC6)
    share = _servo_share(work, hub, detail, angle)
    amplitudes = {}
    means = {}
    K_mean = []
    for number, (name, cycle) in enumerate(cycles.items(), 1):
        work.given(f"n_{number}", cycle.cycles, "", f"the count of cycle {number}", _SOURCE)
        amplitude, mean = _stresses_MPa(work, hub, detail, angle, share, cycle, number)
        amplitudes[f"{name}_amplitude_MPa"] = amplitude
        means[f"{name}_mean_MPa"] = mean
        K_mean.append(mean_factor_step(work, detail, mean, f"_{number}"))
    counts = np.array([cycle.cycles for cycle in cycles.values()])
    amplitudes_MPa = np.array(list(amplitudes.values()))
    loading = Loading(detail, counts, lambda factor: factor * amplitudes_MPa, np.array(K_mean), _block_formulas)
    blocks = safety_factor_steps(work, loading)
    work.given("S_required", required, "", "the required safety factor", "hub.open_water.safety_factor")

    shown = amplitudes | {"K_t": detail.K_t, "damage": loading.damage(required)}
    each_cycle = ("n", "sigma_A") if detail.weld else ("n", "sigma_A", "K_mean")
    kept = [f"{symbol}_{number}" for symbol in each_cycle for number in range(1, len(cycles) + 1)]
    check = at_least(
        f"hub.{detail.name}_open_water",
        f"{detail.title}: fatigue in open water",
        f"{SEC6}; {detail.clause}, [6.2]",
        work,
        "S",
        "S_required",
        "safety factor",
        note=listed(shown),
        also=[*kept, *confirming_symbols(work)],
    )
    return with_values(check, OpenWaterValues(blocks=blocks, **(shown | means | detail.summary())))


def _servo_share(work: Working, hub: Hub, detail: Detail, angle: Angle) -> float:
    if detail.place == "rod":
        return work.given("k_F", 1.0, "", "the rod takes the whole of the servo's force", SEC6)
    share = 1 / (hub.basis.blade.blades * rule.axial_share(angle.radians, hub.crank.pin_in))
    formula = "1 / Z" if hub.crank.pin_in == "crank-disk" else f"1 / (Z * cos(radians({angle.symbol})))"
    return work.step("k_F", formula, share, "", f"{SEC3} [3.2]", remark="one crank pin's share of the servo's force")


def _stresses_MPa(
    work: Working, hub: Hub, detail: Detail, angle: Angle, share: float, cycle: Cycle, number: int
) -> tuple[float, float]:
    """The nominal amplitude and mean of one cycle."""
    n = f"_{number}"
    clause = f"{SEC6} [{number}]"
    if cycle.spindle_amplitude_kNm:
        meaning = f"the spindle torque's amplitude in cycle {number}"
        torque = work.given(f"Q_crp{n}", cycle.spindle_amplitude_kNm, "kNm", meaning, _SOURCE)
        amplitude_kN = pin_force_kN(work, hub, torque, angle, n)
        amplitude = f"F_crp{n}"
    else:
        work.given(f"F_amp{n}", cycle.servo_amplitude_kN, "kN", f"the servo's amplitude in cycle {number}", _SOURCE)
        amplitude_kN = share * cycle.servo_amplitude_kN
        amplitude = f"k_F * F_amp{n}"
    work.given(f"F_mean{n}", cycle.mean_servo_kN, "kN", f"the servo's mean force in cycle {number}", _SOURCE)
    mean_kN = share * cycle.mean_servo_kN
    mean = f"k_F * F_mean{n}"
    if detail.place == "wall" and amplitude_kN > mean_kN:
        stress = detail.stress_per_unit * ((amplitude_kN + mean_kN) / 2)
        formula = f"s * ({amplitude} + {mean}) / 2"
        remark = "the block lifts off this wall and leans on the other"
        work.step(f"sigma_A{n}", formula, stress, "MPa", clause, remark=remark, condition=f"{amplitude} > {mean}")
        return stress, work.step(f"sigma_mean{n}", f"sigma_A{n}", stress, "MPa", clause)
    sigma_A = detail.stress_per_unit * amplitude_kN
    work.step(f"sigma_A{n}", f"s * {amplitude}", sigma_A, "MPa", clause, remark=f"the amplitude of cycle {number}")
    return sigma_A, work.step(f"sigma_mean{n}", f"s * {mean}", detail.stress_per_unit * mean_kN, "MPa", clause)


def _block_formulas(number: int) -> BlockFormulas:
    return BlockFormulas(f"n_{number}", f"S * sigma_A_{number}", f"K_mean_{number}", f"{SEC6} [{number}]")
