"""The IST standard propeller format, PROPGEOM: three lines of text, the main dimensions, then two tables."""

import re
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.geometry import rows, validate
from bladefea.geometry.formats.lines import numbers_on
from bladefea.geometry.sections import RadialTable
from bladefea.geometry.source import BladeSource

_RADIAL = "r/R, c/D, P/D, rake/D, skew, t/c, f/c"


def read_propgeom(path: Path, text: str) -> BladeSource:
    """The rake is returned as the file has it."""
    lines = [(row, line) for row, line in enumerate(text.split("\n"), 1) if line.strip()]
    # The name and the remark may be empty, so the other lines are found from the line with the two counts.
    is_counts = [re.fullmatch(r"\s*\d+,?\s+\d+\s*", line) is not None for _, line in lines[:5]]
    start = max((index for index, found in enumerate(is_counts) if found), default=0)
    if start < 2:
        raise InputError(
            f"{path}: the counts of radii and stations are not in row 5, where a PROPGEOM file has them. "
            "Export the file again."
        )
    size = lines[start - 1]
    counts = lines[start]
    body = lines[start + 1 :]
    diameter_m, hub_m, blades = numbers_on(path, *size, 3, "diameter, hub diameter, blades")
    radii, stations = map(int, numbers_on(path, *counts, 2, "radii, stations"))
    if diameter_m <= 0:
        raise InputError(f"{path}, row {size[0]}: the diameter must be above 0. Give it in metres.")
    if len(body) != radii * (1 + stations) or not radii or not stations:
        raise InputError(
            f"{path}, row {counts[0]}: {radii} radii of {stations} stations need "
            f"{radii * (1 + stations)} rows, but {len(body)} follow. Correct the counts, or export it again."
        )

    D = 1000 * diameter_m
    where = [f"{path}, row {row}" for row, _ in body]
    r_R, c_D, P_D, rake_D, skew, _, _ = np.array([numbers_on(path, *line, 7, _RADIAL) for line in body[:radii]]).T
    x_c, back, face = np.array([numbers_on(path, *line, 3, "x/c, back/c, face/c") for line in body[radii:]]).T
    chord = np.repeat(c_D * D, stations)
    return BladeSource(
        rows.radial_table(where[:radii], RadialTable(r_R, c_D * D, P_D * D, skew, rake_D * D), D),
        rows.profiles(where[radii:], np.repeat(r_R, stations), x_c, back * chord, face * chord),
        D,
        hub_diameter_mm=1000 * hub_m or None,
        blades=validate.blade_count(blades, f"{path}, row {size[0]}, number of blades"),
    )
