"""Whether a log is fast enough to show the torque's cycles. One that is not can fail, but it cannot pass."""

import math
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.case.schema import Case
from bladefea.checks import Assumption

# With fewer samples in a period, a peak can read over 19% low. Means over such steps lose the cycles altogether.
SAMPLES_A_PERIOD = 5
# A case for monitoring need not have a propeller. It is then taken to have these blades and this speed.
USUAL_BLADES = 4
_USUAL_RPM = 150.0
# Times are rounded, so a step may be longer than the limit by this factor.
_ROUNDING = 1.01
# So many changes of value, or so many long steps in a row, show a logger's pace and not a chance or a few gaps.
_ENOUGH = 10
# A step this long is a pause of the logger.
_PAUSE_S = 3600.0


@dataclass(frozen=True)
class Vibration:
    """The fastest vibration that the logs have to show. `origin` says what it is, in words."""

    frequency_Hz: float
    origin: str

    @property
    def least_rate_Hz(self) -> float:
        return SAMPLES_A_PERIOD * self.frequency_Hz


def fastest_vibration(case: Case, lowest_mode_Hz: float | None) -> tuple[Vibration, Assumption]:
    """The blade frequency, or the line's lowest mode if that is known and higher."""
    assert case.monitor is not None
    propeller = case.propeller or None
    rpm = case.monitor.rpm or (propeller.rpm if propeller else None)
    blades = (propeller.blades if propeller else None) or USUAL_BLADES
    speed = f"{rpm:.4g} rpm" if rpm else f"{_USUAL_RPM:g} rpm, since monitor.rpm is not given"
    vibration = Vibration(blades * (rpm or _USUAL_RPM) / 60, f"the frequency of {blades} blades at {speed}")
    given_Hz = min(case.shaftline.natural_frequencies_Hz, default=0.0) if case.shaftline else 0.0
    if (mode_Hz := lowest_mode_Hz or given_Hz) > vibration.frequency_Hz:
        vibration = Vibration(mode_Hz, "the shaft line's lowest mode")
    reason = f"{SAMPLES_A_PERIOD} samples in a period of {vibration.origin}"
    return vibration, Assumption("least sample rate, Hz", vibration.least_rate_Hz, reason)


class Pace:
    """Follows how often one log gets a new value, a piece at a time."""

    def __init__(self, vibration: Vibration) -> None:
        self.vibration = vibration
        self._longest_s = _ROUNDING / vibration.least_rate_Hz
        self._steps = 0
        self._seconds = 0.0
        self._changes = 0
        self._changed_s = -math.inf
        self._shortest_hold_s = math.inf
        # These are the last steps, for a slow part that lies across two pieces, and the step of the first such part.
        self._recent: Floats = np.empty(0)
        self._slow_part_s = 0.0

    def add(self, clock_s: Floats, steps_s: Floats, joined: Bools, changed: Bools) -> None:
        """For each sample: its step from the last, whether no break lies in that, and whether its value is new."""
        self._steps += int(np.count_nonzero(joined))
        self._seconds += float(steps_s @ joined)
        if len(changes_s := clock_s[changed]):
            self._changes += len(changes_s)
            self._shortest_hold_s = min(self._shortest_hold_s, np.diff(changes_s, prepend=self._changed_s).min())
            self._changed_s = changes_s[-1]
        steps = np.r_[self._recent, steps_s]
        self._recent = steps[-_ENOUGH:]
        long = np.flatnonzero((steps > self._longest_s) & (steps < _PAUSE_S))
        in_a_row = long[_ENOUGH:][long[_ENOUGH:] - long[:-_ENOUGH] == _ENOUGH]
        if len(in_a_row) and not self._slow_part_s:
            self._slow_part_s = float(steps[in_a_row[0]])

    @property
    def _mean_step_s(self) -> float:
        # The mean allows for a logger that gives many samples the same time.
        return self._seconds / max(self._steps, 1)

    def objection(self, name: str) -> str:
        """Why the log of this name is too slow, or nothing."""
        if self._mean_step_s > self._longest_s:
            found = f"{name} has a sample every {self._mean_step_s:.3g} s"
        elif self._changes > _ENOUGH and self._shortest_hold_s > self._longest_s:
            found = f"{name} repeats each value for {self._shortest_hold_s:.3g} s or more"
        elif self._slow_part_s:
            found = f"a part of {name} has a sample every {self._slow_part_s:.3g} s"
        else:
            return ""
        vibration = self.vibration
        return (
            f"{found}, which is too slow to show the cycles. That takes a sampling rate of "
            f"{vibration.least_rate_Hz:.3g} Hz or more, for {vibration.origin}"
        )
