"""Puts another solver's nodes on the blade, or says why they do not belong there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.exchange.locate import Located, gaps_mm, locate, transferred
from bladefea.exchange.results.steps import SolvedStep
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.extent import LEAST_TIP_R_R
from bladefea.mesh.tets import EDGES
from bladefea.tables import LENGTH_MM

# As a share of the diameter: two nodes this near are one node, printed twice.
_SAME_NODE = 3e-5
# This share of the nodes may stand outside the blade, as where a CAD model rounds an edge or the tip.
_STRAYS = 0.005
# The largest gap between nodes, in elements of the standard mesh. The corners of a mesh half as fine leave less.
_LARGEST_GAP = 1.75
# Another mesh need not follow the own one's local refinement. So an element counts as at least this share of the
# usual size, which is the mean over the surface's area.
_LEAST_SIZE = 0.6
# As a share of the radius: the nodes of two steps that lie further apart are from two meshes.
_SAME_PLACE = 0.005
# A unit of length is suggested if it brings the model to within this share of the blade's radius.
_UNIT_FITS = 0.04
# A model that is larger or smaller by more than this factor is in some other unit, or has another axis.
_SIZE_FACTOR = 4
# Nodes that lie outside the blade by less than this share of its thickness are those of a thicker blade.
_THICKER_BLADE = 0.3
# The innermost surface node must lie within this r/R of the hub.
_HUB_GAP = 0.015


@dataclass(frozen=True, eq=False)
class OwnMesh:
    """The case's own mesh. `displacements` are those of its load cases."""

    mesh: BladeMesh
    refine: float
    displacements: Sequence[Floats] = ()

    @cached_property
    def located(self) -> Located:
        return locate(self.mesh.blade, self.mesh.points_mm)


@dataclass(frozen=True, eq=False)
class ForeignNodes:
    """`own_node` holds, for nodes of the case's own mesh, each one's index there."""

    own: OwnMesh
    located: Located
    own_node: Ints | None

    def from_own(self, values: Floats) -> Floats:
        """Values (nodes, n) on the own mesh, at these nodes."""
        if self.own_node is not None:
            return values[self.own_node]
        return transferred(self.own.located, values, self.located)

    def to_own(self, values: Floats) -> Floats:
        """Values (nodes, n) at these nodes, on the own mesh. A midside node without any takes its edge's mean."""
        found = transferred(self.located, values, self.own.located)
        if self.own_node is not None:
            tets = self.own.mesh.tets
            found[self.own_node] = values
            found[tets[:, 4:]] = found[tets[:, EDGES]].mean(axis=2)
            found[self.own_node] = values
        return found


def place_steps(own: OwnMesh, steps: Sequence[SolvedStep]) -> ForeignNodes:
    """The nodes that all the steps share."""
    most = max(steps, key=lambda step: len(step.nodes))
    for step in steps:
        if not np.array_equal(step.nodes, most.nodes):
            raise InputError(
                f"{step.where}: its {len(step.nodes):,} nodes are not the {len(most.nodes):,} of {most.where}. "
                "The file is cut off, or from another mesh. Export every load case at the same nodes."
            )
    placed: list[tuple[Floats | None, ForeignNodes]] = []
    for step in steps:
        if not any(points is step.points_mm or np.array_equal(points, step.points_mm) for points, _ in placed):  # type: ignore[arg-type]
            placed.append((step.points_mm, place(own, step.where, step.nodes, step.points_mm, step.displacement_mm)))
            if np.abs(placed[-1][1].located.flat_mm - placed[0][1].located.flat_mm).max() > _SAME_PLACE * _radius(own):
                raise InputError(f"{step.where}: its nodes are not where those of {steps[0].where} are. Use one mesh.")
    return placed[0][1]


def place(own: OwnMesh, where: str, nodes: Ints, points_mm: Floats | None, moved_mm: Floats | None) -> ForeignNodes:
    mesh = own.mesh
    if points_mm is None:
        if nodes[0] < 1 or nodes[-1] > len(mesh.points_mm):
            raise InputError(f"{where}: the case's mesh has no node {max(nodes[-1], -nodes[0])}.")
        return _on_own_mesh(own, where, nodes - 1)
    candidates = undeformed(points_mm, moved_mm)
    for points in candidates:
        distance, nearest = KDTree(mesh.points_mm).query(points)
        if distance.max() < _SAME_NODE * mesh.blade.diameter_mm:
            return _on_own_mesh(own, where, nearest)
    located = min((locate(mesh.blade, points) for points in candidates), key=_stray_share)
    _require_size(own, where, points_mm)
    if _stray_share(located) > _STRAYS:
        raise InputError(f"{where}: {_why_outside(own, points_mm, located)}")
    if ratios := located.thickness_ratios():
        raise InputError(f"{where}: {_other_thickness(ratios)}")
    _require_cover(own, where, located)
    return ForeignNodes(own, located, None)


def undeformed(points_mm: Floats, moved_mm: Floats | None) -> list[Floats]:
    """The places that the coordinates may stand for, since a post-processor may give those of the deformed blade."""
    return [points_mm] if moved_mm is None else [points_mm, points_mm - moved_mm]


