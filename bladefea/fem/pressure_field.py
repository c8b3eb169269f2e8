"""Carries pressures at scattered points over to the blade's mesh.

Every point is first given its place on the blade: r/R, x/c and side. Each side is then interpolated from its
own points alone, so that the face of a thin blade cannot take the pressure of the back, however near that is.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree, QhullError

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import patch_triangles
from bladefea.fem.pressure import SurfacePoints, pressure_forces
from bladefea.fem.surface_loads import SurfaceLoad, surface_load
from bladefea.geometry.blade import Blade, unwrapped_mm
from bladefea.geometry.patch import Patch, Side
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import shape_functions

TOLERANCE_PER_DIAMETER = 0.005
# In the plane of r/R and x/c: how far the outermost points reach, and the least distance that makes a hole.
_MARGIN, _HOLE = 0.025, 0.05
_NEIGHBOURS = 24
# Of the radius: how far the rounding of a file's coordinates may move a point off the hub radius or the nose.
_ROUNDING = 1e-4
# Each triangle is sampled in this many rows, so that a narrow suction peak keeps its force.
_ROWS = 10
# A side with more points than this grid has cells is averaged over them. No element is nearly as small.
_CELLS = (150, 300)


@dataclass(frozen=True, eq=False)
class PressureField:
    """Pressures at points on the blade. A point on an edge can be both `on_face` and `on_back`."""

    r_R: Floats
    x_c: Floats
    on_face: Bools
    on_back: Bools
    pressure_MPa: Floats


@dataclass(frozen=True, eq=False)
class FieldLoad:
    """`load` has one pressure a triangle. `own_forces_N` (nodes, 3) are the field's, finely integrated.

    `uncovered_mm2` is the area of each side that the field does not reach, and that carries no pressure.
    """

    load: SurfaceLoad
    own_forces_N: Floats
    uncovered_mm2: dict[Side, float]

    @property
    def uncovered_percent(self) -> float:
        return 100 * sum(self.uncovered_mm2.values()) / float(self.load.areas_mm2.sum())


def field_from_points(
    blade: Blade,
    points_mm: Floats,
    pressure_MPa: Floats,
    *,
    on_back: Bools | None = None,
    tolerance_mm: float | None = None,
) -> PressureField:
    """The field of those points, in the blade's own axes, that lie within `tolerance_mm` of its surface.

    Points on other blades or on the hub drop out. Without `on_back`, so does a point whose side is in doubt.
    """
    points_mm, pressure_MPa = np.asarray(points_mm, dtype=float), np.asarray(pressure_MPa, dtype=float)
    if points_mm.shape != (len(pressure_MPa), 3) or not np.isfinite(np.column_stack([points_mm, pressure_MPa])).all():
        raise InputError("a pressure field needs three finite coordinates and one finite pressure for each point.")
    tolerance = tolerance_mm or TOLERANCE_PER_DIAMETER * blade.diameter_mm
    radii = np.hypot(points_mm[:, 1], points_mm[:, 2]) / blade.radius_mm
    kept: Ints = np.flatnonzero((radii > blade.hub_r_R - _ROUNDING) & (radii < 1 + tolerance / blade.radius_mm))
    if not len(kept):
        raise InputError(_missed(blade, points_mm, tolerance))
    r_R = np.minimum(radii[kept], 1)
    behind_middle, offset = unwrapped_mm(blade, r_R, points_mm[kept])
    chord = np.maximum(blade.chord_mm(r_R), 1e-6)
    along = chord / 2 + behind_middle
    x_c = np.clip(along / chord, 0, 1)
    near = np.abs(along - x_c * chord) < tolerance
    kept, r_R, x_c, offset, chord = kept[near], r_R[near], x_c[near], offset[near], chord[near]
    if len(kept):
        back, face = blade.offsets_mm(r_R, x_c)
        near = np.minimum(np.abs(offset - back), np.abs(offset - face)) < tolerance
    if not near.any():
        raise InputError(_missed(blade, points_mm, tolerance))
    kept, r_R, x_c, chord = kept[near], r_R[near], x_c[near], chord[near]
    if on_back is None:
        flat = np.column_stack([r_R * blade.radius_mm, (x_c - 0.5) * chord])
        height = (offset - (back + face) / 2)[near]
        on_edge = np.all(np.abs([height, np.minimum(x_c, 1 - x_c) * chord]) < _ROUNDING * blade.radius_mm, axis=0)
        face_points, back_points = _sides(flat, height, (back - face)[near])
        sides = face_points | on_edge, back_points | on_edge
    else:
        sides = ~np.asarray(on_back)[kept], np.asarray(on_back)[kept]
    return PressureField(r_R, x_c, *sides, pressure_MPa[kept])


def _sides(flat_mm: Floats, height: Floats, thickness: Floats) -> tuple[Bools, Bools]:
    """Which points are on the face and on the back. `height` is measured from the blade's mean surface.

    The points' own blade can lie further off this one than a thin section is thick. So where the neighbours
    show both surfaces, the height is measured from midway between those.
    """
    neighbours = KDTree(flat_mm).query(flat_mm, [*range(1, min(_NEIGHBOURS, len(height)) + 1)])[1]
    back_shift = (height - thickness / 2)[neighbours].max(axis=1)
    face_shift = (height + thickness / 2)[neighbours].min(axis=1)
    both_seen = face_shift - back_shift < thickness[neighbours].min(axis=1) / 2 + 1e-6
    height = height - np.where(both_seen, (back_shift + face_shift) / 2, 0)
    return height < -thickness / 4, height > thickness / 4


def _missed(blade: Blade, points_mm: Floats, tolerance_mm: float) -> str:
    def box(points: Floats) -> str:
        return ", ".join(f"{axis} {v.min():.4g} to {v.max():.4g}" for axis, v in zip("xyz", points.T, strict=True))

    own = blade.wrap_mm(np.linspace(blade.hub_r_R, 1, 21)[:, None], np.linspace(0, 1, 21), 0.0).reshape(-1, 3)
    span = f"the points span {box(points_mm)}" if len(points_mm) else "there are no points"
    return (
        f"no point lies within {tolerance_mm:.3g} mm of the blade. In mm, {span}, and the blade spans {box(own)}. "
        "Check length_unit, forward, up, angle_deg, origin and the propeller's hand."
    )


def field_load(mesh: BladeMesh, field: PressureField, max_uncovered_percent: float = 10.0) -> FieldLoad:
    """The field's mean pressure on each triangle of the face and the back, from the hub radius outward."""
    shape, gradients = shape_functions(_sample_points())
    triangles, pressures, uncovered, forces = [], [], {}, np.zeros_like(mesh.points_mm)
    sides: dict[Side, Bools] = {"face": field.on_face, "back": field.on_back}
    for side, own in sides.items():
        faces = patch_triangles(mesh, Patch(side))
        tangents = np.einsum("qnk,tni->ktqi", gradients, mesh.points_mm[faces], optimize=True)
        surface = SurfacePoints(faces, shape, np.cross(tangents[0], tangents[1]) / (2 * len(shape)))
        areas = np.linalg.norm(surface.areas_mm2, axis=-1)
        wanted = np.column_stack([(values[faces] @ shape.T).ravel() for values in (mesh.r_R, mesh.x_c)])
        known = _thinned(np.column_stack([field.r_R, field.x_c, field.pressure_MPa])[own])
        values = _interpolated(known[:, :2], known[:, 2], wanted, areas.ravel()).reshape(areas.shape)
        forces += pressure_forces(surface, len(forces), np.nan_to_num(values))
        triangles.append(faces)
        pressures.append(np.nansum(values * areas, axis=1) / areas.sum(axis=1))
        uncovered[side] = float(areas[np.isnan(values)].sum())
    mapped = FieldLoad(surface_load(mesh, np.vstack(triangles), np.concatenate(pressures)), forces, uncovered)
    if mapped.uncovered_percent > max_uncovered_percent:
        raise InputError(
            f"the field leaves {mapped.uncovered_percent:.1f}% of the blade without pressure (face "
            f"{uncovered['face'] / 1e6:.3g} m2, back {uncovered['back'] / 1e6:.3g} m2), and the limit is "
            f"{max_uncovered_percent:g}%. Check that it is for this blade, and its units, axes and angle_deg. "
            "If it is meant to load only a part, raise max_uncovered_percent."
        )
    return mapped


