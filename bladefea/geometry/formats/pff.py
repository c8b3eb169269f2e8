"""The Propeller Free Format, PFF 2.0: blocks of numbers under captions that start with an asterisk."""

import re
from pathlib import Path

import numpy as np

from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry import rows, validate
from bladefea.geometry.formats.lines import numbers_on
from bladefea.geometry.sections import RadialTable
from bladefea.geometry.source import BladeSource

# The lines under one caption, each with its row in the file.
_Block = list[tuple[int, str]]
# Each radius is given both as r/R and as a length. Rounding may part the two by this much, in r/R.
_RADIUS_TOLERANCE = 0.005


def read_pff(path: Path, text: str) -> BladeSource:
    """The rake is returned as the file has it."""
    blocks = _blocks(path, text)
    size = blocks[0][0]
    counts = blocks[2][0]
    diameter, hub, scale = numbers_on(path, *size, 3, "diameter, hub diameter, scale")
    blades, _, radii, stations, orientation = numbers_on(
        path, *counts, 5, "blades, material, radii, stations, orientation"
    )
    if min(diameter, scale) <= 0:
        raise InputError(f"{path}, row {size[0]}: the diameter and the scale must be above 0.")
    # Three blocks hold the main dimensions, and three more follow for each radius.
    if len(blocks) != 3 + 3 * radii or not radii:
        raise InputError(
            f"{path}, row {counts[0]}: {radii:g} radii are announced, but {(len(blocks) - 3) / 3:.3g} follow. "
            "The file may be cut short: export it again."
        )

    radial = []
    where = []
    points = []
    point_where = []
    for outline, setting, offsets in zip(blocks[3::3], blocks[4::3], blocks[5::3], strict=True):
        r_R, r, chord = numbers_on(path, *outline[0], 3, "r/R, radius, chord")
        pitch, leading, _, _, rake = numbers_on(
            path, *setting[0], 5, "pitch, leading-edge distance, camber, thickness, rake"
        )
        where.append(f"{path}, row {outline[0][0]}")
        if abs(2 * r / diameter - r_R) > _RADIUS_TOLERANCE:
            raise InputError(
                f"{where[-1]}: a radius of {r:g} is not r/R {r_R:g} of a diameter of {diameter:g}. Correct one of them."
            )
        if len(offsets) != stations:
            raise InputError(
                f"{path}, row {offsets[-1][0]}: {len(offsets)} stations end here, but {stations:g} are "
                "announced. The file may be cut short: export it again."
            )
        radial.append([r_R, chord, pitch, leading, rake])
        point_where += [f"{path}, row {row}" for row, _ in offsets]
        points += [[r_R, *numbers_on(path, *line, 3, "x/c, back, face")] for line in offsets]

    D = diameter * scale
    table = np.array(radial).T
    radius = rows.checked_radii(where, table[0])
    chords, pitches, leadings, rakes = table[1:] * scale
    point_r_R, x_c, back, face = np.array(points).T
    skew = rows.skew_from_length(radius * D / 2, pitches, chords / 2 - leadings)
    reason = f"the file's orientation is {orientation:g}, and 1 is right-handed"
    return BladeSource(
        rows.radial_table(where, RadialTable(radius, chords, pitches, skew, rakes), D),
        rows.profiles(point_where, point_r_R, x_c, back * scale, face * scale),
        D,
        hub_diameter_mm=hub * scale or None,
        blades=validate.blade_count(blades, f"{path}, row {counts[0]}, number of blades"),
        hand="right" if orientation == 1 else "left",
        assumptions=() if orientation == 1 else (Assumption("propeller.hand", "left", reason),),
    )


def _blocks(path: Path, text: str) -> list[_Block]:
    """The numbered lines under each caption, from the diameter to the end of the blade."""
    blocks: list[_Block] = []
    for row, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not blocks and not re.match(r"(?i)\*\s*PropDiameter", line):
            continue
        if line.startswith("*)"):
            break
        if line.startswith("*"):
            blocks.append([])
        elif line:
            blocks[-1].append((row, line))
    blocks = [block for block in blocks if block]
    if len(blocks) < 3:
        raise InputError(
            f"{path}: this PFF file lacks its main dimensions, from the caption '* PropDiameter' on. Export it again."
        )
    return blocks
