"""bladefea check"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import (
    CaseFile,
    NoReport,
    OutFolder,
    Refine,
    default_folder,
    named,
    number,
    print_table,
    print_verdict,
    print_warnings,
    progress,
    say,
)
from bladefea.errors import AnalysisError

if TYPE_CHECKING:
    from bladefea.case.schema import Case
    from bladefea.results.result import Result


def check(
    case: CaseFile,
    out: OutFolder = None,
    only: Annotated[
        str | None,
        typer.Option(
            metavar="GROUPS",
            help="Any of blade,edges,open-water,hub,shaft,appendages.  [default: all that the case describes]",
        ),
    ] = None,
    refine: Refine = None,
    converge: Annotated[
        bool, typer.Option("--converge", help="Solve on three meshes and show that the result has settled.")
    ] = False,
    no_report: NoReport = False,
) -> None:
    """Assess a case: the verdict, stress maps and report."""

    def assess(read: "Case", announce: Callable[[str], None]) -> "Result":
        from bladefea.assess import run

        return run.check(read, only=only, refine=refine, converge=converge, progress=announce)

    assess_and_save(case, out, no_report, assess)


def assess_and_save(
    case: Path, out: Path | None, no_report: bool, assess: "Callable[[Case, Callable[[str], None]], Result]"
) -> None:
    """Runs `assess` on the case, writes the result's files, prints the verdict and sets the exit status."""
    from bladefea.results.store import claimed, save_result

    folder = out or default_folder(case)
    problems = []
    with ExitStack() as stack:
        # An earlier result is marked first of all, but no folder is made for a case that cannot be read.
        if held := folder.is_dir():
            stack.enter_context(claimed(folder))
        from bladefea.case.read import read_case

        read = read_case(case)
        if not held:
            stack.enter_context(claimed(folder))
        announce = stack.enter_context(progress())
        result = assess(read, announce)
        announce("saving")
        written = save_result(result, folder)
        if not no_report:
            announce("drawing")
            try:
                written.extend(_report_files(result, folder))
            except AnalysisError as error:
                problems.append(str(error))
    _print_convergence(result)
    print_verdict(result)
    print_warnings(problems)
    say(f"Written to {folder}: {', '.join(path.name for path in written)}")
    if result.verdict == "fail":
        raise typer.Exit(1)
    if open_checks := [check for check in result.checks if check.required and check.utilisation is None]:
        raise AnalysisError(f"No verdict, since {named(open_checks[0])} could not be assessed: {open_checks[0].note}")


def _report_files(result: "Result", folder: Path) -> Iterator[Path]:
    """Writes them one by one. The report comes first, since it needs no OpenGL."""
    from bladefea.report.charts.maps import write_flat_picture
    from bladefea.report.html.page import write_report
    from bladefea.results.store import PICTURE, REPORT
    from bladefea.view.picture import write_picture

    yield write_report(result, folder / REPORT)
    if result.stress_amplitude:
        try:
            picture = write_picture(folder)
        except AnalysisError:
            picture = write_flat_picture(result, folder / PICTURE)
        yield picture


def _print_convergence(result: "Result") -> None:
    convergence = result.convergence
    if convergence is None:
        return
    rows = [
        [
            name,
            *map(number, trend.values),
            *(f"{change:+.1%}" for change in trend.changes),
            "singular" if trend.singular else f"{trend.error:.1%}",
        ]
        for name, trend in convergence.values.items()
    ]
    elements = [f"{mesh.elements:,}" for mesh in convergence.meshes]
    print_table(["elements", *elements, "change", "change", "error"], rows, numbers=range(1, 7))
    say()
