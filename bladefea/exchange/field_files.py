"""Reads a pressure field from a table of points or from a VTK file. No unit is ever guessed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import FieldTable
from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.exchange.vtk_child import surface_scalars
from bladefea.fem.pressure_field import TOLERANCE_PER_DIAMETER, PressureField, field_from_points
from bladefea.file_kinds import Kind, Wanted, kind_of, wanted_as
from bladefea.files import read_bytes
from bladefea.geometry.blade import Blade
from bladefea.tables import LENGTH_MM, STRESS_MPA, Column, Table, read_table

_MPA = {unit: STRESS_MPA[unit] for unit in ("Pa", "kPa", "MPa", "N/m2", "kN/m2", "N/mm2")}
_PRESSURE_NAMES = ("pressure", "static pressure")
_SPELLINGS = {
    "p": _PRESSURE_NAMES,
    **{axis: (f"{axis} coordinate", f"points {i}", f"position {axis}") for i, axis in enumerate("xyz")},
    "r": ("radius",),
    "side": ("surface",),
}
_FACE_WORDS = ("face", "pressure", "pressure side", "ps")
_BACK_WORDS = ("back", "suction", "suction side", "ss")
# These keys of the case say where the file's coordinates lie.
_PLACING_KEYS = ("length_unit", "forward", "up", "angle_deg", "origin", "tolerance_mm")
_VTK_KINDS = (Kind.VTU, Kind.VTP, Kind.VTK)
_MAX_VTK_BYTES = 1_000_000_000
# No blade could carry a higher pressure, so it must be in another unit.
_MAX_MPA = 1000.0
# Rounding may put a ratio such as r/R a little outside 0 to 1, so it may be this far from 0.5.
_RATIO_HALF_RANGE = 0.501


@dataclass(frozen=True, eq=False)
class ReadField:
    """A field as it was read. `points` is the number of points in the file, on the blade or not."""

    field: PressureField
    points: int
    assumptions: list[Assumption]
    warnings: tuple[str, ...]


def read_field(blade: Blade, table: FieldTable, key: str) -> ReadField:
    """Reads the file that `table` names. `key` is the table's place in the case, which the assumptions cite."""
    assumptions = defaults_used(table, key, "ambient", "scale")
    on_back = None
    warnings: tuple[str, ...] = ()
    if (kind := kind_of(table.file)) in _VTK_KINDS:
        points_mm, pressure_MPa, name = _read_vtk(table, kind)
        if table.array is None:
            assumptions.append(Assumption(f"{key}.array", name, "the file's only array that is named as a pressure"))
    else:
        with wanted_as(table.file, Wanted.FIELD):
            rows = read_table(table.file, _SPELLINGS, ("p",))
        if table.array is not None:
            raise InputError(f"{table.file}: array applies to a VTK file. Remove it, and head the column 'p'.")
        warnings = rows.warnings
        pressure_MPa = _column_pressure(rows, table)
        on_back = _on_back(rows) if rows.named("side") else None
        if any(column.per for column in rows.named("x")) and not rows.named("z"):
            return ReadField(_section_field(rows, table, pressure_MPa), len(rows), assumptions, warnings)
        points_mm = _column_points(rows, table)
    assumptions += defaults_used(table, key, "forward", "up", "angle_deg")
    tolerance = table.tolerance_mm or TOLERANCE_PER_DIAMETER * blade.diameter_mm
    if table.tolerance_mm is None:
        reason = f"{TOLERANCE_PER_DIAMETER:.1%} of the diameter"
        assumptions.append(Assumption(f"{key}.tolerance_mm", tolerance, reason))
    try:
        field = field_from_points(
            blade, points_mm @ _axes(table).T, pressure_MPa, on_back=on_back, tolerance_mm=tolerance
        )
    except InputError as error:
        raise InputError(f"{table.file}: {error}") from None
    return ReadField(field, len(points_mm), assumptions, warnings)


def _axes(table: FieldTable) -> Floats:
    """The blade's x, y and z as rows, in the file's axes. The angle runs clockwise, seen from aft."""
    forward = _unit_axis(table.forward)
    up = _unit_axis(table.up)
    angle = math.radians(table.angle_deg)
    spindle = math.cos(angle) * up + math.sin(angle) * np.cross(forward, up)
    return np.array([forward, np.cross(spindle, forward), spindle])


def _unit_axis(name: str) -> Floats:
    """The unit vector for a name such as "+x" or "-z"."""
    sign = -1.0 if name.startswith("-") else 1.0
    return np.asarray(sign * np.eye(3)["xyz".index(name[1])])


def _in_MPa(values: Floats, factor: float, table: FieldTable) -> Floats:
    pressure = (values - table.ambient) * factor * table.scale
    if (largest := np.abs(pressure).max()) > _MAX_MPA:
        raise InputError(f"{table.file}: the pressure reaches {largest:.4g} MPa. Check its unit.")
    return pressure