def _sample_points() -> Floats:
    """The centres of the equal small triangles that fill the unit triangle, shape (2, points)."""
    cells = [(i + s, j + s) for i, j in np.ndindex(_ROWS, _ROWS) for s in (1 / 3, 2 / 3) if i + j + 2 * s < _ROWS]
    return np.asarray(np.array(cells).T / _ROWS)


def _thinned(rows: Floats) -> Floats:
    """Rows of r/R, x/c and pressure. The cells are narrowest at the edges, where the pressure changes fastest."""
    radial, chordwise = _CELLS
    if len(rows) <= radial * chordwise:
        return rows
    station = np.arccos(np.clip(1 - 2 * rows[:, 1], -1, 1)) / np.pi
    cell = np.round(radial * rows[:, 0]) * (chordwise + 1) + np.round(chordwise * station)
    _, same, counts = np.unique(cell, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(same, column) / counts for column in rows.T])


def _interpolated(known: Floats, values: Floats, wanted: Floats, areas: Floats) -> Floats:
    """Linear between the known points, and NaN beyond their reach."""
    try:
        net = Delaunay(known)
    except (QhullError, ValueError):  # too few points, or all in a line: they span no area
        return np.full(len(wanted), np.nan)
    result = np.asarray(LinearNDInterpolator(net, values)(wanted))
    outside = np.flatnonzero(np.isnan(result))
    gap = KDTree(known).query(wanted)[0]
    inside = ~np.isnan(result)
    if not inside.any():
        return result
    # On a regular grid, however coarse, no place is further from a point than four times the lower quartile.
    usual = np.quantile(gap[inside], 0.25, weights=areas[inside], method="inverted_cdf")
    ends = net.convex_hull
    start, step = known[ends[:, 0]], known[ends[:, 1]] - known[ends[:, 0]]
    for chunk in np.array_split(outside, 1 + len(outside) * len(ends) // 1_000_000):
        arms = wanted[chunk, None] - start
        along = np.clip(np.sum(arms * step, axis=2) / np.sum(step**2, axis=1), 0, 1)
        distances = np.linalg.norm(arms - along[..., None] * step, axis=2)
        row, edge = np.arange(len(chunk)), np.argmin(distances, axis=1)
        first, second = values[ends[edge]].T
        result[chunk] = np.where(distances[row, edge] <= _MARGIN, first + along[row, edge] * (second - first), np.nan)
    return np.where(gap > max(_HOLE, 6 * usual), np.nan, result)
