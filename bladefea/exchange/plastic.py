"""The elastic-plastic bending of a blade to failure (IACS UR I3 Rev.2, 5.4.1)."""

import math
import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bladefea.arrays import Floats
from bladefea.fem.loads import section_load
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.rules.blade_strength import FAILURE_R_R

Way = Literal["forward", "backward"]

# The blade has failed when its tip is bent by this share of the diameter.
FAILED_TIP_D = 0.1


@dataclass(frozen=True)
class Hardening:
    """A tensile test's values. The tensile strength is reached at the plastic strain `elongation_percent`."""

    yield_MPa: float
    tensile_MPa: float
    elongation_percent: float

    @property
    def true_curve(self) -> tuple[tuple[float, float], ...]:
        """True stress and true plastic strain. The solvers join the points, and hold the stress beyond them."""
        strain = self.elongation_percent / 100
        return (self.yield_MPa, 0.0), (self.tensile_MPa * (1 + strain), math.log1p(strain))

    @property
    def heading(self) -> str:
        """The deck's heading. CalculiX copies it into the results, so the material can be read back from them."""
        return f"bladefea plastic Re={self.yield_MPa:g} Rm={self.tensile_MPa:g} A={self.elongation_percent:g}"


def hardening_in(heading: str) -> Hardening | None:
    """The material that a plastic deck's heading states, or None for any other heading."""
    found = re.search(r"bladefea plastic Re=([\d.]+) Rm=([\d.]+) A=([\d.]+)", heading)
    return Hardening(*map(float, found.groups())) if found else None


@dataclass(frozen=True, eq=False)
class PlasticBending:
    """`unit_forces` (nodes, 3) add up to 1 N along `direction`. They are driven through `stroke_mm`."""

    hardening: Hardening
    direction: Floats
    unit_forces: Floats
    tip_node: int
    stroke_mm: float


def plastic_bending(mesh: BladeMesh, hardening: Hardening, way: Way) -> PlasticBending:
    """The force of the linear analysis: through the spindle axis at 0.8R, normal to the root chord."""
    blade = mesh.blade
    direction = blade.chord_normal(blade.root_r_R) * (1 if way == "forward" else -1)
    tip = tip_node(mesh.points_mm, mesh)
    # The tip moves further than the force does, so it passes the limit before the run ends.
    stroke = FAILED_TIP_D * blade.diameter_mm
    # Only corner nodes carry the force, because the solver's work grows with the square of the loaded nodes' count.
    # The other nodes get r/R = 0 here, which puts them out of the section's reach.
    is_corner = np.isin(np.arange(len(mesh.r_R)), mesh.tets[:, :4])
    forces = section_load(replace(mesh, r_R=np.where(is_corner, mesh.r_R, 0)), FAILURE_R_R, direction)
    return PlasticBending(hardening, direction, forces, tip, stroke)


def tip_node(points_mm: Floats, mesh: BladeMesh) -> int:
    """The point nearest to the middle of the mesh's tip chord."""
    return int(np.argmin(np.linalg.norm(points_mm - mesh.blade.point_mm(mesh.r_R.max(), 0.5, 0.5), axis=1)))
