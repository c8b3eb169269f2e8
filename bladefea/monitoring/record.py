"""Joins logs into one record, and finds what is wrong with it. No value is ever filled in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.case.monitor import MonitorTable
from bladefea.errors import InputError
from bladefea.monitoring.faults import Faults, Plateaus
from bladefea.monitoring.logs import Readings, read_log

BREAK_S = 10.0  # a break takes at most this much of the clock: enough to part two events
_FIRST_STEPS = 5000
_LARGEST_KNM, _LATEST_S = 1e9, 1e12


@dataclass(frozen=True, eq=False)
class Samples:
    """Valid samples, in the order written. `clock_s` starts at 0 and never runs back; `time_s` is the log's own.

    `joined` is false where a break lies before the sample. `log` is the number of its file.
    """

    clock_s: Floats
    time_s: Floats
    torque_kNm: Floats
    joined: Bools
    log: Ints

    def __len__(self) -> int:
        return len(self.clock_s)

    def __getitem__(self, part: slice) -> "Samples":
        return Samples(*(getattr(self, entry.name)[part] for entry in fields(self)))


def join(parts: Sequence[Samples]) -> Samples:
    return Samples(*(np.concatenate([getattr(part, entry.name) for part in parts]) for entry in fields(Samples)))


@dataclass
class Log:
    """One file. `step_s` is its usual time step, and a step over `gap_steps` of them is a gap."""

    path: Path
    step_s: float = 0.0
    gap_steps: float = 1.5
    samples: int = 0
    start_s: float = 0.0
    end_s: float = 0.0


@dataclass
class Record:
    """`samples()` reads the logs once; the other fields are complete when it has ended."""

    table: MonitorTable
    jump_kNm: float
    logs: list[Log] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    logged_s: float = 0.0
    least_kNm: float = np.inf
    most_kNm: float = -np.inf
    largest_step_kNm: float = 0.0
    _last: Samples | None = None
    _lost: int = 0  # rows without torque since the last valid sample
    _lost_row: int = 0

    def __post_init__(self) -> None:
        self.plateaus = Plateaus(self.faults, self.jump_kNm)

    def samples(self, paths: Sequence[Path]) -> Iterator[Samples]:
        for path in paths:
            log = Log(path)
            self.logs.append(log)
            for readings in read_log(path, self.table.sample_rate_Hz):
                if (samples := self._valid(log, readings)) is not None:
                    self._last = samples[-1:]
                    yield samples
            if not log.samples:
                raise InputError(f"{path}: holds no torque value. Check the logger's channel, or leave the file out.")
            if self._lost and self._last:
                place: dict[str, Any] = {"row": self._lost_row, "time_s": log.end_s, "clock_s": self._last.clock_s}
                self.faults.add("dropout", path, duration_s=self._lost * log.step_s, samples=self._lost, **place)
                self._lost = 0
            self.plateaus.finish(path, log.step_s)
        if not self.logged_s:
            raise InputError(
                f"{paths[0]}: no sample follows an earlier one in time. Give two rows or more, the oldest first."
            )

    def summary(self) -> dict[str, Any]:
        return {
            "samples": sum(log.samples for log in self.logs),
            "logged_h": self.logged_s / 3600,
            "min_torque_kNm": self.least_kNm,
            "max_torque_kNm": self.most_kNm,
            "logs": [
                {"file": log.path.name, **{key: getattr(log, key) for key in ("samples", "start_s", "end_s", "step_s")}}
                for log in self.logs
            ],
        }

    def _valid(self, log: Log, readings: Readings) -> Samples | None:
        rows, time, torque = readings.rows, readings.time_s, readings.torque_kNm
        if not log.step_s:
            log.step_s, log.gap_steps = _usual_step(time)
        valid = np.isfinite(torque)
        if (marker := self.table.missing_value_kNm) is not None:
            valid &= np.abs(torque - marker) > 1e-7 * abs(marker)  # a marker may have been stored in single precision
        lost, lost_rows = self._lost_before(rows, valid)
        if not len(lost):
            return None
        if len(lost) < len(valid):
            rows, time, torque = rows[valid], time[valid], torque[valid]
        _refuse_absurd(log.path, rows, time, torque)

        last = self._last
        before = np.r_[time[0] if last is None else last.time_s, time[:-1]]
        step_s = log.step_s or (self.logs[-2].step_s if len(self.logs) > 1 else 0.0)
        steps = time - before
        backward = steps < 0
        gap = steps > (lost + log.gap_steps) * step_s
        repeated = steps == 0
        repeated[0] &= last is not None
        pause_s = max(BREAK_S, 20 * step_s)
        advance = np.where(backward, pause_s, np.minimum(steps, pause_s))
        clock = np.cumsum(np.r_[0.0 if last is None else last.clock_s, advance])
        for kind, found, at_rows, seconds, missing in (
            ("dropout", lost > 0, lost_rows, lost * step_s, lost),
            ("gap", gap, rows, steps - (lost + 1) * step_s, None),
            ("backward", backward, rows, -steps, None),
            ("repeated", repeated, rows, steps, None),
        ):
            if len(at := np.flatnonzero(found)):
                count = np.zeros(len(at), dtype=int) if missing is None else missing[at]
                place = {"row": at_rows[at], "time_s": before[at], "clock_s": clock[at]}
                self.faults.add(kind, log.path, duration_s=seconds[at], samples=count, **place)
        joined = ~(backward | gap | (lost > 0))
        joined[0] &= last is not None

        self.plateaus.add(log.path, step_s, rows, time, torque)
        self.logged_s += float(steps @ joined)
        self.least_kNm, self.most_kNm = min(self.least_kNm, torque.min()), max(self.most_kNm, torque.max())
        changes = np.abs(np.diff(torque, prepend=0 if last is None else last.torque_kNm)) * joined
        self.largest_step_kNm = max(self.largest_step_kNm, changes.max())
        log.start_s = log.start_s if log.samples else time[0]
        log.samples, log.end_s = log.samples + len(time), time[-1]

        return Samples(clock[1:], time, torque, joined, np.full(len(time), len(self.logs) - 1))

    def _lost_before(self, rows: Ints, valid: Bools) -> tuple[Ints, Ints]:
        """For each valid sample: how many rows just before it have no torque, and the first of them."""
        if not self._lost and valid.all():
            return np.zeros(len(rows), dtype=np.int64), rows
        at = np.flatnonzero(valid)
        lost = np.diff(at, prepend=-1) - 1
        first_rows = rows[at - lost]
        if len(at):
            if self._lost:
                lost[0], first_rows[0] = lost[0] + self._lost, self._lost_row
            self._lost = 0
        if (tail := at[-1] + 1 if len(at) else 0) < len(rows):
            self._lost_row = self._lost_row if self._lost else int(rows[tail])
            self._lost += len(rows) - int(tail)
        return lost, first_rows


def _usual_step(time_s: Floats) -> tuple[float, float]:
    """From a file's first steps, with the multiple of it that makes a gap; 0 where time does not advance."""
    steps = np.diff(time_s[np.abs(time_s) < _LATEST_S][: _FIRST_STEPS + 1])
    if not len(steps := steps[steps > 0]):
        return 0.0, 1.5
    median = np.quantile(steps, 0.5, method="lower")
    # Times rounded to about one step, or a jittering clock, make double steps that are no gaps.
    doubles = np.count_nonzero((steps > 1.5 * median) & (steps < 2.5 * median))
    gap_steps = 2.5 if doubles > max(0.05 * len(steps), 10) else 1.5
    return float(f"{steps[steps < gap_steps * median].mean():.6g}"), gap_steps


def _refuse_absurd(path: Path, rows: Ints, time_s: Floats, torque_kNm: Floats) -> None:
    if (bad := ~(np.abs(time_s) < _LATEST_S)).any():
        time = time_s[bad.argmax()]
        problem = f"the time {time:g} s is not a time in seconds" if np.isfinite(time) else "the torque has no time"
        raise InputError(f"{path}, row {rows[bad.argmax()]}: {problem}. Correct the time or its unit.")
    if (bad := np.abs(torque_kNm) > _LARGEST_KNM).any():
        raise InputError(
            f"{path}, row {rows[bad.argmax()]}: {torque_kNm[bad.argmax()]:.9g} kNm is no shaft's torque. "
            "If the logger writes it where it has no value, give it as monitor.missing_value_kNm."
        )