def _factor(rows: Table, column: Column, units: Mapping[str, float], stated: str | None, key: str) -> float:
    """The factor to our unit, from the column's heading or the case's `key`. If both give one, they must agree."""
    by_heading = next((factor for unit, factor in units.items() if unit.lower() == column.unit), None)
    place = f"{rows.source}: the column '{column.heading}'"
    if column.per or (column.unit and by_heading is None):
        raise InputError(f"{place} has a unit that does not fit. Use one of {', '.join(units)}.")
    if stated is not None:
        if by_heading not in (None, units[stated]):
            raise InputError(f'{place} disagrees with {key} = "{stated}". Correct one of them.')
        return units[stated]
    if by_heading is None:
        example = next(iter(units))
        raise InputError(f"{place} has no unit. State it, as in '{column.name} [{example}]' or {key} = \"{example}\".")
    return by_heading


def _column_pressure(rows: Table, table: FieldTable) -> Floats:
    column = rows.column("p")
    return _in_MPa(rows.numbers(column), _factor(rows, column, _MPA, table.unit, "unit"), table)


def _column_points(rows: Table, table: FieldTable) -> Floats:
    if missing := [axis for axis in "xyz" if not rows.named(axis)]:
        raise InputError(
            f"{rows.source}: no column for {' or '.join(missing)}. A pressure table has the columns "
            "x, y, z and p, or r/R, x/c, side and p."
        )
    columns = [rows.column(axis) for axis in "xyz"]
    factors = [_factor(rows, column, LENGTH_MM, table.length_unit, "length_unit") for column in columns]
    return np.asarray((np.column_stack([rows.numbers(column) for column in columns]) - table.origin) * factors)


def _on_back(rows: Table) -> Bools:
    column = rows.column("side")
    words = [cell.strip().lower() for cell in rows.text(column)]
    for record, word in enumerate(words):
        if word not in _FACE_WORDS + _BACK_WORDS:
            raise InputError(f"{rows.where(record, column)}: '{word[:40]}' is not a side. Write face or back.")
    return np.array([word in _BACK_WORDS for word in words])


def _section_field(rows: Table, table: FieldTable, pressure_MPa: Floats) -> PressureField:
    """The field of a table that gives each point by r/R, x/c and side."""
    if unused := [key for key in _PLACING_KEYS if key in table.model_fields_set]:
        raise InputError(f"{rows.source}: a table by r/R and x/c needs no placing. Remove {', '.join(unused)}.")
    on_back = _on_back(rows)
    r_R = _ratio(rows, "r", "R")
    x_c = _ratio(rows, "x", "c")
    _, first, same = np.unique(np.column_stack([r_R, x_c, on_back]), axis=0, return_index=True, return_inverse=True)
    earlier = first[same.ravel()]
    conflicts = np.flatnonzero(pressure_MPa != pressure_MPa[earlier])
    if len(conflicts):
        record = conflicts[0]
        raise InputError(
            f"{rows.where(record)}: the same place and side as {rows.where(earlier[record]).rpartition(', ')[2]}, "
            "but another pressure. Keep one."
        )
    return PressureField(r_R, x_c, ~on_back, on_back, pressure_MPa)


def _ratio(rows: Table, name: str, whole: str) -> Floats:
    """The column that is headed `name`/`whole`, such as r/R, as values from 0 to 1."""
    column = rows.column(name)
    if column.per != whole.lower() or column.unit not in ("", "%"):
        raise InputError(f"{rows.source}: the column '{column.heading}' must be the ratio {name}/{whole}. Head it so.")
    values = rows.numbers(column) / (100 if column.unit else 1)
    outside = np.flatnonzero(np.abs(values - 0.5) > _RATIO_HALF_RANGE)
    if len(outside):
        record = outside[0]
        raise InputError(f"{rows.where(record, column)}: {values[record]:g} is not within 0 to 1. Check it.")
    return values


def _read_vtk(table: FieldTable, kind: Kind) -> tuple[Floats, Floats, str]:
    """The surface's points or its cells' centres, the pressure there, and the name of its array."""
    path = table.file
    if table.unit is None or table.length_unit is None:
        needed = {'unit ("Pa", "kPa" or "MPa")': table.unit, 'length_unit (such as "m")': table.length_unit}
        missing = " and ".join(key for key, value in needed.items() if value is None)
        raise InputError(f"{path}: a VTK file states no units. Add {missing} to the field's table.")
    # The content is not used. Reading it gives the usual messages for a file that is missing, locked or too large.
    read_bytes(path, _MAX_VTK_BYTES)
    if (scalars := surface_scalars(path, kind.suffixes[0])) is None:
        raise InputError(f"{path}: empty, damaged, or not a {kind.suffixes[0]} file. Export it again.")
    names = list(scalars)
    if not names:
        raise InputError(f"{path}: it holds no array of single numbers. Export it again with the pressure.")
    named = {name for name in names if name.lower().replace("_", " ") in ("p", *_PRESSURE_NAMES)}
    if table.array is None and len(named) != 1:
        raise InputError(f'{path}: name the pressure, as array = "{names[0]}". It holds {", ".join(names[:30])}.')
    name = named.pop() if table.array is None else table.array
    if name not in names:
        raise InputError(f"{path}: it holds no scalar array '{name}'. {suggestion(name, names)}")
    points, values = scalars[name]
    if wrong := np.count_nonzero(~np.isfinite(values)):
        raise InputError(f"{path}: {wrong} values of '{name}' are not numbers. Export it again without them.")
    return (points - table.origin) * LENGTH_MM[table.length_unit], _in_MPa(values, _MPA[table.unit], table), name
