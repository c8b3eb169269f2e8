"""Invented Baltic propellers, each at the edge of one clause."""

from pathlib import Path

import bladefea

DATA = Path(__file__).parents[1] / "assess" / "data"

# Fatigue governs this blade.
THRUSTER = {
    "propeller": {"diameter_m": 2.8, "hub_diameter_m": 0.7, "blades": 4, "rpm": 260, "pitch_control": "controllable"}
    | {"ducted": True, "reversing": True, "position": "centre", "azimuthing": True, "shaft_depth_m": 1.9},
    "blade": {"sections": "ka74.csv", "thickness_form": "elliptic", "mean_line": "parabolic"},
    "material": {"name": "CU3"},
    "ice": {"class": "IA"},
}
POD = {"pulling": False, "front": True, "strut_side_area_m2": 3, "strut_front_area_m2": 1, "pod_side_area_m2": 4}
POD |= {"pod_front_area_m2": 1.5, "nozzle_side_area_m2": 4, "nozzle_front_area_m2": 2}
# This blade is strong enough for IC, but not for IA.
LIGHT = {
    "propeller": {"diameter_m": 4.0, "blades": 4, "rpm": 150, "ear": 0.55, "pitch_control": "fixed"}
    | {"ducted": False, "reversing": True, "position": "centre"},
    "blade": {"series": "B", "pitch_ratio": 0.9, "thickness_scale": 1.15},
    "material": {"name": "CU3"},
    "ice": {"class": "IC"},
}
# The skew makes load case 5 the worst.
SKEWED = {
    "propeller": {"diameter_m": 4.6, "hub_diameter_m": 1.3, "blades": 5, "rpm": 135, "pitch_control": "fixed"}
    | {"ducted": True, "reversing": True, "shaft_depth_m": 4.5, "position": "centre"},
    "blade": {"sections": "skew88.csv", "thickness_form": "naca16", "mean_line": "a0.8-mod"},
    "material": {"name": "CU3"},
    "ice": {"class": "IA Super"},
}


def baltic_case(tables, **changes):
    """Each keyword updates one table. None takes a key away."""
    merged = {name: tables.get(name, {}) | changes.get(name, {}) for name in tables | changes}
    given = {name: {key: value for key, value in table.items() if value is not None} for name, table in merged.items()}
    return bladefea.make_case(given, DATA)


def baltic_check(tables, refine=0.4, **changes):
    return bladefea.check(baltic_case(tables, **changes), only="blade", refine=refine)
