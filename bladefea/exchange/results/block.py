"""What every reader gives: blocks of named columns at nodes, in mm, N and MPa."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError, suggestion
from bladefea.tables import LENGTH_MM, STRESS_MPA, Spellings

MAX_BYTES = 4_000_000_000

POINT = ("x", "y", "z")
STRESS = ("sxx", "syy", "szz", "sxy", "syz", "sxz")
DISPLACEMENT = ("ux", "uy", "uz")
REACTION = ("fx", "fy", "fz")


def _spellings() -> Spellings:
    """The headings that other programs give to each column.

    A component is known only by its name, never by its position: Abaqus lists xz before yz, but Ansys and Nastran
    list yz before xz.
    """
    found: dict[str, list[str]] = {
        "node": ["node label", "node number", "node id", "node no", "nid", "grid", "grid id", "point id", "entity id"],
        "step": ["step name", "load case", "load step", "subcase", "case", "output set"],
        "frame": ["substep"],
    }
    for n, a in enumerate("xyz", 1):
        found[a] = [f"{a} location", f"{a} coordinate", f"{a} coord", f"coor{n}", f"coord coor{n}", f"points {n - 1}"]
        found[f"u{a}"] = [f"u{n}", f"u u{n}", f"t{n}", f"t{n} translation", f"{a} displacement", f"displacement {a}"]
        normal = [f"s{a}", f"s{n}{n}", f"s s{n}{n}", f"{a} component", f"{a} normal stress"]
        normal += [f"solid {a} normal stress", f"normal stress {a}", f"stress {a}{a}", f"sigma {a}{a}", f"{a}{a}"]
        found[f"s{a}{a}"] = normal
    for pair, digits in (("xy", "12"), ("yz", "23"), ("xz", "13")):
        shear = [f"s{digits}", f"s s{digits}"]
        for axes in (pair, pair[::-1]):
            shear += [axes, f"s{axes}", f"{axes} component", f"{axes} shear stress", f"solid {axes} shear stress"]
            shear += [f"shear stress {axes}", f"stress {axes}", f"sigma {axes}", f"tau {axes}"]
        found[f"s{pair}"] = shear
    return found


SPELLINGS = _spellings()


@dataclass(frozen=True)
class Units:
    """The units to assume where a file states none. None stands for mm and MPa."""

    length: str | None = None
    stress: str | None = None

    def factors(self, column: str) -> dict[str, float]:
        """The factor to our unit from each unit that the column may state. The key "" is for no stated unit."""
        length = _factor(self.length or "mm", LENGTH_MM)
        stress = _factor(self.stress or "MPa", STRESS_MPA)
        if column in STRESS:
            return STRESS_MPA | {"": stress}
        if column in REACTION:
            return {"": stress * length**2}
        if column in POINT + DISPLACEMENT:
            return LENGTH_MM | {"": length}
        return {"": 1.0}

    def converted(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: values * self.factors(name)[""] for name, values in columns.items()}


def _factor(unit: str, known: Mapping[str, float]) -> float:
    for name, factor in known.items():
        if name.lower() == unit.strip().lower():
            return factor
    raise InputError(f"'{unit}' is not a unit that fits here. {suggestion(unit, known)}")


@dataclass(frozen=True, eq=False)
class Block:
    """Columns of values at nodes, for one load.

    `step` is the file's own name or number for the load, if it has one. `frame` tells that load's increments apart.
    If `nodes` is None, the file has no node numbers, and the rows are known by their coordinates.
    `warnings` are about the reading of the whole file.
    """

    path: Path
    step: str
    nodes: Ints | None
    columns: dict[str, Floats]
    frame: str = ""
    warnings: tuple[str, ...] = ()

    def stacked(self, names: tuple[str, ...]) -> Floats:
        return np.column_stack([self.columns[name] for name in names])
