"""How much of its strength a checked blade uses along the radius, and the thickness that this asks for."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.checks import Check
from bladefea.results.edges import EdgePatch, ScreenedPlace
from bladefea.results.result import Result
from bladefea.rules.blade_strength import outside_root_area, simplified_root_stress

_BLADE_GROUPS = ("blade", "edges", "open-water")
# The fillet's radius is held against the thickness that is required, whatever thickness is drawn.
_NOT_BY_THICKNESS = ("open-water.fillet_radius",)
# These checks lie at a fixed r/R.
_SECTIONS = {
    "open-water.high_cycle_06R": 0.6,
    "open-water.tunnel_thickness_06R": 0.6,
    "open-water.low_cycle_astern": 0.8,
}
_AT_ROOT = ("open-water.high_cycle_root", "open-water.tunnel_root")
_IN_FILLET = ("open-water.inner_sections", "open-water.fillet_stress")
# A check of the fillet's zone, or of the whole blade, is spread over this many radii.
_FILLET_POINTS = 5
_BLADE_POINTS = 30


@dataclass(frozen=True, eq=False)
class Demand:
    """Utilisations at points along the radius. Each falls about as the thickness there to its `power`."""

    r_R: Floats
    utilisation: Floats
    power: Floats

    @property
    def peak(self) -> float:
        return float(self.utilisation.max())

    def factors(self, aim: float) -> Floats:
        """The factor on the thickness at each point that brings its utilisation to `aim`."""
        return np.asarray((self.utilisation / aim) ** (1 / self.power))

    def largest_in_bands(self, values: Floats, bands: int) -> Ints:
        """The point with the largest of `values` in each band of radii, from the hub outward."""
        band = np.round((self.r_R - self.r_R.min()) / max(float(np.ptp(self.r_R)), 1e-9) * bands)
        order = np.lexsort((-values, band))
        return np.asarray(order[np.unique(band[order], return_index=True)[1]])


def blade_checks(result: Result) -> list[Check]:
    """The required checks of the blade itself."""
    return [check for check in result.checks if check.required and check.group in _BLADE_GROUPS]


def sized_checks(result: Result) -> list[Check]:
    """The required checks of the blade that were made, and that thickness can change."""
    return [c for c in blade_checks(result) if c.utilisation is not None and c.id not in _NOT_BY_THICKNESS]


def demand(result: Result) -> Demand:
    parts = []
    for check in sized_checks(result):
        r_R, values = np.broadcast_arrays(*_spread(result, check))
        # A check of a thickness is linear in it; all others are of bending stress.
        power = 1.0 if check.kind == "dimension" else 2.0
        parts.append([r_R, (check.utilisation or 0) * values / max(values.max(), 1e-300), np.full(len(r_R), power)])
    return Demand(*np.hstack(parts))


def _spread(result: Result, check: Check) -> tuple[Floats, Floats]:
    """The radii that a check covers, and values there in proportion to its utilisation."""
    if (nodal := _nodal_values(result, check)) is not None:
        assessed = result.fields["assessed"] > 0
        if check.id == "blade.static" and result.get_check("blade.root_simplified").required:
            assessed &= outside_root_area(result.fields["r/R"])
        return result.fields["r/R"][assessed], nodal[assessed]
    if check.id == "blade.root_simplified" and result.outline:
        root = result.outline.root
        r_R, chord, thickness = np.array([root.r_R, root.chord_mm, root.thickness_mm])
        return r_R, np.asarray(simplified_root_stress(1.0, 1.0, r_R, chord, thickness))
    screened = result.edge_summary.screened if result.edge_summary else ()
    everywhere: list[EdgePatch | ScreenedPlace] = [*result.edges, *screened]
    if patches := [patch for patch in everywhere if check.id == f"edges.{patch.edge}"]:
        return np.array([patch.r_R for patch in patches]), np.array([patch.max_von_mises_MPa for patch in patches])
    return _radii(result, check), np.ones(1)


def _nodal_values(result: Result, check: Check) -> Floats | None:
    """Values in proportion to the utilisation, for a check that is made at every node."""
    fields = result.fields
    if check.id == "blade.static":
        required = [name for name, load in result.load_cases.items() if load.by_rule and not load.advice]
        return np.asarray(np.max([fields[f"{name} von Mises"] for name in required], axis=0))
    if check.id == "blade.fatigue":
        return 1 / fields["fatigue safety factor"]
    for name in result.load_cases:
        if check.id == f"blade.load_case_{name}":
            return fields[f"{name} von Mises"]
    return None


def _radii(result: Result, check: Check) -> Floats:
    """The radii of a check that has one utilisation for all of them."""
    if check.id in _SECTIONS:
        return np.array([_SECTIONS[check.id]])
    if result.open_water and check.id in _AT_ROOT:
        return np.array([result.open_water.r_root])
    if result.open_water and check.id in _IN_FILLET:
        return np.linspace(result.blade.hub_r_R, result.open_water.r_root, _FILLET_POINTS)
    return np.array([check.at.r_R]) if check.at else np.linspace(result.blade.hub_r_R, 1, _BLADE_POINTS)
