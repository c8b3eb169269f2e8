"""From a user's file, or a series' name, to a blade."""

from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.geometry.blade import Blade, Hand
from bladefea.geometry.sections import Profile, RadialTable


def read_blade(
    sections: Path | str,
    offsets: Path | str | None = None,
    *,
    diameter_m: float | None = None,
    hub_diameter_m: float | None = None,
    blades: int | None = None,
    hand: Hand | None = None,
    thickness_form: str | None = None,
    mean_line: str | None = None,
    rake: str | None = None,
    root_fillet_mm: float | None = None,
    edge_thickness_mm: float | None = None,
    axis: str | None = None,
    unit: str | None = None,
) -> Blade:
    """The blade in a section table and its offsets."""
    if offsets is None or diameter_m is None or hub_diameter_m is None or blades is None:
        raise InputError(f"{sections}: give the offsets, the diameter, the hub diameter and the blade count.")
    D = diameter_m * 1000
    r, c, P, skew, rake_D = np.loadtxt(sections, delimiter=",", skiprows=1).T
    rows = np.loadtxt(offsets, delimiter=",", skiprows=1)
    profiles = tuple(Profile(float(at), *rows[rows[:, 0] == at, 1:].T) for at in np.unique(rows[:, 0]))
    radial = RadialTable(r, c * D, P * D, skew, rake_D * D)
    edge = D / 2000 if edge_thickness_mm is None else edge_thickness_mm
    return Blade(
        D, hub_diameter_m * 1000, blades, radial, profiles, hand or "right", root_fillet_mm or 0.0, edge
    )


def series_blade(
    series: str,
    *,
    diameter_m: float,
    blades: int,
    ear: float,
    pitch_ratio: float,
    thickness_scale: float | None = None,
    hub_diameter_m: float | None = None,
    hand: Hand | None = None,
    root_fillet_mm: float | None = None,
    edge_thickness_mm: float | None = None,
) -> Blade:
    """A blade of the Wageningen B or Ka series."""
    raise InputError(f"blade.series: '{series}' is not available. Give a section table.")
