"""Measures one upright blade, section by section from the root to the tip."""

from collections.abc import Iterator, Sequence

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.blade import Hand
from bladefea.geometry.cad.cut import (
    STATIONS,
    Cut,
    Facets,
    Section,
    angle_of,
    cut,
    long_direction,
    measure,
    radius_of,
)
from bladefea.geometry.cad.parts import NotAPropeller

_START_R_R = 0.7
# The cuts are 0.005R apart, and half that from 0.97R outward.
_RADII = np.concatenate([np.arange(1, 194) / 200, np.arange(388, 400) / 400])
# The share of a section's chord that may be lost in holes.
_MOST_MISSING = 0.2
# The usable sections must reach this radius, and may leave gaps of this length, both in r/R.
_LEAST_LAST_R_R = 0.98
_LARGEST_GAP = 0.06
# A section at 0.7R outside these limits does not belong to a propeller.
_PITCH_ANGLES_DEG = (2, 80)
_LARGEST_T_C = 0.3
# A section is too nearly symmetric to show its direction if its mean camber, or the distance of its centroid
# from mid-chord, is under this share of the chord.
_LEAST_CAMBER = 0.002
_LEAST_CENTROID_SHIFT = 0.005
# A corner outside this radius lies on the tip.
_ON_TIP_R_R = 0.9995


def hand_of(corners: Floats) -> Hand:
    """The hand is the same from either end of the shaft."""
    pitch_angle = long_direction(_start(Facets(corners, radius_of(corners), corners)))
    if not _PITCH_ANGLES_DEG[0] < abs(np.degrees(pitch_angle)) < _PITCH_ANGLES_DEG[1]:
        raise NotAPropeller(f"its section at 0.7R stands at {abs(np.degrees(pitch_angle)):.0f} degrees of pitch")
    return "right" if pitch_angle > 0 else "left"


def survey(facets: Facets, hub: float) -> list[Section]:
    """The sections of a right-handed blade at rising radii, as far in as it is still a blade."""
    radius = float(facets.radii.max())
    first = _start(facets)
    start = measure(first, long_direction(first))
    if start is None or start.missing > _MOST_MISSING:
        raise NotAPropeller("its section at 0.7R is not closed: the face or the back is missing")
    if start.t_c > _LARGEST_T_C:
        raise NotAPropeller(f"its section at 0.7R is {start.t_c:.0%} as thick as it is long")

    # The first cut just clears the hub. Regular cuts that nearly repeat the first or the last are left out.
    low = hub / radius + 0.001
    high = _last_whole_radius(facets) / radius
    radii = np.concatenate([[low], _RADII[(low + 0.002 < _RADII) & (high - 0.001 > _RADII)], [high]])
    inward = list(_follow(facets, start, radius * radii[radii < _START_R_R][::-1]))
    outward = list(_follow(facets, start, radius * radii[radii > _START_R_R]))
    sections = [*inward[::-1], start, *outward]
    found = np.array([section.cut.r for section in sections]) / radius
    if found[0] > 0.5:
        raise NotAPropeller(f"its sections start at {found[0]:.2f}R, and a hub ends by 0.5R")
    if found[-1] < _LEAST_LAST_R_R or np.diff(found).max() > _LARGEST_GAP:
        gap = found[np.diff(found, append=1.04).argmax()]
        raise NotAPropeller(f"its surface has a hole too large to bridge, outside {gap:.2f}R")
    return sections


def forward_signs(sections: Sequence[Section]) -> list[int]:
    """Two signs that x points forward: the camber is toward +x, and so is the thicker half of the chord.

    Each is 1 for, -1 against, or 0 where the sections are too nearly symmetric to say.
    """
    radius = sections[-1].cut.r
    middle = [section for section in sections if 0.5 < section.cut.r / radius < 0.9]
    camber = np.median([np.trapezoid(s.camber, STATIONS) / s.chord for s in middle])
    ahead = np.median(
        [np.trapezoid(s.thickness * (0.5 - STATIONS), STATIONS) / np.trapezoid(s.thickness, STATIONS) for s in middle]
    )
    signs = ((camber, _LEAST_CAMBER), (ahead, _LEAST_CENTROID_SHIFT))
    return [int(np.sign(value)) if abs(value) > least else 0 for value, least in signs]


def _start(facets: Facets) -> Cut:
    r = _START_R_R * float(facets.radii.max())
    near = facets.corners[(facets.radii.min(axis=1) <= r) & (r < facets.radii.max(axis=1))]
    section = cut(facets, r, float(angle_of(near.mean(axis=(0, 1))))) if len(near) else None
    if section is None:
        raise NotAPropeller("it has no section at 0.7R")
    return section


def _last_whole_radius(facets: Facets) -> float:
    """The facets that close a square tip sag inside its radius, and would be taken for the section."""
    radius = float(facets.radii.max())
    on_tip = facets.parents[(radius_of(facets.parents) > _ON_TIP_R_R * radius).sum(axis=1) >= 2]
    ends = radius_of(on_tip) > _ON_TIP_R_R * radius
    sag = radius_of((on_tip + np.roll(on_tip, 1, axis=1)) / 2)[ends & np.roll(ends, 1, axis=1)]
    return max(float(sag.min(initial=0.9993 * radius)) - 0.0003 * radius, 0.985 * radius)


def _follow(facets: Facets, start: Section, radii: Floats) -> Iterator[Section]:
    """Each section starts from the pitch and the place of the one before."""
    radius = float(facets.radii.max())
    last = start
    for r in radii:
        # Where a tip is about as thick as it is long, its shape does not show the pitch angle.
        keeps_pitch = r > 0.9 * radius and (last.t_c > 0.2 or last.chord < 0.1 * start.chord)
        pitch_angle = float(np.arctan(np.tan(last.pitch_angle) * last.cut.r / r))
        found = cut(facets, r, last.angle)
        section = found and measure(found, pitch_angle, turn=not keeps_pitch)
        if not section or section.missing > _MOST_MISSING:
            continue
        if r < 0.5 * radius and _leaves_blade(last, section, radius):
            return
        yield section
        last = section


def _leaves_blade(outer: Section, inner: Section, radius: float) -> bool:
    """Whether the inner cut has left the blade. On a flange or hub it suddenly grows; on a flat base it shortens."""
    step = (outer.cut.r - inner.cut.r) / radius
    grows = inner.thickness.max() > 1.6 * outer.thickness.max() or inner.chord > 1.3 * outer.chord
    is_nearly_round = inner.t_c > 0.8
    shortens = inner.chord < outer.chord * (1 - 8 * max(step, 0.005))
    return bool(grows or is_nearly_round or shortens)
