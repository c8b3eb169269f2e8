"""The ice loads on appendages and machinery."""

from bladefea.results.model import Model
from bladefea.rules.thruster import Direction
from bladefea.working import Step


class AppendageTrace(Model):
    """How one load came about. The last of its steps gives the load, and `checked_by` is the id of its check."""

    what: str
    clause: str
    inputs: dict[str, float]
    title: str = ""
    checked_by: str | None = None
    steps: tuple[Step, ...] = ()


class ThrusterLoadCase(Model):
    """An impact has a `radius_m`, and a ridge load an `area_m2`. A safety factor is None if the case lacks its data."""

    what: str
    direction: Direction
    force_kN: float
    speed_m_s: float
    radius_m: float | None = None
    area_m2: float | None = None
    nominal_safety: float | None = None
    local_safety: float | None = None
    component_safety: float | None = None


class ThrusterMode(Model):
    """`separation` is the factor by which the resonance lies outside the speeds at high power: under 1 inside."""

    direction: Direction
    frequency_Hz: float
    resonant_rpm: float
    separation: float


class ThrusterVibration(Model):
    half_power_rpm: float
    top_rpm: float
    modes: tuple[ThrusterMode, ...]


class ThrusterResult(Model):
    """A thruster in the Baltic rules. Its load cases are by name, such as "T1a"."""

    load_cases: dict[str, ThrusterLoadCase]
    vibration: ThrusterVibration | None = None


class AppendagesResult(Model):
    """`loads` and `load_trace` are by the load's key, which ends in its unit, such as "rudder_LC1_kN"."""

    loads: dict[str, float]
    load_trace: dict[str, AppendageTrace]
    thruster: ThrusterResult | None = None
