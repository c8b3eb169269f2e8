"""The outcomes of the studies: what sizing.json holds, and a row of sweep.csv."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bladefea.checks import Assumption, Status
from bladefea.results.model import Model

# A sweep's columns depend on its case, so a row holds its cells by their headings. An empty cell is None.
Cell: TypeAlias = str | int | float | bool | None
Row: TypeAlias = dict[str, Cell]

SolveKind = Literal["original", "one factor", "new mesh", "kept mesh", "full check"]


@dataclass(frozen=True)
class Bounds:
    """The limits on each section's largest thickness, on that over its chord, and on a sharp edge's thickness."""

    min_thickness_mm: float
    max_thickness_mm: float
    max_t_c: float
    min_edge_mm: float


class Comparison(Model):
    """A row of sizing.csv. For a check, `quantity` is its id and the values are its utilisation."""

    quantity: str
    unit: str
    before: float | None
    after: float
    change_percent: float | None
    status: str


class RadialUtilisation(Model):
    """The largest utilisation in each band of radii."""

    r_R: tuple[float, ...]
    utilisation: tuple[float, ...]


class UniformScaling(Model):
    """The blade with one factor on every thickness, which reaches the same utilisation as the sized one."""

    factor: float
    mass_kg: float
    r_R: tuple[float, ...]
    utilisation: tuple[float, ...]


class Thickness(Model):
    """The largest thickness of each section, without the fillet. `most_mm` is its upper bound."""

    hub_r_R: float
    r_R: tuple[float, ...]
    before_mm: tuple[float, ...]
    after_mm: tuple[float, ...]
    most_mm: tuple[float, ...]


class Utilisations(Model):
    before: RadialUtilisation
    after: RadialUtilisation


class Solve(Model):
    """One blade that the search checked."""

    kind: SolveKind
    mass_kg: float
    utilisation: float


class SizingSummary(Model):
    """The content of sizing.json. The first row of `comparison` is the mass."""

    format: int
    title: str
    found: bool
    verdict: Status
    conclusion: str
    warnings: tuple[str, ...]
    bounds: Bounds
    assumptions: tuple[Assumption, ...]
    comparison: tuple[Comparison, ...]
    uniform_scaling: UniformScaling | None
    thickness: Thickness
    utilisation: Utilisations
    solves: tuple[Solve, ...]
