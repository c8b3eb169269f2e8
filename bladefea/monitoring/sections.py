"""The cycles and the damage of one cross-section of the shaft."""

import math
from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.monitor import CurveTable, MonitorTable, SectionTable
from bladefea.checks import Check, at_most, not_assessed
from bladefea.fatigue.curves import two_line_curve
from bladefea.monitoring.rainflow import Cycles, close_cycles, half_cycles
from bladefea.monitoring.tally import Tally
from bladefea.monitoring.trace import rounded
from bladefea.results.findings import Findings
from bladefea.results.monitor import CycleSpectrum, SectionCurve, SectionDamage
from bladefea.working import Working

CLAUSE = "Miner's sum, Purcell et al. Eq. 3 and 5; ASTM E1049 5.4.4"
# A shaft's S-N curve starts at these cycles, 2.477 decades before its knee (Purcell et al., Eq. 6).
LOW_CYCLES = 1e4
# Rounding the constants of an S-N curve parts its two lines at the knee by less than this share of the stress.
_ROUNDING_MISMATCH = 0.01


def stress_per_torque(d_o: float, d_i: float) -> float:
    """r_o / W_t in 1/m3 for diameters in m: the nominal shear stress of a unit torque (Purcell et al., 9.1)."""
    return 16 * d_o / (math.pi * (d_o**4 - d_i**4))


