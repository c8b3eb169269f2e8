"""Loads on the blade's mesh, as nodal forces."""

from dataclasses import dataclass

import numpy as np

from bladefea.arguments import as_number, require_type
from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.geometry.patch import Patch, PressureDirection, push_direction
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh
from bladefea.mesh.tets import TetMesh, volume_mm3

# A node this close to a border, in r/R or x/c, lies on it.
ON_LINE = 1e-6
# If less than this share of a patch faces the force, the pressure that gives the force would be absurdly high.
LEAST_FACING_SHARE = 0.05
# A force on a section is spread over this distance in r/R to each side, so that it always meets enough nodes.
_SECTION_SPREAD_R_R = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class Load:
    """Nodal forces in N, shape (nodes, 3), and the mesh that they were made on."""

    mesh: BladeMesh
    forces_N: Floats

    def fits(self, mesh: TetMesh) -> bool:
        """Whether `mesh` has the same nodes and elements. Two meshes can have equal counts and still differ."""
        return np.array_equal(mesh.points_mm, self.mesh.points_mm) and np.array_equal(mesh.tets, self.mesh.tets)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: resultant {np.linalg.norm(self.forces_N.sum(axis=0)) / 1000:.5g} kN>"


@dataclass(frozen=True, eq=False, repr=False)
class PatchLoad(Load):
    """A uniform pressure on a patch.

    Attributes:
        mesh: The mesh that the load was made on.
        forces_N: The nodal forces, shape (nodes, 3).
        patch: The loaded part of the blade.
        triangles: The loaded six-node triangles, with outward normals, shape (triangles, 6).
        pressure_MPa: The pressure.
        direction: The unit vector along which the pressure acts, or None if it is normal to the surface.
        area_mm2: The loaded area.
    """

    patch: Patch
    triangles: Ints
    pressure_MPa: float
    direction: Floats | None
    area_mm2: float

    def __repr__(self) -> str:
        return f"<PatchLoad: {self.pressure_MPa:.4g} MPa on {self.area_mm2 / 1e6:.4g} m2 of the {self.patch.side}>"


def patch_load(
    mesh: BladeMesh,
    patch: Patch,
    *,
    force_kN: float | None = None,
    pressure_MPa: float | None = None,
    direction: PressureDirection = "normal",
) -> PatchLoad:
    """A uniform pressure on a part of the face or the back. Give either `force_kN` or `pressure_MPa`.

    Args:
        mesh: The mesh from `mesh_blade`.
        patch: The loaded area. Unless it is one of the rules' patches, also name it in `mesh_blade(patches=...)`.
        force_kN: The component of the resultant that is normal to the chord plane at 0.7R, as the ice rules define
            their forces. The pressure is scaled to give it.
        pressure_MPa: The pressure. A positive one pushes against the surface.
        direction: "normal" makes the pressure normal to the surface. "fixed" makes it normal to the chord plane at
            0.7R (DNVGL-CG-0041 Sec.2 [2.4]).

    Returns:
        The load, for `solve` or `write_deck`. It has `forces_N` (nodes, 3), `pressure_MPa` and `area_mm2`.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> tip = bladefea.Patch("back", r_R=(0.9, 1.0))
        >>> load = bladefea.patch_load(mesh, tip, force_kN=100, direction="fixed")
        >>> round(load.pressure_MPa * load.area_mm2)  # in N
        100000
    """
    require_type("mesh", mesh, BladeMesh, MESH_ADVICE)
    require_type("patch", patch, Patch, 'One is Patch("back", r_R=(0.9, 1.0)).')
    if force_kN is not None:
        force_kN = as_number("force_kN", force_kN)
    if pressure_MPa is not None:
        pressure_MPa = as_number("pressure_MPa", pressure_MPa)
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
    forces_per_MPa = pressure_forces(surface, len(mesh.points_mm), 1.0, along)
    area = float(np.linalg.norm(surface.areas_mm2, axis=-1).sum())
    if force_kN is not None and pressure_MPa is None:
        effective_area = float(forces_per_MPa.sum(axis=0) @ push)
        if effective_area < LEAST_FACING_SHARE * area:
            raise InputError(f"{patch} lies edgewise to the force. Give a pressure or a fixed direction.")
        pressure_MPa = 1000 * force_kN / effective_area
    elif force_kN is not None or pressure_MPa is None:
        raise InputError("Give a patch either force_kN or pressure_MPa.")
    return PatchLoad(mesh, pressure_MPa * forces_per_MPa, patch, surface.triangles, pressure_MPa, along, area)


def follows_borders(mesh: BladeMesh, patch: Patch) -> bool:
    """Whether each triangle is wholly inside or wholly outside the patch."""
    triangles = mesh.side(patch.side)
    inside = np.ones(len(triangles), dtype=bool)
    outside = np.zeros(len(triangles), dtype=bool)
    radii = (max(patch.r_R[0], mesh.blade.hub_r_R), patch.r_R[1])
    corners = triangles[:, :3]
    for values, (low, high) in ((mesh.r_R[corners], radii), (mesh.x_c[corners], patch.x_c)):
        least = values.min(axis=1) + ON_LINE
        most = values.max(axis=1) - ON_LINE
        inside &= (least > low) & (most < high)
        outside |= (most < low) | (least > high)
    return bool(np.all(inside | outside))


def patch_triangles(mesh: BladeMesh, patch: Patch) -> Ints:
    """The patch's outward six-node triangles. Nothing inside the hub is loaded."""
    triangles = mesh.side(patch.side)
    r_R = mesh.r_R[triangles].mean(axis=1)
    x_c = mesh.x_c[triangles].mean(axis=1)
    inner = max(patch.r_R[0], mesh.blade.hub_r_R)
    inside = (r_R > inner) & (r_R < patch.r_R[1]) & (x_c > patch.x_c[0]) & (x_c < patch.x_c[1])
    if not inside.any():
        raise InputError(f"{patch} holds no element. Make it larger, or name it when the blade is meshed.")
    return np.asarray(triangles[inside])


def section_load(mesh: BladeMesh, r_R: float, force_N: Floats) -> Floats:
    """Nodal forces on the section at `r_R`, equivalent to a force through the spindle axis at that radius.

    On a skewed blade the axis can miss the section. The forces are spread as over a rigid body, each
    node by its share of the volume.
    """
    share = np.bincount(mesh.tets.ravel(), np.repeat(volume_mm3(mesh), 10)).astype(float)
    share *= np.maximum(1 - np.abs(mesh.r_R - r_R) / _SECTION_SPREAD_R_R, 0)
    share /= share.sum()
    centre = share @ mesh.points_mm
    arms = mesh.points_mm - centre
    moment = np.cross(np.array([0, 0, r_R * mesh.blade.radius_mm]) - centre, force_N)
    second_moments = (share * arms.T) @ arms
    inertia = np.trace(second_moments) * np.eye(3) - second_moments
    angular_acceleration = np.linalg.solve(inertia, moment)
    return np.asarray(share[:, None] * (force_N + np.cross(angular_acceleration, arms)))


def spindle_torque_kNm(points_mm: Floats, forces_N: Floats) -> float:
    """The magnitude of the forces' torque about the spindle axis."""
    return abs(float(np.cross(points_mm, forces_N)[:, 2].sum())) / 1e6
