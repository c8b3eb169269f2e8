"""Carries pressures at scattered points over to the blade's mesh.

Every point is first given its place on the blade: r/R, x/c and side. Each side is then interpolated from its
own points alone, so that the face of a thin blade cannot take the pressure of the back, however near that is.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree, QhullError

from bladefea.arguments import as_floats, as_number, require_type, wrong_argument
from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import Load, patch_triangles
from bladefea.fem.pressure import SurfacePoints, pressure_forces
from bladefea.fem.surface_loads import SurfaceLoad, surface_load
from bladefea.geometry.blade import Blade, unwrapped_mm
from bladefea.geometry.patch import Patch, Side
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh
from bladefea.mesh.tets import shape_functions

# By default, a point counts as on the blade if it lies within this share of the diameter from the surface.
TOLERANCE_PER_DIAMETER = 0.005
# The rounding of a file's coordinates may move a point off the hub radius or an edge by this share of the radius.
_ROUNDING = 1e-4
# The side of a point is judged from this many neighbours, which usually include points of both sides.
_NEIGHBOURS = 24

# The field reaches this far beyond its outermost points, measured in the plane of r/R and x/c.
_MARGIN = 0.025
# A place lies in a hole of the field if its nearest point is further away than this, and than a multiple of the
# usual distance. On a regular grid, however coarse, no distance is over four times the usual one.
_LEAST_HOLE = 0.05
_HOLE_PER_USUAL_GAP = 6
# Distances to the field's border are calculated in batches of this many, to limit the memory.
_BATCH = 1_000_000

# Each triangle is sampled in this many rows, so that a narrow suction peak keeps its force.
_ROWS = 10
# A side with more points than this grid has cells is averaged over the cells. No element is nearly as small as one.
_RADIAL_CELLS = 150
_CHORDWISE_CELLS = 300


@dataclass(frozen=True, eq=False, repr=False)
class PressureField:
    """Pressures at points on the blade. Each attribute has shape (points,).

    Attributes:
        r_R: The radius of each point over the blade's radius.
        x_c: The chord station, from 0 at the leading edge to 1 at the trailing edge.
        on_face: True for the points of the face.
        on_back: True for the points of the back. A point on an edge can belong to both sides.
        pressure_MPa: The pressure. A positive one pushes against the surface.
    """

    r_R: Floats
    x_c: Floats
    on_face: Bools
    on_back: Bools
    pressure_MPa: Floats

    def __repr__(self) -> str:
        return f"<PressureField: {self.on_face.sum():,} points on the face, {self.on_back.sum():,} on the back>"


@dataclass(frozen=True, eq=False, repr=False)
class FieldLoad(Load):
    """A pressure field on a mesh.

    Attributes:
        mesh: The mesh that the load was made on.
        forces_N: The nodal forces of `load`, shape (nodes, 3).
        load: The mean pressure on each triangle of the surface.
        own_forces_N: The nodal forces of the field itself, integrated finely. They show what the averaging changed.
        uncovered_mm2: For "face" and "back", the area that the field does not reach. It carries no pressure.
    """

    load: SurfaceLoad
    own_forces_N: Floats
    uncovered_mm2: dict[Side, float]

    @property
    def uncovered_percent(self) -> float:
        """The share of the face and the back together that the field does not reach."""
        return 100 * sum(self.uncovered_mm2.values()) / float(self.load.areas_mm2.sum())


def field_from_points(
    blade: Blade,
    points_mm: ArrayLike,
    pressure_MPa: ArrayLike,
    *,
    on_back: ArrayLike | None = None,
    tolerance_mm: float | None = None,
) -> PressureField:
    """A pressure field from scattered points on the blade's surface, such as those of a CFD result.

    Points that are not on this blade, such as those on other blades or on the hub, are left out.

    Args:
        blade: The blade.
        points_mm: The points, shape (points, 3). x points forward along the shaft, and z outward along the blade's
            spindle axis.
        pressure_MPa: The pressure at each point, shape (points,). A positive one pushes against the surface.
        on_back: True for each point on the back and False for each on the face, shape (points,). By default the side
            is found from the coordinates, and a point whose side is in doubt is left out.
        tolerance_mm: How far a point may lie from the surface. The default is 0.5% of the diameter.

    Returns:
        The field, for `field_load`.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> points = blade.point_mm(r_R=[0.5, 0.7, 0.9], x_c=0.5, depth=0.0)  # three points on the face
        >>> bladefea.field_from_points(blade, points, [0.10, 0.15, 0.12])
        <PressureField: 3 points on the face, 0 on the back>
    """
    require_type("blade", blade, Blade, "If you have a mesh, pass mesh.blade.")
    points = as_floats("points_mm", points_mm)
    if points.ndim != 2 or points.shape[1] != 3:
        raise wrong_argument("points_mm", "an array of shape (points, 3)", points, "Each row is x, y, z.")
    pressures = _one_for_each_point("pressure_MPa", as_floats("pressure_MPa", pressure_MPa), len(points))
    if not (np.isfinite(points).all() and np.isfinite(pressures).all()):
        raise InputError("a pressure field needs three finite coordinates and one finite pressure for each point.")
    is_back = None
    if on_back is not None:
        if not np.isin(np.asarray(on_back), (False, True)).all():
            raise wrong_argument("on_back", "True or False for each point", on_back)
        is_back = _one_for_each_point("on_back", np.asarray(on_back, dtype=float), len(points)) == 1
    tolerance = TOLERANCE_PER_DIAMETER * blade.diameter_mm
    if tolerance_mm is not None:
        tolerance = as_number("tolerance_mm", tolerance_mm) or tolerance
    return _placed(blade, points, pressures, is_back, tolerance)


def _one_for_each_point(name: str, values: Floats, count: int) -> Floats:
    """A column of a table, with shape (points, 1), also serves."""
    if values.shape not in ((count,), (count, 1)):
        raise wrong_argument(name, f"an array of shape ({count},)", values, "Give one value for each point.")
    return values.ravel()


def _placed(
    blade: Blade, points_mm: Floats, pressure_MPa: Floats, on_back: Bools | None, tolerance: float
) -> PressureField:
    """Keeps the points that are near the blade in radius, then along the chord, and then through the thickness."""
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
    if not near.any():
        raise InputError(_missed(blade, points_mm, tolerance))
    kept = kept[near]
    r_R, x_c, offset, chord = (values[near] for values in (r_R, x_c, offset, chord))

    back, face = blade.offsets_mm(r_R, x_c)
    near = np.minimum(np.abs(offset - back), np.abs(offset - face)) < tolerance
    if not near.any():
        raise InputError(_missed(blade, points_mm, tolerance))
    kept = kept[near]
    r_R, x_c, offset, chord, back, face = (values[near] for values in (r_R, x_c, offset, chord, back, face))
    if on_back is not None:
        return PressureField(r_R, x_c, ~on_back[kept], on_back[kept], pressure_MPa[kept])

    flat = np.column_stack([r_R * blade.radius_mm, (x_c - 0.5) * chord])
    height = offset - (back + face) / 2
    from_edge = np.minimum(x_c, 1 - x_c) * chord
    on_edge = np.maximum(np.abs(height), from_edge) < _ROUNDING * blade.radius_mm
    face_points, back_points = _sides(flat, height, back - face)
    # At a tip without chord, every station lies at one place, so a point's height there does not show its side.
    known = chord > _ROUNDING * blade.radius_mm
    on_face = (face_points | on_edge) & known
    return PressureField(r_R, x_c, on_face, (back_points | on_edge) & known, pressure_MPa[kept])


def _sides(flat_mm: Floats, height: Floats, thickness: Floats) -> tuple[Bools, Bools]:
    """Which points are on the face and on the back. `height` is measured from the blade's mean surface.

    The blade that the points came from can be offset from this one by more than a thin section's thickness. So where
    a point's neighbours include both surfaces, its height is measured from midway between those.
    """
    neighbours = KDTree(flat_mm).query(flat_mm, [*range(1, min(_NEIGHBOURS, len(height)) + 1)])[1]
    back_shift = (height - thickness / 2)[neighbours].max(axis=1)
    face_shift = (height + thickness / 2)[neighbours].min(axis=1)
    both_seen = face_shift - back_shift < thickness[neighbours].min(axis=1) / 2 + 1e-6
    height = height - np.where(both_seen, (back_shift + face_shift) / 2, 0)
    return height < -thickness / 4, height > thickness / 4


def _missed(blade: Blade, points_mm: Floats, tolerance_mm: float) -> str:
    """The message for a field that misses the blade. It compares their extents, which shows a wrong unit or axis."""

    def box(points: Floats) -> str:
        return ", ".join(f"{axis} {v.min():.4g} to {v.max():.4g}" for axis, v in zip("xyz", points.T, strict=True))

    own = blade.wrap_mm(np.linspace(blade.hub_r_R, 1, 21)[:, None], np.linspace(0, 1, 21), 0.0).reshape(-1, 3)
    span = f"the points span {box(points_mm)}" if len(points_mm) else "there are no points"
    return (
        f"no point lies within {tolerance_mm:.3g} mm of the blade. In mm, {span}, and the blade spans {box(own)}. "
        "Check length_unit, forward, up, angle_deg, origin and the propeller's hand."
    )


def field_load(mesh: BladeMesh, field: PressureField, max_uncovered_percent: float = 10.0) -> FieldLoad:
    """Turns a pressure field into a load: its mean pressure on each triangle of the face and the back.

    Args:
        mesh: The mesh from `mesh_blade`. It is loaded from the hub radius outward.
        field: The field from `field_from_points`.
        max_uncovered_percent: The largest share of the surface that the field may leave without pressure. More than
            this is an error, since it usually means a wrong unit or axis.

    Returns:
        The load, for `solve` or `write_deck`. It has `forces_N` (nodes, 3) and `uncovered_percent`.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade)
        >>> points = mesh.points_mm[mesh.assessed]
        >>> pressure = 0.1 * (1 - mesh.depth[mesh.assessed])  # 0.1 MPa on the face, none on the back
        >>> load = bladefea.field_load(mesh, bladefea.field_from_points(blade, points, pressure))
        >>> round(load.uncovered_percent)
        0
    """
    require_type("mesh", mesh, BladeMesh, MESH_ADVICE)
    require_type("field", field, PressureField, "Make it with field_from_points(blade, points_mm, pressure_MPa).")
    max_uncovered_percent = as_number("max_uncovered_percent", max_uncovered_percent)
    shape, gradients = shape_functions(_sample_points())
    triangles = []
    pressures = []
    uncovered = {}
    forces = np.zeros_like(mesh.points_mm)
    sides: dict[Side, Bools] = {"face": field.on_face, "back": field.on_back}
    for side, on_side in sides.items():
        faces = patch_triangles(mesh, Patch(side))
        tangents = np.einsum("qnk,tni->ktqi", gradients, mesh.points_mm[faces], optimize=True)
        surface = SurfacePoints(faces, shape, np.cross(tangents[0], tangents[1]) / (2 * len(shape)))
        areas = np.linalg.norm(surface.areas_mm2, axis=-1)
        wanted = np.column_stack([(values[faces] @ shape.T).ravel() for values in (mesh.r_R, mesh.x_c)])
        known = _thinned(np.column_stack([field.r_R, field.x_c, field.pressure_MPa])[on_side])
        values = _interpolated(known[:, :2], known[:, 2], wanted, areas.ravel()).reshape(areas.shape)
        forces += pressure_forces(surface, len(forces), np.nan_to_num(values))
        triangles.append(faces)
        pressures.append(np.nansum(values * areas, axis=1) / areas.sum(axis=1))
        uncovered[side] = float(areas[np.isnan(values)].sum())
    load = surface_load(mesh, np.vstack(triangles), np.concatenate(pressures))
    mapped = FieldLoad(mesh, load.forces_N, load, forces, uncovered)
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
    """Averages rows of r/R, x/c and pressure over a grid of cells, if there are more rows than cells."""
    if len(rows) <= _RADIAL_CELLS * _CHORDWISE_CELLS:
        return rows
    # The cells are narrowest at the edges, where the pressure changes fastest.
    station = np.arccos(np.clip(1 - 2 * rows[:, 1], -1, 1)) / np.pi
    cell = np.round(_RADIAL_CELLS * rows[:, 0]) * (_CHORDWISE_CELLS + 1) + np.round(_CHORDWISE_CELLS * station)
    _, group, counts = np.unique(cell, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(group, column) / counts for column in rows.T])


def _interpolated(known: Floats, values: Floats, wanted: Floats, areas: Floats) -> Floats:
    """The values at the `wanted` points: linear between the `known` points, and NaN where those do not reach."""
    try:
        net = Delaunay(known)
    except (QhullError, ValueError):  # The points are too few or all in a line, so they span no area.
        return np.full(len(wanted), np.nan)
    result = np.asarray(LinearNDInterpolator(net, values)(wanted))
    inside = ~np.isnan(result)
    if not inside.any():
        return result
    outside = np.flatnonzero(~inside)
    for batch in np.array_split(outside, 1 + len(outside) * len(net.convex_hull) // _BATCH):
        result[batch] = _from_border(known, values, net.convex_hull, wanted[batch])
    gap = KDTree(known).query(wanted)[0]
    # The lower quartile stands for the usual gap, because even a large hole hardly changes it.
    usual_gap = np.quantile(gap[inside], 0.25, weights=areas[inside], method="inverted_cdf")
    return np.where(gap > max(_LEAST_HOLE, _HOLE_PER_USUAL_GAP * usual_gap), np.nan, result)


def _from_border(known: Floats, values: Floats, border: Ints, wanted: Floats) -> Floats:
    """The value at the nearest place on the field's border, or NaN if that is too far. `border` has pairs of points."""
    start = known[border[:, 0]]
    step = known[border[:, 1]] - start
    arms = wanted[:, None] - start
    along = np.clip(np.sum(arms * step, axis=2) / np.sum(step**2, axis=1), 0, 1)
    distances = np.linalg.norm(arms - along[..., None] * step, axis=2)
    row = np.arange(len(wanted))
    nearest = np.argmin(distances, axis=1)
    first, second = values[border[nearest]].T
    return np.where(distances[row, nearest] <= _MARGIN, first + along[row, nearest] * (second - first), np.nan)
