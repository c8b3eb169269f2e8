"""The faults of a record: each is counted, the first of each kind are listed, and each kind gets a warning."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats, Ints

LISTED = 100
_FROZEN_S, _FROZEN_SAMPLES, _CLIPPED_SAMPLES = 1.0, 20, 3

_UNSEEN = "Cycles in that time are unknown, so the damage is a lower bound; the count goes on from the next sample."
_KINDS = {
    "gap": ("Gap in time", _UNSEEN),
    "dropout": ("Dropout (rows without torque)", _UNSEEN),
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

    found: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, kind: str, path: Path, **given: ArrayLike) -> None:
        """`given` has a value for each fault: its `row`, `time_s`, `duration_s` and `samples`, and maybe more."""
        columns = {key: np.atleast_1d(column) for key, column in given.items()}
        if not len(columns["row"]):
            return
        entry = self.found.setdefault(kind, {"count": 0, "duration_s": 0.0, "samples": 0, "first": []})
        entry["count"] += len(columns["row"])
        entry["duration_s"] += float(columns["duration_s"].sum())
        entry["samples"] += int(columns["samples"].sum())
        room = LISTED - len(entry["first"])
        for values in zip(*(column[:room].tolist() for column in columns.values()), strict=True):
            entry["first"].append({"file": path.name, **dict(zip(columns, values, strict=True))})

    def warnings(self) -> list[str]:
        lines = []
        for kind, (name, meaning) in _KINDS.items():
            if entry := self.found.get(kind):
                first, count = entry["first"][0], entry["count"]
                often = "once" if count == 1 else f"{count:,} times"
                total = f", {entry['duration_s']:.6g} s in all" if entry["duration_s"] else ""
                where = f"{first['file']}, row {first['row']} (time {first['time_s']:.13g} s)"
                lines.append(f"{name}: {often}{total}, {'at' if count == 1 else 'first at'} {where}. {meaning}")
        return lines


@dataclass
class Plateaus:
    """Finds runs of one value: a frozen signal, a fall to zero by over `jump_kNm`, and a gauge at its limit."""

    faults: Faults
    jump_kNm: float
    flat_top_kNm: float = 0.0
    flat_tops: int = 0
    # The run that the last piece ended in: its row, time, value and length, and the value before it.
    _open: tuple[int, float, float, int, float] | None = None

    def add(self, path: Path, step_s: float, rows: Ints, time_s: Floats, torque_kNm: Floats) -> None:
        extra, before = 0, 0.0
        if self._open:
            row, time, value, length, before = self._open
            rows, time_s, torque_kNm = np.r_[row, rows], np.r_[time, time_s], np.r_[value, torque_kNm]
            extra = length - 1
        starts = np.flatnonzero(np.r_[True, torque_kNm[1:] != torque_kNm[:-1]])
        lengths, values = np.diff(starts, append=len(rows)), torque_kNm[starts]
        lengths[0] += extra
        befores = np.r_[before, values[:-1]]
        self._open = (rows[starts[-1]], time_s[starts[-1]], values[-1], lengths[-1], befores[-1])

        runs = np.flatnonzero((lengths[:-1] >= _CLIPPED_SAMPLES) | (values[:-1] == 0))
        starts, lengths, values, befores, afters = (
            starts[runs],
            lengths[runs],
            values[runs],
            befores[runs],
            values[runs + 1],
        )
        jumps = np.minimum(np.abs(befores), np.abs(afters)) > self.jump_kNm
        zero = (values == 0) & jumps & (befores * afters > 0)
        frozen = _is_frozen(lengths, step_s)
        for kind, found in (("zero", zero), ("frozen", frozen & ~zero)):
            at, count = starts[found], lengths[found]
            self.faults.add(kind, path, row=rows[at], time_s=time_s[at], duration_s=count * step_s, samples=count)
        tops = np.abs(values[(lengths >= _CLIPPED_SAMPLES) & ~frozen])
        if (top := tops.max(initial=0)) > self.flat_top_kNm:
            self.flat_top_kNm, self.flat_tops = float(top), 0
        self.flat_tops += int(np.count_nonzero(tops == self.flat_top_kNm))

    def finish(self, path: Path, step_s: float) -> None:
        """At the end of a file."""
        if self._open and _is_frozen(self._open[3], step_s):
            row, time, _, length, _ = self._open
            self.faults.add("frozen", path, row=row, time_s=time, duration_s=length * step_s, samples=length)
        self._open = None


def _is_frozen(lengths: Any, step_s: float) -> Any:
    return (lengths >= _FROZEN_SAMPLES) & (lengths * step_s >= _FROZEN_S)
