"""From torque logs to monitor.json."""

import os
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arguments import as_path, wrong_argument
from bladefea.assess.inputs.plausibility import doubts
from bladefea.assess.inputs.scales import Setting
from bladefea.assess.verdict import verdict_of
from bladefea.case.base import defaults_used
from bladefea.case.monitor import MonitorTable
from bladefea.case.read import monitor_case
from bladefea.case.schema import Case
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.files import read_bytes
from bladefea.monitoring.count import Count
from bladefea.monitoring.ice import make_inverse
from bladefea.monitoring.life import life_summary
from bladefea.monitoring.pace import fastest_vibration
from bladefea.results.document import document, verdict_entries
from bladefea.results.findings import Findings
from bladefea.results.monitor import Life, MonitorResult
from bladefea.stages import Stages

Logs: TypeAlias = Iterable[Path | str] | Path | str | ArrayLike | Mapping[str, ArrayLike]

RESIDUAL = (
    "The residual is carried across files and breaks. At the end, each range left in it is half a cycle (ASTM E1049)."
)
_LOG_ADVICE = "Pass the paths of the logs, or one log as an array: np.column_stack([time_s, torque_kNm])."


def monitor(
    case: Case | Mapping[str, Any] | Path | str, logs: Logs, *, progress: Callable[[str], None] | None = None
) -> MonitorResult:
    """The fatigue damage and remaining life of a shaft, from its measured torque.

    Args:
        case: A case, the path of its file, or a dictionary laid out as the file is. It needs only [monitor].
        logs: The path of a log, or several with the oldest first: text, a workbook, NumPy, TDMS, MAT, HDF5 or
            Parquet. One log may instead be an array of shape (n, 2) with the time in s and the torque in kNm, or a
            data frame or dictionary with columns such as `time_s` and `torque_kNm`.
        progress: Called with the name of each stage as it starts.

    Returns:
        The content of monitor.json, as a dictionary whose keys are also typed attributes: `verdict`, `damage`,
        `checks`, `warnings`, `sections`, `events`, `life` and the others.

    Example:
        >>> import bladefea
        >>> import numpy as np
        >>> curve = {"m1": 7.33, "log_k1": 19.05, "m2": 90.01, "log_k2": 160.88}
        >>> time_s = np.arange(1001) / 100
        >>> torque_kNm = 900 * np.cos(2 * np.pi * 5 * time_s)
        >>> case = {"monitor": {"diameter_mm": 400, "sn_curve": curve}}
        >>> result = bladefea.monitor(case, np.column_stack([time_s, torque_kNm]))
        >>> result.verdict, result.sections[0].cycles, round(result.sections[0].max_amplitude_MPa, 1)
        ('pass', 50.0, 71.6)
        >>> result["damage"] == result.damage
        True
    """
    case = monitor_case(case)
    table = case.monitor
    assert table is not None
    stages = Stages(progress)
    with _log_files(logs) as paths:
        try:
            inverse, of_model = make_inverse(case, table)
        except InputError as error:
            raise InputError(f"{case.path or 'case'}: {error}") from None
        vibration, least_rate = fastest_vibration(case, inverse.lowest_Hz if inverse else None)
        count = Count(table, inverse, vibration)
        with stages.run("counting"):
            count.read(paths, stages.meter("counting"))
        with stages.run("assess"):
            findings = count.findings() + of_model + Findings(assumptions=_assumptions(table, count.range_kNm))
            findings += Findings(assumptions=[least_rate], warnings=doubts(Setting(case)))
            return MonitorResult(document(case, _entries(count, table, findings), findings, stages.seconds))


@contextmanager
def _log_files(logs: object) -> Iterator[list[Path]]:
    """A log in memory is saved to a temporary file, so that one reader checks every log."""
    is_table = isinstance(logs, Mapping) or hasattr(logs, "columns")
    is_array = hasattr(logs, "__array__") and np.asarray(logs).dtype.kind in "fiuV"
    if not (is_table or is_array):
        yield _existing_paths(logs)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("array.npz" if is_table else "array.npy")
        if is_table:
            _save_columns(path, logs)
        else:
            np.save(path, np.asarray(logs))
        try:
            yield [path]
        except InputError as error:
            raise InputError(str(error).replace(str(path), "logs")) from None


