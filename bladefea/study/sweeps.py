"""Sweeps: many variants of a case, with a row for each."""

import itertools
import json
import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.arguments import as_integer, as_path, wrong_argument
from bladefea.assess.run import GROUPS
from bladefea.case.read import as_case, input_files, make_case
from bladefea.case.schema import Case
from bladefea.errors import InputError, suggestion
from bladefea.files import write_files
from bladefea.notebook import html_table
from bladefea.overwriting import protect_inputs
from bladefea.results.folder import held, mark_earlier_run, unmark
from bladefea.results.study import Cell, Row
from bladefea.stages import Stages
from bladefea.study.case_table import read_cases
from bladefea.study.cluster import dask_pool
from bladefea.study.keys import MAX_CASES, Key, Keys, changed
from bladefea.study.state import CHART, STATE, SWEEP_FILES, TABLE, State
from bladefea.study.task import BAD_INPUT, NOT_DONE, NOT_RUN, Outcome, Task, failed, make_task
from bladefea.study.workers import default_workers, local_pool, run_tasks
from bladefea.tables.write import csv_content

# The table starts with these columns. The others follow in the order of the first word of their headings.
_FIRST = ("verdict", "reason", "governing", "utilisation", "at")
_FAMILIES = ("blade", "loads", "load_cases", "utilisation", "advice", "not_assessed", "needs_approval", "warnings")
# Windows cannot wait for the pipes of more workers.
_MOST_WORKERS = 60
# The terminal and a notebook show this many rows.
SHOWN_ROWS = 60

# The values that one case changes, as they would stand in a case file.
Variant = dict[Key, object]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The table of a sweep. `sweep` returns one, and `pandas.DataFrame(swept.rows)` makes a data frame of it.

    Attributes:
        keys: The headings of the columns that were varied.
        rows: The rows of sweep.csv, each a dictionary with the same headings. An empty cell is None.
        reused: The number of rows that came from an earlier run.
        solves: How many times this run factorised a blade.
        governing_titles: For each row, the title of its governing check. It is empty where that is not known.
        warnings: About the case file and the table of cases, such as rows that were left out.

    Example:
        >>> import bladefea
        >>> vary = {"propeller.rpm": [130, 150], "mesh.refine": [0.35]}
        >>> swept = bladefea.sweep(bladefea.example_path(), vary, only="blade", workers=1)
        >>> swept
        Sweep(2 cases of propeller.rpm, mesh.refine)
        >>> swept.solves, swept.rows[0]["loads.F_b_kN"] < swept.rows[1]["loads.F_b_kN"]
        (1, True)
    """

    keys: tuple[str, ...]
    rows: list[Row]
    reused: int
    solves: int
    governing_titles: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Sweep({len(self.rows)} cases of {', '.join(self.keys)})"

    def _repr_html_(self) -> str:
        columns = ("case", *self.keys, "blade.mass_kg", "utilisation", "verdict")
        shown = zip(self.rows[:SHOWN_ROWS], governing_names(self), strict=False)
        rows = [(*map(row.get, columns), governing, row["reason"]) for row, governing in shown]
        caption = f"Sweep: {verdict_counts(self)}"
        if len(rows) < len(self.rows):
            caption += f". The first {len(rows)} are shown."
        table = html_table(caption, rows, (*columns, "governing", "reason"))
        return table + (html_table("Warnings", [[warning] for warning in self.warnings]) if self.warnings else "")


def governing_names(swept: Sweep) -> list[str]:
    """For each row, its governing check's title with the id beside it."""
    pairs = itertools.zip_longest(swept.rows, swept.governing_titles)
    return [f"{title} ({row['governing']})" if title else str(row["governing"] or "") for row, title in pairs]


