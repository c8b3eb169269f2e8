"""The mean stress for UR I3 Eq. 52, by FE: bollard thrust and centrifugal force (DNVGL-CG-0041 Sec.2 [3.2])."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.stresses import hot_spot
from bladefea.assess.blade.user_loads import mapped_field
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import FieldTable, MeanStressTable
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.fem.mass import rotation_forces
from bladefea.fem.model import Model, solve
from bladefea.fem.stress import principal_values
from bladefea.fem.surface_loads import SurfaceLoad, thrust_kN, thrust_load, torque_kNm
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.blade import MeanStress
from bladefea.results.findings import Findings, Parts
from bladefea.results.load_cases import MappedField
from bladefea.rules.ice_loads import bollard_speed
from bladefea.stages import Stages

# Scaled further than this, a field is hardly that of the bollard condition.
_FIELD_MISMATCH = 0.15
# A thrust under this share of all the pressure's force is a small difference of large numbers, and is not scaled.
_LEAST_THRUST = 0.01


def mean_stress(basis: DesignBasis, mesh: BladeMesh, model: Model, stages: Stages) -> tuple[Floats, Findings]:
    """The mean stress at each node, for `BladeStresses.mean_MPa`."""
    table = basis.case.mean_stress
    ice = basis.ice
    assert table is not None and ice is not None and ice.loads.T_bollard_kN is not None, (
        "make_job has asked for a thrust"
    )
    propeller = basis.case.propeller
    thrust = ice.loads.T_bollard_kN / basis.blade.blades
    rpm = propeller.bollard_rpm or bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)
    field = None
    if table.field is None:
        load, findings = _even_load(basis, mesh, table, thrust)
    else:
        load, field, findings = _scaled_field(basis, mesh, table.field, thrust)
    centrifugal = rotation_forces(mesh, basis.material, rpm)
    solution = solve(model, [load.forces_N + centrifugal], stages)[0]
    # No plane has a larger normal stress, so this is safe whichever way the ice amplitude runs.
    mean = np.maximum(principal_values(solution.stress_MPa)[:, 2], 0)
    node = hot_spot(mesh, mean)
    summary = MeanStress(
        thrust_kN=thrust,
        torque_kNm=torque_kNm(mesh, load.forces_N),
        rpm=rpm,
        centrifugal_kN=float(np.linalg.norm(centrifugal.sum(axis=0))) / 1000,
        max_MPa=mean[node],
        at=mesh.location(node),
        thrust_r_R=None if field else table.thrust_r_R,
        field=field,
    )
    reading = Assumption("mean stress", "the largest principal stress", "ahead bollard; compression counts as zero")
    findings += Findings(assumptions=[reading], fields={"mean stress": mean}, parts=Parts(mean_stress=summary))
    return mean, findings


def _even_load(
    basis: DesignBasis, mesh: BladeMesh, table: MeanStressTable, thrust: float
) -> tuple[SurfaceLoad, Findings]:
    try:
        load = thrust_load(mesh, "face", thrust, table.thrust_r_R)
    except InputError as error:
        raise basis.error(f"mean_stress.thrust_r_R: {error}") from None
    shape = Assumption("mean_stress.field", "none", "a pressure on the face, even along the chord")
    return load, Findings(assumptions=[shape, *defaults_used(table, "mean_stress")])


def _scaled_field(
    basis: DesignBasis, mesh: BladeMesh, table: FieldTable, thrust: float
) -> tuple[SurfaceLoad, MappedField, Findings]:
    load, field, findings = mapped_field(basis, mesh, table, "mean_stress.field")
    own = thrust_kN(load.forces_N)
    if own <= _LEAST_THRUST * (np.abs(load.pressure_MPa) @ load.areas_mm2) / 1000:
        raise basis.error(
            f"mean_stress.field: {table.file.name} gives next to no forward thrust ({own:.3g} kN). "
            "Give the field of the ahead bollard condition, and check its sides, its sign and ambient."
        )
    scale = thrust / own
    if abs(scale - 1) > _FIELD_MISMATCH:
        warning = (
            f"mean_stress.field: {table.file.name} gives {own:.4g} kN on one blade, and is scaled by "
            f"{scale:.3g} to carry the bollard thrust. Check that it is the bollard condition."
        )
        findings += Findings(warnings=[warning])
    return load.scaled(scale), field.model_copy(update={"scaled_by": scale}), findings
