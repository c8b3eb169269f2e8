"""bladefea size"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.check import assess_and_save
from bladefea.cli.terminal import CaseFile, Force, NoReport, default_folder, number, print_table, print_warnings, say
from bladefea.errors import InputError

if TYPE_CHECKING:
    from bladefea.case.schema import Case
    from bladefea.results.result import Result
    from bladefea.study.sizing import Sizing


def size(
    case: CaseFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for the new blade.  [default: results/NAME-sized]")
    ] = None,
    min_thickness_mm: Annotated[
        float | None, typer.Option(metavar="MM", help="No section is thinner at its thickest.  [default: 0.003 D]")
    ] = None,
    max_thickness_mm: Annotated[
        float | None, typer.Option(metavar="MM", help="No section is thicker.  [default: 0.12 D]")
    ] = None,
    max_t_c: Annotated[
        float | None, typer.Option(metavar="RATIO", help="The largest thickness over chord.  [default: 0.5]")
    ] = None,
    min_edge_mm: Annotated[
        float | None, typer.Option(metavar="MM", help="No sharp edge is thinner.  [default: the case's]")
    ] = None,
    no_report: NoReport = False,
    force: Force = False,
) -> None:
    """Find the lightest thickness that passes, as a new case."""
    from bladefea.case.read import read_case
    from bladefea.fonts import font_warnings
    from bladefea.results.folder import mark, mark_earlier_run
    from bladefea.results.store import RESULT_FILES
    from bladefea.study import sizing
    from bladefea.study.sized_files import CHART, SIZING_FILES, protect_files

    folder = out or Path(f"{default_folder(case)}-sized")
    try:
        given = read_case(case)
    except InputError:
        mark_earlier_run(folder, SIZING_FILES)
        mark_earlier_run(folder, RESULT_FILES)
        raise
    # This refuses a folder with the user's own files, before anything in it is touched.
    protect_files(given, folder, force, with_chart=not no_report)
    done: list[tuple[Sizing, list[Path]]] = []

    def assess(read: "Case", announce: Callable[[str], None]) -> "Result":
        mark(folder, SIZING_FILES)
        sized = sizing.size(
            read,
            min_thickness_mm=min_thickness_mm,
            max_thickness_mm=max_thickness_mm,
            max_t_c=max_t_c,
            min_edge_mm=min_edge_mm,
            progress=announce,
        )
        written = sized.write(folder, force=force)
        if not no_report:
            from bladefea.report.charts.study import sizing_chart, write_chart

            written.append(write_chart(sizing_chart(sized.summary), folder / CHART))
        done.append((sized, written))
        return sized.after

    try:
        assess_and_save(case, folder, no_report, force, assess)
    finally:
        # A failed check ends the command, and that is when the comparison matters most.
        for sized, written in done:
            _print_sizing(sized)
            if folder / CHART in written:
                print_warnings(font_warnings(folder / CHART, given.title))
            say(f"Also written to {folder}: {', '.join(path.name for path in written)}")


def _print_sizing(sized: "Sizing") -> None:
    from bladefea.study.sizing import main_changes

    summary = sized.summary
    rows = []
    for name, row in main_changes(sized):
        change = "-" if row.change_percent is None else f"{row.change_percent:+.1f}%"
        rows.append([name, row.unit, number(row.before), number(row.after), change, row.status])
    say()
    print_table(["", "unit", "before", "after", "change", ""], rows, numbers=(2, 3, 4))
    for default in summary.assumptions:
        say(f"Default: --{default.key.replace('_', '-')} {default.value:g} ({default.reason})")
    say(f"{len(summary.solves)} solves were made.")
    if summary.found and (uniform := summary.uniform_scaling):
        say(f"One factor on every thickness, {uniform.factor:.2f}, would give {number(uniform.mass_kg)} kg.")
    print_warnings(summary.warnings)
    say(summary.conclusion, "green" if summary.verdict == "pass" else "bold red")
