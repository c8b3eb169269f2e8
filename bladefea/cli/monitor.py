"""bladefea monitor"""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from bladefea.cli.terminal import AsJson, CaseFile, number, print_table, print_warnings, progress, say
from bladefea.files import write_text, writing

_SHOWN_EVENTS = 10
_ENDLESS_H = 1e9


def monitor(
    case: CaseFile,
    logs: Annotated[
        list[Path],
        typer.Argument(metavar="LOG...", help="Torque logs, the oldest first: CSV, .xlsx, .npy or .npz."),
    ],
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Folder for the results and page.")] = None,
) -> None:
    """Shaft damage and remaining life from measured torque."""
    from bladefea.report.html.page import write_monitor_report
    from bladefea.results.store import MONITOR, MONITOR_PAGE, MONITOR_STALE, claimed

    # Claimed first, so that a long count is not lost to a folder that cannot be made.
    with claimed(out, monitor=True) if out else nullcontext(), progress() as announce:
        from bladefea.monitoring import run

        result = run.monitor(case, logs, progress=announce)
        text = json.dumps(result, allow_nan=False)
        if out is not None:
            write_text(out / MONITOR, text + "\n")
            write_monitor_report(result, out / MONITOR_PAGE)
            with writing(out):
                (out / MONITOR_STALE).unlink(missing_ok=True)
    if as_json:
        print(text)
    else:
        _print_result(result)
        if out is not None:
            say(f"Written to {out}: {MONITOR}, {MONITOR_PAGE}")
    raise typer.Exit(int(result["verdict"] == "fail"))


def _print_result(result: dict[str, Any]) -> None:
    record, hours = result["record"], result["record"]["logged_h"]
    say(result["title"] or "Shaft monitoring", "bold")
    say(
        f"{record['samples']:,} samples over {f'{number(hours)} h' if hours >= 1 else f'{number(hours * 3600)} s'}; "
        f"torque from {number(record['min_torque_kNm'])} to {number(record['max_torque_kNm'])} kNm; "
        f"ice events: {result['event_count']:,}"
    )
    _print_events(result)
    say()
    rows = (
        [
            section["name"],
            f"{section['cycles']:,.1f}",
            *(number(section[key]) for key in ("max_amplitude_MPa", "event_damage", "prior_damage", "damage")),
        ]
        for section in result["sections"]
    )
    print_table(["section", "cycles", "amplitude MPa", "in events", "prior", "damage"], rows, numbers=range(1, 6))
    say(result["residual"])
    if result["life"]:
        _print_life(result["life"])
    say()
    for check in result["checks"]:
        if check["status"] == "not assessed":
            say(f"Not assessed: {check['id']} ({check['note']})")
    say(f"{len(result['assumptions'])} defaults and readings were used; --json lists them.")
    print_warnings(result["warnings"])
    worst = max(result["sections"], key=lambda section: section["damage"])
    verdict = f"{result['verdict'].upper()}: damage {number(worst['damage'])} ({worst['name']}), limit 1"
    if {"gap", "dropout"} & result["faults"].keys():
        verdict += "; parts of the record are missing"
    say(verdict, "bold red" if result["verdict"] == "fail" else "green")


def _print_events(result: dict[str, Any]) -> None:
    events = sorted(result["events"], key=lambda event: -event["damage"])[:_SHOWN_EVENTS]
    if not events:
        return
    columns = {"duration_s": "lasts s", "max_torque_kNm": "peak kNm", "amplitude_MPa": "amplitude MPa"}
    columns |= ({"ice_torque_kNm": "ice kNm"} if result["inverse"] else {}) | {"damage": "damage"}
    say()
    if len(events) < result["event_count"]:
        say(f"The {len(events)} most damaging events:")
    rows = (
        [str(event["number"]), event["file"], f"{event['start_s']:.1f}", *(number(event[key]) for key in columns)]
        for event in events
    )
    print_table(["event", "file", "start s", *columns.values()], rows, numbers=(0, *range(2, 8)))


def _print_life(life: dict[str, Any]) -> None:
    def hours(value: float) -> str:
        return f"over {_ENDLESS_H:.0e}" if value > _ENDLESS_H else number(value)

    def chance(value: float) -> str:
        least = 1 / life["uncertainty"]["samples"]
        return f"under {least:.0e}" if value < least else f"{value:.2g}"

    line = f"Remaining life ({life['section']}), in service like the logs: {hours(life['remaining_h'])} h"
    if life["remaining_h"] <= _ENDLESS_H:
        line += "".join(
            f", {number(life[key])} {key[10:]}" for key in ("remaining_events", "remaining_years") if life[key]
        )
    say()
    say(line)
    methods = {"monte_carlo": "Monte Carlo", "form": "FORM", "form_independent": "FORM, independent events"}
    if life["uncertainty"]["correlation"] < 1:
        methods["form_correlated"] = "FORM, fully correlated"
    rows = (
        [name, *map(hours, life[key]["remaining_h"].values()), chance(life[key]["failure_probability"])]
        for key, name in methods.items()
    )
    print_table(["hours, by chance of failure", "1%", "5%", "50%", "95%", "failed by now"], rows, numbers=range(1, 6))
    say(life["correlation"])
