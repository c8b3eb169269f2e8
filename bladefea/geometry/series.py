"""Blades of the Wageningen B and Ka series."""

import re

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry import series_tables as published
from bladefea.geometry.rows import skew_from_length
from bladefea.geometry.sections import Profile, RadialTable
from bladefea.geometry.source import BladeSource

HUB_RATIO = {"B": 0.167, "Ka": 0.2}
_B_RAKE_DEG = 15


def series_name(typed: str) -> str:
    plain = re.sub(r"wageningen|series?|screw|troost|marin|[\W_]", "", str(typed).casefold())
    if plain in ("b", "ka", "kaplan"):
        return "B" if plain == "b" else "Ka"
    advice = " The blade count and the area ratio have keys of their own." if re.search(r"\d", plain) else ""
    raise InputError(f"blade.series: '{typed}' is not a known series. Use 'B' or 'Ka'.{advice}")


def b_series(D: float, Z: int, ear: float, pitch_ratio: float, thickness_scale: float, edge: float) -> BladeSource:
    """`D` is in mm. The series does not give the thickness of the edges, so `edge` does, in mm."""
    outline = published.B_OUTLINE_3_BLADES if Z <= 3 else published.B_OUTLINE_4_TO_7_BLADES
    outline_r_R, chord_factor, to_generator, to_thickest = outline.T
    r_R, A, B, pitch_factor = published.B_THICKNESS_AND_PITCH.T
    chord = chord_factor * D * ear / Z
    behind = chord * (0.5 - to_generator)
    # The table cannot place a tip that has no chord, so the mid-chord line runs on along its parabola.
    behind = np.append(behind, np.polyval(np.polyfit(outline_r_R[-3:], behind[-3:], 2), 1.0))
    pitch = pitch_ratio * D * (pitch_factor if Z == 4 else np.ones_like(r_R))
    r_mm = r_R * D / 2
    skew = skew_from_length(r_mm, pitch, behind)
    radial = RadialTable(r_R, np.append(chord, 0), pitch, skew, r_mm * np.tan(np.radians(_B_RAKE_DEG)))

    # The thickness falls on a straight line, which also gives it at the ordinates' extra radii.
    thickness_line = np.polyfit(r_R, (A - B * Z) * D * thickness_scale, 1)
    profiles = []
    for (radius, *V1), (_, *V2) in zip(published.B_V1.T[1:], published.B_V2.T[1:], strict=True):
        t = float(np.polyval(thickness_line, radius))
        t_edge = min(edge, t)
        face = np.array(V1) * (t - t_edge)
        x_c = _stations(published.B_V1[1:, 0], float(np.interp(radius, outline_r_R, to_thickest)))
        profiles.append(Profile(float(radius), x_c, face + np.array(V2) * (t - t_edge) + t_edge, face))

    reason = "the series' table does not place the tip, so the mid-chord line runs on from 0.7R to 0.9R"
    warnings = []
    if not 3 <= Z <= 7:
        nearest = "3" if Z < 3 else "4 to 7"
        warnings.append(f"The B-series' tables cover 3 to 7 blades. Those for {nearest} were used for {Z}.")
    return BladeSource(
        radial,
        tuple(profiles),
        D,
        blades=Z,
        assumptions=(Assumption("blade.series.tip_skew_deg", round(float(skew[-1]), 2), reason),),
        warnings=tuple(warnings),
    )


def ka_series(D: float, Z: int, ear: float, pitch_ratio: float, thickness_scale: float) -> BladeSource:
    """`D` is in mm."""
    r_R, chord_percent, leading_percent, t_percent, thickest_percent = published.KA_OUTLINE.T
    one_percent = published.KA_CHORD_AT_0_6R * D * ear / Z / 100
    chord = chord_percent * one_percent
    pitch = np.full_like(r_R, pitch_ratio * D)
    skew = skew_from_length(r_R * D / 2, pitch, chord / 2 - leading_percent * one_percent)
    profiles = []
    for i, radius in enumerate(r_R):
        t = t_percent[i] / 100 * D * thickness_scale
        face = published.KA_FACE[1:, i + 1] / 100 * t
        thickness = published.KA_THICKNESS[1:, i + 1] / 100 * t
        x_c = _stations(published.KA_FACE[1:, 0], thickest_percent[i] / 100)
        profiles.append(Profile(float(radius), x_c, face + thickness, face))
    return BladeSource(RadialTable(r_R, chord, pitch, skew, np.zeros_like(r_R)), tuple(profiles), D, blades=Z)


def _stations(P: Floats, thickest_x_c: float) -> Floats:
    """x/c for the series' position P: 1 at the leading edge, 0 at the thickest point, -1 at the trailing edge."""
    return np.asarray(np.interp(-P, [-1, 0, 1], [0, thickest_x_c, 1]))
