"""bladefea check"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import (
    CaseFile,
    Force,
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
    force: Force = False,
) -> None:
    """Assess a case: the verdict, stress maps and report."""

    def assess(read: "Case", announce: Callable[[str], None]) -> "Result":
        from bladefea.assess import run

        return run.check(read, only=only, refine=refine, converge=converge, progress=announce)

    assess_and_save(case, out, no_report, force, assess)


def assess_and_save(
    case: Path,
    out: Path | None,
    no_report: bool,
    force: bool,
    assess: "Callable[[Case, Callable[[str], None]], Result]",
    *,
    also_reads: Sequence[Path] = (),
    also_writes: Sequence[str] = (),
) -> None:
    """Runs `assess` on the case, writes the result's files, prints the verdict and sets the exit status."""
    from bladefea.overwriting import protect_inputs
    from bladefea.results.folder import held, mark_earlier_run
    from bladefea.results.store import PICTURE, REPORT, RESULT_FILES, RESULTS, STRESS, save_result

    folder = out or default_folder(case)
    mark_earlier_run(folder, RESULT_FILES)
    protect_inputs(RESULT_FILES.paths(folder), [case, *also_reads])
    RESULT_FILES.protect(folder, force, [RESULTS, STRESS, *also_writes, *([] if no_report else [REPORT, PICTURE])])
    problems: list[str] = []
    with ExitStack() as stack:
        from bladefea.case.read import input_files, read_case

        read = read_case(case)
        protect_inputs(RESULT_FILES.paths(folder), input_files(read))
        stack.enter_context(held(folder, RESULT_FILES))
        announce = stack.enter_context(progress())
        result = assess(read, announce)
        announce("saving")
        written = save_result(result, folder)
        left = [path for path in RESULT_FILES.paths(folder) if path.exists() and path not in written]
        if not no_report:
            announce("drawing")
            try:
                written.extend(_report_files(result, folder, problems))
            except AnalysisError as error:
                problems.append(str(error))
    kept = [path for path in left if path not in written and path.name not in also_writes]
    problems += [f"{path} is not as bladefea wrote it, so it was kept. It is no part of this result." for path in kept]
    _print_convergence(result)
    print_verdict(result)
    print_warnings(problems)
    say(f"Written to {folder}: {', '.join(path.name for path in written)}")
    if result.verdict == "fail":
        raise typer.Exit(1)
    if open_checks := [check for check in result.checks if check.required and check.utilisation is None]:
        raise AnalysisError(f"No verdict, since {named(open_checks[0])} could not be assessed: {open_checks[0].note}")


def _report_files(result: "Result", folder: Path, problems: list[str]) -> Iterator[Path]:
    """Writes them one by one, and adds to the `problems`. The report comes first, since it needs no OpenGL."""
    from bladefea.fonts import font_warnings
    from bladefea.report.charts.maps import write_flat_picture
    from bladefea.report.html.page import write_report
    from bladefea.results.store import PICTURE, REPORT
    from bladefea.view.picture import write_picture

    yield write_report(result, folder / REPORT)
    if result.stress_amplitude:
        try:
            picture = write_picture(folder)
            problems += font_warnings(picture, result.title)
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
