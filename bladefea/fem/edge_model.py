"""The peak stresses under square pressure patches at one place on the outline.

A patch that is wider than the edge is thick bends the edge, and is solved on the true blade. A smaller one only
presses into the surface, and is solved on a prism with the true shape of the nose.
"""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

from bladefea.fem.edge_patches import SIDES, Response, Square, edge_model, responses, spots_under
from bladefea.fem.model import held_model, solve
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.fem.stress import von_mises
from bladefea.geometry.patch import Side
from bladefea.materials import Material
from bladefea.mesh.edge_blade import Spots
from bladefea.mesh.edge_mesh import mesh_edge, patch_triangles
from bladefea.mesh.edge_outline import Outline, Place
from bladefea.mesh.edge_section import EdgeSection
from bladefea.mesh.tets import boundary_triangles

# A prism serves for a side up to this many times the thickness one side in, and this share of the section's length.
_PRISM_THICKNESSES = 1.0
_PRISM_LENGTH = 1 / 3
# A prism's error at the standard density, as a share of the stress. It has no measure of its own.
_PRISM_ERROR = 0.06
# The first mesh of the true blade has elements of this share of each patch's side.
_SIZE_PER_SIDE = 0.45
# A patch with this share of the highest stress could govern, so the mesh is refined at its peak.
_CONTENDS = 0.8
# That goes on until the error is below this share at the standard density, but at most this often.
_SETTLED = 0.02
_REFINEMENTS = 5
# A mesh with more triangles than this, at the standard density, is not refined again.
_MOST_TRIANGLES = 700
# A peak that was found on one mesh alone is taken to have this error.
_UNREFINED_ERROR = 0.1
# Two meshes can agree by chance, so no error is taken as less than this at the standard density.
_LEAST_ERROR = 0.015


@dataclass(frozen=True)
class PatchPeak:
    """The largest von Mises stress for each MPa on a patch, and how far from the edge it lies.

    `error` is the estimated error of the mesh, as a share of that stress.
    """

    side_mm: float
    side: Side
    stress_per_pressure: float
    from_edge_mm: float
    model: str
    error: float


def place_peaks(
    outline: Outline, material: Material, place: Place, pressures_MPa: Mapping[float, float], density: float = 1
) -> list[PatchPeak]:
    """The peak under each patch, on the face and on the back. `pressures_MPa` has the patches' sides, rising."""
    sides = list(pressures_MPa)
    small = sides[: bisect(sides, False, key=lambda side: _bends(outline.section(place, side), side))]
    peaks = []
    if small:
        section = outline.section(place, small[-1]).without_lip(outline.blade.edge_thickness_mm)
        peaks = prism_peaks(section, small, material, round(density))
    if large := {side: pressures_MPa[side] for side in sides[len(small) :]}:
        peaks += blade_peaks(outline, material, place, large, density)
    return peaks


def _bends(section: EdgeSection, side_mm: float) -> bool:
    return side_mm > min(_PRISM_THICKNESSES * section.thickness_mm(side_mm), _PRISM_LENGTH * section.length_mm)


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
    peaks = []
    for (size, side), solution in zip(patches, solutions, strict=True):
        stress = von_mises(solution.stress_MPa[mesh.assessed])
        from_edge = float(mesh.inward_mm[mesh.assessed][stress.argmax()])
        peaks.append(PatchPeak(size, side, float(stress.max()), from_edge, "prism", _PRISM_ERROR / density))
    return peaks


def blade_peaks(
    outline: Outline, material: Material, place: Place, pressures_MPa: Mapping[float, float], density: float = 1
) -> list[PatchPeak]:
    """Solves all patches on one mesh. Then it halves the elements at each peak that could govern, until it settles."""
    squares = [Square(place, size, side) for size in pressures_MPa for side in SIDES]
    peaks: dict[Square, PatchPeak] = {}
    at_peaks: list[Spots] = []
    for _ in range(_REFINEMENTS + 1):
        under = spots_under(outline, place, sorted({square.side_mm for square in squares}), _SIZE_PER_SIDE)
        model = edge_model(outline, reduce(add, at_peaks, under), material, density)
        found = dict(zip(squares, responses(model, outline, squares), strict=True))
        peaks |= {square: _peak(square, response, peaks.get(square), density) for square, response in found.items()}
        stress = {square: peak.stress_per_pressure * pressures_MPa[square.side_mm] for square, peak in peaks.items()}
        highest = max(stress.values())
        unsettled = [s for s in peaks if stress[s] * (1 + peaks[s].error) > highest * (1 + _SETTLED / density)]
        squares = [square for square in peaks if square in unsettled or stress[square] >= _CONTENDS * highest]
        if not unsettled or (at_peaks and len(model.mesh.triangles) > _MOST_TRIANGLES * density**2):
            break
        at_peaks += [found[square].spots.scaled(density / 2) for square in unsettled if square in found]
    return list(peaks.values())


def _peak(square: Square, response: Response, before: PatchPeak | None, density: float) -> PatchPeak:
    stress = response.stress_per_pressure
    change = abs(before.stress_per_pressure / stress - 1) if before else _UNREFINED_ERROR
    error = max(change, response.error, _LEAST_ERROR / density)
    return PatchPeak(square.side_mm, square.side, stress, response.from_edge_mm, "blade", error)
