"""The faults of a record: each is counted, the first of each kind are listed, and each kind gets a warning."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Bools, Floats, Ints
from bladefea.results.monitor import Fault, FaultKind, FaultSummary

LISTED = 100
# A working gauge has noise, so one value for this time and this many samples is a fault.
_FROZEN_S = 1.0
_FROZEN_SAMPLES = 20
# Two equal samples can lie on either side of a true peak, but three cannot.
_CLIPPED_SAMPLES = 3

_MISSING = "Cycles in that time are unknown, so the damage is a lower bound; the count goes on from the next sample."
_KINDS: dict[FaultKind, tuple[str, str]] = {
    "gap": ("Gap in time", _MISSING),
    "dropout": ("Dropout (rows without torque)", _MISSING),
    "backward": (
        "Time runs backward",
        "The samples are counted in the order written, and any overlap twice. Check the order of the rows and files.",
    ),
    "repeated": ("Time is repeated", "All the samples are counted, in the order written. Save more digits of time."),
    "frozen": (
        "The torque is frozen at one value",
        "If the shaft was not at rest, this is a dropout and hides cycles.",
    ),
    "zero": (
        "The torque jumps to exactly 0 and back",
        "This is counted as a cycle. If it is a dropout, give monitor.missing_value_kNm = 0.",
    ),
}


@dataclass
class Faults:
    """`found` has, for each kind that occurs, its count and totals and the `first` few."""

    found: dict[FaultKind, FaultSummary] = field(default_factory=dict)

    def add(self, kind: FaultKind, path: Path, **given: ArrayLike) -> None:
        """The keywords are the attributes of `Fault`, each with a value for every fault."""
        columns = {key: np.atleast_1d(column) for key, column in given.items()}
        if not len(columns["row"]):
            return
        earlier = self.found.get(kind) or FaultSummary(count=0, duration_s=0.0, samples=0, first=())
        room = LISTED - len(earlier.first)
        rows = zip(*(column[:room].tolist() for column in columns.values()), strict=True)
        listed = [Fault(file=path.name, **dict(zip(columns, row, strict=True))) for row in rows]
        self.found[kind] = FaultSummary(
            count=earlier.count + len(columns["row"]),
            duration_s=earlier.duration_s + float(columns["duration_s"].sum()),
            samples=earlier.samples + int(columns["samples"].sum()),
            first=(*earlier.first, *listed),
        )

    def warnings(self) -> list[str]:
        lines = []
        for kind, (name, meaning) in _KINDS.items():
            if faults := self.found.get(kind):
                first = faults.first[0]
                often = "once" if faults.count == 1 else f"{faults.count:,} times"
                total = f", {faults.duration_s:.6g} s in all" if faults.duration_s else ""
                at = "at" if faults.count == 1 else "first at"
                where = f"{first.file}, row {first.row} (time {first.time_s:.13g} s)"
                lines.append(f"{name}: {often}{total}, {at} {where}. {meaning}")
        return lines


@dataclass(frozen=True)
class _Run:
    """Equal samples in a row: where they start, their value and number, and the value before them."""

    row: int
    time_s: float
    torque_kNm: float
    length: int
    before_kNm: float


@dataclass
class Plateaus:
    """Finds runs of one value: a frozen signal, a fall to zero by over `jump_kNm`, and a gauge at its limit."""

    faults: Faults
    jump_kNm: float
    flat_top_kNm: float = 0.0
    flat_tops: int = 0
    # The last piece ended in this run, which the next piece may continue.
    _open: _Run | None = None

    def add(self, path: Path, step_s: float, rows: Ints, time_s: Floats, torque_kNm: Floats) -> None:
        earlier = self._open
        if earlier:
            rows = np.r_[earlier.row, rows]
            time_s = np.r_[earlier.time_s, time_s]
            torque_kNm = np.r_[earlier.torque_kNm, torque_kNm]
        starts = np.flatnonzero(np.r_[True, torque_kNm[1:] != torque_kNm[:-1]])
        lengths = np.diff(starts, append=len(rows))
        if earlier:
            lengths[0] += earlier.length - 1
        values = torque_kNm[starts]
        befores = np.r_[earlier.before_kNm if earlier else 0.0, values[:-1]]
        self._open = _Run(rows[starts[-1]], time_s[starts[-1]], values[-1], lengths[-1], befores[-1])

        runs = np.flatnonzero((lengths[:-1] >= _CLIPPED_SAMPLES) | (values[:-1] == 0))
        afters = values[runs + 1]
        starts = starts[runs]
        lengths = lengths[runs]
        values = values[runs]
        befores = befores[runs]
        jumps = np.minimum(np.abs(befores), np.abs(afters)) > self.jump_kNm
        zero = (values == 0) & jumps & (befores * afters > 0)
        frozen = _is_frozen(lengths, step_s)

        def report(kind: FaultKind, found: Bools) -> None:
            at = starts[found]
            count = lengths[found]
            self.faults.add(kind, path, row=rows[at], time_s=time_s[at], duration_s=count * step_s, samples=count)

        report("zero", zero)
        report("frozen", frozen & ~zero)
        tops = np.abs(values[(lengths >= _CLIPPED_SAMPLES) & ~frozen])
        if (top := tops.max(initial=0)) > self.flat_top_kNm:
            self.flat_top_kNm = float(top)
            self.flat_tops = 0
        self.flat_tops += int(np.count_nonzero(tops == self.flat_top_kNm))

    def finish(self, path: Path, step_s: float) -> None:
        """Closes the last run of a file."""
        if (run := self._open) and _is_frozen(np.asarray(run.length), step_s):
            duration_s = run.length * step_s
            self.faults.add("frozen", path, row=run.row, time_s=run.time_s, duration_s=duration_s, samples=run.length)
        self._open = None


def _is_frozen(lengths: Ints, step_s: float) -> Bools:
    return (lengths >= _FROZEN_SAMPLES) & (lengths * step_s >= _FROZEN_S)
