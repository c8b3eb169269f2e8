"""Loads with one pressure for each six-node triangle, which every solver's deck can hold exactly."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import ON_LINE, Load, follows_borders, nearest_patch_load, patch_triangles
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch, PressureDirection, Side, facets
from bladefea.mesh.blade_mesh import BladeMesh

# A patch is refused if its area in the mesh differs from its true area by more than this share.
AREA_ERROR = 0.25
# The stress under a patch with fewer triangles than this can read low.
_FEW_TRIANGLES = 6
# The thrust's pressure follows a power of the radius. These powers centre it near the hub and near the tip.
_LEAST_POWER = -8
_MOST_POWER = 30


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceLoad(Load):
    """One pressure for each of the six-node `triangles`, whose normals point outward.

    A positive pressure pushes against the surface. With a unit vector `direction`, it acts along that instead.
    """

    triangles: Ints
    pressure_MPa: Floats
    direction: Floats | None
    areas_mm2: Floats

    def scaled(self, factor: float) -> "SurfaceLoad":
        return replace(self, forces_N=factor * self.forces_N, pressure_MPa=factor * self.pressure_MPa)


def surface_load(
    mesh: BladeMesh, triangles: Ints, pressure_MPa: Floats, direction: Floats | None = None
) -> SurfaceLoad:
    surface = surface_points(mesh.points_mm, triangles)
    forces = pressure_forces(surface, len(mesh.points_mm), pressure_MPa[:, None], direction)
    areas = np.linalg.norm(surface.areas_mm2, axis=-1).sum(axis=1)
    return SurfaceLoad(mesh, forces, triangles, pressure_MPa, direction, areas)


def thrust_kN(forces_N: Floats) -> float:
    """The force along the shaft, positive forward."""
    return float(forces_N[:, 0].sum()) / 1000


def torque_kNm(mesh: BladeMesh, forces_N: Floats) -> float:
    """The torque about the shaft, positive where it resists ahead rotation."""
    return -mesh.blade.hand_sign * float(np.cross(mesh.points_mm, forces_N)[:, 0].sum()) / 1e6


def fitted_patch_load(
    mesh: BladeMesh,
    patch: Patch,
    *,
    force_kN: float | None = None,
    pressure_MPa: float | None = None,
    direction: PressureDirection = "normal",
) -> tuple[SurfaceLoad, list[str]]:
    """As `patch_load`, for a patch whose borders the mesh may not follow. Returns the load and its warnings.

    Such a patch moves to the nearest element edges and keeps its force. One that would change much is refused.
    """
    blade = mesh.blade
    warnings = []
    name = f"the {patch.side} patch at r/R {_span(patch.r_R)}, x/c {_span(patch.x_c)}"
    if patch.r_R[1] <= blade.hub_r_R:
        raise InputError(f"{name} lies inside the hub, whose radius is r/R {blade.hub_r_R:.3f}. Move it outward.")
    if 0 < patch.r_R[0] < blade.hub_r_R - ON_LINE:
        warnings.append(f"{name} starts inside the hub; only its part from r/R {blade.hub_r_R:.3f} is loaded.")
    advice = "Make it larger, or move its borders onto, or 0.01 clear of, other borders, the fillet and the tip."
    try:
        triangles = patch_triangles(mesh, patch)
    except InputError:
        raise InputError(f"{name} holds no element of the mesh. {advice}") from None
    load = nearest_patch_load(mesh, patch, force_kN, pressure_MPa, direction)
    pressure = load.pressure_MPa
    if not follows_borders(mesh, patch) or patch.r_R[1] > mesh.r_R.max() + ON_LINE:
        share = load.area_mm2 / patch_area_mm2(blade, patch)
        if abs(share - 1) > AREA_ERROR:
            raise InputError(f"the mesh cannot follow {name}, and would load {share:.0%} of its area. {advice}")
        if force_kN is None:
            pressure /= share
        r_R = mesh.r_R[triangles]
        x_c = mesh.x_c[triangles]
        warnings.append(
            f"the mesh cannot follow {name}. The load keeps its force, and lies within r/R {r_R.min():.4g} to "
            f"{r_R.max():.4g}, x/c {x_c.min():.4g} to {x_c.max():.4g}: {pressure:.4g} MPa on {share:.1%} of the area."
        )
    if len(triangles) < _FEW_TRIANGLES:
        warnings.append(
            f"{name} holds only {len(triangles)} elements, so the stress under it can read low. "
            "Confirm with --converge."
        )
    return surface_load(mesh, triangles, np.full(len(triangles), pressure), load.direction), warnings


def _span(span: tuple[float, float]) -> str:
    return f"{span[0]:g} to {span[1]:g}"


def patch_area_mm2(blade: Blade, patch: Patch) -> float:
    return float(np.linalg.norm(facets(blade, patch)[1], axis=-1).sum())


def thrust_load(
    mesh: BladeMesh, side: Side, thrust_kN: float, r_R: float, chordwise: Callable[[Floats], Floats] = np.ones_like
) -> SurfaceLoad:
    """A pressure on one side that pushes with `thrust_kN` along the shaft, centred at the radius `r_R`.

    It follows `chordwise(x/c)` along the chord, and the power of the radius that puts the centre there.
    """
    triangles = patch_triangles(mesh, Patch(side))
    surface = surface_points(mesh.points_mm, triangles)
    axial_areas = surface.areas_mm2[..., 0] * (-1 if side == "face" else 1)
    radii = surface.interpolate(mesh.r_R)
    shape = chordwise(surface.interpolate(mesh.x_c)).mean(axis=1)

    def pressure(power: float) -> Floats:
        return np.asarray(shape * radii.mean(axis=1) ** power)

    def off_centre(power: float) -> float:
        return float(pressure(power) @ np.sum(axial_areas * (radii - r_R), axis=1))

    if not off_centre(_LEAST_POWER) < 0 < off_centre(_MOST_POWER):
        raise InputError(f"the thrust of this blade cannot be centred at r/R {r_R:g}. Check the hub and the pitch.")
    found = pressure(brentq(off_centre, _LEAST_POWER, _MOST_POWER))
    return surface_load(mesh, triangles, found * 1000 * thrust_kN / (found @ axial_areas.sum(axis=1)))
