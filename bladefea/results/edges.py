"""The stresses in the edges and the tip under local ice pressure."""

from typing import Literal

from bladefea.checks import Location
from bladefea.results.model import Model

Edge = Literal["leading", "trailing", "tip"]


class EdgePatch(Model):
    """The peak stress under one patch, from the worse of face and back. `model` names the local model used."""

    edge: Edge
    r_R: float
    x_c: float
    side: str
    area_mm2: float
    pressure_MPa: float
    max_von_mises_MPa: float
    peak_from_edge_mm: float
    multi_year_pressure_MPa: float
    multi_year_von_mises_MPa: float
    model: str

    @property
    def at(self) -> Location:
        return Location(self.r_R, self.x_c, self.side)


class WorstPatch(EdgePatch):
    """The patch that governs one edge. The passing thickness is None where none was found.

    `stress_error` is the estimated error of the mesh, as a share of the stress.
    """

    margin: float
    multi_year_margin: float
    thickness_from_edge_mm: float
    thickness_mm: float
    passing_thickness_factor: float | None
    passing_thickness_mm: float | None
    passing_thickness_solved: bool
    stress_error: float | None = None


class ScreenedPlace(Model):
    """The stress under the largest patch on the face, by the coarse model of the search."""

    edge: Edge
    r_R: float
    x_c: float
    max_von_mises_MPa: float


class EdgeSummary(Model):
    p0_MPa: float
    C3: float
    C4: float
    limit_MPa: float
    governing: Edge
    by_edge: dict[Edge, WorstPatch]
    screened: tuple[ScreenedPlace, ...] = ()
