"""From many measured sections to a short, smooth table."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from bladefea.arrays import Floats, turned
from bladefea.geometry.cad.cut import STATION_ANGLES, STATIONS, Section, angle_of, at_ends, radius_of
from bladefea.geometry.curves import RadialCurve, SectionSurface, chord_curve, section_scale
from bladefea.geometry.sections import Profile, RadialTable

_USUAL_RADII = np.array([0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975])
_MAX_ROWS = 40
# Rows are added until the table gives the thickness to this share, and lengths to this share of the radius.
_THICKNESS_TOLERANCE = 0.002
_LENGTH_TOLERANCE = 0.0003
# Cuts outside this radius are too small to measure well, so they add no rows.
_LAST_ADDED_R_R = 0.996
# A tip whose chord is under this share of the largest chord is taken as pointed.
_POINTED_TIP = 0.01
# The rows in a fillet follow from the rows within this distance outside it, in r/R.
_FIT_LENGTH_R_R = 0.15
# A quarter of the way to the edge, a wedge keeps a quarter of its thickness and a round nose half.
# An edge that keeps more than this share is blunt.
_BLUNT_RATIO = 0.65


def fair(
    sections: Sequence[Section], corners: Floats, hub_r_R: float, root_r_R: float
) -> tuple[RadialTable, tuple[Profile, ...]]:
    """The tables from the hub to the tip, for the blade without the fillet that ends at `root_r_R`.

    Flat facets leave ripples as long as the facets are. Smoothing over just that length removes them
    from a coarse file and leaves a fine one as it is.
    """
    radius = float(radius_of(corners).max())
    measured = np.array([section.cut.r for section in sections]) / radius
    radii = np.concatenate([[hub_r_R], measured[measured > hub_r_R + 0.002], [1.0]])
    rows = np.array([_row(section) for section in sections])
    if root_r_R > hub_r_R:
        rows = _carried_inward(measured, rows, root_r_R)
    span = np.array([section.cut.facet_span for section in sections]) / radius
    # The smoothing is done over sqrt(1 - r/R), in which both a rounded and a square tip are smooth.
    width = 0.8 * np.interp(radii, measured, span)
    width = np.sqrt(1 - radii + width) - np.sqrt(1 - radii)
    rows = _smoother(np.sqrt(1 - measured), np.sqrt(1 - radii), width) @ rows
    rows[-1, 1:4] = _on_tangent(radii[-4:-1], rows[-4:-1, 1:4], 1.0)
    rows[-1, :4] = _tip(corners, radius, rows[-1, :4])

    (chord, pitch, angle, x), camber, thickness = np.split(rows.T, [4, 4 + len(STATIONS)])
    chord[-1] = chord[-1] if chord[-1] > _POINTED_TIP * chord.max() else 0
    camber = camber.T
    thickness = thickness.T
    # The tip takes the last section's shape. Extrapolating each station would make it ragged.
    thickest = thickness[-4:-1].max(axis=1)
    thickness[-1] = thickness[-2] * np.clip(_on_tangent(radii[-4:-1], thickest, 1.0) / thickest[-1], 0.05, 1)
    camber[-1] = camber[-2] * min(chord[-1] / chord[-2], 1)
    thickness = _with_edge_thickness(thickness, radii)
    # Generator-line rake: where the pitch helix through mid-chord meets the reference plane.
    rake = pitch * angle / (2 * np.pi) - x

    radial = RadialTable(radii, chord, pitch, -np.degrees(angle), rake)
    sides = zip(radii.tolist(), camber + thickness / 2, camber - thickness / 2, strict=True)
    profiles = [Profile(r_R, STATIONS, back, face) for r_R, back, face in sides]
    keep = _rows_to_keep(radial, profiles, radius, 0.5 * np.interp(radii, measured, span))
    return _only(radial, keep), tuple(profiles[i] for i in keep)


def _row(section: Section) -> Floats:
    """The chord, pitch, angle and x of a section, then its smoothed camber and thickness at each station."""
    inner = STATION_ANGLES[1:-1]
    width = np.full(len(STATION_ANGLES), min(section.cut.facet_length / section.chord, 0.2))
    along_chord = _smoother(inner, STATION_ANGLES, width, least_points=3)
    pitch = 2 * np.pi * section.cut.r * np.tan(section.pitch_angle)
    camber = along_chord @ section.camber[1:-1]
    # The mean line runs straight into each edge. Even a small bend there would change the edge's stress.
    camber[[0, -1]] = at_ends(camber[1:-1])
    shape = [camber, along_chord @ section.thickness[1:-1]]
    return np.concatenate([[section.chord, pitch, section.angle, section.x], *shape])


def _carried_inward(radii: Floats, rows: Floats, root_r_R: float) -> Floats:
    """Replaces the rows in the fillet by parabolas, which are fitted to the rows just outside it."""
    first = int(np.searchsorted(radii, root_r_R))
    powers = (radii - radii[first])[:, None] ** [1, 2]
    near = (radii >= radii[first]) & (radii < radii[first] + _FIT_LENGTH_R_R)
    shape = np.linalg.lstsq(powers[near], rows[near] - rows[first])[0]
    carried = np.concatenate([rows[first] + powers[:first] @ shape, rows[first:]])
    if np.allclose(carried[:, 0], rows[:, 0], rtol=0.02, atol=0):
        # The fillet does not run round the edges, so the measured outline holds.
        carried[:, :4] = rows[:, :4]
    return carried


def _smoother(known: Floats, wanted: Floats, width: Floats, least_points: int = 4) -> Floats:
    """The matrix that fits a parabola around each wanted place, with bell-shaped weights of that width."""
    distance = known - wanted[:, None]
    width = np.maximum(width, np.sort(np.abs(distance), axis=1)[:, least_points - 1] / 2.5)
    scaled = distance / width[:, None]
    root_weights = np.exp(-(scaled**2) / 4)
    design = root_weights[..., None] * scaled[..., None] ** np.arange(3)
    return np.asarray(np.linalg.pinv(design)[:, 0] * root_weights)


def _on_tangent(radii: Floats, values: Floats, r_R: float) -> Floats:
    slope, start = np.polyfit(radii - radii[-1], values, 1)
    return np.asarray(start + slope * (r_R - radii[-1]))


def _tip(corners: Floats, radius: float, extrapolated: Floats) -> Floats:
    """The chord, pitch, angle and x of the tip. No cut reaches it, but a square tip has corners on it."""
    chord, pitch, angle, x = extrapolated
    points = turned(corners[radius_of(corners) > (1 - 5e-5) * radius], -angle)
    phi = np.arctan2(pitch, 2 * np.pi * radius)
    along = radius * angle_of(points) * np.cos(phi) + (points[:, 0] - x) * np.sin(phi)
    if np.ptp(along) < 0.9 * chord:
        return extrapolated
    middle = (along.max() + along.min()) / 2
    return np.array([np.ptp(along), pitch, angle + middle * np.cos(phi) / radius, x + middle * np.sin(phi)])


def _with_edge_thickness(thickness: Floats, radii: Floats) -> Floats:
    """Gives each edge its thickness: none where it is round or sharp, that of its base where it is blunt."""
    thickness = np.maximum(thickness, 1e-3 * np.abs(thickness).max(axis=1, keepdims=True))
    for edge, near, far in ((0, 1, 2), (-1, -2, -3)):
        blunt = np.median((thickness[:, near] / thickness[:, far])[radii < 0.95]) > _BLUNT_RATIO
        base = np.clip((4 * thickness[:, near] - thickness[:, far]) / 3, 0, thickness[:, near])
        thickness[:, edge] = base if blunt else 0
    return np.asarray(thickness)


def _rows_to_keep(radial: RadialTable, profiles: Sequence[Profile], radius: float, least_step: Floats) -> list[int]:
    """The usual radii, and those without which the fair curves would miss a row by more than its tolerance."""
    radii = radial.r_R
    usual = _USUAL_RADII[radii[0] + 0.015 < _USUAL_RADII]
    keep = {0, len(radii) - 1, *(int(np.abs(radii - r).argmin()) for r in usual)}
    while len(keep) < _MAX_ROWS:
        rows = sorted(keep)
        error = np.maximum(_length_error(radial, rows, radius), _section_error(radial, profiles, rows))
        # Rows much closer than the facets would record only noise.
        error[(np.abs(radii[:, None] - radii[rows]).min(axis=1) < least_step) | (radii > _LAST_ADDED_R_R)] = 0
        if error.max() <= 1:
            break
        keep.add(int(error.argmax()))
    return sorted(keep)


def _only(radial: RadialTable, rows: list[int]) -> RadialTable:
    return RadialTable(*(column[rows] for column in astuple(radial)))


def _length_error(radial: RadialTable, rows: list[int], radius: float) -> Floats:
    """How far the outline through `rows` lies from each row, over the tolerance."""
    radii = radial.r_R
    errors = [chord_curve(_only(radial, rows))(radii) - radial.chord_mm]
    for length in (radial.pitch_mm / 4, np.radians(radial.skew_deg) * radius, radial.rake_mm):
        errors.append(RadialCurve(radii[rows], length[rows])(radii) - length)
    return np.asarray(np.abs(errors).max(axis=0) / (_LENGTH_TOLERANCE * radius))


def _section_error(radial: RadialTable, profiles: Sequence[Profile], rows: list[int]) -> Floats:
    """How far the surface through the sections `rows` lies from each section, over the tolerance."""
    thickness = np.array([profile.thickness_mm for profile in profiles])
    camber = np.array([profile.face_mm for profile in profiles]) + thickness / 2
    surface = SectionSurface([profiles[i] for i in rows], section_scale(_only(radial, rows)))
    faired = surface(np.repeat(radial.r_R, len(STATIONS)), np.tile(STATIONS, len(profiles)))
    errors = np.maximum(np.abs(faired[0] - camber.ravel()) / 2, np.abs(faired[1] - thickness.ravel()))
    # Outside 0.95R the tolerance shrinks no further with the thickness.
    thickest = thickness.max(axis=1)
    thickest = np.maximum(thickest, np.interp(0.95, radial.r_R, thickest))
    return np.asarray(errors.reshape(thickness.shape).max(axis=1) / (_THICKNESS_TOLERANCE * thickest))
