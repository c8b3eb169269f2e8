"""Square pressure patches on a blade's outline, from the smallest to the largest.

At each place the small ones share one factorisation of a prism with the true nose shape. The large ones of
all places share one of the true blade.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.fem.model import blade_model, held_model, solve
from bladefea.fem.pressure import SurfacePoints, pressure_forces, surface_points
from bladefea.fem.stress import von_mises
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Side
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.edge_blade import mesh_around
from bladefea.mesh.edge_cut import EXTENT, Outline, Place
from bladefea.mesh.edge_mesh import mesh_edge, patch_triangles
from bladefea.mesh.edge_section import EdgeSection
from bladefea.mesh.tets import boundary_triangles, shape_functions

SIDES: tuple[Side, ...] = ("face", "back")
# A prism serves for sides up to this share of the largest patch's, and this share of the blade's radius.
_PRISM_SHARE = 0.4
_PRISM_RADII = 0.04
# On the true blade, the stress is sought in a square this many times the patch, but not this near the clamp (r/R).
_SOUGHT = 2.5
_CLEAR_OF_CLAMP = 0.1
# A patch's border crosses the true blade's elements, so each side of a triangle is cut into this many parts.
_PARTS = 8


@dataclass(frozen=True)
class PatchPeak:
    """The largest von Mises stress for each MPa on a patch, and how far from the edge it lies."""

    side_mm: float
    side: Side
    stress_per_pressure: float
    from_edge_mm: float
    model: str


@dataclass(frozen=True, eq=False)
class PlacePeaks:
    section: EdgeSection
    peaks: list[PatchPeak]


def outline_peaks(
    blade: Blade,
    material: Material,
    places: Sequence[Place],
    sides_mm: Sequence[float],
    *,
    density: int = 1,
    extent: float = EXTENT,
) -> dict[Place, PlacePeaks]:
    """The peak under each patch, on the face and the back of every place. `sides_mm` must rise."""
    most = min(_PRISM_SHARE * sides_mm[-1], _PRISM_RADII * blade.radius_mm)
    outline = Outline(blade, max([side for side in sides_mm if side <= most], default=sides_mm[0]), extent)
    found: dict[Place, PlacePeaks] = {}
    large: dict[Place, Sequence[float]] = {}
    for place in places:
        cut = outline.cut(place)
        small = [side for side in sides_mm if side <= cut.room_mm]
        try:
            found[place] = PlacePeaks(cut.section, prism_peaks(cut.section, small, material, density) if small else [])
        except AnalysisError as error:
            raise AnalysisError(f"The place is r/R {place.r_R:g}, x/c {place.x_c:g}. {error}") from error
        if rest := sides_mm[len(small) :]:
            large[place] = rest
    if large:
        for place, peak in blade_peaks(mesh_around(blade, large, density), outline, large, material):
            found[place].peaks.append(peak)
    return found


def prism_peaks(
    section: EdgeSection, sides_mm: Sequence[float], material: Material, density: int = 1
) -> list[PatchPeak]:
    mesh = mesh_edge(section, sides_mm, density)
    surface = boundary_triangles(mesh)
    patches = [(size, side) for size in sides_mm for side in SIDES]
    forces = []
    for size, side in patches:
        loaded = surface[patch_triangles(mesh, surface, section, size, side == "back")]
        forces.append(pressure_forces(surface_points(mesh.points_mm, loaded), len(mesh.points_mm), 1.0))
    solutions = solve(held_model(mesh, material, mesh.fixed, mesh.column), forces)
    return [
        PatchPeak(size, side, *_peak(solution.stress_MPa, mesh.assessed, mesh.inward_mm), "prism")
        for (size, side), solution in zip(patches, solutions, strict=True)
    ]


def blade_peaks(
    mesh: BladeMesh, outline: Outline, sides_mm: dict[Place, Sequence[float]], material: Material
) -> list[tuple[Place, PatchPeak]]:
    surfaces = {side: mesh.side(side) for side in SIDES}
    clear = mesh.r_R >= mesh.r_R.min() + _CLEAR_OF_CLAMP
    squares = [(place, size) for place, sizes in sides_mm.items() for size in sizes]
    middles = [outline.edge_point(place.x_c, size / 2) if place.corner else place for place, size in squares]
    r_R, x_c = np.array([(min(at.r_R, mesh.r_R.max()), at.x_c) for at in middles]).T[:, :, None]
    patches = []
    forces = []
    for (place, size), at, centres in zip(squares, middles, mesh.blade.point_mm(r_R, x_c, [0.0, 1.0]), strict=True):
        tangent = outline.tangent(at)
        square, inward = _square_through(mesh.points_mm, centres.mean(axis=0), tangent)
        for side, centre in zip(SIDES, centres, strict=True):
            load, grown = _square_load(mesh.points_mm, surfaces[side], centre, tangent, size)
            # A thick edge is searched through its whole depth, however small the patch.
            sought = clear & (square <= _SOUGHT * grown + np.linalg.norm(centres[1] - centres[0]))
            patches.append((place, size, side, sought, inward))
            forces.append(load)
    solutions = solve(blade_model(mesh, material), forces)
    return [
        (place, PatchPeak(size, side, *_peak(solution.stress_MPa, sought, inward), "blade"))
        for (place, size, side, sought, inward), solution in zip(patches, solutions, strict=True)
    ]


def _peak(stress: Floats, sought: Bools, from_edge_mm: Floats) -> tuple[float, float]:
    values = von_mises(stress[sought])
    return float(values.max()), float(from_edge_mm[sought][values.argmax()])


def _square_through(points: Floats, centre: Floats, tangent: Floats) -> tuple[Floats, Floats]:
    """For each point, the side of the square that just holds it, and its distance from the edge's tangent."""
    along = (points - centre) @ tangent
    inward = np.linalg.norm(points - centre - along[..., None] * tangent, axis=-1)
    return np.maximum(2 * np.abs(along), inward), inward


