"""From torque logs to monitor.json, in one pass and in a fixed amount of memory."""

import heapq
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.case.base import defaults_used
from bladefea.case.monitor import MonitorTable
from bladefea.case.read import monitor_case
from bladefea.case.schema import Case
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.files import file_sha256, read_bytes
from bladefea.monitoring.events import BLOCK_S, stretches
from bladefea.monitoring.ice import IceEvent, Inverse, make_inverse
from bladefea.monitoring.life import life_summary
from bladefea.monitoring.rainflow import close_cycles
from bladefea.monitoring.record import Record, Samples, join
from bladefea.monitoring.sections import Section
from bladefea.monitoring.trace import Envelope
from bladefea.results.document import document
from bladefea.results.findings import Findings
from bladefea.stages import Stages

LISTED_EVENTS = 2000
RESIDUAL = (
    "The residual is carried across files and breaks. At the end, each range left in it is half a cycle (ASTM E1049)."
)
_EVENT_SHARE = 0.1  # of the stress at the S-N curve's knee
_LOOK_BACK_S = 5.0  # before an event, for its steady torque
_COARSE = 0.4  # the largest step over the range, of a sine with under 8 samples a period


def monitor(
    case: Case | Mapping[str, Any] | Path | str,
    logs: Iterable[Path | str] | Path | str,
    *,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """monitor.json for torque logs, the oldest first.

    `case` is a case, its file, or a dictionary laid out as the file is. It needs no table but [monitor].
    """
    case, stages = monitor_case(case), Stages(progress)
    table = case.monitor
    assert table is not None
    paths = [Path(logs)] if isinstance(logs, Path | str) else [Path(log) for log in logs]
    if not paths:
        raise InputError("There is no torque log. Name at least one.")
    for path in paths:
        if not path.exists():
            read_bytes(path)  # words the error, before any time is spent on the other logs
    try:
        inverse, findings = make_inverse(case, table)
    except InputError as error:
        raise InputError(f"{case.path or 'case'}: {error}") from None

    count = _Count(table, inverse)
    with stages.run("counting"):
        count.read(paths)
    with stages.run("assess"):
        findings = count.findings() + findings + Findings(assumptions=_assumptions(table, count.range_kNm))
        worst = max(count.sections, key=lambda section: section.damage)
        life = _shortest_life(count, table)
        data = document(
            case, _head(count, worst, findings), findings + Findings(results={"life": life}), stages.seconds
        )
        for entry, path in zip(data["record"]["logs"], paths, strict=True):
            entry["sha256"] = file_sha256(path) if path.is_file() else None  # a pipe can be read only once
    return data


class _Count:
    """The state of the pass. The first section is the gauge's."""

    def __init__(self, table: MonitorTable, inverse: Inverse | None) -> None:
        self.inverse = inverse
        self.gauge = Section("gauge", "monitor", table, table.sn_curve)
        self.others = [
            Section(part.name, f"monitor.section[{i}]", part, part.sn_curve or table.sn_curve)
            for i, part in enumerate(table.section, 1)
        ]
        self.sections = [self.gauge, *self.others]
        self.range_kNm = table.event_range_kNm or _EVENT_SHARE * self.gauge.curve.knee_MPa / self.gauge.MPa_per_kNm
        self.record = Record(table, self.range_kNm)
        self.events, self.event_s = 0, 0.0
        self._listed: list[tuple[float, float, int, dict[str, Any]]] = []  # a heap, the least damaging first
        self._strongest: dict[str, Any] | None = None
        self._rank = (0.0, 0.0, 0.0)

    def read(self, paths: list[Path]) -> None:
        pieces = self.record.samples(paths)
        first = next(pieces)
        step_s = self.record.logs[0].step_s or BLOCK_S / 2
        self.trace = Envelope(step_s, 1200)
        quiet: Samples | None = None
        for stretch in stretches(chain([first], pieces), self.range_kNm, step_s):
            samples = stretch.samples
            self.trace.add(samples.clock_s, samples.torque_kNm)
            if stretch.is_event:
                self._add_event(samples, quiet and _unbroken_end(join([quiet, samples[:1]]))[:-1])
                quiet = None
                continue
            if self.inverse:
                quiet = _unbroken_end(join([quiet, samples]) if quiet else samples)
            closed, residual = close_cycles(samples.torque_kNm)
            self.gauge.add(closed, residual)
            for section, ratio in zip(self.others, self.inverse.ratios if self.inverse else (), strict=True):
                section.add(closed, residual, ratio)
        for section in self.sections:
            section.finish()

    def findings(self) -> Findings:
        record = self.record
        results = {
            "record": record.summary(),
            "faults": record.faults.found,
            "residual": RESIDUAL,
            "sections": [section.summary() for section in self.sections],
            "event_range_kNm": self.range_kNm,
            "event_count": self.events,
            "event_time_h": self.event_s / 3600,
            "events": sorted((entry[-1] for entry in self._listed), key=lambda event: event["number"]),
            "trace": self.trace.summary(),
            "strongest_event": self._strongest,
        }
        findings = Findings(warnings=[*record.faults.warnings(), *self._signal_warnings()], results=results)
        findings += self.gauge.findings()
        for i, section in enumerate(self.others):
            findings += section.findings(unseen=bool(self.inverse and self.inverse.is_blind_to(i)))
        return findings + self.inverse.findings() if self.inverse else findings

    def _add_event(self, samples: Samples, before: Samples | None) -> None:
        self.events += 1
        torque, log = samples.torque_kNm, self.record.logs[samples.log[0]]
        event = {
            "number": self.events,
            "file": log.path.name,
            "start_s": samples.time_s[0],
            "clock_s": samples.clock_s[0],
            "duration_s": samples.clock_s[-1] - samples.clock_s[0],
            "min_torque_kNm": torque.min(),
            "max_torque_kNm": torque.max(),
            "amplitude_MPa": np.ptp(torque) / 2 * self.gauge.MPa_per_kNm,
            "damage": self.gauge.add_event(torque),
            "accumulated_damage": self.gauge.table.prior_damage + self.gauge.damage_so_far(),
            "complete": bool(samples.joined[1:].all()),
        }
        self.event_s += event["duration_s"]
        ice = self.inverse.event(self.events, samples, before, log.step_s, self.range_kNm) if self.inverse else None
        if ice:
            pairs = zip(self.others, ice.section_kNm, strict=True)
            event |= ice.summary | {"section_damage": {part.name: part.add_event(own) for part, own in pairs}}
        self._keep_if_strongest(event, ice.window if ice else samples, ice, log.step_s)
        keep = heapq.heappush if len(self._listed) < LISTED_EVENTS else heapq.heappushpop
        keep(self._listed, (event["damage"], event["amplitude_MPa"], self.events, event))

    def _keep_if_strongest(self, event: dict[str, Any], samples: Samples, ice: IceEvent | None, step_s: float) -> None:
        """By ice torque where there is one, and else by damage."""
        rank = (event.get("ice_torque_kNm") or 0, event["damage"], event["amplitude_MPa"])
        if self._strongest and rank <= self._rank:
            return
        self._rank = rank

        def trace(values: Any) -> dict[str, object]:
            envelope = Envelope(step_s or BLOCK_S / 2, 2000)
            envelope.add(samples.clock_s - samples.clock_s[0], values)
            return envelope.summary()

        recovered = None if ice is None or ice.ice_kNm is None else trace(ice.ice_kNm)
        self._strongest = event | {
            "trace_start_s": samples.time_s[0],
            "measured": trace(samples.torque_kNm),
            "ice": recovered,
        }

    def _signal_warnings(self) -> list[str]:
        record, warnings = self.record, []
        whole_kNm, top_kNm = record.most_kNm - record.least_kNm, max(record.most_kNm, -record.least_kNm)
        if whole_kNm > self.range_kNm and record.largest_step_kNm > _COARSE * whole_kNm:
            warnings.append(
                f"The torque changes by up to {record.largest_step_kNm:.4g} kNm from one sample to the next, of "
                f"{whole_kNm:.4g} kNm in all. Either that is a spike, or the log is too slow to catch the peaks and "
                "the damage is too low."
            )
        if whole_kNm > self.range_kNm and record.plateaus.flat_tops > 1 and record.plateaus.flat_top_kNm == top_kNm:
            warnings.append(
                f"The torque has {record.plateaus.flat_tops:,} flat peaks at {top_kNm:.6g} kNm. If that is the gauge's "
                "limit, the peaks are clipped and the damage is too low."
            )
        if top_kNm * self.gauge.MPa_per_kNm < 0.01 * self.gauge.curve.knee_MPa:
            warnings.append(
                f"The largest torque, {top_kNm:.4g} kNm, gives under 1% of the stress at the S-N curve's knee. "
                "Check the torque's unit and monitor.diameter_mm."
            )
        return warnings


def _unbroken_end(samples: Samples) -> Samples:
    """The last few seconds, as far back as no long break lies in them."""
    end = samples[int(np.searchsorted(samples.clock_s, samples.clock_s[-1] - _LOOK_BACK_S)) :]
    breaks = np.flatnonzero(np.diff(end.clock_s) > BLOCK_S)
    return end[breaks[-1] + 1 :] if len(breaks) else end


def _head(count: _Count, worst: Section, findings: Findings) -> dict[str, Any]:
    return {
        "verdict": "fail" if any(check.status == "fail" for check in findings.checks) else "pass",
        "damage": count.gauge.damage,
        "governing": f"monitor.{worst.name}",
        "checks": [asdict(check) | {"status": check.status} for check in findings.checks],
    }


def _shortest_life(count: _Count, table: MonitorTable) -> dict[str, Any] | None:
    """Of the section whose life at 5% is shortest, since the line fails with the first of them."""
    lives = (life_summary(section, table, count.record.logged_s / 3600, count.events) for section in count.sections)
    return min(filter(None, lives), key=lambda life: life["form"]["remaining_h"]["p05"], default=None)


def _assumptions(table: MonitorTable, range_kNm: float) -> list[Assumption]:
    assumptions = [
        *defaults_used(table, "monitor"),
        *defaults_used(table.uncertainty, "monitor.uncertainty"),
        Assumption("monitor.stress", "torsion alone", "the S-N curve allows for the notch, mean stress and bending"),
        Assumption("monitor.residual", "half cycles", RESIDUAL),
    ]
    if table.event_range_kNm is None:
        why = "a range of 10% of the stress at the S-N curve's knee; the gauge's total damage does not depend on it"
        assumptions.append(Assumption("monitor.event_range_kNm", float(f"{range_kNm:.6g}"), why))
    for i, section in enumerate(table.section, 1):
        assumptions += defaults_used(section, f"monitor.section[{i}]")
        if section.sn_curve is None:
            assumptions.append(Assumption(f"monitor.section[{i}].sn_curve", "monitor.sn_curve", "as at the gauge"))
    return assumptions
