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
_RADII = np.concatenate([np.arange(1, 194) / 200, np.arange(388, 400) / 400])
# The share of a section's chord that may be lost in holes, and of the sections that may be unusable.
_MOST_MISSING = 0.2


def hand_of(corners: Floats) -> Hand:
    """The hand is the same from either end of the shaft."""
    pitch_angle = long_direction(_start(Facets(corners, radius_of(corners), corners)))
    if not 2 < abs(np.degrees(pitch_angle)) < 80:
        raise NotAPropeller(f"its section at 0.7R stands at {abs(np.degrees(pitch_angle)):.0f} degrees of pitch")
    return "right" if pitch_angle > 0 else "left"


def survey(facets: Facets, hub: float) -> list[Section]:
    """The sections of a right-handed blade at rising radii, as far in as it is still a blade."""
    radius, first = float(facets.radii.max()), _start(facets)
    start = measure(first, long_direction(first))
    if start is None or start.missing > _MOST_MISSING:
        raise NotAPropeller("its section at 0.7R is not closed: the face or the back is missing")
    if start.stoutness > 0.3:
        raise NotAPropeller(f"its section at 0.7R is {start.stoutness:.0%} as thick as it is long")

    low, high = hub / radius + 0.001, _last_whole_radius(facets) / radius
    radii = np.concatenate([[low], _RADII[(low + 0.002 < _RADII) & (high - 0.001 > _RADII)], [high]])
    inward = list(_follow(facets, start, radius * radii[radii < _START_R_R][::-1]))
    outward = list(_follow(facets, start, radius * radii[radii > _START_R_R]))
    sections = [*inward[::-1], start, *outward]
    found = np.array([section.cut.r for section in sections]) / radius
    if found[0] > 0.5:
        raise NotAPropeller(f"its sections start at {found[0]:.2f}R, and a hub ends by 0.5R")
    if found[-1] < 0.98 or np.diff(found).max() > 0.06:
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
    return [int(np.sign(value)) if abs(value) > least else 0 for value, least in ((camber, 0.002), (ahead, 0.005))]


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
    on_tip = facets.parents[(radius_of(facets.parents) > 0.9995 * radius).sum(axis=1) >= 2]
    ends = radius_of(on_tip) > 0.9995 * radius
    sag = radius_of((on_tip + np.roll(on_tip, 1, axis=1)) / 2)[ends & np.roll(ends, 1, axis=1)]
    return max(float(sag.min(initial=0.9993 * radius)) - 0.0003 * radius, 0.985 * radius)


def _follow(facets: Facets, start: Section, radii: Floats) -> Iterator[Section]:
    """Each section starts from the pitch and the place of the one before."""
    radius, last = float(facets.radii.max()), start
    for r in radii:
        # Where a tip is about as thick as it is long, it has no direction of its own.
        stub = r > 0.9 * radius and (last.stoutness > 0.2 or last.chord < 0.1 * start.chord)
        pitch_angle = float(np.arctan(np.tan(last.pitch_angle) * last.cut.r / r))
        found = cut(facets, r, last.angle)
        section = found and measure(found, pitch_angle, turn=not stub)
        if not section or section.missing > _MOST_MISSING:
            continue
        if r < 0.5 * radius and _leaves_blade(last, section, radius):
            return
        yield section
        last = section


def _leaves_blade(outer: Section, inner: Section, radius: float) -> bool:
    """A flange or a part of the hub swells the section at once; a flat base cuts its chord off."""
    step = (outer.cut.r - inner.cut.r) / radius
    swells = inner.thickness.max() > 1.6 * outer.thickness.max() or inner.chord > 1.3 * outer.chord
    return bool(swells or inner.stoutness > 0.8 or inner.chord < outer.chord * (1 - 8 * max(step, 0.005)))
