"""Square pressure patches on the outline of the true blade, and the peak stress under each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.fem.edge_solid import ColumnModel, column_model
from bladefea.geometry.patch import Side
from bladefea.materials import Material
from bladefea.mesh.edge_blade import Spots, mesh_columns, sizes_mm
from bladefea.mesh.edge_outline import Outline, Place

SIDES: tuple[Side, ...] = ("face", "back")
# The elements are cubic over the blade, and have as many modes through it: constant, linear and quadratic.
_ORDER = 3
# The stress is sought in a square this many times the patch, but not this near the clamp (r/R).
_SOUGHT = 2.5
_CLEAR_OF_CLAMP = 0.1
# A patch's elements are first looked for in a square this many times the patch.
_FIRST_REACH = 1.5
# A node that reaches this share of the peak stress in any of its elements could hold the peak on a finer mesh.
_NEAR_PEAK = 0.95
# The mean of the elements at a node is far better than each, so only this share of their disagreement is error.
_ERROR_PER_JUMP = 0.4


@dataclass(frozen=True)
class Square:
    """One patch: a square with the middle of one side on the outline, loaded on the face or on the back."""

    place: Place
    side_mm: float
    side: Side


@dataclass(frozen=True, eq=False)
class Response:
    """The largest von Mises stress for each MPa on a patch, and how far from the edge it lies.

    Neighbouring elements disagree about the stress at the nodes that they share, and that measures the mesh's error.
    `error` is the share by which the peak could be higher for that reason. `spots` has the elements around the nodes
    that could hold the peak, with their present size.
    """

    stress_per_pressure: float
    from_edge_mm: float
    error: float
    spots: Spots


def spots_under(outline: Outline, place: Place, sides_mm: Sequence[float], size_per_side: float) -> Spots:
    """Discs that cover the patches with these sides."""
    sides = np.array(sides_mm)
    arcs = np.array([outline.middle_mm(place, side) for side in sides_mm])
    inward = np.array([outline.inward(arc, side) for arc, side in zip(arcs, sides_mm, strict=True)])
    return Spots(outline.flat(arcs) + inward * sides[:, None] / 4, sides / 2, size_per_side * sides)


def edge_model(outline: Outline, spots: Spots, material: Material, density: float, order: int = _ORDER) -> ColumnModel:
    return column_model(mesh_columns(outline, spots, order, density), material, order)


def responses(model: ColumnModel, outline: Outline, squares: Sequence[Square]) -> list[Response]:
    frames = [_frame(outline, square) for square in squares]
    loads = [_load(model, square, frame) for square, frame in zip(squares, frames, strict=True)]
    displacements = model.displace(np.stack([forces for forces, _ in loads], axis=-1))
    return [
        _response(model, displacements[..., i], frames[i], square.side == "back", loads[i][1])
        for i, square in enumerate(squares)
    ]


@dataclass(frozen=True, eq=False)
class _Frame:
    """The middle of a patch's side on the face and on the back, and that side's direction."""

    middles_mm: Floats
    tangent: Floats

    def square_through(self, points: Floats, depth: float) -> tuple[Floats, Floats]:
        """For each point, the side of the square that just holds it, and its distance from the edge's tangent."""
        offset = points - np.array([1 - depth, depth]) @ self.middles_mm
        along = offset @ self.tangent
        inward = np.sqrt(np.maximum(np.einsum("...i,...i", offset, offset) - along**2, 0))
        return np.maximum(2 * np.abs(along), inward), inward


def _frame(outline: Outline, square: Square) -> _Frame:
    arc = outline.middle_mm(square.place, square.side_mm)
    return _Frame(outline.ends_at(arc), outline.tangent(arc, square.side_mm))


def _load(model: ColumnModel, square: Square, frame: _Frame) -> tuple[Floats, float]:
    """The forces from 1 MPa, and the square's side. Where the outline cuts it, it grows to keep its area."""
    back = square.side == "back"
    area = square.side_mm**2
    nearest = frame.square_through(model.mesh.ends_mm[int(back)], back)[0][model.mesh.triangles].min(axis=1)
    reach = _FIRST_REACH * square.side_mm
    while reach < _FIRST_REACH * 2 * nearest.max():
        elements = np.flatnonzero(nearest <= max(reach, nearest.min()))
        points, vectors = model.surface(back, elements)
        holding = frame.square_through(points, back)[0].ravel()
        order = np.argsort(holding)
        areas = np.linalg.norm(vectors, axis=-1).ravel()[order]
        loaded = np.zeros(len(holding))
        loaded[order] = np.clip((area - np.cumsum(areas)) / np.maximum(areas, np.finfo(float).eps) + 1, 0, 1)
        grown = float(holding[loaded > 0].max())
        if areas.sum() > area and grown < 0.9 * reach:
            return model.forces_N(back, elements, vectors * loaded.reshape(len(elements), -1, 1)), grown
        reach *= 2
    raise AnalysisError(f"A patch of {square.side_mm:.3g} mm finds too little blade. Lower edges.largest_area_mm2.")


def _response(model: ColumnModel, displacement: Floats, frame: _Frame, back: bool, grown_mm: float) -> Response:
    mesh = model.mesh
    holding, inward = frame.square_through(mesh.ends_mm, 0.5)
    # A thick edge is searched through its whole depth, however small the patch.
    sought = holding <= _SOUGHT * grown_mm + np.linalg.norm(np.diff(frame.middles_mm, axis=0))
    sought &= mesh.r_R >= mesh.r_R.min() + _CLEAR_OF_CLAMP
    elements = np.flatnonzero(sought.any(axis=0)[mesh.triangles].any(axis=1))
    pressure = np.zeros(sought.shape)
    pressure[int(back)] = frame.square_through(mesh.ends_mm[int(back)], back)[0] <= grown_mm
    own = model.von_mises_MPa(displacement, elements, pressure)

    # The nodes of the back are numbered after those of the face. A needle's stress counts for little at a node.
    nodes = np.stack([mesh.triangles[elements], mesh.triangles[elements] + len(mesh.r_R)])
    weights = model.soundness[:, elements]
    stress = np.where(sought.ravel(), _mean_at_nodes(nodes, own, weights, sought.size), 0)
    peak = int(stress.argmax())
    best = np.zeros(sought.size)
    np.maximum.at(best, nodes, weights)
    jumps = np.zeros(sought.size)
    np.maximum.at(jumps, nodes, np.abs(own - stress[nodes]) * sought.ravel()[nodes] * weights / best[nodes])
    near = np.flatnonzero(stress + jumps >= _NEAR_PEAK * stress[peak])
    sizes = _mean_at_nodes(nodes, sizes_mm(mesh.flat_mm[mesh.triangles[elements]])[:, None], weights, sought.size)
    spots = Spots(mesh.flat_mm[near % len(mesh.r_R)], sizes[near] / 2, sizes[near])
    error = np.max(stress + _ERROR_PER_JUMP * jumps) / stress[peak] - 1
    return Response(float(stress[peak]), float(inward.ravel()[peak]), float(error), spots)


def _mean_at_nodes(nodes: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    sums = np.bincount(nodes.ravel(), (weights * values).ravel(), count)
    return np.asarray(sums / np.maximum(np.bincount(nodes.ravel(), weights.ravel(), count), np.finfo(float).tiny))
