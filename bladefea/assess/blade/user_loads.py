"""The user's own load cases on a mesh, as pressures on outward six-node triangles and a rotation speed.

The check solves exactly these, and a deck holds them as they are.
"""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import FieldTable, LoadCaseTable, PatchTable
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.exchange.field_files import read_field
from bladefea.fem.loads import follows_borders
from bladefea.fem.many_patches import MOST_FOLLOWED, are_many, is_wide, shared_patch_load
from bladefea.fem.mass import rotation_forces
from bladefea.fem.pressure_field import field_load
from bladefea.fem.surface_loads import SurfaceLoad, fitted_patch_load, thrust_kN, torque_kNm
from bladefea.geometry.patch import push_direction
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings
from bladefea.results.load_cases import AppliedLoad, LoadedPatch, MappedField, PatchPlace, Rotation

_WARN_UNCOVERED_PERCENT = 0.5
_WARN_FORCE_ERROR = 0.02
# A field's thrust that is further than this factor from the propeller's suggests a wrong unit.
_THRUST_FACTOR = 10.0


@dataclass(frozen=True, eq=False)
class UserLoad:
    """The `pressures` add up where they overlap. `rpm` is about the x axis, and 0 at rest.

    `forces_N` (nodes, 3) is all of it as nodal forces. `applied` describes it in the results.
    """

    name: str
    pressures: tuple[SurfaceLoad, ...]
    rpm: float
    forces_N: Floats
    applied: AppliedLoad
    findings: Findings


def user_loads(basis: DesignBasis, mesh: BladeMesh) -> list[UserLoad]:
    """One for each [[load_case]], in the case's order."""
    return [_user_load(basis, mesh, table) for table in basis.case.load_case]


def _user_load(basis: DesignBasis, mesh: BladeMesh, table: LoadCaseTable) -> UserLoad:
    key = f"load_case.{table.name}"
    pressures = []
    patches = []
    findings = Findings()
    is_crowded = are_many([patch.area for each in basis.case.load_case for patch in each.patches])
    for patch in table.patches:
        try:
            load, pressure_MPa, of_patch = _patch_load(mesh, patch, key, is_crowded)
        except InputError as error:
            raise basis.error(f"{key}: {error}") from None
        pressures.append(load)
        area_m2 = load.areas_mm2.sum() / 1e6
        patches.append(
            LoadedPatch(side=patch.area.side, r_R=patch.r_R, x_c=patch.x_c, area_m2=area_m2, pressure_MPa=pressure_MPa)
        )
        findings += Findings(assumptions=defaults_used(patch, key, "direction")) + of_patch
    field = None
    if table.field:
        load, field, field_findings = mapped_field(basis, mesh, table.field, f"{key}.field")
        pressures.append(load)
        findings += field_findings
    by_pressure = sum((load.forces_N for load in pressures), np.zeros_like(mesh.points_mm))
    forces = by_pressure
    rotation = None
    if table.rpm:
        centrifugal = rotation_forces(mesh, basis.material, table.rpm)
        rotation = Rotation(rpm=table.rpm, centrifugal_kN=float(np.linalg.norm(centrifugal.sum(axis=0))) / 1000)
        forces = forces + centrifugal
    area, peak, nodal = _summed(mesh, pressures)
    only_patch = None
    if len(patches) == 1 and field is None:
        only_patch = PatchPlace(side=patches[0].side, r_R=patches[0].r_R, x_c=patches[0].x_c)
    applied = AppliedLoad(
        design_force_kN=abs(by_pressure.sum(axis=0) @ push_direction(mesh.blade, "face")) / 1000,
        patch=only_patch,
        patches=tuple(patches),
        area_m2=area / 1e6,
        pressure_MPa=peak,
        thrust_kN=thrust_kN(by_pressure),
        torque_kNm=torque_kNm(mesh, by_pressure),
        field=field,
        rotation=rotation,
    )
    findings += Findings(fields={f"{table.name} pressure": nodal})
    return UserLoad(table.name, tuple(pressures), table.rpm or 0.0, forces, applied, findings)


