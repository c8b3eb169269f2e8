"""The outcome of monitoring a shaft: what monitor.json holds."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

from bladefea.notebook import html_table
from bladefea.results.document import Document
from bladefea.results.model import Model

FaultKind = Literal["gap", "dropout", "backward", "repeated", "frozen", "zero"]
Doubt = Literal["slow", "unsteady", "broken", "sharp", "stall", "coupling", "speed", "drift"]


class LogSummary(Model):
    """One file. `step_s` is its usual time step. A pipe has no `sha256`, since it can be read only once."""

    file: str
    samples: int
    start_s: float
    end_s: float
    step_s: float
    sha256: str | None


class RecordSummary(Model):
    """All the logs together. `logged_h` leaves the gaps out."""

    samples: int
    logged_h: float
    min_torque_kNm: float
    max_torque_kNm: float
    logs: tuple[LogSummary, ...]


class Fault(Model):
    """One place in a log. A fault of the time has a `clock_s`, which counts from the record's first sample."""

    file: str
    duration_s: float
    samples: int
    row: int
    time_s: float
    clock_s: float | None = None


class FaultSummary(Model):
    """The totals of all the faults of one kind, and the first of them."""

    count: int
    duration_s: float
    samples: int
    first: tuple[Fault, ...]


class SectionCurve(Model):
    """The S-N curve N = K tau^-m, with one line above the knee and one below it."""

    m1: float
    log_k1: float
    m2: float
    log_k2: float
    knee_MPa: float


class CycleSpectrum(Model):
    """The cycles and the damage in each class of amplitude, the largest amplitude first."""

    amplitude_MPa: tuple[float, ...]
    cycles: tuple[float, ...]
    damage: tuple[float, ...]


class SectionDamage(Model):
    """One cross-section of the shaft. `damage` is `prior_damage` plus `logged_damage`."""

    name: str
    diameter_mm: float
    bore_mm: float
    MPa_per_kNm: float
    sn_curve: SectionCurve
    damage: float
    prior_damage: float
    logged_damage: float
    event_damage: float
    residual_damage: float
    cycles: float
    max_amplitude_MPa: float
    spectrum: CycleSpectrum


class Trace(Model):
    """The lowest and highest torque in each interval of `step_s`. An interval without samples has None."""

    step_s: float
    min_kNm: tuple[float | None, ...]
    max_kNm: tuple[float | None, ...]

    @property
    def duration_s(self) -> float:
        return len(self.min_kNm) * self.step_s


class Event(Model):
    """One ice event, at the gauge. The attributes from `ice_torque_kNm` on come from the inverse."""

    number: int
    file: str
    start_s: float
    clock_s: float
    duration_s: float
    min_torque_kNm: float
    max_torque_kNm: float
    amplitude_MPa: float
    damage: float
    accumulated_damage: float
    complete: bool
    ice_torque_kNm: float | None = None
    ice_torque_low_kNm: float | None = None
    ice_torque_high_kNm: float | None = None
    cutoff_Hz: float | None = None
    misfit: float | None = None
    doubts: tuple[Doubt, ...] | None = None
    section_damage: dict[str, float] | None = None

    @property
    def range_kNm(self) -> tuple[float, ...]:
        """The two values between which the true peak of the ice torque lies, or none."""
        return tuple(end for end in (self.ice_torque_low_kNm, self.ice_torque_high_kNm) if end is not None)

    def is_written(self, name: str) -> bool:
        # Where the inverse ran and recovered nothing, the file says so with a null.
        return self.doubts is not None if name == "ice_torque_kNm" else super().is_written(name)


class StrongestEvent(Event):
    """An event with its measured torque and its recovered ice torque, both from the log's time `trace_start_s`."""

    trace_start_s: float
    measured: Trace
    ice: Trace | None


class InverseSummary(Model):
    """The largest ice torque at the propeller, the range in which the true one lies, and how it was found."""

    gauge_spring: str
    drive_torque: Literal["from speed", "governed", "constant"]
    lowest_mode_Hz: float
    max_ice_torque_kNm: float | None
    max_ice_torque_low_kNm: float | None = None
    max_ice_torque_high_kNm: float | None = None

    @property
    def range_kNm(self) -> tuple[float, ...]:
        return tuple(end for end in (self.max_ice_torque_low_kNm, self.max_ice_torque_high_kNm) if end is not None)


