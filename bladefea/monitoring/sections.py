"""The cycles and the damage of one cross-section of the shaft."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.monitor import CurveTable, RoundSection
from bladefea.fatigue.curves import two_line_curve
from bladefea.monitoring.rainflow import Cycles, close_cycles, half_cycles
from bladefea.monitoring.tally import Tally
from bladefea.monitoring.trace import rounded
from bladefea.results.findings import Findings
from bladefea.untitled import at_most, not_assessed

CLAUSE = "Miner's sum, Purcell et al. Eq. 3 and 5; ASTM E1049 5.4.4"
LOW_CYCLES = 1e4  # where a shaft's S-N curve starts: 2.477 decades before its knee (Purcell et al., Eq. 6)


def stress_per_torque(d_o: float, d_i: float) -> float:
    """r_o / W_t in 1/m3 for diameters in m: the nominal shear stress of a unit torque (Purcell et al., 9.1)."""
    return 16 * d_o / (math.pi * (d_o**4 - d_i**4))


class Section:
    """Takes the torque a stretch at a time. `key` is its table's place in the case."""

    def __init__(self, name: str, key: str, table: RoundSection, curve: CurveTable) -> None:
        self.name, self.key, self.table, self.curve_table = name, key, table, curve
        self.MPa_per_kNm = stress_per_torque(table.diameter_mm / 1e3, table.bore_mm / 1e3) / 1e3
        self.curve = two_line_curve(curve.m1, curve.log_k1, curve.m2, curve.log_k2)
        self.tally = Tally(self.curve)
        self.residual: Floats = np.empty(0)
        self.residual_damage = 0.0
        self._event_sum = self._event_norm = 0.0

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
        self._event_sum, self._event_norm = self._event_sum + damage, math.hypot(self._event_norm, damage)
        return damage

    def damage_so_far(self) -> float:
        """As if the record ended here."""
        return self.tally.damage + self._open_damage(self.residual)

    def finish(self) -> None:
        self.residual_damage = self._tally(half_cycles(self.residual))
        self.residual = np.empty(0)

    @property
    def damage(self) -> float:
        return self.table.prior_damage + self.tally.damage

    @property
    def effective_events(self) -> float:
        """So many equal events would average their errors as the real ones do. Damage between events is one more."""
        between = max(self.tally.damage - self._event_sum, 0)
        norm = math.hypot(self._event_norm, between)
        return ((self._event_sum + between) / norm) ** 2 if norm else 1.0

    def summary(self) -> dict[str, Any]:
        amplitudes, cycles, damage = self.tally.spectrum()
        return {
            "name": self.name,
            "diameter_mm": self.table.diameter_mm,
            "bore_mm": self.table.bore_mm,
            "MPa_per_kNm": self.MPa_per_kNm,
            "sn_curve": self.curve_table.model_dump() | {"knee_MPa": self.curve.knee_MPa},
            "damage": self.damage,
            "prior_damage": self.table.prior_damage,
            "logged_damage": self.tally.damage,
            "event_damage": self._event_sum,
            "residual_damage": self.residual_damage,
            "cycles": self.tally.cycles,
            "max_amplitude_MPa": self.tally.largest_MPa,
            "spectrum": {"amplitude_MPa": rounded(amplitudes), "cycles": cycles, "damage": rounded(damage)},
        }

    def findings(self, unseen: bool = False) -> Findings:
        """Where some of its cycles are `unseen`, the section can fail but not pass."""
        note = (
            f"{self.tally.cycles:.12g} cycles up to {self.tally.largest_MPa:.4g} MPa, at {self.MPa_per_kNm:.5g} MPa "
            f"per kNm; {self.table.prior_damage:g} from before the logs"
        )
        check = at_most(f"monitor.{self.name}", CLAUSE, self.damage, 1.0, "-", note=note)
        if self.damage == 1:  # Miner's rule predicts failure at 1, where other checks still pass
            check = replace(check, utilisation=math.nextafter(1, 2))
        if unseen and check.status == "pass":
            why = "it lies in a branch, whose torque is known only in events that the inverse can follow"
            check = not_assessed(check.id, CLAUSE, why)
        warnings = []
        if self.tally.largest_MPa > (top := float(self.curve.amplitude_MPa(LOW_CYCLES))):
            warnings.append(
                f"{self.name}: the largest amplitude, {self.tally.largest_MPa:.4g} MPa, is over the S-N curve's "
                f"{top:.4g} MPa at 1e4 cycles, so the curve is extrapolated and the shaft may have yielded. "
                "Check the torque's unit, and look for spikes."
            )
        if self.curve_table.mismatch > 0.01:
            warnings.append(
                f"{self.key}.sn_curve: the two slopes are {self.curve_table.mismatch:.1%} apart in stress at 3e6 "
                f"cycles. Each is used as given, the first from {self.curve.knee_MPa:.4g} MPa up. Check the numbers."
            )
        return Findings([check], warnings=warnings)

    def _tally(self, cycles: Cycles, scale: float = 1.0) -> float:
        return self.tally.add(cycles.ranges * (abs(scale) * self.MPa_per_kNm / 2), cycles.counts)

    def _open_damage(self, residual: Floats) -> float:
        halves = half_cycles(residual)
        return float(halves.counts @ self.curve.damage_per_cycle(halves.ranges * (self.MPa_per_kNm / 2)))
