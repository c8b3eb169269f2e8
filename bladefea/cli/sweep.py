"""bladefea sweep"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import CaseFile, Force, default_folder, number, print_table, print_warnings, progress, say

if TYPE_CHECKING:
    from bladefea.results.study import Cell
    from bladefea.study.sweeps import Sweep

_STATUS: dict["Cell", int] = {"pass": 0, "fail": 1, "bad input": 2}
_NO_VERDICT = 3
_INTERRUPTED = 130
_STYLES: dict["Cell", str] = {"pass": "green", "fail": "bold red"}


def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,...", help="A case key and its values, as ice.class=PC5,PC6. Repeat for a grid."),
    ] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with a key over each column and a case in each row.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for the results.  [default: results/NAME-sweep]")
    ] = None,
    only: Annotated[str | None, typer.Option(metavar="GROUPS", help="The groups of checks, as for check.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes.  [default: one for each core, at most 8]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers instead.")
    ] = None,
    force: Force = False,
) -> None:
    """Check many variants of a case, to one table and a chart. Run it again to resume."""
    from bladefea.case.read import read_case
    from bladefea.fonts import figure_text, font_warnings
    from bladefea.overwriting import protect_inputs
    from bladefea.report.charts.study import sweep_chart, write_chart
    from bladefea.results.folder import mark_earlier_run
    from bladefea.study import sweeps
    from bladefea.study.keys import parse_vary
    from bladefea.study.state import CHART, SWEEP_FILES, TABLE

    folder = out or Path(f"{default_folder(case)}-sweep")
    mark_earlier_run(folder, SWEEP_FILES)
    protect_inputs(SWEEP_FILES.paths(folder), [case, cases])
    SWEEP_FILES.protect(folder, force)
    read = read_case(case)
    grid = parse_vary(read, vary or [])
    try:
        with progress() as announce:
            swept = sweeps.sweep(
                read,
                grid,
                cases=cases,
                out=folder,
                only=only,
                workers=workers,
                scheduler=scheduler,
                progress=announce,
                force=force,
            )
    except KeyboardInterrupt:
        say(f"Interrupted. The finished cases are kept in {folder}, and the same command resumes.")
        raise typer.Exit(_INTERRUPTED) from None
    _print_sweep(swept)
    chart = sweep_chart(read.title, swept.keys, swept.rows)
    print_warnings(font_warnings(write_chart(chart, folder / CHART), figure_text(chart)))
    say(f"Written to {folder}: {TABLE}, {CHART}")
    raise typer.Exit(max(_STATUS.get(row["verdict"], _NO_VERDICT) for row in swept.rows))


def _print_sweep(swept: "Sweep") -> None:
    from bladefea.study.sweeps import SHOWN_ROWS, governing_names, verdict_counts

    shown = swept.rows[:SHOWN_ROWS]
    print_table(
        ["case", *swept.keys, "mass_kg", "utilisation", "verdict", "governing"],
        (
            [
                *(_as_typed(row[key]) for key in ("case", *swept.keys)),
                *(_as_number(row.get(key)) for key in ("blade.mass_kg", "utilisation")),
                str(row["verdict"]),
                governing,
            ]
            for row, governing in zip(shown, governing_names(swept), strict=False)
        ),
        numbers=(0, len(swept.keys) + 1, len(swept.keys) + 2),
        styles=[_STYLES.get(row["verdict"], "yellow") for row in shown],
    )
    if len(swept.rows) > len(shown):
        say(f"... and {len(swept.rows) - len(shown):,} more.")
    for row in [row for row in swept.rows if row["reason"]][:SHOWN_ROWS]:
        say(f"case {row['case']}: {row['reason']}", "yellow")
    if departing := sum(bool(row.get("needs_approval")) for row in swept.rows):
        say(f"Cases with inputs that need approval, which the column needs_approval names: {departing}.", "yellow")
    if warned := sum(bool(row.get("warnings")) for row in swept.rows):
        say(f"Cases with warnings, which are in the table's last column: {warned}.")
    print_warnings(swept.warnings)
    say(f"{verdict_counts(swept)}. Solves: {swept.solves}. Rows from an earlier run: {swept.reused}.", "bold")


def _as_number(cell: "Cell") -> str:
    return number(cell if isinstance(cell, int | float) else None)


def _as_typed(cell: "Cell") -> str:
    """A value as the user would type it in --vary."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)
