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
    """Components are known by name alone: Abaqus lists 13 before 23, while Ansys and Nastran list yz before xz."""
    found: dict[str, list[str]] = {
        "node": ["node label", "node number", "node id", "node no", "nid", "grid", "grid id", "point id", "entity id"],
        "step": ["step name", "load case", "load step", "subcase", "case", "output set"],
        "frame": ["substep"],
    }
    for n, a in enumerate("xyz", 1):
        found[a] = [f"{a} location", f"{a} coordinate", f"{a} coord", f"coor{n}", f"coord coor{n}", f"points {n - 1}"]
        found[f"u{a}"] = [f"u{n}", f"u u{n}", f"t{n}", f"t{n} translation", f"{a} displacement", f"displacement {a}"]
        found[f"s{a}{a}"] = [f"s{a}", f"s{n}{n}", f"s s{n}{n}", f"{a} component", f"{a} normal stress"]
        found[f"s{a}{a}"] += [
            f"solid {a} normal stress",
            f"normal stress {a}",
            f"stress {a}{a}",
            f"sigma {a}{a}",
            a + a,
        ]
    for pair, digits in (("xy", "12"), ("yz", "23"), ("xz", "13")):
        found[f"s{pair}"] = [f"s{digits}", f"s s{digits}"]
        for p in (pair, pair[::-1]):
            found[f"s{pair}"] += [p, f"s{p}", f"{p} component", f"{p} shear stress", f"solid {p} shear stress"]
            found[f"s{pair}"] += [f"shear stress {p}", f"stress {p}", f"sigma {p}", f"tau {p}"]
    return found


SPELLINGS = _spellings()


@dataclass(frozen=True)
class Units:
    """Those of a file that does not state its own. None stands for mm and MPa."""

    length: str | None = None
    stress: str | None = None

    def factors(self, column: str) -> dict[str, float]:
        """From each unit that the column may state to ours; "" is for a column that states none."""
        length = _factor(self.length or "mm", LENGTH_MM)
        stress = _factor(self.stress or "MPa", STRESS_MPA)
        if column in STRESS:
            return STRESS_MPA | {"": stress}
        if column in REACTION:
            return {"": stress * length**2}
        return LENGTH_MM | {"": length} if column in POINT + DISPLACEMENT else {"": 1.0}

    def converted(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: values * self.factors(name)[""] for name, values in columns.items()}


def _factor(unit: str, known: Mapping[str, float]) -> float:
    for name, factor in known.items():
        if name.lower() == unit.strip().lower():
            return factor
    raise InputError(f"'{unit}' is not a unit that fits here. {suggestion(unit, known)}")


@dataclass(frozen=True, eq=False)
class Block:
    """`step` is the file's own name or number for the load, if any, and `frame` tells its increments apart.

    Without `nodes`, the rows are known by their coordinates.
    """

    path: Path
    step: str
    nodes: Ints | None
    columns: dict[str, Floats]
    frame: str = ""

    def stacked(self, names: tuple[str, ...]) -> Floats:
        return np.column_stack([self.columns[name] for name in names])