def _save_columns(path: Path, table: Any) -> None:
    """Saves a data frame or a dictionary as an .npz file. A data frame's index is a column too, if it holds times."""
    columns = {str(name): table[name] for name in table}
    index = getattr(table, "index", None)
    if index is not None and (index.name is not None or index.dtype.kind in "Mm"):
        columns.setdefault(str(index.name or "timestamp"), index)
    with zipfile.ZipFile(path, "w") as archive:
        for name, values in columns.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                np.lib.format.write_array(file, _plain_array(values))


def _plain_array(values: Any) -> Any:
    """Python's objects become numbers if they can, and else text."""
    array = np.asarray(values)
    if array.dtype.kind != "O":
        return array
    try:
        return array.astype(float)
    except (TypeError, ValueError):
        return array.astype(str)


def _existing_paths(logs: object) -> list[Path]:
    if isinstance(logs, str | os.PathLike):
        logs = [logs]
    if not isinstance(logs, Iterable):
        raise wrong_argument("logs", "a path or a list of paths", logs, _LOG_ADVICE)
    paths = [as_path("Each of the logs", log, _LOG_ADVICE) for log in logs]
    if not paths:
        raise InputError("There is no torque log. Name at least one.")
    for path in paths:
        if not path.exists():
            # This raises the usual error for a missing file, before any time is spent on the other logs.
            read_bytes(path)
    return paths


def _entries(count: Count, table: MonitorTable, findings: Findings) -> dict[str, object]:
    """The keys of monitor.json, which `MonitorResult` reads."""
    required = [check for check in findings.checks if check.required]
    verdict = verdict_of(required)
    made = [check for check in required if check.utilisation is not None]
    worst = max(made, key=lambda check: check.utilisation or 0, default=None)
    return {
        "verdict": verdict,
        "damage": count.gauge.damage,
        **verdict_entries(verdict, worst.id if worst else None, findings.checks),
        "record": count.record.summary(),
        "faults": count.record.faults.found,
        "residual": RESIDUAL,
        "sections": [section.summary() for section in count.sections],
        "event_range_kNm": count.range_kNm,
        "event_count": count.event_count,
        "event_time_h": count.event_s / 3600,
        "events": count.listed_events(),
        "trace": count.trace.summary(),
        "strongest_event": count.strongest_event,
        "inverse": count.inverse.summary() if count.inverse else None,
        "life": _shortest_life(count, table),
    }


def _shortest_life(count: Count, table: MonitorTable) -> Life | None:
    """The line fails with its first section, so the life is that of the section where it is shortest at 5%."""
    logged_h = count.record.logged_s / 3600
    lives = (life_summary(section, table, logged_h, count.event_count) for section in count.sections)
    return min(filter(None, lives), key=lambda life: life.form.remaining_h.p05, default=None)


def _assumptions(table: MonitorTable, range_kNm: float) -> list[Assumption]:
    assumptions = [
        *defaults_used(table, "monitor"),
        *defaults_used(table.uncertainty, "monitor.uncertainty"),
        Assumption("monitor.stress", "torsion alone", "the S-N curve allows for the notch, mean stress and bending"),
        Assumption("monitor.residual", "half cycles", RESIDUAL),
    ]
    if table.event_range_kNm is None:
        why = "a range of 10% of the stress at the S-N curve's knee; the gauge's total damage does not depend on it"
        assumptions.append(Assumption("monitor.event_range_kNm", float(f"{range_kNm:.6g}"), why))
    for i, section in enumerate(table.section, 1):
        assumptions += defaults_used(section, f"monitor.section[{i}]")
        if section.sn_curve is None:
            assumptions.append(Assumption(f"monitor.section[{i}].sn_curve", "monitor.sn_curve", "as at the gauge"))
    return assumptions
