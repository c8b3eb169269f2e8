"""What every solver's deck is made from: the mesh, its named sets and the load steps, in mm, N, MPa and tonne."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import numpy as np

from bladefea.arguments import wrong_argument
from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.fem.loads import Load, PatchLoad
from bladefea.fem.mass import T_MM3_PER_KG_M3
from bladefea.fem.pressure import pressure_forces, surface_points
from bladefea.fem.pressure_field import FieldLoad
from bladefea.fem.surface_loads import SurfaceLoad
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import boundary_faces

# A deck is known by these words in its first line.
WRITTEN_BY = "Written by bladefea"
# Ansys allows 32 characters, the fewest of the four solvers; the rest is left for endings such as "_PATCH".
_LONGEST_NAME = 24
# Nastran reads 72 columns, and the mark that starts a comment takes a few of them.
_COMMENT_WIDTH = 68


@dataclass(frozen=True, eq=False)
class Pressure:
    """A pressure on six-node triangles, as one value or one for each. Without a `direction` it is normal to them."""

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
    """One load case. `forces_N` (nodes, 3) is the sum of the pressures and of the rotation about x at `rpm`."""

    pressures: tuple[Pressure, ...]
    forces_N: Floats
    rpm: float = 0.0

    @property
    def radians_per_s(self) -> float:
        return self.rpm * np.pi / 30

    @property
    def triangles(self) -> Ints:
        """Every triangle that carries a pressure, once."""
        return np.unique(np.vstack([np.empty((0, 6), int), *(part.triangles for part in self.pressures)]), axis=0)

    def directed_forces_N(self, points_mm: Floats) -> Floats:
        """The consistent nodal forces of the pressures that have a fixed direction."""
        parts = (part.forces_N(points_mm) for part in self.pressures if part.direction is not None)
        return sum(parts, np.zeros_like(points_mm))


Loads = Mapping[str, Load | Step]


def as_steps(mesh: BladeMesh, loads: Loads) -> dict[str, Step]:
    """Checks the `loads` argument of a public function, and makes a step of each load."""
    if not isinstance(loads, Mapping) or not all(isinstance(name, str) for name in loads):
        raise wrong_argument("loads", "a dict from names to loads", loads, 'Write it as {"tip": load}.')
    return {name: _as_step(mesh, name, load) for name, load in loads.items()}


def _as_step(mesh: BladeMesh, name: str, load: Load | Step) -> Step:
    if isinstance(load, FieldLoad):
        load = load.load
    if isinstance(load, PatchLoad | SurfaceLoad):
        fits = load.fits(mesh)
        step = Step((Pressure(load.triangles, load.pressure_MPa, load.direction),), load.forces_N)
    elif isinstance(load, Step):
        fits = load.forces_N.shape == mesh.points_mm.shape
        step = load
    else:
        advice = "The file holds pressures, so pass the load itself and not its forces_N."
        raise wrong_argument(f"The load '{name}'", "one from patch_load or field_load", load, advice)
    if not fits:
        raise InputError(f"The load '{name}' was made on another mesh. Make it again on this one.")
    return step


def solver_names(names: Iterable[str]) -> dict[str, str]:
    """For each load case, a name that every solver accepts and that no other has."""
    found: dict[str, str] = {}
    for number, name in enumerate(names, 1):
        word = re.sub(r"[^A-Z0-9]+", "_", _ascii(name).upper()).strip("_")
        if not word[:1].isalpha():
            word = f"CASE_{word}"
        word = word[:_LONGEST_NAME].rstrip("_")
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
        return self.material.density_kg_m3 * T_MM3_PER_KG_M3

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
        """The total pressure on each (element, face). A solver may replace one pressure by the next, not add them."""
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
        yield from commented(comment, f"{WRITTEN_BY} {version('bladefea')}")
        yield from commented(comment, f"Title: {self.title}")
        yield from commented(comment, "Units: mm, N, MPa, tonne, s. x is the shaft, forward; z the spindle axis.")
        yield from commented(comment, f"Material: {self.material.name}. The set ROOT is clamped.")
        for note in self.notes:
            yield from commented(comment, f"Note: {note}")
        for number, (name, word) in enumerate(solver_names(self.steps).items(), 1):
            x, y, z = -self.steps[name].forces_N.sum(axis=0)
            label = word if name == word else f"{word} ({name})"
            yield from commented(comment, f"Step {number}: {label}")
            yield f"{comment}   expected reaction, N: {x:.6e} {y:.6e} {z:.6e}"


def commented(comment: str, text: str) -> list[str]:
    """The text as comment lines, each of which starts with the mark `comment`."""
    # Ansys starts a new command at a dollar sign, even in a comment.
    plain = _ascii(text).replace("$", "S")
    return [f"{comment} {line}" for line in textwrap.wrap(plain, _COMMENT_WIDTH, subsequent_indent="  | ")]


def _ascii(text: str) -> str:
    """The text without accents. A control character becomes a space, and any other foreign one a question mark."""
    letters = []
    for letter in unicodedata.normalize("NFKD", text):
        if not letter.isprintable():
            letters.append(" ")
        elif letter.isascii():
            letters.append(letter)
        elif not unicodedata.combining(letter):
            letters.append("?")
    return "".join(letters)


def in_rows(items: Sequence[str], count: int) -> Iterator[Sequence[str]]:
    return (items[start : start + count] for start in range(0, len(items), count))


def nodal_components(forces_N: Floats) -> Iterator[tuple[int, int, float]]:
    """The node number, the direction from 1 to 3 and the value of each force component that is not zero."""
    for node, axis in np.argwhere(forces_N).tolist():
        yield node + 1, axis + 1, float(forces_N[node, axis])
