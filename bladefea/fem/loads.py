"""Loads on the blade's mesh, as nodal forces."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.geometry.patch import Patch, PressureDirection, push_direction
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import volume_mm3

ON_LINE = 1e-6


@dataclass(frozen=True, eq=False)
class PatchLoad:
    """A uniform pressure on outward six-node `triangles`, normal to them unless it has a `direction`."""

    patch: Patch
    triangles: Ints
    pressure_MPa: float
    direction: Floats | None
    area_mm2: float
    forces_N: Floats


def patch_load(
    mesh: BladeMesh,
    patch: Patch,
    *,
    force_kN: float | None = None,
    pressure_MPa: float | None = None,
    direction: PressureDirection = "normal",
) -> PatchLoad:
    """A given pressure, or the one whose resultant has `force_kN` normal to the 0.7R chord plane.

    With the direction "fixed", the pressure acts along that normal (DNVGL-CG-0041 Sec.2 [2.4]).
    """
    if not follows_borders(mesh, patch):
        raise InputError(f"The mesh has no element edges along {patch}. Name it in mesh_blade(patches=...).")
    return nearest_patch_load(mesh, patch, force_kN, pressure_MPa, direction)


def nearest_patch_load(
    mesh: BladeMesh, patch: Patch, force_kN: float | None, pressure_MPa: float | None, direction: PressureDirection
) -> PatchLoad:
    """As `patch_load`, on the triangles whose middles lie in the patch."""
    if direction not in ("normal", "fixed"):
        raise InputError(f"A pressure's direction is 'normal' or 'fixed', not {direction!r}.")
    surface = surface_points(mesh.points_mm, patch_triangles(mesh, patch))
    push = push_direction(mesh.blade, patch.side)
    along = push if direction == "fixed" else None
    unit = pressure_forces(surface, len(mesh.points_mm), 1.0, along)
    area = float(np.linalg.norm(surface.areas_mm2, axis=-1).sum())
    if force_kN is not None and pressure_MPa is None:
        effective_area = float(unit.sum(axis=0) @ push)
        if effective_area < 0.05 * area:
            raise InputError(f"{patch} lies edgewise to the force. Give a pressure or a fixed direction.")
        pressure_MPa = 1000 * force_kN / effective_area
    elif force_kN is not None or pressure_MPa is None:
        raise InputError("Give a patch either force_kN or pressure_MPa.")
    return PatchLoad(patch, surface.triangles, pressure_MPa, along, area, pressure_MPa * unit)


def follows_borders(mesh: BladeMesh, patch: Patch) -> bool:
    """Whether each triangle is wholly inside or wholly outside the patch."""
    triangles = mesh.side(patch.side)
    inside, outside = np.ones(len(triangles), dtype=bool), np.zeros(len(triangles), dtype=bool)
    radii = (max(patch.r_R[0], mesh.blade.hub_r_R), patch.r_R[1])
    corners = triangles[:, :3]
    for values, (low, high) in ((mesh.r_R[corners], radii), (mesh.x_c[corners], patch.x_c)):
        least, most = values.min(axis=1) + ON_LINE, values.max(axis=1) - ON_LINE
        inside &= (least > low) & (most < high)
        outside |= (most < low) | (least > high)
    return bool(np.all(inside | outside))


def patch_triangles(mesh: BladeMesh, patch: Patch) -> Ints:
    """The patch's outward six-node triangles. Nothing inside the hub is loaded."""
    triangles = mesh.side(patch.side)
    r_R, x_c = mesh.r_R[triangles], mesh.x_c[triangles]
    inner = max(patch.r_R[0], mesh.blade.hub_r_R)
    inside = np.ones(len(triangles), dtype=bool)
    for values, (low, high) in ((r_R, (inner, patch.r_R[1])), (x_c, patch.x_c)):
        inside &= (values.mean(axis=1) > low) & (values.mean(axis=1) < high)
    if not inside.any():
        raise InputError(f"{patch} holds no element. Make it larger, or name it when the blade is meshed.")
    return np.asarray(triangles[inside])


def section_load(mesh: BladeMesh, r_R: float, force_N: Floats) -> Floats:
    """Nodal forces on the section at `r_R`, equivalent to a force through the spindle axis at that radius.

    On a skewed blade the axis can miss the section. The forces are spread as over a rigid body, each
    node by its share of the volume.
    """
    share = np.bincount(mesh.tets.ravel(), np.repeat(volume_mm3(mesh), 10)).astype(float)
    share *= np.maximum(1 - np.abs(mesh.r_R - r_R) / 0.05, 0)
    share /= share.sum()
    centre = share @ mesh.points_mm
    arms = mesh.points_mm - centre
    moment = np.cross(np.array([0, 0, r_R * mesh.blade.radius_mm]) - centre, force_N)
    spread = (share * arms.T) @ arms
    turn = np.linalg.solve(np.trace(spread) * np.eye(3) - spread, moment)
    return np.asarray(share[:, None] * (force_N + np.cross(turn, arms)))


def spindle_torque_kNm(points_mm: Floats, forces_N: Floats) -> float:
    """The magnitude of the forces' torque about the spindle axis."""
    return abs(float(np.cross(points_mm, forces_N)[:, 2].sum())) / 1e6
