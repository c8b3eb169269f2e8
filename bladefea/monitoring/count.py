"""The one pass over the logs, which counts cycles and finds ice events in a fixed amount of memory."""

import heapq
from itertools import chain
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.monitor import MonitorTable
from bladefea.monitoring.events import BLOCK_S, stretches
from bladefea.monitoring.ice import IceEvent, Inverse
from bladefea.monitoring.pace import Vibration
from bladefea.monitoring.rainflow import close_cycles
from bladefea.monitoring.record import Record, Samples, join
from bladefea.monitoring.sections import Section
from bladefea.monitoring.trace import Envelope
from bladefea.results.findings import Findings
from bladefea.results.monitor import Event, StrongestEvent, Trace
from bladefea.stages import Meter

LISTED_EVENTS = 2000
# By default an event is a range of this share of the stress at the S-N curve's knee.
_EVENT_SHARE = 0.1
# An event's steady torque is looked for in this time before it.
_LOOK_BACK_S = 5.0
# A sine with under 8 samples a period changes by more than this share of its range in one step.
_COARSE_STEP = 0.4
# A largest stress under this share of the knee's suggests a wrong unit.
_SUSPECT_SHARE = 0.01
# The traces have about as many points as a chart has pixels.
_RECORD_POINTS = 1200
_EVENT_POINTS = 2000
_IN_BRANCH = "it lies in a branch, whose torque is known only in events that the inverse can follow"


class Count:
    """The state of the pass. The first of `sections` is the gauge's."""

    def __init__(self, table: MonitorTable, inverse: Inverse | None, vibration: Vibration) -> None:
        self.inverse = inverse
        self.gauge = Section("gauge", "monitor", table, table.sn_curve)
        self.others = [
            Section(part.name, f"monitor.section[{i}]", part, part.sn_curve or table.sn_curve)
            for i, part in enumerate(table.section, 1)
        ]
        self.sections = [self.gauge, *self.others]
        self.range_kNm = table.event_range_kNm or _EVENT_SHARE * self.gauge.curve.knee_MPa / self.gauge.MPa_per_kNm
        self.record = Record(table, self.range_kNm, vibration, wants_speed=inverse is not None)
        self.event_count = 0
        self.event_s = 0.0
        self.strongest_event: StrongestEvent | None = None
        # This heap has the least damaging event first, which is the one to drop.
        self._listed: list[tuple[float, float, int, Event]] = []

    def read(self, paths: list[Path], meter: Meter) -> None:
        pieces = self.record.samples(paths, meter)
        first = next(pieces)
        step_s = self.record.logs[0].step_s or BLOCK_S / 2
        self.trace = Envelope(step_s, _RECORD_POINTS)
        quiet: Samples | None = None
        for stretch in stretches(chain([first], pieces), self.range_kNm, step_s):
            samples = stretch.samples
            self.trace.add(samples.clock_s, samples.torque_kNm)
            if stretch.is_event:
                # The event's first sample is joined on, so that a break just before the event is seen.
                before = _unbroken_end(join([quiet, samples[:1]]))[:-1] if quiet else None
                self._add_event(samples, before)
                quiet = None
                continue
            closed, residual = close_cycles(samples.torque_kNm)
            self.gauge.add(closed, residual)
            if self.inverse:
                quiet = _unbroken_end(join([quiet, samples]) if quiet else samples)
                for section, ratio in zip(self.others, self.inverse.ratios, strict=True):
                    section.add(closed, residual, ratio)
        for section in self.sections:
            section.finish()

    def listed_events(self) -> list[Event]:
        """The most damaging events, in order of time."""
        return sorted((entry[-1] for entry in self._listed), key=lambda event: event.number)

    def findings(self) -> Findings:
        findings = Findings(warnings=[*self.record.faults.warnings(), *self._signal_warnings()]) + self.record.findings
        if too_slow := self.record.too_slow():
            advice = (
                "The damage is too low and the life too long. Use the gauge's raw signal, and check the time's unit."
            )
            findings += Findings(warnings=[f"The sampling rate is too low: {too_slow}. {advice}"])
        findings += self.gauge.findings(too_slow)
        if self.inverse:
            for i, section in enumerate(self.others):
                findings += section.findings(too_slow or (_IN_BRANCH if self.inverse.misses_cycles_of(i) else ""))
            findings += self.inverse.findings()
        return findings

    def _add_event(self, samples: Samples, before: Samples | None) -> None:
        self.event_count += 1
        torque = samples.torque_kNm
        log = self.record.logs[samples.log[0]]
        damage = self.gauge.add_event(torque)
        ice = None
        section_damage = None
        if self.inverse:
            ice = self.inverse.event(self.event_count, samples, before, log.step_s, self.range_kNm)
            pairs = zip(self.others, ice.section_kNm, strict=True)
            section_damage = {section.name: section.add_event(own) for section, own in pairs}
        event = Event(
            number=self.event_count,
            file=log.path.name,
            start_s=samples.time_s[0],
            clock_s=samples.clock_s[0],
            duration_s=samples.clock_s[-1] - samples.clock_s[0],
            min_torque_kNm=torque.min(),
            max_torque_kNm=torque.max(),
            amplitude_MPa=np.ptp(torque) / 2 * self.gauge.MPa_per_kNm,
            damage=damage,
            accumulated_damage=self.gauge.table.prior_damage + self.gauge.damage_so_far(),
            complete=bool(samples.joined[1:].all()),
            ice_torque_kNm=ice.peak_kNm if ice else None,
            ice_torque_low_kNm=ice.range_kNm[0] if ice and ice.range_kNm else None,
            ice_torque_high_kNm=ice.range_kNm[1] if ice and ice.range_kNm else None,
            cutoff_Hz=ice.cutoff_Hz if ice else None,
            misfit=ice.misfit if ice else None,
            doubts=ice.doubts if ice else None,
            section_damage=section_damage,
        )
        self.event_s += event.duration_s
        if self.strongest_event is None or _strength(event) > _strength(self.strongest_event):
            self.strongest_event = _with_traces(event, ice.window if ice else samples, ice, log.step_s)
        keep = heapq.heappush if len(self._listed) < LISTED_EVENTS else heapq.heappushpop
        keep(self._listed, (event.damage, event.amplitude_MPa, event.number, event))

    def _signal_warnings(self) -> list[str]:
        record = self.record
        whole_kNm = record.most_kNm - record.least_kNm
        top_kNm = max(record.most_kNm, -record.least_kNm)
        warnings = []
        if whole_kNm > self.range_kNm and record.largest_step_kNm > _COARSE_STEP * whole_kNm:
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
        if top_kNm * self.gauge.MPa_per_kNm < _SUSPECT_SHARE * self.gauge.curve.knee_MPa:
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


def _strength(event: Event) -> tuple[float, float, float]:
    """Events are ranked by their ice torque where there is one, and else by their damage."""
    return event.ice_torque_kNm or 0, event.damage, event.amplitude_MPa


def _with_traces(event: Event, samples: Samples, ice: IceEvent | None, step_s: float) -> StrongestEvent:
    def trace(torque_kNm: Floats) -> Trace:
        envelope = Envelope(step_s or BLOCK_S / 2, _EVENT_POINTS)
        envelope.add(samples.clock_s - samples.clock_s[0], torque_kNm)
        return envelope.summary()

    recovered = None if ice is None or ice.ice_kNm is None else trace(ice.ice_kNm)
    measured = trace(samples.torque_kNm)
    return StrongestEvent(**vars(event), trace_start_s=samples.time_s[0], measured=measured, ice=recovered)
