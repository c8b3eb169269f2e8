"""The command `bladefea sections`: from a geometry or CAD file to section and offset tables."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import print_table, print_warnings, say
from bladefea.errors import InputError

if TYPE_CHECKING:
    from bladefea.geometry.blade import Blade

_TABLES = ("sections.csv", "offsets.csv")
_PICTURE = "cad.png"
# The readers' messages name the case file's keys; here the same values are options.
_KEYS = re.compile(
    r"\b(?:propeller\.(diameter_m|hub_diameter_m|blades|hand)|blade\.(offsets|thickness_form|mean_line|rake|axis|origin|unit))"
    r"\b(?![\\/]|\.\w)"
)
_FILE_HELP = (
    "A CAD file, section curves, a panel grid, PFF, PROPGEOM, OpenProp or a section table. "
    "A blade in parts may be several files, a folder or an archive."
)
_AXIS_HELP = "CAD: forward along the shaft, such as +x, -z or 0.6,0,0.8.  [default: from the shape]"
_ORIGIN_HELP = "CAD: a point of the shaft, in the file's coordinates.  [default: from the shape]"
_UNIT_HELP = "CAD other than STEP and IGES: mm, cm, m, in or ft. Not needed with --diameter-m."


def sections(
    file: Annotated[list[Path], typer.Argument(metavar="FILE...", help=_FILE_HELP, show_default=False)],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the two tables.", show_default=False)],
    axis: Annotated[str | None, typer.Option("--axis", metavar="AXIS", help=_AXIS_HELP)] = None,
    unit: Annotated[str | None, typer.Option("--unit", metavar="UNIT", help=_UNIT_HELP)] = None,
    diameter_m: Annotated[float | None, typer.Option(metavar="D", help="Scale the blade to this diameter.")] = None,
    hub_diameter_m: Annotated[float | None, typer.Option(metavar="D", help="If the file does not state it.")] = None,
    blades: Annotated[int | None, typer.Option(metavar="Z", help="If the file does not state it.")] = None,
    hand: Annotated[str | None, typer.Option(metavar="SIDE", help="right or left.")] = None,
    offsets: Annotated[Path | None, typer.Option(metavar="FILE", help="A section table's offsets.")] = None,
    thickness_form: Annotated[str | None, typer.Option(metavar="NAME", help="Such as naca66-mod.")] = None,
    mean_line: Annotated[str | None, typer.Option(metavar="NAME", help="Such as a0.8.")] = None,
    rake: Annotated[str | None, typer.Option(metavar="KIND", help="A table's rake: generator or total.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace tables that are already in DIR.")] = False,
    origin: Annotated[str | None, typer.Option(metavar="X,Y,Z", help=_ORIGIN_HELP)] = None,
) -> None:
    """Turn a geometry or CAD file into section and offset tables."""
    from bladefea.geometry.assemble import NoBladeCount
    from bladefea.geometry.read import read_blade
    from bladefea.overwriting import protect_inputs, protect_users_files, require_folder

    require_folder(out)
    outputs = [out / name for name in _TABLES]
    protect_inputs([*outputs, out / _PICTURE], [*file, offsets])
    protect_users_files(outputs, force, handed_over=True)
    read = partial(
        read_blade,
        file,
        offsets,
        diameter_m=diameter_m,
        hub_diameter_m=hub_diameter_m,
        hand=hand,
        thickness_form=thickness_form,
        mean_line=mean_line,
        rake=rake,
        edge_thickness_mm=0,
        axis=axis,
        origin=origin,
        unit=unit,
    )
    has_count = True
    try:
        blade = read(blades=blades)
    except NoBladeCount:
        # The tables do not depend on the number of blades, so any number serves. It is never shown.
        blade = read(blades=4)
        has_count = False
    except InputError as error:
        raise InputError(_as_options(str(error))) from None
    written = _write(blade, out, force)
    _print_found(file, blade, has_count)
    say(f"Written to {out}: {', '.join(written)}")
    say("For a case file in that folder:")
    _print_case_lines(blade, has_count)


def _write(blade: "Blade", out: Path, force: bool) -> list[str]:
    """The tables and the picture change together, and an earlier blade's picture does not stay."""
    from bladefea.files import write_files
    from bladefea.geometry.write import table_contents
    from bladefea.overwriting import is_own, protect_users_files

    files = table_contents(blade)
    if blade.cad is not None:
        from bladefea.report.plots import cad_picture

        protect_users_files([out / _PICTURE], force)
        files[_PICTURE] = cad_picture(blade)
    write_files(files, out, deleted=filter(is_own, [out / _PICTURE]), recorded=_PICTURE in files)
    return list(files)


def _as_options(message: str) -> str:
    return _KEYS.sub(lambda key: "--" + (key[1] or key[2]).replace("_", "-"), message)


def _print_found(files: list[Path], blade: "Blade", has_count: bool) -> None:
    from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg, volume_mm3

    count = f"{blade.blades} blades" if has_count else "One blade"
    ear = f"EAR {expanded_area_ratio(blade):.3f}, " if has_count else ""
    say(", ".join(map(str, files)), "bold")
    say(
        f"{count}, {blade.hand}-handed, diameter {blade.diameter_mm / 1000:.5g} m, "
        f"hub {blade.hub_r_R:.3f}R, {len(blade.radial.r_R)} radii"
    )
    say(
        f"P/D {blade.pitch_mm(0.7) / blade.diameter_mm:.3f} at 0.7R, {ear}"
        f"skew extent {skew_extent_deg(blade):.1f} deg; one blade {volume_mm3(blade) / 1e9:.4g} m3"
    )
    # The fillet is no part of the tables.
    found = [entry for entry in blade.assumptions if entry.key != "blade.root_fillet_mm"]
    if found:
        say()
        rows = ([entry.key, str(entry.value), _as_options(entry.reason)] for entry in found)
        print_table(["found or assumed", "value", "how"], rows)
    print_warnings(map(_as_options, blade.warnings))
    say()


def _print_case_lines(blade: "Blade", has_count: bool) -> None:
    count = f"blades = {blade.blades}" if has_count else "# blades = (the file holds one blade: give the number)"
    print(
        "\n[propeller]\n"
        f"diameter_m = {blade.diameter_mm / 1000:.6g}\n"
        f"hub_diameter_m = {blade.hub_diameter_mm / 1000:.6g}\n"
        f"{count}\n"
        f'hand = "{blade.hand}"\n'
        "\n[blade]\n"
        f'sections = "{_TABLES[0]}"\n'
        f'offsets = "{_TABLES[1]}"\n'
        'rake = "generator"'
    )
    for entry in blade.assumptions:
        if entry.key == "cad.root_fillet_mm":
            print(f"root_fillet_mm = {entry.value}")
