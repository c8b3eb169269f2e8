"""Blades with formulas for tables, to write as CAD and read back."""

import numpy as np

from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import Profile, RadialTable, cosine_stations

DIAMETER = 4000.0
RADII = np.array([0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 1.0])


def make_blade(
    *, skew=15.0, rake=0.01, tip_chord=0.1, tip_thickness=0.005, tail=0.0, nose=True, camber=0.02, **options
):
    """`tail` is the trailing edge's share of the thickness; without a `nose` both edges are knives."""
    span = (RADII - 0.2) / 0.8
    chord = DIAMETER * (tip_chord * span + (0.2 + 0.3 * span) * np.sqrt(1 - span**2) * (1 - 0.3 * span))
    thickness = DIAMETER * (tip_thickness + 0.045 * (1 - span) ** 1.2)
    x = cosine_stations(25)
    form = np.sqrt(x) * (1 - x) / 0.3849 if nose else 4 * x * (1 - x)
    form = form * (1 - tail) + tail * np.sqrt(x)
    mean_lines = [camber * c * 4 * x * (1 - x) for c in chord]
    profiles = tuple(
        Profile(r, x, mean + t * form / 2, mean - t * form / 2)
        for r, t, mean in zip(RADII, thickness, mean_lines, strict=True)
    )
    radial = RadialTable(
        r_R=RADII,
        chord_mm=chord,
        pitch_mm=DIAMETER * (0.85 + 0.5 * span - 0.45 * span**2),
        skew_deg=skew * span * (1.4 * span - 0.4),
        rake_mm=DIAMETER * rake * span,
    )
    options = {"hub_diameter_mm": 1120.0, "blades": 4} | options
    return Blade(diameter_mm=DIAMETER, radial=radial, profiles=profiles, **options)


BLADES = {
    "plain": make_blade(),
    "left-handed": make_blade(hand="left", blades=3),
    "skewed and raked": make_blade(skew=70, rake=0.12, blades=7),
    "blunt tail": make_blade(tail=0.2, blades=2),
    "zero tip chord": make_blade(tip_chord=0),
    "pointed tip": make_blade(tip_chord=0, tip_thickness=0),
    "knife edges and tip": make_blade(nose=False, tip_thickness=0),
    "least edge thickness": make_blade(edge_thickness_mm=8.0, tip_chord=0),
    "fillet": make_blade(root_fillet_mm=100.0, tail=0.1, blades=5, hand="left"),
}
