"""bladefea size"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bladefea.cli.check import assess_and_save
from bladefea.cli.terminal import CaseFile, NoReport, default_folder, number, print_table, print_warnings, say

if TYPE_CHECKING:
    from bladefea.case.schema import Case
    from bladefea.results.result import Result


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
) -> None:
    """Find the lightest thickness that passes, as a new case."""
    from bladefea.case.read import read_case
    from bladefea.study import sizing
    from bladefea.study.sized_files import CHART, replaceable_files

    folder = out or Path(f"{default_folder(case)}-sized")
    replaceable_files(read_case(case), folder)  # refuses the folder before it is touched
    done: list[tuple[dict[str, Any], list[Path]]] = []

    def assess(read: "Case", announce: Callable[[str], None]) -> "Result":
        sized = sizing.size(
            read,
            min_thickness_mm=min_thickness_mm,
            max_thickness_mm=max_thickness_mm,
            max_t_c=max_t_c,
            min_edge_mm=min_edge_mm,
            progress=announce,
        )
        written = sized.write(folder)
        if not no_report:
            from bladefea.report.charts.study import sizing_chart, write_chart

            written.append(write_chart(sizing_chart(sized.data), folder / CHART))
        done.append((sized.data, written))
        return sized.after

    try:
        assess_and_save(case, folder, no_report, assess)
    finally:
        # A failed check ends the command, and that is when the comparison matters most.
        for data, written in done:
            _print_sizing(data)
            say(f"Also written to {folder}: {', '.join(path.name for path in written)}")


def _print_sizing(data: dict[str, Any]) -> None:
    # A whole propulsion line has many checks that the blade does not touch.
    rows = [row for row in data["comparison"] if row["before"] != row["after"] or row["status"] in ("", "fail")]
    say()
    print_table(
        ["", "unit", "before", "after", "change", ""],
        (
            [
                row["quantity"],
                row["unit"],
                number(row["before"]),
                number(row["after"]),
                "-" if row["change_percent"] is None else f"{row['change_percent']:+.1f}%",
                row["status"],
            ]
            for row in rows
        ),
        numbers=(2, 3, 4),
    )
    for default in data["assumptions"]:
        say(f"Default: --{default['key'].replace('_', '-')} {default['value']:g} ({default['reason']})")
    say(f"{len(data['solves'])} solves were made.")
    if data["found"] and (uniform := data["uniform_scaling"]):
        say(f"One factor on every thickness, {uniform['factor']:.2f}, would give {number(uniform['mass_kg'])} kg.")
    print_warnings(data["warnings"])
    say(data["conclusion"], "green" if data["verdict"] == "pass" else "bold red")
