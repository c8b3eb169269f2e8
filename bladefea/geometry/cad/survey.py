"""Measures one upright blade, section by section from the root to the tip."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.cad.cut import STATIONS, Cut, Facets, Section, angle_of, cut, long_direction, measure, radius_of
from bladefea.geometry.cad.parts import NotAPropeller
from bladefea.geometry.validate import LARGEST_HUB_R_R

# The file's triangles are split until their sides are this many times shorter than the radius.
_FACETS_PER_RADIUS = 25
# The survey starts at the first of these radii, and the second shows the blade's twist.
_START_R_R = 0.75
_OUTER_R_R = 0.85
# The cuts are 0.005R apart, and half that from 0.97R outward. Beyond the last, scatter or a slight tilt of the shaft
# could shorten a square tip.
_RADII = np.concatenate([np.arange(1, 194) / 200, np.arange(388, 399) / 400])
_LAST_R_R = 0.9965
# The share of a section's chord that may be lost in holes.
_MOST_MISSING = 0.2
# A tip that was cut off flat may end the sections from this radius on. They may leave gaps of this length in r/R.
_LEAST_LAST_R_R = 0.85
_LARGEST_GAP = 0.06
# A section outside these limits does not belong to a propeller.
_PITCH_ANGLES_DEG = (2, 80)
_LARGEST_T_C = 0.35
# A blade shows no direction by a mean camber, or a distance of the sections' centroids from mid-chord, that is under
# this share of the chord; nor by less skew than this between the middle of its span and the tip.
_LEAST_CAMBER = 0.002
_LEAST_CENTROID_SHIFT = 0.005
_LEAST_SKEW = np.radians(2)
# A corner outside this radius lies on the tip.
_ON_TIP_R_R = 0.999
# A flat root reaches at most this far out from its innermost point, in r/R. It shows by a chord that leaves its
# course by this share.
_FLAT_ROOT_R_R = 0.2
_OFF_COURSE = 0.012


def pitch_angles(corners: Floats) -> Floats:
    """The blade's pitch angles at two outer radii. They are negative if it is left-handed, from either end."""
    radii = radius_of(corners)
    radius = float(radii.max())
    angles: list[float] = []
    for r in radius * np.array([_START_R_R, _OUTER_R_R]):
        # A long triangle may dip inside the cylinder between its corners.
        near = corners[(radii.min(axis=1) <= r + 0.1 * radius) & (r < radii.max(axis=1))]
        if not len(near):
            raise NotAPropeller(f"it has no section at {r / radius:.2f}R")
        angles.append(_start(Facets.of(near, radius / _FACETS_PER_RADIUS), r, radius, judged=not angles).pitch_angle)
    return np.array(angles)


def survey(corners: Floats, hub: float, *, round_root: bool) -> list[Section]:
    """The sections of a right-handed blade at rising radii, as far in as it is still a whole blade.

    Unless the blade has a `round_root`, cylinders run out of its sections some way outside `hub`.
    """
    radius = float(radius_of(corners).max())
    facets = Facets.of(corners, radius / _FACETS_PER_RADIUS)
    start = _start(facets, _START_R_R * radius, radius)
    # The first cut just clears the hub. Regular cuts that nearly repeat the first or the last are left out.
    low = hub / radius + 0.001
    high = min(_last_whole_radius(corners) / radius, _LAST_R_R)
    radii = np.concatenate([[low], _RADII[(low + 0.002 < _RADII) & (high - 0.001 > _RADII)], [high]])
    flat_within = 0.0 if round_root else hub + _FLAT_ROOT_R_R * radius
    inward = _inward(facets, start, radius * radii[radii < _START_R_R - 1e-9][::-1], flat_within)
    outward = _outward(facets, start, radius * radii[radii > _START_R_R + 1e-9])
    sections = [*inward[::-1], *outward[1:]]
    found = np.array([section.cut.r for section in sections]) / radius
    if found[-1] < _LEAST_LAST_R_R or np.diff(found).max() > _LARGEST_GAP:
        gap = found[np.diff(found, append=found[-1] + _LARGEST_GAP).argmax()]
        raise NotAPropeller(f"its surface has a hole too large to bridge, outside {gap:.2f}R")
    if found[0] > LARGEST_HUB_R_R + 0.012:
        raise NotAPropeller(f"its sections start at {found[0]:.2f}R, and a hub may reach {LARGEST_HUB_R_R}R")
    return sections


def forward_signs(sections: Sequence[Section]) -> tuple[int, int, int]:
    """Three signs that x points forward: the camber, the thicker half of the chord, and a tip that is skewed back.

    Each is 1 for, -1 against, or 0 where the blade is too nearly symmetric to say.
    """
    radii = np.array([section.cut.r for section in sections])
    span = (radii - radii[0]) / np.ptp(radii)
    middle = [section for section, share in zip(sections, span, strict=True) if 0.3 < share < 0.85]
    camber = np.median([np.trapezoid(s.camber, STATIONS) / s.chord for s in middle])
    ahead = np.median(
        [np.trapezoid(s.thickness * (0.5 - STATIONS), STATIONS) / np.trapezoid(s.thickness, STATIONS) for s in middle]
    )
    skew = -np.diff(np.interp([0.5, 0.95], span, [section.angle for section in sections]))[0]
    return _sign(camber, _LEAST_CAMBER), _sign(ahead, _LEAST_CENTROID_SHIFT), _sign(skew, _LEAST_SKEW)


def _sign(value: float, least: float) -> int:
    return int(np.sign(value)) if abs(value) > least else 0


