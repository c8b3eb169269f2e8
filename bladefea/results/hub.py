"""The loads on the hub, and the values behind each of its checks."""

from bladefea.results.model import Model
from bladefea.rules.rule_sets import FrictionModel
from bladefea.working import Step


class RuleLoad(Model):
    value: float
    source: str


class HubLoads(Model):
    """The rule loads as the hub takes them."""

    F_ex_kN: RuleLoad
    Q_sex_kNm: RuleLoad
    Q_smax_kNm: RuleLoad


class HubLoadCase(Model):
    """A load on one blade, without a safety factor."""

    force_kN: float
    radius_m: float
    spindle_torque_kNm: float
    forward: bool | None = None


class CrankAnglesDeg(Model):
    ice: float
    static: float
    fatigue: float


class Cycle(Model):
    """A load cycle in open water. The servo's force is shared by all blades. The spindle torque is one blade's."""

    cycles: float
    mean_servo_kN: float
    servo_amplitude_kN: float = 0.0
    spindle_amplitude_kNm: float = 0.0


class SharedWorking(Model):
    """A derivation that several checks take a value from."""

    title: str
    steps: tuple[Step, ...]


class StaticValues(Model):
    """The governing load of a static check, with its safety factor, and those values that its part has."""

    load: str
    safety_factor: float
    F_kN: float
    r_m: float
    Q_sp_kNm: float
    # The blade bolts and the dowel pins.
    M_kNm: float | None = None
    k_sup: float | None = None
    W_mm3: float | None = None
    k: float | None = None
    D_m: float | None = None
    d_m: float | None = None
    PCD_m: float | None = None
    alpha: float | None = None
    Q_fr_kNm: float | None = None
    Q_fr1_kNm: float | None = None
    Q_fr2_kNm: float | None = None
    Q_net_kNm: float | None = None
    # The carrier, the crank pin, the guide block and the retaining wall.
    p_MPa: float | None = None
    F_radial_kN: float | None = None
    Q_crp_kNm: float | None = None
    phi_deg: float | None = None
    F_crp_kN: float | None = None
    sigma_MPa: float | None = None
    tau_MPa: float | None = None
    beta: float | None = None
    height_mm: float | None = None
    breadth_mm: float | None = None
    # The servo cylinder and the rod.
    p_servo_bar: float | None = None
    t_mm: float | None = None
    K_shape: float | None = None
    F_over_A_MPa: float | None = None
    outer_mm: float | None = None
    inner_mm: float | None = None
    thread_mm: float | None = None
    length_mm: float | None = None
    longest_span_mm: float | None = None
    mu: float | None = None
    interference_mm: float | None = None


class ServoPressures(Model):
    """The pressures that the servo's design pressure must reach."""

    from_Q_smax_bar: float | None = None
    from_Q_sex_bar: float | None = None
    relief_bar: float


class CylinderValues(Model):
    """A part of the servo cylinder at the design pressure."""

    p_bar: float
    t_mm: float
    K_shape: float


class ShrinkValues(Model):
    """The shrink fit at its greatest interference."""

    interference_mm: float
    p_MPa: float


class Block(Model):
    """One term of a Miner sum. `allowable_cycles` is None where the amplitude lies below the whole S-N curve."""

    cycles: float
    amplitude_MPa: float
    allowable_cycles: float | None
    damage: float


class FatigueValues(Model):
    """`damage` is the Miner sum at the required safety factor, and `blocks` are its terms at the factor found.

    A weld's curve holds every influence, so a weld has no factors.
    """

    damage: float
    K_t: float
    m_LC: float
    m_HC: float
    knee_cycles: float
    sigma_fat_MPa_at_1e7: float
    f_rough_at_1e7: float | None = None
    q_at_1e7: float | None = None
    K_size_at_1e7: float | None = None
    K_load_at_1e7: float | None = None
    strength_at_1e7_MPa: float
    blocks: tuple[Block, ...] = ()


class IceFatigueValues(FatigueValues):
    """The stresses are nominal, but for the local stress that is held against the waiver."""

    backward_MPa: float
    forward_MPa: float
    amplitude_MPa: float
    mean_MPa: float
    K_mean: float
    cycles: float
    weibull_shape: float
    local_stress_MPa: float
    waiver_stress_MPa: float


class OpenWaterValues(FatigueValues):
    """The nominal stresses of the three cycles."""

    start_stop_amplitude_MPa: float
    pitch_change_amplitude_MPa: float
    blade_load_amplitude_MPa: float
    start_stop_mean_MPa: float
    pitch_change_mean_MPa: float
    blade_load_mean_MPa: float


CheckValues = StaticValues | IceFatigueValues | OpenWaterValues | ServoPressures | CylinderValues | ShrinkValues


class HubResult(Model):
    """What the hub group found, beside its checks. A case without an ice class has none of the first five."""

    loads: HubLoads | None = None
    ice_safety_factor: float | None = None
    friction: FrictionModel | None = None
    load_cases: dict[str, HubLoadCase] | None = None
    crank_angle_deg: CrankAnglesDeg | None = None
    open_water: dict[str, Cycle] | None = None
    workings: dict[str, SharedWorking] | None = None
    checks: dict[str, CheckValues] | None = None

    def fatigue(self, id: str) -> FatigueValues | None:
        """The values of the check with this id, if there is one and it is a fatigue check."""
        values = (self.checks or {}).get(id)
        return values if isinstance(values, FatigueValues) else None
