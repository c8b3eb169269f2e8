"""The sections of a blade, straight from outlines that lie on cylinders about the x axis."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.blade import Hand
from bladefea.geometry.points.loops import TINY
from bladefea.geometry.points.outline import Outline, outline_of, usual_edges
from bladefea.geometry.sections import cosine_stations

# A tip that is not this many times longer than it is thick shows no chord line of its own.
_STUBBY = 2
# A tip whose length is under this share of its thickness is a line across the blade, and has no chord.
_NO_CHORD = 0.1
# Curves with more points on a side are thinned to this number, which holds a smooth section to its last digit.
_MOST_STATIONS = 101
# Rounding may cross the two sides at a sharp edge by this share of the thickness.
_CROSSING = 0.02


class NoSection(Exception):
    """The points of an outline do not run round a section. The argument is its radius over the tip's."""


@dataclass(frozen=True, eq=False)
class Section:
    """A right-handed section in the file's unit. `angle` and `x` place its mid-chord, and angles are in radians."""

    r: float
    chord: float
    pitch_angle: float
    angle: float
    x: float
    x_c: Floats
    back: Floats
    face: Floats

    @property
    def pitch(self) -> float:
        return float(2 * np.pi * self.r * np.tan(self.pitch_angle))


def sections_of(loops: Sequence[Floats]) -> tuple[list[Section], Hand]:
    """`loops` run from the root to the tip, with x forward and the root near z."""
    radii = [float(np.hypot(loop[:, 1], loop[:, 2]).mean()) for loop in loops]
    flat = _unrolled(loops, radii)
    widest = max(range(len(flat)), key=lambda index: np.ptp(flat[index], axis=0).max())
    ahead = np.linalg.svd(flat[widest] - flat[widest].mean(axis=0), full_matrices=False)[2][0]
    hand: Hand = "right" if ahead[0] * ahead[1] > 0 else "left"
    if hand == "left":
        flat = [points * [-1, 1] for points in flat]

    pitch = 2 * np.pi * radii[widest] * np.tan(np.arctan2(abs(ahead[1]), abs(ahead[0])))
    sections, found = _measured(flat, radii, widest, pitch, ())
    if len({len(points) for points in flat[:-1]}) == 1:
        sections, _ = _measured(flat, radii, widest, pitch, usual_edges(found))
    return sections, hand


def _measured(
    flat: Sequence[Floats], radii: Sequence[float], widest: int, pitch: float, usual: Collection[int]
) -> tuple[list[Section], list[Outline]]:
    """Works outward and inward from the widest section. Each search starts from the pitch of the section before."""
    sections: dict[int, Section] = {}
    found = []
    for index in (*range(widest, len(flat)), *range(widest - 1, -1, -1)):
        before = sections.get(index - 1 if index > widest else index + 1)
        pitch_angle = float(np.arctan2(before.pitch if before else pitch, 2 * np.pi * radii[index]))
        along, across = np.ptp(flat[index] @ _chord_axes(pitch_angle).T, axis=0)
        if before and index == len(flat) - 1 and along <= max(_STUBBY * across, TINY * sections[widest].chord):
            sections[index] = _vanishing_tip(flat[index], radii[index], pitch_angle, before)
        elif outline := outline_of(flat[index], _chord_axes(pitch_angle)[0], usual):
            sections[index] = _section(flat[index], radii[index], outline)
            found.append(outline)
        else:
            raise NoSection(radii[index] / radii[-1])
    return [sections[index] for index in range(len(flat))], found


def _unrolled(loops: Sequence[Floats], radii: Sequence[float]) -> list[Floats]:
    """The arc length and x of each point. The angle runs on without a jump, however far the blade is skewed."""
    flat = []
    middle = 0.0
    for loop, r in zip(loops, radii, strict=True):
        angles = np.unwrap(np.arctan2(-loop[:, 1], loop[:, 2]))
        angles -= 2 * np.pi * np.round((angles.mean() - middle) / (2 * np.pi))
        middle = angles.mean()
        flat.append(np.column_stack([r * angles, loop[:, 0]]))
    return flat


def _chord_axes(pitch_angle: float) -> Floats:
    """The directions toward the nose and toward the back."""
    sin = np.sin(pitch_angle)
    cos = np.cos(pitch_angle)
    return np.array([[cos, sin], [-sin, cos]])


def _section(points: Floats, r: float, outline: Outline) -> Section:
    arc, x = (outline.nose + outline.tail) / 2
    run, rise = outline.nose - outline.tail
    pitch_angle = float(np.arctan2(rise, run))
    offsets = (points - outline.tail) @ _chord_axes(pitch_angle)[1]
    x_c = _stations(outline.left.x_c, outline.right.x_c)
    back = outline.left.at(x_c, offsets)
    face = outline.right.at(x_c, offsets)
    is_rounding = face - back < _CROSSING * (back - face).max()
    back = np.where(is_rounding, np.maximum(back, face), back)
    return Section(r, float(np.hypot(run, rise)), pitch_angle, arc / r, x, x_c, back, face)


def _stations(back: Floats, face: Floats) -> Floats:
    """Common stations near those of the file, so that its own points are hardly interpolated."""
    if max(len(back), len(face)) > _MOST_STATIONS:
        return cosine_stations(_MOST_STATIONS)
    return (back + face) / 2 if len(back) == len(face) else max(back, face, key=len)


def _vanishing_tip(points: Floats, r: float, pitch_angle: float, before: Section) -> Section:
    """A tip with its own place, length and thickness, and with the pitch and the form of the section before."""
    axes = _chord_axes(pitch_angle)
    own = points @ axes.T
    chord, thickness = np.ptp(own, axis=0)
    arc, x = (own.min(axis=0) + own.max(axis=0)) / 2 @ axes
    form = before.back - before.face
    half = form / form.max() * thickness / 2
    chord = chord if chord > _NO_CHORD * thickness else 0.0
    return Section(r, float(chord), pitch_angle, arc / r, x, before.x_c, half, -half)
