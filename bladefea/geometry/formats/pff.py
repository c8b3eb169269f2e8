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

_Block = list[tuple[int, str]]


def recognises(text: str) -> bool:
    return re.search(r"(?im)^[ \t]*\*+[ \t]*(PFF\b|PropDiameter)", text[:5000]) is not None


def read_pff(path: Path, text: str) -> BladeSource:
    """The rake is returned as the file has it."""
    blocks = _blocks(path, text)
    size, counts = blocks[0][0], blocks[2][0]
    diameter, hub, scale = numbers_on(path, *size, 3, "diameter, hub diameter, scale")
    blades, _, radii, stations, orientation = numbers_on(
        path, *counts, 5, "blades, material, radii, stations, orientation"
    )
    if min(diameter, scale) <= 0:
        raise InputError(f"{path}, row {size[0]}: the diameter and the scale must be above 0.")
    if len(blocks) != 3 + 3 * radii or not radii:
        raise InputError(
            f"{path}, row {counts[0]}: {radii:g} radii are announced, but {(len(blocks) - 3) / 3:.3g} follow. "
            "The file may be cut short: export it again."
        )

    where, radial, point_where, points = [], [], [], []
    for outline, setting, offsets in zip(blocks[3::3], blocks[4::3], blocks[5::3], strict=True):
        r_R, r, chord = numbers_on(path, *outline[0], 3, "r/R, radius, chord")
        pitch, leading, _, _, rake = numbers_on(
            path, *setting[0], 5, "pitch, leading-edge distance, camber, thickness, rake"
        )
        where.append(f"{path}, row {outline[0][0]}")
        if abs(2 * r / diameter - r_R) > 0.005:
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

    table, offset_table, D = np.array(radial).T, np.array(points).T, diameter * scale
    radius, (chords, pitches, leadings, rakes) = rows.checked_radii(where, table[0]), table[1:] * scale
    skew = rows.skew_from_length(radius * D / 2, pitches, chords / 2 - leadings)
    reason = f"the file's orientation is {orientation:g}, and 1 is right-handed"
    return BladeSource(
        rows.radial_table(where, RadialTable(radius, chords, pitches, skew, rakes), D),
        rows.profiles(point_where, offset_table[0], offset_table[1], *(offset_table[2:] * scale)),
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
