"""The blade's fatigue, its margins in other ice classes, its modes, and the convergence of its mesh."""

from pydantic import Field

from bladefea.case.propeller import FatigueMethod
from bladefea.checks import Location, Status
from bladefea.results.geometry import MeshSummary
from bladefea.results.load_cases import MappedField
from bladefea.results.model import Model
from bladefea.rules.rule_sets import Rules


class StressAmplitude(Model):
    """The largest amplitude between a backward and a forward load case, and the stresses at its place."""

    max_MPa: float
    stress_error: float | None = None
    at: Location
    backward_principal_MPa: float
    forward_principal_MPa: float
    direction_angle_deg: float
    difference_tensor_MPa: float


class BladeFatigue(Model):
    """At the node with the least margin. The `factors` multiply to `sigma_fl_MPa`, the strength at 1e8 cycles."""

    method: FatigueMethod
    pair: str
    at: Location
    amplitude_MPa: float
    section_thickness_mm: float
    factors: dict[str, float]
    sigma_fl_MPa: float
    sigma_fat_MPa: float
    rho: float
    cycles: float
    weibull_shape: float
    slopes: tuple[float, float]
    blocks: int
    safety_factor: dict[FatigueMethod, float]
    damage: dict[FatigueMethod, float]
    mean_stress_MPa: float | None = None


class MeanStress(Model):
    """The stress from one blade's bollard thrust and its rotation. The thrust is a `field` or acts at `thrust_r_R`."""

    thrust_kN: float
    torque_kNm: float
    rpm: float
    centrifugal_kN: float
    max_MPa: float
    at: Location
    thrust_r_R: float | None = None
    field: MappedField | None = None


class ClassMargins(Model):
    """The blade's static and fatigue safety factors with only the ice class changed. `class_` is the key `class`."""

    class_: str = Field(alias="class")
    rules: Rules
    F_b_kN: float
    F_f_kN: float
    N_ice: float
    static: float | None
    fatigue: float | None
    utilisation: float | None
    status: Status


class HighestClass(Model):
    """The highest class of each family for which the blade passes, or None."""

    polar: str | None
    baltic: str | None


class BladeMode(Model):
    """A natural mode in air. `at` is where the blade moves most."""

    number: int
    frequency_Hz: float
    at: Location
    energy_in_hub_percent: float


class Trend(Model):
    """One value on three meshes. `changes` and `error` are shares of the finest value.

    A singular peak has no limit, and so no error.
    """

    values: tuple[float, ...]
    changes: tuple[float, ...]
    extrapolated: float | None
    error: float | None
    singular: bool


class Convergence(Model):
    meshes: tuple[MeshSummary, ...]
    values: dict[str, Trend]
