"""The user's own load cases, on a job's mesh.

`user_loads(job)` gives each as pressures on outward six-node triangles and a rotation speed. The check solves
exactly these, and a deck holds them as they are. It meshes the blade, but factorises nothing.
"""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import FieldTable, LoadCaseTable
from bladefea.errors import InputError
from bladefea.exchange.field_files import read_field
from bladefea.fem.mass import rotation_forces
from bladefea.fem.pressure_field import field_load
from bladefea.fem.surface_loads import SurfaceLoad, fitted_patch_load, thrust_kN, torque_kNm
from bladefea.geometry.patch import push_direction
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings

_WARN_UNCOVERED_PERCENT = 0.5
_WARN_FORCE_ERROR = 0.02
# A field's thrust that is further than this factor from the propeller's suggests a wrong unit.
_THRUST_FACTOR = 10.0


@dataclass(frozen=True, eq=False)
class UserLoad:
    """The `pressures` add up where they overlap. `rpm` is about the x axis, and 0 at rest.

    `forces_N` (nodes, 3) is all of it as nodal forces. `findings` describe the load and hold its warnings.
    """

    name: str
    pressures: tuple[SurfaceLoad, ...]
    rpm: float
    forces_N: Floats
    findings: Findings


def user_loads(job: Job) -> list[UserLoad]:
    """One for each [[load_case]], in the case's order."""
    return [_user_load(job, table) for table in job.basis.case.load_case]


def _user_load(job: Job, table: LoadCaseTable) -> UserLoad:
    mesh, key = job.mesh, f"load_case.{table.name}"
    pressures, patches, findings = [], [], Findings()
    for patch in table.patches:
        try:
            load, warnings = fitted_patch_load(
                mesh, patch.area, force_kN=patch.force_kN, pressure_MPa=patch.pressure_MPa, direction=patch.direction
            )
        except InputError as error:
            raise job.basis.error(f"{key}: {error}") from None
        pressures.append(load)
        patches.append(
            {"side": patch.side, "r_R": patch.r_R, "x_c": patch.x_c}
            | {"area_m2": load.areas_mm2.sum() / 1e6, "pressure_MPa": load.pressure_MPa[0]}
        )
        findings += Findings((), defaults_used(patch, key, "direction"), [f"{key}: {text}" for text in warnings])
    parts = {}
    if table.field:
        load, field = mapped_field(job, table.field, f"{key}.field")
        pressures.append(load)
        parts["field"] = field.results
        findings += Findings((), field.assumptions, field.warnings)
    by_pressure = sum((load.forces_N for load in pressures), np.zeros_like(mesh.points_mm))
    forces = by_pressure
    if table.rpm:
        centrifugal = rotation_forces(mesh, job.basis.material, table.rpm)
        parts["rotation"] = {"rpm": table.rpm, "centrifugal_kN": np.linalg.norm(centrifugal.sum(axis=0)) / 1000}
        forces = forces + centrifugal
    area, peak, nodal = _summed(mesh, pressures)
    alone = len(patches) == len(pressures) == 1
    entry = {
        "design_force_kN": abs(by_pressure.sum(axis=0) @ push_direction(mesh.blade, "face")) / 1000,
        "patch": {name: patches[0][name] for name in ("side", "r_R", "x_c")} if alone else None,
        "patches": patches,
        "area_m2": area / 1e6,
        "pressure_MPa": peak,
        "thrust_kN": thrust_kN(by_pressure),
        "torque_kNm": torque_kNm(mesh, by_pressure),
    }
    findings += Findings(results={"load_cases": {table.name: entry | parts}}, fields={f"{table.name} pressure": nodal})
    return UserLoad(table.name, tuple(pressures), table.rpm or 0.0, forces, findings)


def _summed(mesh: BladeMesh, loads: list[SurfaceLoad]) -> tuple[float, float, Floats]:
    """The loaded area, the pressure of largest magnitude, and at each node the mean of its loaded triangles."""
    nodes = len(mesh.points_mm)
    if not loads:
        return 0.0, 0.0, np.zeros(nodes)
    stacked = np.vstack([load.triangles for load in loads])
    triangles, first, same = np.unique(stacked, axis=0, return_index=True, return_inverse=True)
    pressure = np.bincount(same.ravel(), np.concatenate([load.pressure_MPa for load in loads]))
    area = np.concatenate([load.areas_mm2 for load in loads])[first] @ (pressure != 0)
    sums = np.bincount(triangles.ravel(), np.repeat(pressure, 6), nodes)
    nodal = sums / np.maximum(np.bincount(triangles.ravel(), minlength=nodes), 1)
    return float(area), float(pressure[np.argmax(np.abs(pressure))]), nodal


def mapped_field(job: Job, table: FieldTable, key: str) -> tuple[SurfaceLoad, Findings]:
    """The field on the mesh. The findings' `results` are the field's own entry, for the caller to place."""
    mesh, basis = job.mesh, job.basis
    try:
        read = read_field(basis.blade, table, key)
        mapped = field_load(mesh, read.field, table.max_uncovered_percent)
    except InputError as error:
        raise basis.error(f"{key}: {error}") from None
    load, field, warnings = mapped.load, read.field, []
    if not load.pressure_MPa.any():
        raise basis.error(f"{key}: {table.file}: the pressure is zero all over the blade. Is it the right array?")
    own, thrust = mapped.own_forces_N, thrust_kN(mapped.own_forces_N)
    entry = {
        "file": table.file,
        "points": read.points,
        "points_used": np.count_nonzero(field.on_face | field.on_back),
        "force_kN": own.sum(axis=0) / 1000,
        "thrust_kN": thrust,
        "torque_kNm": torque_kNm(mesh, own),
        "uncovered_m2": {side: area / 1e6 for side, area in mapped.uncovered_mm2.items()},
        "uncovered_percent": mapped.uncovered_percent,
    }
    if mapped.uncovered_percent > _WARN_UNCOVERED_PERCENT:
        warnings.append(
            f"{key}: {table.file.name} does not reach {mapped.uncovered_percent:.1f}% of the blade's surface, "
            "which is left without pressure."
        )
    lost = float(np.linalg.norm((load.forces_N - own).sum(axis=0)))
    if lost > _WARN_FORCE_ERROR * np.linalg.norm(own, axis=1).sum():
        warnings.append(
            f"{key}: the mesh is too coarse for the peaks of {table.file.name}, and the applied force differs "
            f"from the field's by {lost / 1000:.3g} kN. Raise refine."
        )
    nominal, total = basis.case.propeller.thrust_kN, basis.blade.blades * thrust
    if nominal and not 1 / _THRUST_FACTOR < abs(total) / nominal < _THRUST_FACTOR:
        warnings.append(
            f"{key}: on every blade, {table.file.name} would give a thrust of {total:.4g} kN, and "
            f"propeller.thrust_kN is {nominal:g}. Check its unit; a kinematic pressure needs scale = the density."
        )
    return load, Findings((), read.assumptions, warnings, entry)
