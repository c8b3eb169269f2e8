"""Prints the table in docs/geometry.md: blades tabulated at a drawing's radii, against the same blades at 60 radii.

python benchmarks/interpolation.py
"""

import numpy as np

import bladefea
from bladefea.geometry.properties import expanded_area_mm2

DIAMETER_M = 4.0
HUB_R_R = 0.25
INNER_RADII = [HUB_R_R, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
OUTER_RADII = ([0.9, 1], [0.9, 0.95, 1], [0.9, 0.95, 0.975, 1])
DENSE_RADII = 1 - (1 - HUB_R_R) * np.linspace(1, 0, 60) ** 1.7
CASE = {
    "propeller": {
        "diameter_m": DIAMETER_M,
        "hub_diameter_m": HUB_R_R * DIAMETER_M,
        "blades": 4,
        "rpm": 140,
        "pitch_control": "fixed",
        "ducted": False,
        "reversing": True,
    },
    # The blade that is passed to `check` takes the place of this one.
    "blade": {"series": "B", "pitch_ratio": 1.0},
    "material": {"name": "CU3"},
    "ice": {"class": "PC6"},
}

# The chord against the span s from the hub to the tip, the skew at the tip, and the thickness's heading.
OUTLINES = {
    "Round": (lambda s: (0.6 + 0.9 * s) * np.sqrt(np.sin(np.pi / 2 * (1 - s))), 10, "t/D"),
    "Round, 40 degrees of skew": (lambda s: (0.6 + s) * np.tanh(1.6 * np.sqrt(1 - s)), 40, "t/D"),
    "Round, thickness as t/c": (lambda s: (0.7 + 0.6 * s) * np.sqrt(np.tanh(2.5 * (1 - s))), 20, "t/c"),
    "Between round and pointed": (lambda s: (0.6 + 0.8 * s) * (-np.expm1(-3 * (1 - s))) ** 0.72, 20, "t/D"),
    "Small tip chord": (lambda s: (0.6 + 0.8 * s) * np.sqrt(0.02 + np.tanh(1.8 * (1 - s))), 25, "t/D"),
    "Square": (lambda s: 0.6 + 0.5 * np.tanh(1.8 * s), 5, "t/D"),
}


def tabulated(outline, r_R, decimals):
    shape, skew_deg, heading = outline
    s = (r_R - HUB_R_R) / (1 - HUB_R_R)
    thickness = 0.007 + 0.045 * (1 - s) * np.exp(-0.3 * s) if heading == "t/D" else 0.04 + 0.19 * (1 - s) ** 2.2
    sections = {
        "r/R": r_R,
        "c/D": np.round(0.33 * shape(s) / shape(np.linspace(0, 1, 200)).max(), decimals),
        "P/D": np.round(0.85 + 0.15 * np.sin(2.6 * s), decimals),
        "skew_deg": np.round(skew_deg * s * (1.5 * s - 0.5), decimals - 2),
        "rake/D": np.round(0.015 * s**2, decimals + 1),
        heading: np.round(thickness, decimals + 1),
        "f/c": np.round(0.012 + 0.01 * np.sin(np.pi * s), decimals + 1),
    }
    size = {key: CASE["propeller"][key] for key in ("diameter_m", "hub_diameter_m", "blades")}
    return bladefea.make_blade(sections, thickness_form="naca16", mean_line="a0.8", **size)


def peaks(blade):
    load_cases = bladefea.check(bladefea.make_case(CASE), blade=blade, only="blade").data["load_cases"]
    return np.array([load_case["max_von_mises_MPa"] for load_case in load_cases.values()])


if __name__ == "__main__":
    for name, outline in OUTLINES.items():
        dense = tabulated(outline, DENSE_RADII, 8)
        dense_peaks = peaks(dense)
        cells = []
        for outer in OUTER_RADII:
            blade = tabulated(outline, np.array(INNER_RADII + outer), 3)
            area = expanded_area_mm2(blade, 0.9) / expanded_area_mm2(dense, 0.9) - 1
            cells.append(f"{area:+.1%}, {max(peaks(blade) / dense_peaks - 1, key=abs):+.1%}")
        print("|", " | ".join([name, *cells]), "|", flush=True)
