"""Many load patches on one mesh.

A mesh that follows the borders of n patches is cut into about n squared cells. So where there are many, it follows
only the narrow ones. A wide one then loads each triangle on its border by the share that it covers.
"""

from collections.abc import Collection
from dataclasses import replace
from math import ceil, floor

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import LEAST_FACING_SHARE, ON_LINE
from bladefea.fem.surface_loads import AREA_ERROR, SurfaceLoad, patch_area_mm2, surface_load
from bladefea.geometry.patch import Patch, PressureDirection, push_direction
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import shape_functions

# The mesh follows every border of this many patches.
MOST_FOLLOWED = 10
# A patch that reaches this far, in r/R or x/c, spans several elements of the standard mesh.
_WIDE = 0.15
# The stations of a narrow patch run between radii that are multiples of one over this, which such patches then share.
_RADIAL_STEPS = 10
# A triangle's share in a patch is counted on this many points, squared.
_POINTS_ALONG = 24


def are_many(patches: Collection[Patch]) -> bool:
    return len({(patch.r_R, patch.x_c) for patch in patches}) > MOST_FOLLOWED


def is_wide(limits: tuple[float, float]) -> bool:
    return limits[1] - limits[0] > _WIDE - ON_LINE


def borders_to_follow(patches: Collection[Patch]) -> tuple[Patch, ...]:
    """The patches to name when the blade is meshed."""
    if not are_many(patches):
        return tuple(patches)
    followed = []
    for patch in patches:
        inner, outer = patch.r_R
        if is_wide(patch.r_R) and is_wide(patch.x_c):
            continue
        if is_wide(patch.r_R):
            radii = (floor(inner * _RADIAL_STEPS) / _RADIAL_STEPS, ceil(outer * _RADIAL_STEPS) / _RADIAL_STEPS)
            followed.append(replace(patch, r_R=radii))
        else:
            followed.append(replace(patch, x_c=(0.0, 1.0)) if is_wide(patch.x_c) else patch)
    return tuple(followed)


def shared_patch_load(
    mesh: BladeMesh, patch: Patch, force_kN: float | None, pressure_MPa: float | None, direction: PressureDirection
) -> tuple[SurfaceLoad, float]:
    """The load on a mesh that need not follow the patch's borders, and the patch's pressure.

    The load's `areas_mm2` are the covered parts of its triangles.
    """
    triangles = mesh.side(patch.side)
    shares = _covered_shares(mesh, triangles, patch)
    if not shares.any():
        raise InputError(f"{patch} holds no element. Does it lie inside the hub?")
    push = push_direction(mesh.blade, patch.side)
    per_MPa = surface_load(mesh, triangles[shares > 0], shares[shares > 0], push if direction == "fixed" else None)
    per_MPa = replace(per_MPa, areas_mm2=per_MPa.areas_mm2 * per_MPa.pressure_MPa)
    if patch.r_R[1] > mesh.r_R.max() + ON_LINE:
        # The mesh ends short of a pointed tip. The rest of the patch then carries the whole force.
        share = per_MPa.areas_mm2.sum() / patch_area_mm2(mesh.blade, patch)
        if share < 1 - AREA_ERROR:
            raise InputError(f"the mesh ends short of the tip, and holds {share:.0%} of {patch}. Make it larger.")
        pressure_MPa = pressure_MPa and float(pressure_MPa / share)
    if force_kN is not None:
        effective_area = float(per_MPa.forces_N.sum(axis=0) @ push)
        if effective_area < LEAST_FACING_SHARE * per_MPa.areas_mm2.sum():
            raise InputError(f"{patch} lies edgewise to the force. Give a pressure or a fixed direction.")
        pressure_MPa = 1000 * force_kN / effective_area
    assert pressure_MPa is not None, "the case gives a force or a pressure"
    return per_MPa.scaled(pressure_MPa), pressure_MPa


def _covered_shares(mesh: BladeMesh, triangles: Ints, patch: Patch) -> Floats:
    """The share of each triangle that lies in the patch. Nothing inside the hub is loaded."""
    low = np.array([max(patch.r_R[0], mesh.blade.hub_r_R), patch.x_c[0]])
    high = np.array([patch.r_R[1], patch.x_c[1]])
    places = np.stack([mesh.r_R[triangles], mesh.x_c[triangles]], axis=-1)
    least = places.min(axis=1) + ON_LINE
    most = places.max(axis=1) - ON_LINE
    inside = ((least > low) & (most < high)).all(axis=1)
    cut = ~inside & ((most > low) & (least < high)).all(axis=1)
    shapes, gradients = shape_functions(_sample_points())
    points = shapes @ places[cut]
    tangents = np.einsum("qnd,tni->dtqi", gradients, mesh.points_mm[triangles[cut]])
    areas = np.linalg.norm(np.cross(tangents[0], tangents[1]), axis=-1)
    shares = inside.astype(float)
    shares[cut] = np.sum(areas * ((points > low) & (points < high)).all(axis=-1), axis=1) / areas.sum(axis=1)
    return np.asarray(shares)


def _sample_points() -> Floats:
    """The centres of equal small triangles that fill a triangle, as local coordinates (2, points)."""
    i, j = np.indices((_POINTS_ALONG, _POINTS_ALONG)).reshape(2, -1)
    grid = np.column_stack([i, j])
    centres = np.vstack([grid[i + j < _POINTS_ALONG] + 1 / 3, grid[i + j < _POINTS_ALONG - 1] + 2 / 3]) / _POINTS_ALONG
    return np.asarray(centres.T)
