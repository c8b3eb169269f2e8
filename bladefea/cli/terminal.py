"""What the commands share: arguments, progress and tables."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.stages import Estimate
from bladefea.user_text import printable

if TYPE_CHECKING:
    from bladefea.approval import Departure
    from bladefea.checks import Check
    from bladefea.results.result import Result

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
OutFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Folder for the results.  [default: results/NAME]")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the pictures and the HTML report.")]
Force = Annotated[bool, typer.Option("--force", help="Replace files that bladefea did not write. Never an input.")]
Refine = Annotated[float | None, typer.Option(metavar="F", help="Divide the element size by F.")]

_STAGES = {
    "read": "Reading the case",
    "mesh": "Meshing",
    "assemble": "Assembling",
    "solve": "Solving",
    "recover": "Recovering stresses",
    "assess": "Assessing",
    "edges": "Checking the edges",
    "modes": "Finding the natural modes",
    "shaft": "Checking the shaft line",
}
_BAR_WIDTH = 20
# A log file gets a line with the time left this often.
_ESTIMATE_LINE_EVERY_S = 20.0
_ROWS_PER_GROUP = 5
_COLOURS = {"pass": "green", "fail": "bold red", "not assessed": "yellow"}


def default_folder(case: Path) -> Path:
    """Named after the case, so that two cases do not overwrite each other."""
    return Path("results") / (case.resolve().parent.name if case.stem == "case" else case.stem)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, with a bar for long work; else a line for each stage. Both go to standard error."""
    if not sys.stderr.isatty():
        yield _progress_lines()
        return
    from rich.columns import Columns
    from rich.console import Console
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    with Console(stderr=True).status("", spinner="line") as status:

        def announce(stage: str) -> None:
            bar = [ProgressBar(1, stage.share, width=_BAR_WIDTH)] if isinstance(stage, Estimate) else []
            status.update(Columns([*bar, Text(_stage_line(stage))]))

        yield announce


def _progress_lines() -> Callable[[str], None]:
    seen = set()
    estimate_due = 0.0

    def announce(stage: str) -> None:
        nonlocal estimate_due
        if isinstance(stage, Estimate):
            if time.monotonic() < estimate_due:
                return
            estimate_due = time.monotonic() + _ESTIMATE_LINE_EVERY_S
        elif stage in seen:
            return
        seen.add(stage)
        print(_stage_line(stage), file=sys.stderr, flush=True)

    return announce


def _stage_line(stage: str) -> str:
    return f"{_STAGES.get(stage, stage.capitalize())}..."


def say(text: str = "", style: str | None = None) -> None:
    """Prints text as it is: no markup is read, and control characters cannot reach the terminal."""
    text = printable(text)
    if style and sys.stdout.isatty():
        from rich.console import Console

        Console(markup=False, highlight=False, emoji=False, soft_wrap=True).print(text, style=style)
    else:
        print(text)


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    numbers: Sequence[int] = (),
    styles: Sequence[str | None] = (),
) -> None:
    """Plain columns that are never cut or wrapped. Those listed in `numbers` are set flush right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line, style in zip_longest(lines, ["bold", *styles]):
        cells = (
            cell.rjust(width) if i in numbers else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        say("  ".join(cells).rstrip(), style)


def number(value: float | None) -> str:
    """Four figures."""
    if value is None:
        return "-"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e6 else f"{value:#.4g}".rstrip(".")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}", "yellow")


def print_needs_approval(departures: "Iterable[Departure]") -> None:
    for departure in departures:
        say(f"needs approval: {departure}", "bold yellow")


def approval_remark(departures: "Sequence[Departure]") -> str:
    """The end of a verdict's line, which is all that some readers look at."""
    if not departures:
        return ""
    return "; 1 input needs approval" if len(departures) == 1 else f"; {len(departures)} inputs need approval"


def print_verdict(result: "Result") -> None:
    heading = [result.title] if result.title else []
    if result.ice:
        heading.append(f"{result.ice.class_}, {result.ice.rules}")
    say(" - ".join(heading), "bold")
    _print_checks(result.checks)
    _print_mesh_error(result)
    if result.modes:
        say(f"Natural frequencies in air, Hz: {', '.join(number(mode.frequency_Hz) for mode in result.modes)}")
    if highest := result.highest_class:
        say(f"Highest classes passed: polar {highest.polar or 'none'}, Baltic {highest.baltic or 'none'}")
    say(f"{len(result.assumptions)} defaults and readings were used; results.json lists them.")
    print_warnings(result.warnings)
    demands = [check for check in result.checks if check.demanded]
    _print_demands(demands)
    print_needs_approval(result.needs_approval)
    verdict = result.verdict.upper()
    if governing := result.governing:
        verdict += f": {named(governing)} governs, utilisation {governing.utilisation:.3f}"
        verdict += f" at {governing.at}" if governing.at else ""
    if demands:
        verdict += f"; {len(demands)} {'requirement' if len(demands) == 1 else 'requirements'} not assessed"
    say(verdict + approval_remark(result.needs_approval), _COLOURS[result.verdict])


def named(check: "Check") -> str:
    return f"{check.title} ({check.id})"


def _print_checks(checks: "Sequence[Check]") -> None:
    made = [check for check in checks if check.utilisation is not None]
    shown = _worth_showing(made)
    if made:
        print_table(
            ["check", "id", "value", "limit", "unit", "utilisation", "status", "where", "clause"],
            map(_check_row, shown),
            numbers=(2, 3, 5),
            styles=[_COLOURS[check.status] if check.required else "dim" for check in shown],
        )
    if len(shown) < len(made):
        say(f"Other checks that pass: {len(made) - len(shown)}. results.json and the report list them.")
    if left := [named(check) for check in checks if check.utilisation is None and not check.demanded]:
        say(f"Not assessed: {'; '.join(left)}")


def _print_mesh_error(result: "Result") -> None:
    estimates = [case.stress_error for case in result.load_cases.values()]
    estimates += [pair.stress_error for pair in result.stress_amplitude.values()]
    errors = [error for error in estimates if error is not None]
    if errors and (mesh := result.mesh_summary):
        places = mesh.refined_places
        refined = f", refined at {places} {'place' if places == 1 else 'places'}" if places else ""
        say(f"Estimated mesh error of the peaks: at most {max(errors):.1%} ({mesh.elements:,} elements{refined})")


def _print_demands(demands: "Sequence[Check]") -> None:
    if demands:
        say("The rules ask for these too. They were not assessed, and the verdict does not cover them:", "yellow")
    for check in demands:
        say(f"  {named(check)}{f', {check.clause}' if check.clause else ''}: {check.note}")


def _worth_showing(checks: "list[Check]") -> "list[Check]":
    """Every failure, and each group's most used checks, the required ones first."""
    ranked = sorted(checks, key=lambda check: (check.required, check.utilisation), reverse=True)
    groups: dict[str, list[Check]] = {}
    for check in ranked:
        groups.setdefault(check.group, []).append(check)
    top = {check.id for group in groups.values() for check in group[:_ROWS_PER_GROUP]}
    return [check for check in checks if check.id in top or check.status == "fail"]


def _check_row(check: "Check") -> list[str]:
    status = check.status if check.required else f"{check.status} (advice)"
    where = str(check.at or "")
    return [
        check.title,
        check.id,
        number(check.value),
        number(check.limit),
        check.unit,
        f"{check.utilisation:.3f}",
        status,
        where,
        check.clause,
    ]
