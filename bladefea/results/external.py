"""What was read from another solver's results."""

from bladefea.checks import Location
from bladefea.results.model import Model


class HashedFile(Model):
    file: str
    sha256: str


class ExternalLoadCase(Model):
    """`scale` and `misfit` say how the external stresses fit those of bladefea's own solve."""

    source: str
    own_max_von_mises_MPa: float
    scale: float
    misfit: float


class External(Model):
    """All but `files` are None where only a plastic run was read.

    `deck` gave the coordinates, if the results had none.
    """

    files: tuple[HashedFile, ...]
    load_cases: dict[str, ExternalLoadCase] | None = None
    nodes: int | None = None
    same_mesh: bool | None = None
    deck: HashedFile | None = None


class PlasticFailure(Model):
    """The load against the tip's deflection in an elastic-plastic run. A table of that curve gives no more."""

    file: str
    F_ex_kN: float
    limit_mm: float
    tip_deflection_mm: tuple[float, ...]
    force_kN: tuple[float, ...]
    direction: str | None = None
    nodes: int | None = None
    max_plastic_strain: float | None = None
    at: Location | None = None
    yield_MPa: float | None = None
    tensile_MPa: float | None = None
    elongation_percent: float | None = None
