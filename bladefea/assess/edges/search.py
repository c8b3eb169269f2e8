"""Looks along each edge for the places at which a patch of ice gives the highest stress.

A cantilever formula finds where the edge is thin. One coarse model of the blade then ranks those places, and others
that lie ever closer toward the tip's corners, where no formula holds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.fem.edge_patches import Square, edge_model, responses, spots_under
from bladefea.materials import Material
from bladefea.mesh.edge_outline import Outline, Place
from bladefea.results.edges import Edge

# The formula is worked at this many points of each edge, and at these distances from it, in sides of the largest patch.
_POINTS = 160
_INWARD = np.append(0, np.geomspace(0.01, 2, 30))
# The width that carries a patch's moment grows by this much for each unit of distance from the edge.
_SPREAD = 1.0
# The coarse model's places lie half a patch apart near a corner, and this share of their distance from it further on.
_STEP = 0.35
# A place is left out where the formula gives less than this share of its highest stress, unless it is this many
# patches or fewer from a corner.
_WORTH_SCREENING = 0.5
_NEAR_CORNER = 1.5
# The coarse model's elements are this share of the patch's side.
_SIZE_PER_SIDE = 0.55
# A peak of the coarse model that has this share of the highest is looked at more closely. That is done this often,
# until its neighbours are this share of a patch away.
_RIVAL = 0.8
_CLOSER_LOOKS = 2
_CLOSE_ENOUGH = 0.25
# The full model can give this many times the coarse model's stress at a peak along the edge, as in a thin band.
# Beside a peak it gives less, and such a place matters only if the peak was false. The last factor is on the formula,
# for smaller patches.
_AT_PEAK = 1.25
_BESIDE_PEAK = 0.95
_BY_FORMULA = 1.4
# No more peaks of the formula, and no more candidates, than this are taken on one edge.
_MOST = 4


@dataclass(frozen=True)
class Screened:
    """`stress_MPa` is the coarse model's under the largest patch, in order along one edge.

    `candidates` are the places worth solving in full, each with the stress that it could reach, from the highest down.
    """

    stress_MPa: dict[Place, float]
    candidates: dict[Place, float]


def screen(
    outline: Outline,
    material: Material,
    edges: Sequence[Edge],
    least_r_R: float,
    pressures_MPa: Mapping[float, float],
    density: float = 1,
) -> dict[Edge, Screened]:
    """`pressures_MPa` has the patches' sides, rising. The edges are searched from `least_r_R` outward."""
    side = max(pressures_MPa)
    points = {edge: np.linspace(*stretch_mm(outline, edge, least_r_R, side), _POINTS) for edge in edges}
    by_formula = {edge: _cantilever_stress(outline, arcs, pressures_MPa) for edge, arcs in points.items()}
    places = {edge: _first_places(outline, edge, points[edge], by_formula[edge][-1], side) for edge in edges}
    spots = [spots_under(outline, place, [side], _SIZE_PER_SIDE) for own in places.values() for place in own]
    model = edge_model(outline, reduce(add, spots), material, density)
    stress: dict[Place, float] = {}

    def solve_new_places() -> None:
        # A patch on the back bends the edge much as one on the face does, so one side is enough to rank the places.
        squares = [Square(place, side, "face") for own in places.values() for place in own if place not in stress]
        for square, found in zip(squares, responses(model, outline, squares) if squares else (), strict=True):
            stress[square.place] = pressures_MPa[side] * found.stress_per_pressure

    solve_new_places()
    for _ in range(_CLOSER_LOOKS):
        places = {edge: _closer(outline, own, stress, side) for edge, own in places.items()}
        solve_new_places()
    screened = {}
    for edge, own in places.items():
        along = {place: stress[place] for place in own}
        smaller = np.where(by_formula[edge].argmax(axis=0) < len(pressures_MPa) - 1, by_formula[edge].max(axis=0), 0)
        by_smaller = {outline.place(points[edge][smaller.argmax()]): _BY_FORMULA * float(smaller.max())}
        screened[edge] = Screened(along, _candidates(outline, along, side, by_smaller))
    return screened


def _candidates(
    outline: Outline, along: Mapping[Place, float], side_mm: float, by_smaller: Mapping[Place, float]
) -> dict[Place, float]:
    """The highest places that are half a patch apart, and the place at which a smaller patch is worst."""
    arcs = {place: outline.middle_mm(place, side_mm) for place in (*along, *by_smaller)}
    kept: dict[Place, float] = {}
    for place in sorted(along, key=along.__getitem__, reverse=True):
        if len(kept) < _MOST and all(abs(arcs[place] - arcs[other]) > side_mm / 2 for other in kept):
            is_peak = all(along[place] >= along[other] for other in along if abs(arcs[place] - arcs[other]) <= side_mm)
            kept[place] = along[place] * (_AT_PEAK if is_peak else _BESIDE_PEAK)
    first = next(iter(kept))
    for place, stress in by_smaller.items():
        if abs(arcs[place] - arcs[first]) > side_mm / 4:
            kept[place] = max(stress, kept.get(place, 0))
    # The highest place of the coarse model is solved first, and always.
    kept[first] = np.inf
    return dict(sorted(kept.items(), key=lambda candidate: -candidate[1]))