class Section:
    """Takes the torque a stretch at a time. `key` is its table's place in the case."""

    def __init__(self, name: str, key: str, table: MonitorTable | SectionTable, curve: CurveTable) -> None:
        self.name = name
        self.check_id = f"monitor.{name}"
        self.key = key
        self.table = table
        self.curve_table = curve
        self.MPa_per_kNm = stress_per_torque(table.diameter_mm / 1e3, table.bore_mm / 1e3) / 1e3
        self.curve = two_line_curve(curve.m1, curve.log_k1, curve.m2, curve.log_k2)
        self.tally = Tally(self.curve)
        self.residual: Floats = np.empty(0)
        self.residual_damage = 0.0
        # These are the sum of the events' damage, and the root of the sum of its squares.
        self._event_sum = 0.0
        self._event_norm = 0.0

    def add(self, closed: Cycles, residual: Floats, scale: float = 1.0) -> float:
        """Adds a stretch that was counted alone, times `scale`. Returns the damage of the cycles closed within it.

        A cycle that closes within a stretch closes in the whole record too, so only its residual is counted again.
        """
        damage = self._tally(closed, scale)
        across, self.residual = close_cycles(residual * scale, self.residual)
        self._tally(across)
        return damage

    def add_event(self, torque_kNm: Floats) -> float:
        """Returns the damage of the event as if it were a log of its own."""
        closed, residual = close_cycles(torque_kNm)
        damage = self.add(closed, residual) + self._open_damage(residual)
        self._event_sum += damage
        self._event_norm = math.hypot(self._event_norm, damage)
        return damage

    def damage_so_far(self) -> float:
        """The logged damage, as if the record ended here."""
        return self.tally.damage + self._open_damage(self.residual)

    def finish(self) -> None:
        self.residual_damage = self._tally(half_cycles(self.residual))
        self.residual = np.empty(0)

    @property
    def damage(self) -> float:
        return self.table.prior_damage + self.tally.damage

    @property
    def effective_events(self) -> float:
        """The number of equal events that would average their errors as the real ones do.

        All the damage between events counts as one more event.
        """
        between = max(self.tally.damage - self._event_sum, 0)
        norm = math.hypot(self._event_norm, between)
        return ((self._event_sum + between) / norm) ** 2 if norm else 1.0

    def summary(self) -> SectionDamage:
        amplitudes, cycles, damage = self.tally.spectrum()
        return SectionDamage(
            name=self.name,
            diameter_mm=self.table.diameter_mm,
            bore_mm=self.table.bore_mm,
            MPa_per_kNm=self.MPa_per_kNm,
            sn_curve=SectionCurve(**self.curve_table.model_dump(), knee_MPa=self.curve.knee_MPa),
            damage=self.damage,
            prior_damage=self.table.prior_damage,
            logged_damage=self.tally.damage,
            event_damage=self._event_sum,
            residual_damage=self.residual_damage,
            cycles=self.tally.cycles,
            max_amplitude_MPa=self.tally.largest_MPa,
            spectrum=CycleSpectrum(amplitude_MPa=rounded(amplitudes), cycles=tuple(cycles), damage=rounded(damage)),
        )

    def findings(self, unknown_cycles: str) -> Findings:
        """With a reason why some of its cycles are unknown, a section can fail, but it cannot pass."""
        check = self._check()
        if unknown_cycles and check.status == "pass":
            check = not_assessed(check.id, check.title, CLAUSE, unknown_cycles, required=True)
        warnings = []
        if self.tally.largest_MPa > (top := float(self.curve.amplitude_MPa(LOW_CYCLES))):
            warnings.append(
                f"{self.name}: the largest amplitude, {self.tally.largest_MPa:.4g} MPa, is over the S-N curve's "
                f"{top:.4g} MPa at 1e4 cycles, so the curve is extrapolated and the shaft may have yielded. "
                "Check the torque's unit, and look for spikes."
            )
        if self.curve_table.mismatch > _ROUNDING_MISMATCH:
            warnings.append(
                f"{self.key}.sn_curve: the two slopes are {self.curve_table.mismatch:.1%} apart in stress at 3e6 "
                f"cycles. Each is used as given, the first from {self.curve.knee_MPa:.4g} MPa up. Check the numbers."
            )
        return Findings(checks=[check], warnings=warnings)

    def _check(self) -> Check:
        work = Working()
        shown = self._largest_cycle_steps(work) if self.tally.largest_MPa else ()
        work.given("n", self.tally.cycles, "", "the cycles that rainflow counting found", "ASTM E1049 5.4.4")
        meaning = "Miner's sum of the n cycles, each worked out from its own amplitude as the largest is"
        work.given("D_logs", self.tally.damage, "", meaning, "Purcell et al. Eq. 3")
        work.given("D_prior", self.table.prior_damage, "", f"the damage from before the logs, {self.key}.prior_damage")
        work.step("D", "D_prior + D_logs", self.damage, "", "Purcell et al. Eq. 3")
        work.given("D_limit", 1, "", "Miner's rule predicts failure when the damage reaches this")
        note = (
            f"{self.tally.cycles:.12g} cycles up to {self.tally.largest_MPa:.4g} MPa, at {self.MPa_per_kNm:.5g} MPa "
            f"per kNm; {self.table.prior_damage:g} from before the logs"
        )
        place = f"section {self.name}" if isinstance(self.table, SectionTable) else "the gauge"
        title = f"Shaft fatigue damage at {place}"
        check = at_most(self.check_id, title, CLAUSE, work, "D", "D_limit", "damage", note=note, also=("n", *shown))
        if self.damage == 1:
            # Miner's rule predicts failure at exactly 1, where other checks still pass.
            return replace(check, utilisation=math.nextafter(1, 2))
        return check

    def _largest_cycle_steps(self, work: Working) -> tuple[str, ...]:
        """Adds the way from one cycle's torque to its damage, and returns the symbols to show."""
        curve = self.curve_table
        key = f"{self.key}.sn_curve" if self.table.sn_curve else "monitor.sn_curve"
        work.given("d_o", self.table.diameter_mm, "mm", f"the outer diameter, {self.key}.diameter_mm")
        work.given("d_i", self.table.bore_mm, "mm", f"the bore, {self.key}.bore_mm")
        work.given("m_1", curve.m1, "", f"the S-N curve's slope above the knee, {key}.m1")
        work.given("logK_1", curve.log_k1, "", f"log10 of that line's constant, {key}.log_k1")
        work.given("m_2", curve.m2, "", f"the S-N curve's slope below the knee, {key}.m2")
        work.given("logK_2", curve.log_k2, "", f"log10 of that line's constant, {key}.log_k2")
        work.given("N_k", self.curve.knee_cycles, "", "the cycles at the knee", "Purcell et al. Eq. 5")
        largest_MPa = self.tally.largest_MPa
        work.given("Q_a", largest_MPa / self.MPa_per_kNm, "kNm", "half the range of the largest counted cycle")
        formula = "1e6 * Q_a * 16 * d_o / (pi * (d_o^4 - d_i^4))"
        work.step("tau_a", formula, largest_MPa, "MPa", "Purcell et al. 9.1", remark="its shear stress amplitude")
        formula = "10^((logK_1 - log10(N_k)) / m_1)"
        work.step("tau_k", formula, self.curve.knee_MPa, "MPa", "Purcell et al. Eq. 5", remark="the stress at the knee")
        if largest_MPa >= self.curve.knee_MPa:
            formula = "10^(m_1 * log10(tau_a) - logK_1)"
            condition = "tau_a >= tau_k"
        else:
            formula = "10^(m_2 * log10(tau_a) - logK_2)"
            condition = "tau_a < tau_k"
        damage = float(self.curve.damage_per_cycle(largest_MPa))
        remark = "the damage of one whole cycle of that size, which is 1 over its cycles to failure"
        work.step("D_cycle", formula, damage, "", "Purcell et al. Eq. 3 and 5", remark=remark, condition=condition)
        return "m_2", "logK_2", "D_cycle"

    def _tally(self, cycles: Cycles, scale: float = 1.0) -> float:
        return self.tally.add(cycles.ranges * (abs(scale) * self.MPa_per_kNm / 2), cycles.counts)

    def _open_damage(self, residual: Floats) -> float:
        halves = half_cycles(residual)
        return float(halves.counts @ self.curve.damage_per_cycle(halves.ranges * (self.MPa_per_kNm / 2)))
