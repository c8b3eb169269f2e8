"""Shortens a table of closely spaced sections to the rows that give the same blade."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.cad.cut import STATIONS
from bladefea.geometry.curves import RadialCurve, SectionSurface, chord_curve, section_scale
from bladefea.geometry.sections import Profile, RadialTable

_USUAL_RADII = np.array([0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975])
_MAX_ROWS = 40
# Rows are added until the table gives the thickness to this share, and lengths to this share of the radius.
_THICKNESS_TOLERANCE = 0.002
_LENGTH_TOLERANCE = 0.0003


def fewest_rows(
    radial: RadialTable, profiles: Sequence[Profile], radius: float, least_step: Floats
) -> tuple[RadialTable, tuple[Profile, ...]]:
    """The usual radii, and those without which the fair curves would miss a row by more than its tolerance."""
    radii = radial.r_R
    usual = _USUAL_RADII[radii[0] + 0.015 < _USUAL_RADII]
    keep = {0, len(radii) - 1, *(int(np.abs(radii - r).argmin()) for r in usual)}
    while len(keep) < _MAX_ROWS:
        rows = sorted(keep)
        error = np.maximum(_length_error(radial, rows, radius), _section_error(radial, profiles, rows))
        # Rows much closer than the facets would record only noise.
        error[np.abs(radii[:, None] - radii[rows]).min(axis=1) < least_step] = 0
        if error.max() <= 1:
            break
        keep.add(int(error.argmax()))
    rows = sorted(keep)
    return _only(radial, rows), tuple(profiles[row] for row in rows)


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
