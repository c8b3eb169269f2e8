"""How much of its strength a checked blade uses along the radius, and the thickness that this asks for."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.checks import Check
from bladefea.results.result import Result

_BLADE_GROUPS = ("blade", "edges", "open-water")
# The fillet's radius is held against the thickness that is required, whatever thickness is drawn.
_NOT_BY_THICKNESS = ("open-water.fillet_radius",)
_SECTIONS = {
    "open-water.high_cycle_06R": 0.6,
    "open-water.tunnel_thickness_06R": 0.6,
    "open-water.low_cycle_astern": 0.8,
}
_AT_ROOT = ("open-water.high_cycle_root", "open-water.tunnel_root")
_IN_FILLET = ("open-water.inner_sections", "open-water.fillet_stress")
_OWN_LOAD = "blade.load_case_"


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
        """On the thickness at each point, to bring its utilisation to `aim`."""
        return np.asarray((self.utilisation / aim) ** (1 / self.power))

    def largest_in_bands(self, values: Floats, bands: int) -> Ints:
        """The point with the largest of `values` in each band of radii, from the hub outward."""
        band = np.round((self.r_R - self.r_R.min()) / max(float(np.ptp(self.r_R)), 1e-9) * bands)
        order = np.lexsort((-values, band))
        return np.asarray(order[np.unique(band[order], return_index=True)[1]])


def blade_checks(result: Result) -> list[Check]:
    """The required checks of the blade itself."""
    return [check for check in result.checks if check.required and check.id.split(".")[0] in _BLADE_GROUPS]


def sized_checks(result: Result) -> list[Check]:
    """Those of them that were made, and that thickness can change."""
    return [c for c in blade_checks(result) if c.utilisation is not None and c.id not in _NOT_BY_THICKNESS]


def demand(result: Result) -> Demand:
    parts = []
    for check in sized_checks(result):
        r_R, values = np.broadcast_arrays(*_spread(result, check))
        # A check of a thickness is linear in it; all others are of bending stress.
        power = 1.0 if check.unit == "mm" else 2.0
        parts.append([r_R, (check.utilisation or 0) * values / max(values.max(), 1e-300), np.full(len(r_R), power)])
    return Demand(*np.hstack(parts))


def _spread(result: Result, check: Check) -> tuple[Floats, Floats]:
    """The radii that a check covers, and values there in proportion to its utilisation."""
    data, fields, one = result.data, result.fields, np.ones(1)
    hub = data["blade"]["hub_diameter_m"] / data["blade"]["diameter_m"]
    if check.id == "blade.static":
        nodal = np.max([fields[f"LC{n} von Mises"] for n in range(1, 6) if f"LC{n} von Mises" in fields], axis=0)
    elif check.id == "blade.fatigue":
        nodal = 1 / fields["fatigue safety factor"]
    elif check.id.startswith(_OWN_LOAD):
        nodal = fields[f"{check.id.removeprefix(_OWN_LOAD)} von Mises"]
    elif patches := [entry for entry in data.get("edges", ()) if check.id == f"edges.{entry['edge']}"]:
        return np.array([entry["r_R"] for entry in patches]), np.array([e["max_von_mises_MPa"] for e in patches])
    elif check.id in _SECTIONS:
        return np.array([_SECTIONS[check.id]]), one
    elif check.id in _AT_ROOT:
        return np.array([data["open_water"]["r_root"]]), one
    elif check.id in _IN_FILLET:
        return np.linspace(hub, data["open_water"]["r_root"], 5), one
    else:
        return np.array([check.at.r_R]) if check.at else np.linspace(hub, 1, 30), one
    assessed = fields["assessed"] > 0
    return fields["r/R"][assessed], nodal[assessed]
