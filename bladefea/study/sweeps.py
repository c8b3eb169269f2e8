"""Sweeps: many variants of a case, with a row for each."""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.assess.run import GROUPS
from bladefea.case.read import make_case
from bladefea.case.schema import Case
from bladefea.errors import InputError, suggestion
from bladefea.files import writing
from bladefea.study.cluster import dask_pool
from bladefea.study.keys import MAX_CASES, Key, Keys, changed, read_cases
from bladefea.study.state import CHART, TABLE, claimed_state
from bladefea.study.task import BAD_INPUT, NOT_DONE, NOT_RUN, Row, Task, failed, make_task
from bladefea.study.workers import default_workers, local_pool, run_tasks
from bladefea.tables import write_csv

_FIRST = ("verdict", "reason", "governing", "utilisation", "at")
_FAMILIES = ("blade", "loads", "load_cases", "utilisation", "advice", "not_assessed", "warnings")

Variant = dict[Key, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`rows` are those of sweep.csv, all with the same names. `keys` name the columns that were varied.

    `reused` counts the rows from an earlier run, and `solves` the times this run factorised a blade.
    """

    keys: tuple[str, ...]
    rows: list[Row]
    reused: int
    solves: int

    def __repr__(self) -> str:
        return f"Sweep({len(self.rows)} cases of {', '.join(self.keys)})"


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    cases: Iterable[Mapping[str, Any]] | Path | str | None = None,
    out: Path | str | None = None,
    only: Iterable[str] | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sweep:
    """Checks every combination of the values in `vary`, for each of `cases`: changes by key, or a table of them.

    With a folder `out`, it writes sweep.csv and keeps each finished row there for a later run. The cases run in
    `workers` new processes, so a script must call this under `if __name__ == "__main__":`, or else on the Dask
    `scheduler` at that address. `progress` is called with a line of text after each case.
    """
    announce = progress or (lambda _: None)
    if workers is not None and scheduler is not None:
        raise InputError("--workers counts local processes, and --scheduler uses the cluster's. Give one of them.")
    if workers is not None and not 1 <= workers <= 60:  # Windows can wait for no more pipes
        raise InputError(f"--workers is {workers}. Give 1 to 60.")
    if isinstance(cases, Path | str):
        if out is not None and Path(cases).resolve() == (Path(out) / TABLE).resolve():
            raise InputError(f"{cases}: the results would overwrite this table. Rename it, or choose another --out.")
        cases = read_cases(case, Path(cases))
    keys, variants = _variants(case, vary or {}, cases)
    planned = _plan(case, variants, _groups(only))
    tasks = {task.digest: task for task in planned if isinstance(task, Task)}
    done: dict[str, Row] = {}
    solves = 0

    def rows() -> list[Row]:
        pending = failed(NOT_RUN, "The sweep has not come to this case. The same command resumes it.")
        found = [done.get(task.digest, pending) if isinstance(task, Task) else task for task in planned]
        return _rows(case, keys, variants, found)

    with ExitStack() as stack:
        state = None
        if out is not None:
            folder = Path(out)
            state = stack.enter_context(claimed_state(folder))
            done |= {digest: row for digest in tasks if (row := state.row(digest))}
            # Written at both ends, so that neither a kill nor an error leaves another sweep's table standing.
            _write_table(folder, rows())
            stack.callback(lambda: _write_table(folder, rows()))
        reused = sum(isinstance(task, Task) and task.digest in done for task in planned)
        if left := [task for digest, task in tasks.items() if digest not in done]:
            announce(f"{len(left)} of {len(planned)} cases to run")
            pool = local_pool(workers or default_workers()) if scheduler is None else dask_pool(scheduler, announce)
            for number, (task, outcome) in enumerate(run_tasks(stack.enter_context(pool), left), 1):
                done[task.digest], solves = outcome.row, solves + outcome.solved
                # An error may come from this machine's memory or libraries, so the next run tries again.
                if state and outcome.row["verdict"] not in (BAD_INPUT, NOT_DONE):
                    state.store(task.digest, outcome.row)
                announce(f"{number} of {len(left)} cases done")
    return Sweep(tuple(key.name for key in keys), rows(), reused, solves)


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
    """The last key of the grid changes fastest."""
    known = Keys(case)
    table = [{}] if cases is None else [{known.find(name): value for name, value in row.items()} for row in cases]
    for name, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{name}: give its values as a list, such as [{values!r}].")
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
    return keys, [
        {
            key: value.tolist() if isinstance(value, np.generic | np.ndarray) else value
            for key, value in (row | point).items()
            if value is not None
        }
        for row in table
        for point in points
    ]


def _plan(case: Case, variants: list[Variant], only: tuple[str, ...] | None) -> list[Task | Row]:
    """A task for each variant, or its row if it is no valid case."""
    planned: list[Task | Row] = []
    given, folder = case.given(), case.path.parent if case.path else Path()
    files: dict[Path, tuple[str, bytes]] = {}
    for variant in variants:
        data = given
        for key, value in variant.items():
            data = changed(data, key.place, value)
        try:
            planned.append(make_task(make_case(data, folder), only, files))
        except InputError as error:
            planned.append(failed(BAD_INPUT, str(error)))
    return planned


def _rows(case: Case, keys: list[Key], variants: list[Variant], found: list[Row]) -> list[Row]:
    names = dict.fromkeys(name for row in found for name in row if name not in _FIRST)
    columns = [*_FIRST, *sorted(names, key=lambda name: _FAMILIES.index(name.split(".")[0]))]
    given = case.given()
    own = {key: _own_value(given, key) for key in keys}
    return [
        {"case": number}
        | {key.name: _cell(variant.get(key, own[key])) for key in keys}
        | {name: row.get(name) for name in columns}
        for number, (variant, row) in enumerate(zip(variants, found, strict=True), 1)
    ]


def _own_value(data: Any, key: Key) -> Any:
    for part in key.place:
        data = data[part] if isinstance(part, int) else (data or {}).get(part)
    return data.name if isinstance(data, Path) else data


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    return json.dumps(value, default=str) if isinstance(value, list | tuple) else str(value)


def _write_table(folder: Path, rows: list[Row]) -> None:
    write_csv(folder / TABLE, list(rows[0]), (row.values() for row in rows))
    with writing(folder / CHART):
        (folder / CHART).unlink(missing_ok=True)