def _patch_load(mesh: BladeMesh, patch: PatchTable, key: str, is_crowded: bool) -> tuple[SurfaceLoad, float, Findings]:
    """The load, its pressure, and what there is to say about its place on the mesh."""
    area = patch.area
    if is_crowded and (is_wide(area.r_R) or is_wide(area.x_c)) and not follows_borders(mesh, area):
        load, pressure_MPa = shared_patch_load(mesh, area, patch.force_kN, patch.pressure_MPa, patch.direction)
        reason = f"the case has more than {MOST_FOLLOWED} patches, so the mesh follows only the narrow ones"
        borders = Assumption(f"{key}.borders", "each element on them takes its share", reason)
        return load, pressure_MPa, Findings(assumptions=[borders])
    load, warnings = fitted_patch_load(
        mesh, area, force_kN=patch.force_kN, pressure_MPa=patch.pressure_MPa, direction=patch.direction
    )
    return load, load.pressure_MPa[0], Findings(warnings=[f"{key}: {warning}" for warning in warnings])


def _summed(mesh: BladeMesh, loads: list[SurfaceLoad]) -> tuple[float, float, Floats]:
    """The loaded area, the pressure of largest magnitude, and at each node the mean of its loaded triangles."""
    nodes = len(mesh.points_mm)
    if not loads:
        return 0.0, 0.0, np.zeros(nodes)
    stacked = np.vstack([load.triangles for load in loads])
    triangles, same = np.unique(stacked, axis=0, return_inverse=True)
    pressure = np.bincount(same.ravel(), np.concatenate([load.pressure_MPa for load in loads]))
    areas = np.zeros(len(triangles))
    np.maximum.at(areas, same.ravel(), np.concatenate([load.areas_mm2 for load in loads]))
    area = areas @ (pressure != 0)
    sums = np.bincount(triangles.ravel(), np.repeat(pressure, 6), nodes)
    nodal = sums / np.maximum(np.bincount(triangles.ravel(), minlength=nodes), 1)
    return float(area), float(pressure[np.argmax(np.abs(pressure))]), nodal


def mapped_field(
    basis: DesignBasis, mesh: BladeMesh, table: FieldTable, key: str
) -> tuple[SurfaceLoad, MappedField, Findings]:
    """The field as a load on the mesh, its description in the results, and its defaults and warnings."""
    try:
        read = read_field(basis.blade, table, key)
        mapped = field_load(mesh, read.field, table.max_uncovered_percent)
    except InputError as error:
        raise basis.error(f"{key}: {error}") from None
    load = mapped.load
    if not load.pressure_MPa.any():
        raise basis.error(f"{key}: {table.file}: the pressure is zero all over the blade. Is it the right array?")
    own = mapped.own_forces_N
    summary = MappedField(
        file=table.file.name,
        points=read.points,
        points_used=int(np.count_nonzero(read.field.on_face | read.field.on_back)),
        force_kN=tuple(own.sum(axis=0) / 1000),
        thrust_kN=thrust_kN(own),
        torque_kNm=torque_kNm(mesh, own),
        uncovered_m2={side: area / 1e6 for side, area in mapped.uncovered_mm2.items()},
        uncovered_percent=mapped.uncovered_percent,
    )
    warnings = []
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
    nominal = basis.case.propeller.thrust_kN
    total = basis.blade.blades * summary.thrust_kN
    if nominal and not 1 / _THRUST_FACTOR < abs(total) / nominal < _THRUST_FACTOR:
        warnings.append(
            f"{key}: on every blade, {table.file.name} would give a thrust of {total:.4g} kN, and "
            f"propeller.thrust_kN is {nominal:g}. Check its unit; a kinematic pressure needs scale = the density."
        )
    return load, summary, Findings(assumptions=read.assumptions, warnings=[*read.warnings, *warnings])