def _square_load(
    points: Floats, triangles: Ints, centre: Floats, tangent: Floats, side_mm: float
) -> tuple[Floats, float]:
    """Nodal forces from 1 MPa, and the square's side. Where the outline cuts it, it grows to keep its area."""
    nearest = _square_through(points, centre, tangent)[0][triangles].min(axis=1)
    for reach in side_mm * np.array([1.3, 2.5, 5.0]):
        surface = _dense_points(points, triangles[nearest <= reach])
        square = _square_through(surface.shape @ points[surface.triangles], centre, tangent)[0].ravel()
        order = np.argsort(square)
        areas = np.linalg.norm(surface.areas_mm2, axis=-1).ravel()[order]
        loaded = np.zeros(len(square))
        loaded[order] = np.clip((side_mm**2 - np.cumsum(areas)) / areas + 1, 0, 1)
        grown = float(square[loaded > 0].max(initial=0))
        if areas.sum() > side_mm**2 and grown < 0.9 * reach:
            return pressure_forces(surface, len(points), loaded.reshape(surface.areas_mm2.shape[:2])), grown
    raise AnalysisError(f"A patch of {side_mm:.3g} mm finds too little blade. Lower edges.largest_area_mm2.")


def _dense_points(points: Floats, triangles: Ints) -> SurfacePoints:
    shape, gradients = _part_middles()
    first, second = (gradients[:, :, k] @ points[triangles] for k in (0, 1))
    return SurfacePoints(triangles, shape, np.cross(first, second) / (2 * _PARTS**2))


@cache
def _part_middles() -> tuple[Floats, Floats]:
    middles = [(i + d, j + d) for d in (1 / 3, 2 / 3) for i, j in np.ndindex(_PARTS, _PARTS) if i + j + 2 * d < _PARTS]
    return shape_functions(np.array(middles).T / _PARTS)
