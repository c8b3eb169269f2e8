"""One surface from several files, such as a blade's face, back, tip and root."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.cad.body import spread_points
from bladefea.geometry.cad.load import Surface, load_surface, refuse_too_many
from bladefea.tables import LENGTH_MM

# A file is a whole body if most lines through its surface meet another side within this share of its size.
_THICKEST = 0.15
_LINES = 25
# Two bodies are at one place if most points of one lie this near to the other, as a share of its size.
_NEAR = 0.05
_POINTS = 3000
# A body under this share of the largest is a fitting, which may well lie against another.
_SMALL = 0.25


def joined_surface(name: Path, paths: Sequence[Path], unit: str | None) -> Surface:
    """`name` stands for all the files in messages. `unit` is the user's, for the files that do not fix their own."""
    parts = []
    for path in paths:
        parts.append(_without_usual_unit(load_surface(path), unit))
        refuse_too_many(name, sum(len(part.corners) for part in parts))
    if len(parts) == 1:
        return parts[0]
    units = {part.unit for part in parts}
    if len(units) > 1:
        parts = [_in_mm(part, unit) for part in parts]
    _refuse_two_designs(name, parts)
    warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
    return Surface(name, np.concatenate([part.corners for part in parts]), parts[0].unit, warnings)


def _without_usual_unit(surface: Surface, unit: str | None) -> Surface:
    """A scene's unit is often only its format's default, so the user's wins over it."""
    if unit is None or surface.unit is None or surface.unit_is_sure:
        return surface
    warning = f"the unit '{unit}' was used in place of the file's '{surface.unit}'."
    return replace(surface, unit=None, warnings=(*surface.warnings, *([warning] if unit != surface.unit else [])))


def _in_mm(surface: Surface, unit: str | None) -> Surface:
    own = surface.unit or unit
    if own is None:
        raise InputError(f"{surface.path}: it states no unit, and the other files do. Give its unit as blade.unit.")
    return replace(surface, corners=surface.corners * LENGTH_MM[own], unit="mm")


def _refuse_two_designs(name: Path, parts: Sequence[Surface]) -> None:
    """Two designs in one place would be read as one blade that is thicker than either."""
    from scipy.spatial import KDTree

    largest = max(_size(part.corners) for part in parts)
    bodies = [part for part in parts if _size(part.corners) > _SMALL * largest and _has_two_sides(part.corners)]
    points = [spread_points(body.corners, _POINTS)[0] for body in bodies]
    for first, second in permutations(range(len(bodies)), 2):
        distances = KDTree(points[second]).query(points[first])[0]
        if np.median(distances) < _NEAR * _size(bodies[first].corners):
            raise InputError(
                f"{name}: {bodies[first].path.name} and {bodies[second].path.name} are whole bodies in the same "
                "place, so they are two designs or two exports of one. Name one of them."
            )


def _size(corners: Floats) -> float:
    return float(np.linalg.norm(np.ptp(corners, axis=(0, 1))))


def _has_two_sides(corners: Floats) -> bool:
    """Whether the surface encloses something, unlike a face or a back alone. It need not be watertight."""
    size = _size(corners)
    hits = 0
    points, chosen = spread_points(corners, _LINES)
    for point, triangle in zip(points, corners[chosen], strict=True):
        first, second = triangle[1:] - triangle[0]
        # The rows of these axes are two directions in the triangle, and then its normal.
        axes = np.linalg.svd(np.array([first, second]))[2]
        x, y, height = np.moveaxis((corners - point) @ axes.T, -1, 0)
        turns = x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)
        pierced = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
        # The turns, each opposite its corner, are the weights of the corners at the point that is pierced.
        weights = np.roll(turns[pierced], -1, axis=1)
        depths = np.abs((weights * height[pierced]).sum(axis=1) / weights.sum(axis=1))
        hits += bool(((depths > 1e-5 * size) & (depths < _THICKEST * size)).any())
    return hits > _LINES / 2
