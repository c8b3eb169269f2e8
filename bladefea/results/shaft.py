"""The result of the shaft group. A torque is at its own part's speed, and a curve has five digits."""

from bladefea.case.shaftline import Method
from bladefea.results.model import Model

Curve = tuple[float, ...]


class DesignTorque(Model):
    """At a spring or a station. `valid` is false for a simple estimate that the rule does not allow.

    `source` says where Q_peak comes from. Only a spring has the peaks by other methods and an `inertia_share`.
    `Q_vib_kNm` is the part of the amplitude that acts all the time.
    """

    speed_ratio: float
    Q_peak_kNm: float
    Q_Amax_kNm: float
    source: str
    valid: bool
    Q_vib_kNm: float | None = None
    frequency_domain_kNm: float | None = None
    simple_kNm: float | None = None
    inertia_share: float | None = None


class LumpedMass(Model):
    """As the case gives it, at its own speed. Masses in rigid mesh share a `node`."""

    name: str
    node: int
    inertia_kgm2: float
    speed_ratio: float
    damping_Nms_rad: float
    absorbed_kW: float
    drives: bool


class LumpedSpring(Model):
    """As the case gives it, at its own speed."""

    name: str
    between: tuple[str, str]
    stiffness_MNm_rad: float
    magnifier: float | None = None
    damping_Nms_rad: float | None = None
    cubic_MNm_rad3: float | None = None
    quintic_MNm_rad5: float | None = None
    twist_limit_deg: float | None = None
    limiter_stiffness_MNm_rad: float | None = None
    vibratory_torque_kNm: float | None = None

    @property
    def linear(self) -> bool:
        return not (self.cubic_MNm_rad3 or self.quintic_MNm_rad5 or self.twist_limit_deg)


class LumpedMesh(Model):
    """A gear mesh `between` its wheel and its pinion. It is rigid unless it has a stiffness."""

    between: tuple[str, str]
    ratio: float
    stiffness_MNm_rad: float | None = None


class GivenLine(Model):
    """The lumped model before it is reduced to one speed."""

    masses: tuple[LumpedMass, ...]
    springs: tuple[LumpedSpring, ...]
    meshes: tuple[LumpedMesh, ...]


class MassElasticModel(Model):
    """The inertias are reduced to the propeller's speed. Each spring has the indices of its near and far node.

    The springs' mean torques and tangent stiffnesses are at the bollard point, and at each spring's own speed.
    """

    nodes: tuple[str, ...]
    inertia_kgm2: tuple[float, ...]
    springs: dict[str, tuple[int, int]]
    mean_torque_kNm: dict[str, float] | None = None
    stiffness_MNm_rad: dict[str, float] | None = None
    given: GivenLine | None = None


class TorsionalMode(Model):
    """At the bollard point. `shape` has an amplitude for each node, and the largest is 1."""

    frequency_Hz: float
    blade_order_rpm: float
    shape: Curve


class Resonance(Model):
    mode: int
    order: str
    rpm: float
    frequency_Hz: float


class Campbell(Model):
    """`frequencies_Hz` has a curve over `rpm` for each mode. A resonance in `band_rpm` forbids the simple estimate."""

    rpm: Curve
    frequencies_Hz: tuple[Curve, ...]
    orders: dict[str, float]
    resonances: tuple[Resonance, ...]
    band_rpm: tuple[float, float]
    range_rpm: tuple[float, float]


class FrequencyResponse(Model):
    """The peak torque over `rpm`, by spring and then by excitation case."""

    rpm: Curve
    Q_peak_kNm: dict[str, dict[str, Curve]]


class MillingRun(Model):
    """One excitation case from one operating point. The torques are by spring. No rule names a `searched` point."""

    point: str
    case: int
    rpm: float
    mean_torque_kNm: float
    step_s: float
    lowest_rpm: float
    stalled: bool
    Q_peak_kNm: dict[str, float]
    Q_Amax_kNm: dict[str, float]
    searched: bool = False


class TorqueHistory(Model):
    """Of the run that gives a spring its peak torque. `run` is that run's index."""

    run: int
    time_s: Curve
    torque_kNm: Curve
    ice_torque_kNm: Curve
    propeller_rpm: Curve
    engine_rpm: Curve


class TimeResponse(Model):
    engine_phases: int
    runs: tuple[MillingRun, ...]
    histories: dict[str, TorqueHistory]

    @property
    def main_runs(self) -> list[MillingRun]:
        """Those from a named point, and those that give a charted spring its largest peak or amplitude."""
        main = {history.run for history in self.histories.values()}
        for name in self.histories:
            amplitudes = [run.Q_Amax_kNm[name] for run in self.runs]
            main.add(amplitudes.index(max(amplitudes)))
        return [run for i, run in enumerate(self.runs) if i in main or not run.searched]


class DesignThrust(Model):
    forward_kN: float
    backward_kN: float
    T_r_kN: float


class BearingLoads(Model):
    """In kN, without the static loads. The radial loads need the spans between the bearings."""

    thrust: float
    aft: float | None = None
    second: float | None = None


class StressCycles(Model):
    """Shear stress amplitudes against cycles."""

    cycles: Curve
    amplitude_MPa: Curve


class SectionFatigue(Model):
    """`amplitude_MPa` combines all the stresses. `allowable_MPa` is the amplitude that makes the Miner sum 1."""

    at: str
    tau_amplitude_MPa: float
    tau_average_MPa: float
    bending_amplitude_MPa: float
    amplitude_MPa: float
    allowable_MPa: float
    miner_blocks: float
    miner_closed_form: float
    equivalent_MPa: float
    below_knee: bool
    below_1e8_strength: bool
    m1: float
    m2: float
    sn_curve: StressCycles
    spectrum: StressCycles
    steady_amplitude_MPa: float = 0.0


class GearSpectrum(Model):
    """The torque on a gear's wheel shaft, for a rating to ISO 6336. The blocks start with the largest."""

    at: str
    Q_peak_kNm: float
    average_kNm: float
    subsurface_kNm: float
    valid: bool
    amplitude_kNm: Curve
    torque_kNm: Curve
    cycles: Curve
    wheel_cycles: Curve
    pinion_cycles: Curve


class TorsionalResponse(Model):
    """The design torques by place, and what they rest on. A part that the method does not make is None."""

    method: Method
    torques: dict[str, DesignTorque]
    model: MassElasticModel | None = None
    modes: tuple[TorsionalMode, ...] | None = None
    campbell: Campbell | None = None
    frequency_domain: FrequencyResponse | None = None
    time_domain: TimeResponse | None = None
    Q_n_kNm: float | None = None
    Q_emax_kNm: float | None = None


class ShaftlineResult(TorsionalResponse):
    """What the group found, beside its checks. `fatigue` and `gears` are by the names of the parts."""

    cycles: float
    F_ex_kN: float | None = None
    thrust: DesignThrust | None = None
    blade_failure_bearing_loads_kN: BearingLoads | None = None
    fatigue: dict[str, SectionFatigue] | None = None
    gears: dict[str, GearSpectrum] | None = None
