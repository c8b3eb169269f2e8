"""The FE stresses that are reported for comparison with those of the formulas."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.job import Job
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.fem.mass import rotation_forces
from bladefea.fem.model import solve
from bladefea.fem.stress import principal_values, von_mises
from bladefea.fem.surface_loads import thrust_load
from bladefea.geometry.patch import Side
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings


@dataclass(frozen=True, eq=False)
class FeStress:
    """One measure of stress at the nodes, with its field and the assumption on its load."""

    mesh: BladeMesh
    nodal_MPa: Floats
    findings: Findings

    def at_section(self, r_R: float) -> float:
        """The largest on the surface at this radius: at the nodes there, and where element edges cross it."""
        # This order walks around each six-node triangle, so that neighbours in it are the ends of half an edge.
        around = self.mesh.surface[:, [0, 3, 1, 4, 2, 5]].ravel()
        ends = np.array([around, np.roll(around.reshape(-1, 6), -1, axis=1).ravel()])
        ends = ends[:, self.mesh.assessed[ends].all(axis=0)]
        inner, outer = self.mesh.r_R[ends] - r_R
        first, second = self.nodal_MPa[ends]
        crossing = (inner < 0) & (outer > 0)
        crossed = (first * outer - second * inner)[crossing] / (outer - inner)[crossing]
        return float(np.concatenate([crossed, first[np.abs(inner) < 1e-9]]).max())

    def up_to(self, r_R: float) -> float:
        """The largest on the surface from the hub radius to this one."""
        inside = self.nodal_MPa[self.mesh.assessed & (self.mesh.r_R <= r_R)]
        return float(inside.max(initial=self.at_section(r_R)))


def ahead_stress(job: Job, thrust_N: float, r_R: float) -> FeStress:
    """The largest principal stress, under one blade's share of the thrust."""
    stress = principal_values(_under_thrust(job, "face", thrust_N, r_R, np.ones_like))[:, 2]
    load = Assumption("FE load, ahead", f"thrust centred at r/R {r_R:g}", "on the face, even along the chord")
    return FeStress(job.mesh, stress, Findings(assumptions=[load], fields={"open water ahead max principal": stress}))


def astern_stress(job: Job, thrust_N: float, r_R: float) -> FeStress:
    """The von Mises stress. Astern the trailing edge leads, so the load is centred a quarter chord from it."""
    stress = von_mises(_under_thrust(job, "back", thrust_N, r_R, np.square))
    load = Assumption("FE load, astern", f"thrust centred at r/R {r_R:g}", "on the back, rising as (x/c) squared")
    return FeStress(job.mesh, stress, Findings(assumptions=[load], fields={"open water astern von Mises": stress}))


def centrifugal_stress(job: Job) -> FeStress:
    """The largest principal stress at the nominal speed, or zero where all are compressive."""
    forces = rotation_forces(job.mesh, job.basis.material, job.basis.case.propeller.rpm)
    stress = principal_values(solve(job.model, [forces], job.stages)[0].stress_MPa)[:, 2]
    return FeStress(job.mesh, np.maximum(stress, 0), Findings())


def _under_thrust(job: Job, side: Side, thrust_N: float, r_R: float, chordwise: Callable[[Floats], Floats]) -> Floats:
    mesh = job.mesh
    try:
        load = thrust_load(mesh, side, thrust_N / 1000 / mesh.blade.blades, r_R, chordwise)
    except InputError as error:
        raise job.basis.error(f"open_water: {error}") from None
    return solve(job.model, [load.forces_N], job.stages)[0].stress_MPa
