"""Extends a table that stops just short of the tip to r/R = 1."""

from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.curves import chord_curve
from bladefea.geometry.sections import Profile, RadialTable
from bladefea.geometry.source import BladeSource

# The least r/R at which the radial table, and the offsets, may end.
_LAST_RADIUS = 0.95
_LAST_PROFILE = 0.9


def extend_to_tip(source: BladeSource, sections: str, offsets: str) -> BladeSource:
    """`sections` and `offsets` name where the radial table and the profiles came from."""
    radial = source.radial
    profiles = source.profiles
    warnings = list(source.warnings)
    end = float(radial.r_R[-1])
    last = profiles[-1]
    for name, at, least in ((sections, end, _LAST_RADIUS), (offsets, last.r_R, _LAST_PROFILE)):
        if at < least - 1e-9:
            raise InputError(
                f"{name}: the sections end at r/R {at:.4g}, short of the tip. Add the rest up to r/R 1; "
                "if the radii are lengths, check propeller.diameter_m."
            )
    if end < 1:
        chord, pitch, skew, rake = (
            np.append(values, at_tip(radial.r_R, values))
            for values in (radial.chord_mm, radial.pitch_mm, radial.skew_deg, radial.rake_mm)
        )
        radial = RadialTable(np.append(radial.r_R, 1.0), np.maximum(chord, 0), pitch, skew, rake)
        warnings.append(
            f"{sections}: the table ends at r/R {end:.4g}. It was carried on straight to the tip, "
            f"where the chord is then {radial.chord_mm[-1]:.4g} mm. Add a row for r/R 1 to set it."
        )
    if last.r_R < 1:
        radii = np.array([profile.r_R for profile in profiles])
        thickest = np.array([profile.thickness_mm.max() for profile in profiles])
        thickness = thickness_at_tip(radii, thickest)
        chord = chord_curve(radial)([last.r_R, 1.0])
        middle = (last.back_mm + last.face_mm) / 2 * np.clip(chord[1] / chord[0], 0, 1)
        half = last.thickness_mm / 2 * thickness / thickest[-1]
        profiles = (*profiles, Profile(1.0, last.x_c, middle + half, middle - half))
        warnings.append(
            f"{offsets}: the last section is at r/R {last.r_R:.4g}. Its shape was carried on to the tip, "
            f"where it is then {thickness:.3g} mm thick."
        )
    return replace(source, radial=radial, profiles=profiles, warnings=tuple(warnings))


def at_tip(r_R: Floats, values: Floats) -> float:
    """The value at r/R = 1, on the straight line through the last two values."""
    return float(values[-1] + (values[-1] - values[-2]) * (1 - r_R[-1]) / (r_R[-1] - r_R[-2]))


def thickness_at_tip(r_R: Floats, thickness: Floats) -> float:
    """The thickness at r/R = 1. It never grows outward, since a blade must not gain strength from a guess."""
    return float(np.clip(at_tip(r_R, thickness), 0, thickness[-1]))