def verdict_counts(swept: Sweep) -> str:
    """How many cases have each verdict, such as "3 pass, 1 fail"."""
    counts = Counter(row["verdict"] for row in swept.rows)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def sweep(
    case: Case | Path | str,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    cases: Iterable[Mapping[str, Any]] | Path | str | None = None,
    out: Path | str | None = None,
    only: Iterable[str] | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
    force: bool = False,
) -> Sweep:
    """Checks many variants of a case, with a row for each.

    The cases run in new processes, so a script must call this under `if __name__ == "__main__":`.

    Args:
        case: A case, or the path of its file.
        vary: A list or an array of values for each key, such as `{"ice.class": ["PC4", "PC5"]}`. Every combination
            is checked. The values have the units of the case file.
        cases: A dictionary of changes by key for each case, or the path of a table of them. Each gets all of `vary`.
        out: A folder for sweep.csv, which also keeps each finished row for a later run. Without it nothing is written.
        only: The groups of checks to make, such as "blade" or ["blade", "hub"]. The default is all.
        workers: The number of local processes. The default is one for each core, and at most 8.
        scheduler: The address of a Dask scheduler, whose workers then run the cases.
        progress: Called with a line of text after each case, and with the time left of a long sweep.
        force: Replaces a sweep.csv in `out` that no sweep wrote, or that has been changed. An input is never replaced.

    Returns:
        The table. A case that is not valid, or cannot be solved, has the reason in its row and does not stop the rest.

    Example:
        >>> import bladefea
        >>> vary = {"ice.class": ["PC4", "PC5"], "mesh.refine": [0.35]}
        >>> swept = bladefea.sweep(bladefea.example_path(), vary, only="blade", workers=1)
        >>> [(row["ice.class"], row["verdict"]) for row in swept.rows]
        [('PC4', 'pass'), ('PC5', 'pass')]
    """
    announce = progress or (lambda _: None)
    folder = None if out is None else as_path("out", out)
    outputs = [] if folder is None else SWEEP_FILES.paths(folder)
    if folder is not None:
        mark_earlier_run(folder, SWEEP_FILES)
        protect_inputs(outputs, [Path(file) for file in (case, cases) if isinstance(file, str | os.PathLike)])
        SWEEP_FILES.protect(folder, force, [TABLE])
    case = as_case(case)
    workers = _worker_count(workers, scheduler)
    warnings = case.warnings
    remarks = []
    if isinstance(cases, str | os.PathLike):
        table = read_cases(case, Path(cases))
        cases = table.changes
        remarks = table.remarks
        warnings += table.warnings
    keys, variants = _variants(case, {} if vary is None else vary, cases)
    planned, files = _plan(case, variants, _groups(only))
    protect_inputs(outputs, [*input_files(case), *files])
    tasks = {task.digest: task for task in planned if isinstance(task, Task)}
    done: dict[str, Outcome] = {}
    pending = Outcome(failed(NOT_RUN, "The sweep has not come to this case. The same command resumes it."))

    def outcomes() -> list[Outcome]:
        return [done.get(task.digest, pending) if isinstance(task, Task) else task for task in planned]

    def rows() -> list[Row]:
        return _rows(case, keys, variants, remarks, [outcome.row for outcome in outcomes()])

    with ExitStack() as stack:
        state = None
        if folder is not None:
            stack.enter_context(held(folder, SWEEP_FILES))
            state = State(folder / STATE)
            done |= {digest: stored for digest in tasks if (stored := state.outcome(digest))}
            # The table is written first and last, so that no kill or error leaves another sweep's table standing.
            _write_table(folder, rows())
            stack.callback(lambda: _write_table(folder, rows()))
        reused = sum(isinstance(task, Task) and task.digest in done for task in planned)
        if left := [task for digest, task in tasks.items() if digest not in done]:
            announce(f"{len(left)} of {len(planned)} cases to run")
            meter = Stages(progress).meter(f"{len(left)} cases")
            pool = local_pool(workers) if scheduler is None else dask_pool(scheduler, announce)
            for number, (task, outcome) in enumerate(run_tasks(stack.enter_context(pool), left), 1):
                done[task.digest] = outcome
                # An error may come from this machine's memory or libraries, so the next run tries again.
                if state and outcome.row["verdict"] not in (BAD_INPUT, NOT_DONE):
                    state.store(task.digest, outcome)
                announce(f"{number} of {len(left)} cases done")
                meter(number / len(left))
    solves = sum(outcome.solved for outcome in done.values())
    titles = tuple(outcome.governing_title for outcome in outcomes())
    return Sweep(tuple(key.name for key in keys), rows(), reused, solves, titles, warnings)


def _worker_count(workers: int | None, scheduler: str | None) -> int:
    if workers is None:
        return default_workers()
    if scheduler is not None:
        raise InputError("--workers counts local processes, and --scheduler uses the cluster's. Give one of them.")
    count = as_integer("workers", workers)
    if not 1 <= count <= _MOST_WORKERS:
        raise InputError(f"--workers is {count}. Give 1 to {_MOST_WORKERS}.")
    return count


def _groups(only: Iterable[str] | str | None) -> tuple[str, ...] | None:
    if only is None:
        return None
    known = [group.name for group in GROUPS]
    typed = only.split(",") if isinstance(only, str) else list(only)
    names = sorted({name.strip().lower().replace("_", "-") for name in typed or [""]})
    for name in names:
        if name not in known:
            raise InputError(f"'{name}' is not a group of checks. {suggestion(name, known)}")
    return tuple(names)


