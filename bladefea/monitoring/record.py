"""Joins logs into one record, and finds what is wrong with it. No value is ever filled in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Bools, Floats, Ints
from bladefea.case.monitor import MonitorTable
from bladefea.errors import InputError
from bladefea.files import file_sha256
from bladefea.monitoring.faults import Faults, Plateaus
from bladefea.monitoring.logs import Readings, read_log
from bladefea.monitoring.pace import Pace, Vibration
from bladefea.results.findings import Findings
from bladefea.results.monitor import FaultKind, LogSummary, RecordSummary
from bladefea.stages import Meter
from bladefea.tables.text import file_size

# On the clock, a break lasts at most this time or this many steps, whichever is longer. That parts two events.
BREAK_S = 10.0
_BREAK_STEPS = 20
# A file's usual time step is found from this many steps at its start.
_FIRST_STEPS = 5000
# A step of over this many usual steps is a gap. The second serves a log in which double steps are common.
_GAP_STEPS = 1.5
_GAP_STEPS_IF_ROUNDED = 2.5
# Double steps are common if they are more than this share of the steps, and more than this number.
_COMMON_SHARE = 0.05
_COMMON_COUNT = 10
# Larger values are no torque and no time, but a logger's error code or a wrong unit.
_LARGEST_KNM = 1e9
_LATEST_S = 1e12


@dataclass(frozen=True, eq=False)
class Samples:
    """Valid samples, in the order written. `clock_s` starts at 0 and never runs back; `time_s` is the log's own.

    `joined` is false where a break lies before the sample. `log` is the number of its file. A speed that was not
    logged is NaN.
    """

    clock_s: Floats
    time_s: Floats
    torque_kNm: Floats
    speed_rpm: Floats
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
    pace: Pace
    step_s: float = 0.0
    gap_steps: float = _GAP_STEPS
    samples: int = 0
    start_s: float = 0.0
    end_s: float = 0.0

    def summary(self) -> LogSummary:
        return LogSummary(
            file=self.path.name,
            samples=self.samples,
            start_s=self.start_s,
            end_s=self.end_s,
            step_s=self.step_s,
            sha256=file_sha256(self.path) if self.path.is_file() else None,
        )


@dataclass
class Record:
    """`samples()` reads the logs once; the other fields are complete when it has ended."""

    table: MonitorTable
    jump_kNm: float
    vibration: Vibration
    wants_speed: bool
    findings: Findings = field(default_factory=Findings)
    logs: list[Log] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    logged_s: float = 0.0
    least_kNm: float = np.inf
    most_kNm: float = -np.inf
    largest_step_kNm: float = 0.0
    _last: Samples | None = None
    # These are the number of rows without torque since the last valid sample, and the first such row.
    _lost: int = 0
    _lost_row: int = 0

    def __post_init__(self) -> None:
        self.plateaus = Plateaus(self.faults, self.jump_kNm)

    def samples(self, paths: Sequence[Path], meter: Meter) -> Iterator[Samples]:
        sizes = np.array([file_size(path) + 1 for path in paths])
        shares = sizes / sizes.sum()
        for path, before, share in zip(paths, shares.cumsum() - shares, shares, strict=True):
            log = Log(path, Pace(self.vibration))
            self.logs.append(log)
            for readings in read_log(path, self.table, self._note, wants_speed=self.wants_speed):
                if (samples := self._valid(log, readings)) is not None:
                    self._last = samples[-1:]
                    yield samples
                if readings.share_read:
                    meter(float(before + share * readings.share_read))
            meter(float(before + share))
            if not log.samples:
                raise InputError(f"{path}: holds no torque value. Check the logger's channel, or leave the file out.")
            if self._lost and self._last:
                self.faults.add(
                    "dropout",
                    path,
                    duration_s=self._lost * log.step_s,
                    samples=self._lost,
                    row=self._lost_row,
                    time_s=log.end_s,
                    clock_s=self._last.clock_s,
                )
                self._lost = 0
            self.plateaus.finish(path, log.step_s)
        if not self.logged_s:
            raise InputError(
                f"{paths[0]}: no sample follows an earlier one in time. Give two rows or more, the oldest first."
            )

    def _note(self, findings: Findings) -> None:
        self.findings += findings

    def too_slow(self) -> str:
        """Why the record may hide cycles, by the first log that is too slow, or nothing."""
        return next(filter(None, (log.pace.objection(log.path.name) for log in self.logs)), "")

    def summary(self) -> RecordSummary:
        return RecordSummary(
            samples=sum(log.samples for log in self.logs),
            logged_h=self.logged_s / 3600,
            min_torque_kNm=self.least_kNm,
            max_torque_kNm=self.most_kNm,
            logs=tuple(log.summary() for log in self.logs),
        )

    def _valid(self, log: Log, readings: Readings) -> Samples | None:
        rows = readings.rows
        time = readings.time_s
        torque = readings.torque_kNm
        speed = np.full(len(rows), np.nan) if readings.speed_rpm is None else readings.speed_rpm
        if not log.step_s:
            log.step_s, log.gap_steps = _usual_step(time)
        valid = np.isfinite(torque)
        lost, lost_rows = self._lost_before(rows, valid)
        if not len(lost):
            return None
        if len(lost) < len(valid):
            rows = rows[valid]
            time = time[valid]
            torque = torque[valid]
            speed = speed[valid]
        _refuse_impossible(log.path, rows, time, torque)

        last = self._last
        before = np.r_[time[0] if last is None else last.time_s, time[:-1]]
        step_s = log.step_s or (self.logs[-2].step_s if len(self.logs) > 1 else 0.0)
        steps = time - before
        backward = steps < 0
        gap = steps > (lost + log.gap_steps) * step_s
        repeated = steps == 0
        repeated[0] &= last is not None
        pause_s = max(BREAK_S, _BREAK_STEPS * step_s)
        advance = np.where(backward, pause_s, np.minimum(steps, pause_s))
        clock = np.cumsum(np.r_[0.0 if last is None else last.clock_s, advance])

        def report(
            kind: FaultKind, found: Bools, at_rows: Ints, seconds: ArrayLike, missing: Ints | None = None
        ) -> None:
            at = np.flatnonzero(found)
            count = np.zeros(len(at), dtype=int) if missing is None else missing[at]
            place = {"row": at_rows[at], "time_s": before[at], "clock_s": clock[at]}
            self.faults.add(kind, log.path, duration_s=np.asarray(seconds)[at], samples=count, **place)

        report("dropout", lost > 0, lost_rows, lost * step_s, lost)
        report("gap", gap, rows, steps - (lost + 1) * step_s)
        report("backward", backward, rows, -steps)
        report("repeated", repeated, rows, steps)
        joined = ~(backward | gap | (lost > 0))
        joined[0] &= last is not None

        self.plateaus.add(log.path, step_s, rows, time, torque)
        self.logged_s += float(steps @ joined)
        self.least_kNm = min(self.least_kNm, torque.min())
        self.most_kNm = max(self.most_kNm, torque.max())
        changes = np.abs(np.diff(torque, prepend=0 if last is None else last.torque_kNm))
        self.largest_step_kNm = max(self.largest_step_kNm, (changes * joined).max())
        # The step from another file says nothing about this one's pace.
        own = slice(0 if log.samples else 1, None)
        log.pace.add(clock[1:][own], steps[own], joined[own], changes[own] > 0)
        log.start_s = log.start_s if log.samples else time[0]
        log.samples += len(time)
        log.end_s = time[-1]

        return Samples(clock[1:], time, torque, speed, joined, np.full(len(time), len(self.logs) - 1))

    def _lost_before(self, rows: Ints, valid: Bools) -> tuple[Ints, Ints]:
        """For each valid sample: how many rows just before it have no torque, and the first of them."""
        if not self._lost and valid.all():
            return np.zeros(len(rows), dtype=np.int64), rows
        at = np.flatnonzero(valid)
        lost = np.diff(at, prepend=-1) - 1
        first_rows = rows[at - lost]
        if len(at):
            if self._lost:
                lost[0] += self._lost
                first_rows[0] = self._lost_row
            self._lost = 0
        tail = at[-1] + 1 if len(at) else 0
        if tail < len(rows):
            self._lost_row = self._lost_row if self._lost else int(rows[tail])
            self._lost += len(rows) - int(tail)
        return lost, first_rows


def _usual_step(time_s: Floats) -> tuple[float, float]:
    """A file's usual time step, or 0 if its time does not advance, and the multiple of it that makes a gap."""
    steps = np.diff(time_s[np.abs(time_s) < _LATEST_S][: _FIRST_STEPS + 1])
    if not len(steps := steps[steps > 0]):
        return 0.0, _GAP_STEPS
    median = np.quantile(steps, 0.5, method="lower")
    # Times rounded to about one step, or a jittering clock, make double steps that are no gaps.
    doubles = np.count_nonzero((steps > _GAP_STEPS * median) & (steps < _GAP_STEPS_IF_ROUNDED * median))
    gap_steps = _GAP_STEPS_IF_ROUNDED if doubles > max(_COMMON_SHARE * len(steps), _COMMON_COUNT) else _GAP_STEPS
    return float(f"{steps[steps < gap_steps * median].mean():.6g}"), gap_steps


def _refuse_impossible(path: Path, rows: Ints, time_s: Floats, torque_kNm: Floats) -> None:
    if (bad := ~(np.abs(time_s) < _LATEST_S)).any():
        time = time_s[bad.argmax()]
        problem = f"the time {time:g} s is not a time in seconds" if np.isfinite(time) else "the torque has no time"
        raise InputError(f"{path}, row {rows[bad.argmax()]}: {problem}. Correct the time or its unit.")
    if (bad := np.abs(torque_kNm) > _LARGEST_KNM).any():
        raise InputError(
            f"{path}, row {rows[bad.argmax()]}: {torque_kNm[bad.argmax()]:.9g} kNm is no shaft's torque. "
            "If the logger writes it where it has no value, give it as monitor.missing_value_kNm."
        )
