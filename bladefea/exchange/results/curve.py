"""A load-deflection curve as a table, as it comes from the history output of the plastic deck for Abaqus."""

from pathlib import Path
from typing import NamedTuple

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.file_kinds import Kind, kind_of
from bladefea.tables import LENGTH_MM, read_table

_SPELLINGS = {"force": ["rf1"], "tip deflection": ["deflection", "u1"], "node": ["node label", "node number"]}
# A curve is a small file. A larger one must be a table of nodes, which would be slow to read twice.
_MAX_BYTES = 200_000
_FORCE_KN = {"kN": 1.0, "N": 1e-3, "MN": 1e3}


class Curve(NamedTuple):
    deflection_mm: Floats
    force_kN: Floats
    warnings: tuple[str, ...]


def read_curve(path: Path) -> Curve | None:
    """The tip's deflections and the forces, or None if the file is not such a table."""
    if kind_of(path) in (Kind.FRD, Kind.VTU, Kind.F06):
        return None
    try:
        table = read_table(path, _SPELLINGS, max_bytes=_MAX_BYTES)
    except InputError:
        return None
    if not (table.named("force") and table.named("tip deflection")) or table.named("node"):
        return None
    # A column without a unit has the deck's.
    deflection = table.quantity(table.column("tip deflection"), LENGTH_MM | {"": 1.0})
    return Curve(deflection, table.quantity(table.column("force"), _FORCE_KN | {"": 1e-3}), table.warnings)
