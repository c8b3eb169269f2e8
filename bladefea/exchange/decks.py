"""Writes a deck for the solver that is named, or that the file's suffix stands for."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from bladefea.arguments import as_path, require_type, wrong_argument
from bladefea.errors import InputError, suggestion
from bladefea.exchange.ansys import ansys_deck
from bladefea.exchange.deck import Deck, Loads, as_steps
from bladefea.exchange.inp import linear_deck
from bladefea.exchange.nastran import nastran_deck
from bladefea.files import write_text
from bladefea.materials import Material, as_material
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh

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
    material: Material | str,
    loads: Loads,
    *,
    solver: str | None = None,
    title: str = "",
    notes: Sequence[str] = (),
) -> None:
    """Writes a complete linear input deck for another solver, with the root clamped and one step for each load.

    The deck is in mm, N, MPa and tonnes.

    Args:
        path: The file to write. It ends in .inp for CalculiX or Abaqus, .bdf for Nastran, or .cdb for Ansys.
        mesh: The mesh from `mesh_blade`.
        material: A `Material`, or the name of an alloy.
        loads: A dict from each step's name to its load, which comes from `patch_load` or `field_load`.
        solver: "calculix", "abaqus", "nastran" or "ansys". By default the suffix decides, and .inp means CalculiX.
        title: A title for the comments at the top of the deck.
        notes: More lines for those comments.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=100)
        >>> bladefea.write_deck("blade.inp", mesh, "CU3", {"tip": load}, solver="abaqus")
    """
    path = as_path("path", path, "The order is write_deck(path, mesh, material, loads).")
    require_type("mesh", mesh, BladeMesh, MESH_ADVICE)
    solver = choose_solver(path, solver)
    notes = (notes,) if isinstance(notes, str) else tuple(notes)
    deck = Deck(mesh, as_material(material), as_steps(mesh, loads), title, notes)
    if not deck.steps:
        raise InputError(f"{path}: a deck needs at least one load case. Give one, or write a mesh format.")
    if solver == "nastran":
        write_lines(path, nastran_deck(deck))
    elif solver == "ansys":
        write_lines(path, ansys_deck(deck))
    else:
        write_lines(path, linear_deck(deck, abaqus=solver == "abaqus"))


def choose_solver(path: Path, solver: str | None) -> str:
    """The solver that is named or, if none is, the one that the suffix stands for. The two must agree."""
    suffix = path.suffix.lower()
    if solver is None:
        if suffix == ".dat":
            raise InputError(f"{path}: both Nastran and Ansys read .dat files. Name the solver.")
        solver = next((name for name, suffixes in SOLVER_SUFFIXES.items() if suffix in suffixes), None)
        if solver is None:
            raise InputError(f"{path}: not a deck. End the name in {', '.join(DECK_SUFFIXES)}.")
    if not isinstance(solver, str):
        raise wrong_argument("solver", f"one of {', '.join(SOLVER_SUFFIXES)}", solver)
    solver = solver.strip().lower()
    if solver not in SOLVER_SUFFIXES:
        raise InputError(f"'{solver}' is not a known solver. {suggestion(solver, SOLVER_SUFFIXES)}")
    if suffix not in SOLVER_SUFFIXES[solver]:
        raise InputError(f"{path}: for {solver}, end the name in {' or '.join(SOLVER_SUFFIXES[solver])}.")
    return solver


def write_lines(path: Path, lines: Iterable[str]) -> None:
    write_text(path, "\n".join(lines) + "\n")
