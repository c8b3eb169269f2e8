"""The mean stress for UR I3 Eq. 52, by FE: bollard thrust and centrifugal force (DNVGL-CG-0041 Sec.2 [3.2])."""

from dataclasses import asdict

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.blade.stresses import hot_spot
from bladefea.assess.blade.user_loads import mapped_field
from bladefea.assess.ice import IceLoads
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import MeanStressTable
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.fem.mass import rotation_forces
from bladefea.fem.model import solve
from bladefea.fem.stress import principal_values
from bladefea.fem.surface_loads import SurfaceLoad, thrust_kN, thrust_load, torque_kNm
from bladefea.results.findings import Findings
from bladefea.rules.ice_loads import bollard_speed

# Scaled further than this, a field is hardly that of the bollard condition.
_FIELD_MISMATCH = 0.15


def mean_stress(job: Job, ice: IceLoads) -> tuple[Floats | None, Findings]:
    """The mean stress at each node, for `BladeStresses.mean_MPa`; None unless the case asks for it."""
    table, propeller = job.basis.case.mean_stress, job.basis.case.propeller
    if table is None:
        return None, Findings()
    mesh, thrust = job.mesh, ice["T_bollard_kN"] / job.basis.blade.blades
    rpm = propeller.bollard_rpm or bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)
    load, findings = _bollard_load(job, table, thrust)
    centrifugal = rotation_forces(mesh, job.basis.material, rpm)
    solution = solve(job.model, [load.forces_N + centrifugal], job.stages)[0]
    # No plane has a larger normal stress, so this is safe whichever way the ice amplitude runs.
    mean = np.maximum(principal_values(solution.stress_MPa)[:, 2], 0)
    node = hot_spot(mesh, mean)
    entry = {
        "thrust_kN": thrust,
        "torque_kNm": torque_kNm(mesh, load.forces_N),
        "rpm": rpm,
        "centrifugal_kN": np.linalg.norm(centrifugal.sum(axis=0)) / 1000,
        "max_MPa": mean[node],
        "at": asdict(mesh.location(node)),
    }
    reading = Assumption("mean stress", "the largest principal stress", "ahead bollard; compression counts as zero")
    return mean, findings + Findings((), [reading], (), {"mean_stress": entry}, {"mean stress": mean})


def _bollard_load(job: Job, table: MeanStressTable, thrust: float) -> tuple[SurfaceLoad, Findings]:
    if table.field is None:
        mesh = job.mesh
        try:
            load = thrust_load(mesh, "face", thrust, table.thrust_r_R)
        except InputError as error:
            raise job.basis.error(f"mean_stress.thrust_r_R: {error}") from None
        shape = Assumption("mean_stress.field", "none", "a pressure on the face, even along the chord")
        results = {"mean_stress": {"thrust_r_R": table.thrust_r_R}}
        return load, Findings((), [shape, *defaults_used(table, "mean_stress")], (), results)
    load, field = mapped_field(job, table.field, "mean_stress.field")
    own, warnings = thrust_kN(load.forces_N), list(field.warnings)
    # A thrust that is a small difference of large pressures cannot be scaled with any meaning.
    if own <= 0.01 * (np.abs(load.pressure_MPa) @ load.areas_mm2) / 1000:
        raise job.basis.error(
            f"mean_stress.field: {table.field.file.name} gives next to no forward thrust ({own:.3g} kN). "
            "Give the field of the ahead bollard condition, and check its sides, its sign and ambient."
        )
    if abs(thrust / own - 1) > _FIELD_MISMATCH:
        warnings.append(
            f"mean_stress.field: {table.field.file.name} gives {own:.4g} kN on one blade, and is scaled by "
            f"{thrust / own:.3g} to carry the bollard thrust. Check that it is the bollard condition."
        )
    entry = {"field": field.results | {"scaled_by": thrust / own}}
    return load.scaled(thrust / own), Findings((), field.assumptions, warnings, {"mean_stress": entry})