def _start(facets: Facets, r: float, radius: float, *, judged: bool = True) -> Section:
    """A section that is found without the help of a neighbour."""
    name = f"section at {r / radius:.2f}R"
    near = facets.corners[(facets.radii.min(axis=1) <= r) & (r < facets.radii.max(axis=1))]
    found = cut(facets, r, float(angle_of(near.mean(axis=(0, 1))))) if len(near) else None
    if found is None:
        raise NotAPropeller(f"it has no {name}")
    section = measure(found, long_direction(found))
    if section is None or section.missing > _MOST_MISSING:
        raise NotAPropeller(f"its {name} is not closed: the face or the back is missing")
    degrees = abs(np.degrees(section.pitch_angle))
    if judged and not _PITCH_ANGLES_DEG[0] < degrees < _PITCH_ANGLES_DEG[1]:
        raise NotAPropeller(f"its {name} stands at {degrees:.0f} degrees of pitch")
    if judged and section.t_c > _LARGEST_T_C:
        raise NotAPropeller(f"its {name} is {section.t_c:.0%} as thick as it is long")
    return section


def _last_whole_radius(corners: Floats) -> float:
    """The facets that close a square tip sag inside its radius, and would be taken for the section."""
    radius = float(radius_of(corners).max())
    on_tip = corners[(radius_of(corners) > _ON_TIP_R_R * radius).sum(axis=1) >= 2]
    ends = radius_of(on_tip) > _ON_TIP_R_R * radius
    sag = radius_of((on_tip + np.roll(on_tip, 1, axis=1)) / 2)[ends & np.roll(ends, 1, axis=1)]
    return max(float(sag.min(initial=radius)) - 0.0003 * radius, 0.985 * radius)


def _follow(facets: Facets, start: Section, radii: Floats, near_within: float = 0.0) -> Iterator[Section | None]:
    """Each section starts from the pitch and the place of the one before. It is None where the cut is not whole.

    Inside the radius `near_within`, only the part of a cut near the section before is taken.
    """
    radius = float(facets.radii.max())
    last = start
    for r in radii:
        # Where a tip is about as thick as it is long, its shape does not show the pitch angle.
        keeps_pitch = r > 0.9 * radius and (last.t_c > 0.2 or last.chord < 0.1 * start.chord)
        pitch_angle = float(np.arctan(np.tan(last.pitch_angle) * last.cut.r / r))
        found = cut(facets, r, last.angle)
        if found and r < near_within:
            found = _near(found, last)
        section = found and measure(found, pitch_angle, turn=not keeps_pitch)
        if section and section.missing <= _MOST_MISSING:
            last = section
            yield section
        else:
            yield None


def _near(found: Cut, last: Section) -> Cut | None:
    """Leaves out the rim of a flange, which a cylinder meets beside the blade before it meets the blade's foot."""
    around, along = (found.segments.mean(axis=1) - [last.angle * found.r, last.x]).T
    ahead = around * np.cos(last.pitch_angle) + along * np.sin(last.pitch_angle)
    aside = along * np.cos(last.pitch_angle) - around * np.sin(last.pitch_angle)
    is_near = (np.abs(ahead) < 0.6 * last.chord) & (np.abs(aside) < np.abs(last.camber).max() + last.thickness.max())
    return replace(found, segments=found.segments[is_near], parents=found.parents[is_near]) if is_near.any() else None


def _inward(facets: Facets, start: Section, radii: Floats, flat_within: float) -> list[Section]:
    radius = float(facets.radii.max())
    sections = [start]
    for section in filter(None, _follow(facets, start, radii, flat_within)):
        if section.cut.r < flat_within and _is_off_course(sections[-4:], section):
            return sections[:-1]  # The one before may already have lost a little.
        if section.cut.r < (LARGEST_HUB_R_R + 0.02) * radius and _leaves_blade(sections[-1], section, radius):
            break
        sections.append(section)
    return sections


def _outward(facets: Facets, start: Section, radii: Floats) -> list[Section]:
    """The sections up to the tip, or up to where the facets or a flat cut no longer show its shape."""
    radius = float(facets.radii.max())
    sections = [start]
    for r, section in zip(radii, _follow(facets, start, radii), strict=True):
        if section:
            sections.append(section)
        elif r > _LEAST_LAST_R_R * radius and r - sections[-1].cut.r > 0.012 * radius:
            break
    # The last facets of a round tip run straight to one point, and so cut its outline and its thickness short.
    last = sections[-1]
    whole = [each for each in sections if each.cut.r < radius - min(last.cut.facet_span, 0.05 * radius)]
    if last.chord < 0.6 * whole[-1].chord:
        return whole
    # A cylinder first leaves a flat tip in the middle of the chord, and the hole grows from there.
    while len(sections) > 1 and sections[-1].missing:
        sections.pop()
    return sections


def _is_off_course(before: Sequence[Section], section: Section) -> bool:
    """Whether the chord, or the thickness anywhere, departs suddenly from what the sections before lead up to."""
    if len(before) < 4:
        return False
    course = np.polyfit([each.cut.r - section.cut.r for each in before], [each.chord for each in before], 1)[-1]
    jump = np.abs(section.thickness - before[-1].thickness)[1:-1].max() / before[-1].thickness.max()
    return bool(abs(section.chord / course - 1) > _OFF_COURSE or jump > 0.3)


def _leaves_blade(outer: Section, inner: Section, radius: float) -> bool:
    """Whether the inner cut has left the blade. On a flange or hub it suddenly grows; on a flat base it shortens."""
    step = (outer.cut.r - inner.cut.r) / radius
    grows = inner.thickness.max() > 1.6 * outer.thickness.max() or inner.chord > 1.3 * outer.chord
    is_nearly_round = inner.t_c > 0.8
    shortens = inner.chord < outer.chord * (1 - 8 * max(step, 0.005))
    return bool(grows or is_nearly_round or shortens)
