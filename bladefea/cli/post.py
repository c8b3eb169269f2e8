"""bladefea post"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.check import assess_and_save
from bladefea.cli.terminal import CaseFile, Force, NoReport, OutFolder, default_folder, number, print_table, say

if TYPE_CHECKING:
    from bladefea.case.schema import Case
    from bladefea.results.result import Result


def post(
    case: CaseFile,
    results: Annotated[
        list[Path],
        typer.Argument(
            metavar="RESULTS...",
            help="Result files: .frd, .vtu, .f06, listings or node tables. Add the deck if they have no coordinates.",
        ),
    ],
    out: OutFolder = None,
    refine: Annotated[float | None, typer.Option(metavar="F", help="The --refine that the deck had.")] = None,
    length_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="mm, cm, m, in or ft, where a file states none.  [default: mm]")
    ] = None,
    stress_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="MPa, Pa, kPa, GPa, psi or ksi, likewise.  [default: MPa]")
    ] = None,
    no_report: NoReport = False,
    force: Force = False,
) -> None:
    """Assess another solver's stresses, or its plastic run."""
    from bladefea.external.post import run
    from bladefea.results.store import CURVE_PICTURE, CURVE_TABLE

    folder = out or default_folder(case)
    made = []
    curve_files = [CURVE_TABLE] if no_report else [CURVE_TABLE, CURVE_PICTURE]

    def assess(read: "Case", announce: Callable[[str], None]) -> "Result":
        units = {"length_unit": length_unit, "stress_unit": stress_unit}
        made.append(run.post(read, results, refine=refine, progress=announce, **units))
        return made[0]

    try:
        assess_and_save(case, folder, no_report, force, assess, also_reads=results, also_writes=curve_files)
    except typer.Exit:  # a failed check, whose results are saved too
        _save_failure_loads(made[0], folder, no_report)
        raise
    _save_failure_loads(made[0], folder, no_report)


def _save_failure_loads(result: "Result", folder: Path, no_report: bool) -> None:
    from bladefea.report.charts.failure_curve import failure_loads_kN, write_failure_curve

    if written := write_failure_curve(result, folder, picture=not no_report):
        rows = [[method, number(load)] for method, load in failure_loads_kN(result).items()]
        say()
        print_table(["blade failure load F_ex", "kN"], rows, numbers=(1,))
        say(f"Written to {folder}: {', '.join(path.name for path in written)}")
