"""bladefea monitor"""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bladefea.cli.terminal import AsJson, CaseFile, Force, number, print_table, print_warnings, progress, say
from bladefea.errors import AnalysisError
from bladefea.files import replacing

if TYPE_CHECKING:
    from bladefea.results.monitor import Life, MonitorResult

_SHOWN_EVENTS = 10
# A longer life has no practical meaning, so its figures are not printed.
_ENDLESS_H = 1e9


def monitor(
    case: CaseFile,
    logs: Annotated[
        list[Path],
        typer.Argument(
            metavar="LOG...", help="Torque logs, the oldest first: text, workbooks, NumPy, TDMS, MAT, HDF5 or Parquet."
        ),
    ],
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Folder for the results and page.")] = None,
    force: Force = False,
) -> None:
    """Shaft damage and remaining life from measured torque."""
    from bladefea.overwriting import protect_inputs
    from bladefea.report.html.page import write_monitor_report
    from bladefea.results.folder import held, mark_earlier_run, unmark
    from bladefea.results.store import MONITOR, MONITOR_FILES, MONITOR_PAGE

    if out is not None:
        mark_earlier_run(out, MONITOR_FILES)
        protect_inputs(MONITOR_FILES.paths(out), [case, *logs])
        MONITOR_FILES.protect(out, force)
    # The folder is claimed first, so that a long count is not lost to a folder that cannot be made.
    with held(out, MONITOR_FILES) if out else nullcontext(), progress() as announce:
        from bladefea.case.read import input_files, monitor_case
        from bladefea.monitoring import run

        read = monitor_case(case)
        protect_inputs(MONITOR_FILES.paths(out) if out else [], input_files(read))
        result = run.monitor(read, logs, progress=announce)
        text = json.dumps(result, allow_nan=False)
        if out is not None:
            with replacing(recorded=True) as files:
                with files.new(out / MONITOR) as scratch:
                    scratch.write_text(text + "\n", encoding="utf-8", newline="\n")
                with files.new(out / MONITOR_PAGE) as scratch:
                    write_monitor_report(result, scratch)
            unmark(out, MONITOR_FILES)
    if as_json:
        print(text)
    else:
        _print_result(result)
        if out is not None:
            say(f"Written to {out}: {MONITOR}, {MONITOR_PAGE}")
    if result.verdict == "not assessed":
        unmade = next(check for check in result.checks if check.required and check.utilisation is None)
        raise AnalysisError(f"No verdict, since {unmade.title} ({unmade.id}) could not be assessed: {unmade.note}.")
    raise typer.Exit(1 if result.verdict == "fail" else 0)


def _print_result(result: "MonitorResult") -> None:
    record = result.record
    logged = f"{number(record.logged_h)} h" if record.logged_h >= 1 else f"{number(record.logged_h * 3600)} s"
    say(result.title or "Shaft monitoring", "bold")
    say(
        f"{record.samples:,} samples over {logged}; "
        f"torque from {number(record.min_torque_kNm)} to {number(record.max_torque_kNm)} kNm; "
        f"ice events: {result.event_count:,}"
    )
    _print_events(result)
    say()
    rows = (
        [
            section.name,
            f"{section.cycles:,.1f}",
            *map(number, (section.max_amplitude_MPa, section.event_damage, section.prior_damage, section.damage)),
        ]
        for section in result.sections
    )
    print_table(["section", "cycles", "amplitude MPa", "in events", "prior", "damage"], rows, numbers=range(1, 6))
    say(result.residual)
    if result.life:
        _print_life(result.life)
    say()
    for check in result.checks:
        if check.status == "not assessed":
            say(f"Not assessed: {check.title} ({check.id}): {check.note}")
    say(f"{len(result.assumptions)} defaults and readings were used; --json lists them.")
    print_warnings(result.warnings)
    if result.verdict == "not assessed":
        say("NOT ASSESSED: the logs do not show all cycles, so the damage is a lower bound", "yellow")
        return
    damage = max(section.damage for section in result.sections)
    assert result.governing is not None
    verdict = f"{result.verdict.upper()}: {result.governing.title} ({result.governing.id}) is {number(damage)}, limit 1"
    if result.has_missing_samples:
        verdict += "; parts of the record are missing"
    say(verdict, "bold red" if result.verdict == "fail" else "green")


def _print_events(result: "MonitorResult") -> None:
    events = sorted(result.events, key=lambda event: -event.damage)[:_SHOWN_EVENTS]
    if not events:
        return
    say()
    if len(events) < result.event_count:
        say(f"The {len(events)} most damaging events:")
    columns = {
        "event": [str(event.number) for event in events],
        "file": [event.file for event in events],
        "start s": [f"{event.start_s:.1f}" for event in events],
        "lasts s": [number(event.duration_s) for event in events],
        "peak kNm": [number(event.max_torque_kNm) for event in events],
        "amplitude MPa": [number(event.amplitude_MPa) for event in events],
    }
    if result.inverse:
        columns["ice kNm"] = [number(event.ice_torque_kNm) for event in events]
        columns["its range"] = [" to ".join(map(number, event.range_kNm)) for event in events]
    columns["damage"] = [number(event.damage) for event in events]
    print_table(list(columns), zip(*columns.values(), strict=True), numbers=(0, *range(2, len(columns))))


def _print_life(life: "Life") -> None:
    def hours(value: float) -> str:
        return f"over {_ENDLESS_H:.0e}" if value > _ENDLESS_H else number(value)

    def chance(value: float) -> str:
        least = 1 / life.uncertainty.samples
        return f"under {least:.0e}" if value < least else f"{value:.2g}"

    line = f"Remaining life ({life.section}), in service like the logs: {hours(life.remaining_h)} h"
    if life.remaining_h <= _ENDLESS_H:
        if life.remaining_events:
            line += f", {number(life.remaining_events)} events"
        if life.remaining_years:
            line += f", {number(life.remaining_years)} years"
    say()
    say(line)
    methods = {"Monte Carlo": life.monte_carlo, "FORM": life.form, "FORM, independent events": life.form_independent}
    if life.uncertainty.correlation < 1:
        methods["FORM, fully correlated"] = life.form_correlated
    rows = (
        [name, *map(hours, method.remaining_h.in_order), chance(method.failure_probability)]
        for name, method in methods.items()
    )
    print_table(["hours, by chance of failure", "1%", "5%", "50%", "95%", "failed by now"], rows, numbers=range(1, 6))
    say(life.correlation)
