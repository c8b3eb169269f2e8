"""The table of offsets: a row for each point, or a pair of columns for each radius."""

import re

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry import rows
from bladefea.geometry.curves import chord_curve
from bladefea.geometry.formats import columns
from bladefea.geometry.sections import Profile, RadialTable
from bladefea.tables import Column, Table


def read_offsets(
    source: columns.TableSource, radial: RadialTable, diameter_mm: float
) -> tuple[tuple[Profile, ...], list[str]]:
    """The profiles, and warnings."""
    table = columns.read_columns(source, columns.OFFSET_COLUMNS, ("station", "back", "face"))
    where = columns.places(table)
    if table.named("radius"):
        r_R = columns.lengths_mm(table, "radius", {"R": diameter_mm / 2, "D": diameter_mm}) / (diameter_mm / 2)
        groups = [(rows.checked_radii(where, r_R), table.column("back"), table.column("face"))]
    else:
        groups = _side_by_side(table)
    points = []
    for r_R, back, face in groups:
        chord = chord_curve(radial)(r_R)
        scales: columns.Scales = {"c": chord, "D": diameter_mm, "R": diameter_mm / 2}
        x_c = _stations(table, chord)
        points.append([r_R, x_c, columns.length_mm(table, back, scales), columns.length_mm(table, face, scales)])
    return rows.profiles(where * len(groups), *np.hstack(points)), columns.table_warnings(table)


def _stations(table: Table, chord_mm: Floats) -> Floats:
    column = table.column("station")
    if columns.per(column) == "c":
        return columns.length_mm(table, column, {"c": 1.0})
    if column.unit == "%" and not column.per:
        return table.numbers(column) / 100
    x_mm = columns.length_mm(table, column, {"c": chord_mm})
    message = "x is {} mm on a section without chord. Leave out this section, or give x/c."
    rows.refuse(columns.places(table), chord_mm < 1e-6, x_mm, message)
    return x_mm / chord_mm


def _side_by_side(table: Table) -> list[tuple[Floats, Column, Column]]:
    """Each radius with its columns for back and face. It stands above both, or above the first as a merged cell."""
    sides: dict[float, list[Column]] = {}
    radius = None
    for column in table.columns:
        above = table.above[column.index] if column.index < len(table.above) else ""
        if column.name in ("back", "face"):
            if match := re.fullmatch(r"(?i)(?:r/R\s*[=:]?\s*)?([01]?[.,]\d+|1)\s*R?", above):
                radius = float(match[1].replace(",", "."))
            elif above or radius is None:
                raise InputError(
                    f"{table.source}: no radius for the column '{column.heading}'. Add a column 'r/R', "
                    "or write r/R in the row above each pair of back and face columns."
                )
            sides.setdefault(radius, []).append(column)
    groups = []
    for radius, pair in sides.items():
        pair.sort(key=lambda column: column.name or "")
        if [column.name for column in pair] != ["back", "face"]:
            raise InputError(
                f"{table.source}: r/R {radius:g} stands over {len(pair)} column(s). "
                "Give each radius one for the back and one for the face."
            )
        groups.append((np.full(len(table), radius), pair[0], pair[1]))
    return groups