def _on_own_mesh(own: OwnMesh, where: str, own_node: Ints) -> ForeignNodes:
    """Every corner node of the surface must be there, and the midside nodes all or not at all."""
    mesh = own.mesh
    index = np.arange(len(mesh.points_mm))
    given = np.isin(index, own_node)
    corner = np.isin(index, mesh.tets[:, :4])
    wanted = mesh.assessed & (corner | given[~corner].any())
    if len(missing := np.flatnonzero(wanted & ~given)):
        raise InputError(
            f"{where}: no results at {len(missing):,} of the {np.count_nonzero(wanted):,} surface nodes, the first at "
            f"{mesh.location(missing[0])}. The file is cut off, or holds only a part of the blade."
        )
    return ForeignNodes(own, locate(mesh.blade, mesh.points_mm[own_node]), own_node)


def _radius(own: OwnMesh) -> float:
    return own.mesh.blade.radius_mm


def _stray_share(located: Located) -> float:
    return int(np.count_nonzero(located.stray_mm)) / max(int(located.assessed.sum()), 1)


def _require_size(own: OwnMesh, where: str, points_mm: Floats) -> None:
    reach = float(np.hypot(points_mm[:, 1], points_mm[:, 2]).max())
    for unit, factor in LENGTH_MM.items():
        if factor != 1 and abs(reach * factor / _radius(own) - 1) < _UNIT_FITS:
            raise InputError(f"{where}: the coordinates seem to be in {unit}, not mm. Give --length-unit {unit}.")
    if not 1 / _SIZE_FACTOR < reach / _radius(own) < _SIZE_FACTOR:
        raise InputError(
            f"{where}: the nodes reach {reach:.4g} mm from the x axis, and the blade {_radius(own):.4g} mm. "
            "Check the unit of length, and that x is the shaft."
        )


def _why_outside(own: OwnMesh, points_mm: Floats, located: Located) -> str:
    blade = own.mesh.blade
    share = _stray_share(located)
    mirrored = replace(blade, hand="left" if blade.hand == "right" else "right")
    # A cause is named if it explains nearly all of the nodes that lie outside.
    explained = min(share / 10, 0.05)
    if _stray_share(locate(mirrored, points_mm)) < explained:
        return f"this is the {mirrored.hand}-handed blade, and the case's is {blade.hand}-handed. Check propeller.hand."
    for displacement in own.displacements:
        moved = transferred(own.located, displacement, located)
        if _stray_share(locate(blade, points_mm - moved)) < explained:
            return "the coordinates are those of the deformed blade. Export them undeformed, or add the displacements."
    worst = int(np.argmax(located.stray_mm))
    ratios = located.thickness_ratios()
    if ratios and np.quantile(located.stray_mm / blade.max_thickness_mm(located.r_R), 0.9) < _THICKER_BLADE:
        return _other_thickness(ratios)
    return (
        f"these are another blade's results: {np.count_nonzero(located.stray_mm):,} nodes lie outside this one, by up "
        f"to {located.stray_mm[worst]:.3g} mm at {located.location(worst)}. Check the case and its root_fillet_mm, "
        "and export one blade, undeformed, with x along the shaft and z along its spindle axis."
    )


def _other_thickness(ratios: dict[float, float]) -> str:
    r_R = max(ratios, key=lambda radius: abs(ratios[radius] - 1))
    change = f"{abs(ratios[r_R] - 1):.1%} {'thicker' if ratios[r_R] > 1 else 'thinner'}"
    return (
        f"these are another blade's results: near r/R {r_R:.2f} it is {change} than the case's. "
        "Solve this blade, and export the nodes of its surface."
    )


def _require_cover(own: OwnMesh, where: str, located: Located) -> None:
    mesh = own.mesh
    corners = own.located.flat_mm[mesh.surface[:, :3]]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    size = np.zeros(len(mesh.r_R))
    np.maximum.at(size, mesh.surface, longest[:, None])
    usual = np.average(longest, weights=longest**2)
    allowed = _LARGEST_GAP * max(own.refine, 1) * np.maximum(size, _LEAST_SIZE * usual)
    gaps = np.where(mesh.assessed & (mesh.r_R <= LEAST_TIP_R_R), gaps_mm(located, own.located), 0)
    # Gaps alone would let a model end most of an element short of the hub or the tip.
    radii = located.r_R[located.assessed]
    if len(radii) and (radii.min() > mesh.blade.hub_r_R + _HUB_GAP or radii.max() < LEAST_TIP_R_R - 0.001):
        raise InputError(
            f"{where}: the nodes span r/R {radii.min():.3f} to {radii.max():.3f}, and the blade is assessed from "
            f"{mesh.blade.hub_r_R:.3f} to the tip. The file is cut off, or holds a part of the blade or a smaller one."
        )
    if np.any(gaps > allowed):
        worst = int(np.argmax(gaps - allowed))
        raise InputError(
            f"{where}: the results do not cover the blade: no surface node is near {mesh.location(worst)}. "
            "The file is cut off, holds only a part of the blade, or is from too coarse a mesh."
        )