class Quantiles(Model):
    """The values that are not exceeded with a probability of 1, 5, 50 and 95%."""

    p01: float
    p05: float
    p50: float
    p95: float

    @property
    def in_order(self) -> tuple[float, float, float, float]:
        return self.p01, self.p05, self.p50, self.p95


class StochasticDamage(Quantiles):
    mean: float


class ModelErrors(Model):
    """A value for each of the four model errors."""

    inverse: float
    model: float
    sn_curve: float
    miner: float


class Uncertainty(ModelErrors):
    """The standard deviation of each model error, and the other keys of [monitor.uncertainty]."""

    correlation: float
    samples: int
    seed: int


class LifeDistribution(Model):
    """By one method. `curve_h` has a life for each of `Life.probabilities`, and `beta` is the reliability index."""

    remaining_h: Quantiles
    failure_probability: float
    curve_h: tuple[float, ...]
    beta: float | None = None


class Life(Model):
    """The remaining life of one section. The attributes that start with `remaining` hold no model error."""

    section: str
    remaining_h: float
    remaining_events: float | None
    remaining_years: float | None
    hours_per_year: float | None
    uncertainty: Uncertainty
    effective_events: float
    correlation: str
    stochastic_damage: StochasticDamage
    sensitivity: ModelErrors
    importance: ModelErrors
    probabilities: tuple[float, ...]
    monte_carlo: LifeDistribution
    form: LifeDistribution
    form_correlated: LifeDistribution
    form_independent: LifeDistribution


class MonitorResult(Document, dict[str, Any]):
    """The content of monitor.json. It is a dictionary, and each key is also a typed attribute of the same name."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        dict.__init__(self, data)

    @property
    def data(self) -> dict[str, Any]:
        """A copy as a plain dictionary."""
        return dict(self)

    @property
    def damage(self) -> float:
        """Miner's sum at the gauge, with the damage from before the logs."""
        return self._part("damage", float)

    @cached_property
    def record(self) -> RecordSummary:
        """The samples, the logged time and the extreme torques."""
        return self._part("record", RecordSummary)

    @cached_property
    def faults(self) -> dict[FaultKind, FaultSummary]:
        """The faults of the record, for each kind that occurs."""
        return self._part("faults", dict[FaultKind, FaultSummary])

    @property
    def has_missing_samples(self) -> bool:
        """Whether the record has a gap or a dropout, so that the damage is a lower bound."""
        return "gap" in self.faults or "dropout" in self.faults

    @property
    def residual(self) -> str:
        """How the cycles that never close were counted, in words."""
        return self._part("residual", str)

    @cached_property
    def sections(self) -> tuple[SectionDamage, ...]:
        """The damage of each section, the gauge's first."""
        return self._part("sections", tuple[SectionDamage, ...])

    @property
    def event_range_kNm(self) -> float:
        """The range of torque within a second that marks an ice event."""
        return self._part("event_range_kNm", float)

    @property
    def event_count(self) -> int:
        """The number of all events, of which `events` may list only some."""
        return self._part("event_count", int)

    @property
    def event_time_h(self) -> float:
        """The duration of all events together."""
        return self._part("event_time_h", float)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The most damaging events, in order of time."""
        return self._part("events", tuple[Event, ...])

    @cached_property
    def trace(self) -> Trace:
        """The measured torque over the whole record."""
        return self._part("trace", Trace)

    @cached_property
    def strongest_event(self) -> StrongestEvent | None:
        """The event with the largest ice torque, or else with the largest damage."""
        return self._optional("strongest_event", StrongestEvent)

    @cached_property
    def inverse(self) -> InverseSummary | None:
        """The ice torque at the propeller. It is None if the case has no lumped model."""
        return self._optional("inverse", InverseSummary)

    @cached_property
    def life(self) -> Life | None:
        """The remaining life of the section where it is shortest. It is None if there were no cycles."""
        return self._optional("life", Life)

    def __repr__(self) -> str:
        return f"MonitorResult(verdict={self.verdict!r}, damage={self.damage:.4g}, events={self.event_count})"

    def _repr_html_(self) -> str:
        caption = f"{self.title or 'Shaft monitoring'}: {self.verdict}, with {self.event_count:,} ice events"
        rows = [(check.title, check.id, check.value, check.limit, check.status) for check in self.checks]
        table = html_table(caption, rows, ("Check", "Id", "Damage", "Limit", "Status"))
        if self.warnings:
            table += html_table("Warnings", [[warning] for warning in self.warnings])
        return table