def _variants(
    case: Case, vary: Mapping[str, Iterable[Any]], cases: Iterable[Mapping[str, Any]] | None
) -> tuple[list[Key], list[Variant]]:
    """The keys that are varied, and the changes of each case. The last key of the grid changes fastest."""
    # A data frame or a series serves as well as a dictionary.
    if not hasattr(vary, "items"):
        raise wrong_argument("vary", "a dictionary", vary, 'Write it as {"ice.class": ["PC4", "PC5"]}.')
    known = Keys(case)
    table: list[Variant] = [{}] if cases is None else [_variant(known, row) for row in cases]
    for name, values in vary.items():
        if isinstance(plain := _plain(values), str) or not isinstance(plain, Iterable):
            raise InputError(f"{name}: give its values as a list, such as [{plain!r}].")
    grid = [(known.find(name), list(values)) for name, values in vary.items()]
    keys = [*dict.fromkeys(key for row in table for key in row), *(key for key, _ in grid)]
    for i, key in enumerate(keys):
        if any(key.place == other.place for other in keys[:i]):
            raise InputError(f"{key.name} is varied twice. Give all its values in one place.")
    count = len(table) * math.prod(len(values) for _, values in grid)
    if not keys or not count:
        raise InputError("There is nothing to vary. Give --vary KEY=A,B, such as ice.class=PC5,PC6, or --cases FILE.")
    if count > MAX_CASES:
        raise InputError(f"That makes {count:,} cases, and the limit is {MAX_CASES:,}. Vary fewer values.")
    points = [dict(point) for point in itertools.product(*([(key, v) for v in values] for key, values in grid))]
    variants = (row | point for row in table for point in points)
    return keys, [{key: _plain(value) for key, value in variant.items() if value is not None} for variant in variants]


def _variant(known: Keys, changes: Mapping[str, Any]) -> Variant:
    if not hasattr(changes, "items"):
        advice = 'Write [{"ice.class": "PC5"}, ...], or frame.to_dict("records") for a data frame.'
        raise wrong_argument("Each of the cases", "a dictionary", changes, advice)
    return {known.find(name): value for name, value in changes.items()}


def _plain(value: object) -> object:
    """The value with Python's own numbers and lists in place of NumPy's."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _plan(case: Case, variants: list[Variant], only: tuple[str, ...] | None) -> tuple[list[Task | Outcome], list[Path]]:
    """A task for each variant, or its outcome if it is no valid case; and the files that the tasks read."""
    planned: list[Task | Outcome] = []
    given = case.given()
    folder = case.path.parent if case.path else Path()
    files: dict[Path, dict[str, bytes]] = {}
    for variant in variants:
        data = given
        for key, value in variant.items():
            data = changed(data, key.place, value)
        try:
            planned.append(make_task(make_case(data, folder), only, files))
        except InputError as error:
            planned.append(Outcome(failed(BAD_INPUT, str(error))))
    return planned, list(files)


def _rows(case: Case, keys: list[Key], variants: list[Variant], remarks: list[str], found: list[Row]) -> list[Row]:
    """`remarks` has one for each row of the table of cases, and each row stands for as many variants."""
    names = dict.fromkeys(name for row in found for name in row if name not in _FIRST)
    columns = [*_FIRST, *sorted(names, key=lambda name: _FAMILIES.index(name.split(".")[0]))]
    given = case.given()
    own = {key: _own_value(given, key) for key in keys}
    return [
        {"case": number}
        | {key.name: _cell(variant.get(key, own[key])) for key in keys}
        | ({"remarks": remarks[(number - 1) * len(remarks) // len(variants)]} if any(remarks) else {})
        | {name: row.get(name) for name in columns}
        for number, (variant, row) in enumerate(zip(variants, found, strict=True), 1)
    ]


def _own_value(data: Any, key: Key) -> object:
    for part in key.place:
        data = data[part] if isinstance(part, int) else (data or {}).get(part)
    return data.name if isinstance(data, Path) else data


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str | int | float):
        return value
    return json.dumps(value, default=str) if isinstance(value, list | tuple) else str(value)


def _write_table(folder: Path, rows: list[Row]) -> None:
    content = csv_content(list(rows[0]), (row.values() for row in rows))
    write_files({TABLE: content}, folder, deleted=SWEEP_FILES.own(folder, [CHART]), recorded=True)
    unmark(folder, SWEEP_FILES)
