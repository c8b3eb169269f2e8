"""What every solver's deck is made from: the mesh, its named sets and the load steps, in mm, N, MPa and tonne."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import PatchLoad
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import boundary_faces

# Ansys allows 32 characters, the fewest of the four solvers; the rest is left for endings such as "_PATCH".
_LONGEST_NAME = 24


@dataclass(frozen=True, eq=False)
class Pressure:
    """One value, or one for each outward six-node triangle. It is normal to them unless it has a `direction`."""

    triangles: Ints
    pressure_MPa: float | Floats
    direction: Floats | None = None

    @property
    def each_MPa(self) -> Floats:
        return np.broadcast_to(np.asarray(self.pressure_MPa, dtype=float), len(self.triangles))

    def forces_N(self, points_mm: Floats) -> Floats:
        surface = surface_points(points_mm, self.triangles)
        return pressure_forces(surface, len(points_mm), self.each_MPa[:, None], self.direction)


@dataclass(frozen=True, eq=False)
class Step:
    """One load case. `forces_N` (nodes, 3) are all of it: the pressures, and the rotation about x at `rpm`."""

    pressures: tuple[Pressure, ...]
    forces_N: Floats
    rpm: float = 0.0

    @property
    def radians_per_s(self) -> float:
        return self.rpm * np.pi / 30

    @property
    def triangles(self) -> Ints:
        return np.unique(np.vstack([np.empty((0, 6), int), *(part.triangles for part in self.pressures)]), axis=0)

    def directed_forces_N(self, points_mm: Floats) -> Floats:
        """The consistent nodal forces of the pressures that have a fixed direction."""
        parts = (part.forces_N(points_mm) for part in self.pressures if part.direction is not None)
        return sum(parts, np.zeros_like(points_mm))


Loads = Mapping[str, PatchLoad | Step]


def as_steps(mesh: BladeMesh, loads: Loads) -> dict[str, Step]:
    steps = {}
    for name, load in loads.items():
        if load.forces_N.shape != mesh.points_mm.shape:
            raise InputError(f"The load '{name}' was made on another mesh. Make it again on this one.")
        if isinstance(load, PatchLoad):
            load = Step((Pressure(load.triangles, load.pressure_MPa, load.direction),), load.forces_N)
        steps[name] = load
    return steps


def solver_names(names: Iterable[str]) -> dict[str, str]:
    """For each load case, a name that every solver accepts and that no other has."""
    found: dict[str, str] = {}
    for number, name in enumerate(names, 1):
        word = re.sub(r"[^A-Z0-9]+", "_", _ascii(name).upper()).strip("_")
        word = (word if word[:1].isalpha() else f"CASE_{word}")[:_LONGEST_NAME].rstrip("_")
        while word in found.values():
            word = f"S{number}_{word}"[:_LONGEST_NAME]
        found[name] = word
    return found


def named_surfaces(mesh: BladeMesh, steps: Mapping[str, Step]) -> dict[str, Ints]:
    """The outward six-node triangles of the face, the back, the clamped root and each load's patch."""
    root = mesh.surface[mesh.clamped[mesh.surface].all(axis=1)]
    patches = {f"{word}_PATCH": steps[name].triangles for name, word in solver_names(steps).items()}
    surfaces = {"FACE": mesh.side("face"), "BACK": mesh.side("back"), "ROOT": root} | patches
    return {name: triangles for name, triangles in surfaces.items() if len(triangles)}


@dataclass(frozen=True, eq=False)
class Deck:
    """Nodes and elements are numbered from 1, in the mesh's order. `notes` go into the header."""

    mesh: BladeMesh
    material: Material
    steps: dict[str, Step]
    title: str = ""
    notes: tuple[str, ...] = ()

    @property
    def density_t_mm3(self) -> float:
        return self.material.density_kg_m3 * 1e-12

    @property
    def named_steps(self) -> dict[str, Step]:
        return {word: self.steps[name] for name, word in solver_names(self.steps).items()}

    @cached_property
    def surfaces(self) -> dict[str, Ints]:
        return named_surfaces(self.mesh, self.steps)

    def faces(self, triangles: Ints) -> tuple[Ints, Ints]:
        """Each triangle's element number and face number.

        Abaqus, CalculiX and Ansys agree: faces 1 to 4 lie opposite the corners 4, 3, 1 and 2, as `tets.FACES` do.
        """
        try:
            found = np.array([self._face_of[key] for key in map(frozenset, triangles[:, :3].tolist())])
        except KeyError:
            raise InputError("A load lies on triangles that are not on this mesh's surface. Make it again.") from None
        return found[:, 0], found[:, 1]

    def normal_pressures(self, step: Step) -> dict[tuple[int, int], float]:
        """The sum on each (element, face), since a solver may let a second pressure replace the first."""
        total: dict[tuple[int, int], float] = {}
        for part in step.pressures:
            if part.direction is None:
                for element, face, value in zip(*self.faces(part.triangles), part.each_MPa, strict=True):
                    total[element, face] = total.get((element, face), 0.0) + value
        return total

    @cached_property
    def _face_of(self) -> dict[frozenset[int], tuple[int, int]]:
        rows = zip(self.mesh.surface[:, :3].tolist(), *boundary_faces(self.mesh), strict=True)
        return {frozenset(corners): (element + 1, face + 1) for corners, element, face in rows}

    def header(self, comment: str) -> Iterator[str]:
        """Comment lines. Users' text stands nowhere else in a deck, and never at the start of a comment."""
        yield from commented(comment, f"Written by bladefea {version('bladefea')}")
        yield from commented(comment, f"Title: {self.title}")
        yield from commented(comment, "Units: mm, N, MPa, tonne, s. x is the shaft, forward; z the spindle axis.")
        yield from commented(comment, f"Material: {self.material.name}. The set ROOT is clamped.")
        for note in self.notes:
            yield from commented(comment, f"Note: {note}")
        for number, (name, word) in enumerate(solver_names(self.steps).items(), 1):
            x, y, z = -self.steps[name].forces_N.sum(axis=0)
            yield from commented(comment, f"Step {number}: {word}" + f" ({name})" * (name != word))
            yield f"{comment}   expected reaction, N: {x:.6e} {y:.6e} {z:.6e}"


def commented(comment: str, text: str) -> list[str]:
    # Ansys starts a new command at a dollar sign, and Nastran reads 72 columns.
    return [f"{comment} {line}" for line in textwrap.wrap(_ascii(text).replace("$", "S"), 68, subsequent_indent="  | ")]


def _ascii(text: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return "".join(" " if not letter.isprintable() else letter if letter.isascii() else "?" for letter in letters)


def in_rows(items: Sequence[str], count: int) -> Iterator[Sequence[str]]:
    return (items[start : start + count] for start in range(0, len(items), count))


def nodal_components(forces_N: Floats) -> Iterator[tuple[int, int, float]]:
    """Node number, direction from 1 to 3 and value, of each force that is not zero."""
    for node, axis in np.argwhere(forces_N).tolist():
        yield node + 1, axis + 1, float(forces_N[node, axis])
