"""Each load case on the blade: what was applied, how the blade responded, and its peak stresses."""

from bladefea.checks import Location
from bladefea.results.model import Model

Vector = tuple[float, ...]


class PatchPlace(Model):
    side: str
    r_R: tuple[float, float]
    x_c: tuple[float, float]


class LoadedPatch(PatchPlace):
    area_m2: float
    pressure_MPa: float


class MappedField(Model):
    """A pressure field from a file, as it lies on the blade. `scaled_by` brings it to the bollard thrust."""

    file: str
    points: int
    points_used: int
    force_kN: Vector
    thrust_kN: float
    torque_kNm: float
    uncovered_m2: dict[str, float]
    uncovered_percent: float
    scaled_by: float | None = None


class Rotation(Model):
    rpm: float
    centrifugal_kN: float


class AppliedLoad(Model):
    """`patch` is None unless the load is one patch alone. Only the user's own cases have the later attributes."""

    design_force_kN: float
    patch: PatchPlace | None
    area_m2: float
    pressure_MPa: float
    patches: tuple[LoadedPatch, ...] | None = None
    thrust_kN: float | None = None
    torque_kNm: float | None = None
    field: MappedField | None = None
    rotation: Rotation | None = None
    # True for a load case that is shown though the rules do not ask for it of this propeller.
    advice: bool | None = None

    @property
    def by_rule(self) -> bool:
        """Whether this is a load case of the rules, and not one of the user's own."""
        return self.patches is None


class Response(Model):
    """The reaction and the deflection are None where another solver's results do not hold them."""

    resultant_kN: float
    force_kN: Vector
    reaction_kN: Vector | None
    spindle_torque_kNm: float
    max_deflection_mm: float | None


class Peaks(Model):
    """On the assessed surface. `at` is the place of the largest von Mises stress.

    `stress_error` is the estimated error that the mesh leaves in that stress, as a share of it.
    """

    max_von_mises_MPa: float
    stress_error: float | None = None
    at: Location
    max_principal_MPa: float
    min_principal_MPa: float


class LoadCase(Peaks, Response, AppliedLoad):
    """All that is known of one load case."""

    @classmethod
    def of(cls, applied: AppliedLoad, response: Response, peaks: Peaks) -> "LoadCase":
        return cls(**vars(applied), **vars(response), **vars(peaks))