def stretch_mm(outline: Outline, edge: Edge, least_r_R: float, side_mm: float) -> tuple[float, float]:
    """The arcs between which the middle of a patch can lie. It stops half a patch short of a corner."""
    first, last = outline.corners_mm
    if edge == "tip":
        margin = min(side_mm, last - first) / 2
        return first + margin, last - margin
    x_c = 0.0 if edge == "leading" else 1.0
    start, end = sorted(outline.middle_mm(Place(r_R, x_c), side_mm) for r_R in (least_r_R, 1.0))
    return start, end


def _cantilever_stress(outline: Outline, arcs_mm: Floats, pressures_MPa: Mapping[float, float]) -> Floats:
    """The bending stress in a strip square to the edge, shape (patches, arcs)."""
    largest = max(pressures_MPa)
    inward = outline.inward(arcs_mm, largest)[:, None] * largest * _INWARD[:, None]
    face, back = outline.surfaces_mm(outline.flat(arcs_mm)[:, None] + inward)
    steps = np.diff(face + back, axis=1) / 2
    lengths = np.maximum(np.linalg.norm(steps, axis=-1), np.finfo(float).eps)
    thickness = np.linalg.norm(np.cross((back - face)[:, 1:], steps), axis=-1) / lengths
    # A strip that crosses a narrow tip thins again, but there it carries nothing.
    thickness = np.maximum(np.maximum.accumulate(thickness, axis=1), np.finfo(float).eps)
    arm = np.cumsum(lengths, axis=1)
    sides, pressures = np.array(list(pressures_MPa.items())).T[:, :, None, None]
    loaded = np.minimum(arm, sides)
    moment = pressures * loaded * (arm - loaded / 2) * sides / (sides + _SPREAD * arm)
    return np.asarray(np.max(6 * moment / thickness**2, axis=-1))


def _first_places(outline: Outline, edge: Edge, arcs_mm: Floats, by_formula: Floats, side_mm: float) -> list[Place]:
    start, end = arcs_mm[[0, -1]]
    steps = [0.0]
    while steps[-1] < (end - start) / (2 if edge == "tip" else 1):
        steps.append(steps[-1] + max(side_mm / 2, _STEP * steps[-1]))
    from_corner = np.array(steps) * (end - start) / max(steps[-1], end - start, side_mm) / (2 if edge == "tip" else 1)
    wanted = list(arcs_mm[_peaks(by_formula, _WORTH_SCREENING)[:_MOST]])
    for arcs in {"leading": [end - from_corner], "trailing": [start + from_corner]}.get(
        edge, [start + from_corner, end - from_corner]
    ):
        worth = np.interp(arcs, arcs_mm, by_formula) > _WORTH_SCREENING * by_formula.max()
        wanted = [*arcs[worth | (from_corner <= _NEAR_CORNER * side_mm)], *wanted]
    kept: list[float] = []
    for arc in wanted:
        if all(abs(arc - other) > side_mm / 8 for other in kept):
            kept.append(arc)
    places = [outline.place(arc) for arc in sorted(kept)]
    return [Place(1.0, 0.0), *places, Place(1.0, 1.0)] if edge == "tip" else places


def _closer(outline: Outline, places: list[Place], stress: Mapping[Place, float], side_mm: float) -> list[Place]:
    """The places in order, with more of them to both sides of each peak."""
    arcs = {place: outline.middle_mm(place, side_mm) for place in places}
    for i in _peaks(np.array([stress[place] for place in places]), _RIVAL):
        for neighbour in places[max(i - 1, 0) : i + 2]:
            gap = arcs[neighbour] - arcs[places[i]]
            # Between a corner and the next place of the tip, a square would not lie along the outline.
            if abs(gap) > _CLOSE_ENOUGH * side_mm and not (neighbour.corner or places[i].corner):
                for arc in arcs[places[i]] + np.clip(gap, -side_mm, side_mm) * np.array([1, 2]) / 3:
                    arcs[outline.place(arc)] = arc
    return sorted(arcs, key=arcs.__getitem__)


def _peaks(values: Floats, share: float) -> Ints:
    """The indices of the local maxima that have this share of the highest, from the highest down."""
    padded = np.pad(values, 1)
    found = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]) & (values >= share * values.max()))
    return found[np.argsort(-values[found], kind="stable")]
