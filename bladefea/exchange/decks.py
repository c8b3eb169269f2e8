"""Writes a deck for the solver that is named, or that the file's suffix stands for."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from bladefea.errors import InputError, suggestion
from bladefea.exchange.ansys import ansys_deck
from bladefea.exchange.deck import Deck, Loads, as_steps
from bladefea.exchange.inp import linear_deck
from bladefea.exchange.nastran import nastran_deck
from bladefea.files import write_text
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh

# Where two solvers share a suffix, it stands for the first.
SOLVER_SUFFIXES = {
    "calculix": (".inp",),
    "abaqus": (".inp",),
    "nastran": (".bdf", ".nas", ".dat"),
    "ansys": (".cdb", ".ans", ".mac", ".dat", ".inp"),
}
DECK_SUFFIXES = tuple(dict.fromkeys(suffix for suffixes in SOLVER_SUFFIXES.values() for suffix in suffixes))


def write_deck(
    path: Path | str,
    mesh: BladeMesh,
    material: Material,
    loads: Loads,
    *,
    solver: str | None = None,
    title: str = "",
    notes: Sequence[str] = (),
) -> None:
    """Writes a complete linear deck, with the root clamped and a step for each of the named `loads`.

    `solver` is calculix, abaqus, nastran or ansys. By default .inp is for CalculiX, .bdf for Nastran and
    .cdb for Ansys. `title` and `notes` become comments.
    """
    path = Path(path)
    solver = choose_solver(path, solver)
    if not loads:
        raise InputError(f"{path}: a deck needs at least one load case. Give one, or write a mesh format.")
    deck = Deck(mesh, material, as_steps(mesh, loads), title, tuple(notes))
    if solver in ("calculix", "abaqus"):
        write_lines(path, linear_deck(deck, abaqus=solver == "abaqus"))
    else:
        write_lines(path, nastran_deck(deck) if solver == "nastran" else ansys_deck(deck))


def choose_solver(path: Path, solver: str | None) -> str:
    suffix = path.suffix.lower()
    if solver is None:
        if suffix == ".dat":
            raise InputError(f"{path}: both Nastran and Ansys read .dat files. Name the solver.")
        solver = next((name for name, suffixes in SOLVER_SUFFIXES.items() if suffix in suffixes), None)
        if solver is None:
            raise InputError(f"{path}: not a deck. End the name in {', '.join(DECK_SUFFIXES)}.")
    solver = solver.strip().lower()
    if solver not in SOLVER_SUFFIXES:
        raise InputError(f"'{solver}' is not a known solver. {suggestion(solver, SOLVER_SUFFIXES)}")
    if suffix not in SOLVER_SUFFIXES[solver]:
        raise InputError(f"{path}: for {solver}, end the name in {' or '.join(SOLVER_SUFFIXES[solver])}.")
    return solver


def write_lines(path: Path, lines: Iterable[str]) -> None:
    write_text(path, "\n".join(lines) + "\n")
