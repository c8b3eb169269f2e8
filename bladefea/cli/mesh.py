"""bladefea mesh"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import CaseFile, Force, Refine, print_table, print_warnings, progress, say
from bladefea.errors import InputError

if TYPE_CHECKING:
    from bladefea.external.export import Exported


class Way(StrEnum):
    forward = "forward"
    backward = "backward"


def mesh(
    case: CaseFile,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A deck (.inp .bdf .cdb), a mesh (.msh .med .vtu .xdmf), a surface (.stl .obj .ply) or a .step solid.",
        ),
    ],
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="calculix, abaqus, nastran or ansys.  [default: by suffix; .inp is calculix]"
        ),
    ] = None,
    refine: Refine = None,
    plastic: Annotated[
        Way | None,
        typer.Option(case_sensitive=False, help="Write the elastic-plastic deck that bends the blade this way."),
    ] = None,
    elongation: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="With --plastic: the strain at the tensile strength.  [default: 15]"),
    ] = None,
    whole_propeller: Annotated[
        bool, typer.Option("--whole-propeller", help="For a surface: all blades, on a plain hub.")
    ] = False,
    force: Force = False,
) -> None:
    """Write the blade as a solver's deck, mesh, surface or solid."""
    from bladefea.assess.basis import design_basis
    from bladefea.assess.job import make_job
    from bladefea.case.read import input_files, read_case
    from bladefea.exchange.step import write_step
    from bladefea.exchange.surface import write_surface
    from bladefea.external import export
    from bladefea.files import file_sha256
    from bladefea.ledger import record
    from bladefea.overwriting import protect_inputs, protect_users_files
    from bladefea.stages import Stages

    given = {"--solver": solver, "--refine": refine, "--plastic": plastic, "--whole-propeller": whole_propeller or None}
    kind = _kind(output, [option for option, value in given.items() if value is not None])
    if elongation is not None and plastic is None:
        raise InputError("--elongation belongs to the plastic deck. Add --plastic, or leave it out.")
    read = read_case(case)
    protect_inputs([output], input_files(read))
    protect_users_files([output], force)
    basis = design_basis(read)
    exported = None
    with progress() as announce:
        if kind == "surface":
            write_surface(basis.blade, output, whole_propeller=whole_propeller)
        elif kind == "solid":
            write_step(basis.blade, output)
        else:
            job = make_job(basis, refine, Stages(announce))
            if kind == "mesh":
                exported = export.export_mesh(job, output)
            elif plastic:
                exported = export.export_plastic_deck(job, output, solver, plastic.value, elongation)
            else:
                exported = export.export_deck(job, output, solver)
    record(output, file_sha256(output))
    print_warnings(basis.findings.warnings)
    say(f"Written to {output}: {_described(exported) if exported else f'a {kind}'}, in mm")


def _kind(output: Path, options: list[str]) -> str:
    from bladefea.exchange.decks import DECK_SUFFIXES
    from bladefea.exchange.meshes import MESH_SUFFIXES
    from bladefea.exchange.step import STEP_SUFFIXES
    from bladefea.exchange.surface import SURFACE_SUFFIXES

    kinds = {
        "deck": (DECK_SUFFIXES, ("--solver", "--refine", "--plastic")),
        "mesh": (MESH_SUFFIXES, ("--refine",)),
        "surface": (SURFACE_SUFFIXES, ("--whole-propeller",)),
        "solid": (STEP_SUFFIXES, ()),
    }
    for kind, (suffixes, allowed) in kinds.items():
        if output.suffix.lower() in suffixes:
            if unused := [option for option in options if option not in allowed]:
                raise InputError(f"{output}: this is a {kind}, which has no use for {unused[0]}. Leave it out.")
            return kind
    known = "; ".join(f"a {kind} in {', '.join(suffixes)}" for kind, (suffixes, _) in kinds.items())
    raise InputError(f"{output}: the suffix names no format. End {known}.")


def _described(exported: "Exported") -> str:
    """Prints what the file holds, and returns it in a few words."""
    if exported.reactions_kN:
        steps = enumerate(exported.reactions_kN.items(), 1)
        rows = [[str(step), name, *(f"{part:.2f}" for part in reaction)] for step, (name, reaction) in steps]
        print_table(["step", "load case", "reaction x, kN", "y, kN", "z, kN"], rows, numbers=(0, 2, 3, 4))
    for assumption in exported.assumptions:
        say(f"{assumption.key}: {assumption.value} ({assumption.reason})")
    print_warnings(exported.warnings)
    size = f"{exported.mesh.elements:,} elements and {exported.mesh.nodes:,} nodes"
    return f"a deck for {exported.solver} with {size}" if exported.solver else size
