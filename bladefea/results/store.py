"""Saves a result to a folder and reads it back. The files in a folder always belong to one run.

NumPy loads on first use, so that a run has marked its folder before anything slow can be interrupted.
"""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from bladefea.arguments import as_path, require_type
from bladefea.errors import AnalysisError, InputError
from bladefea.files import file_sha256, read_bytes, read_text, remove_scratch, sha256, whole_file, writing

if TYPE_CHECKING:
    from bladefea.results.result import Result

RESULTS = "results.json"
STRESS = "stress.vtu"
PICTURE = "stress_range.png"
REPORT = "report.html"
CURVE_TABLE = "load_deflection.csv"
CURVE_PICTURE = "load_deflection.png"
STALE = "OUT_OF_DATE.txt"
MONITOR = "monitor.json"
MONITOR_PAGE = "monitor.html"
MONITOR_STALE = "monitor_OUT_OF_DATE.txt"
_FILES = (RESULTS, STRESS, PICTURE, REPORT, CURVE_TABLE, CURVE_PICTURE, MONITOR, MONITOR_PAGE)
# The banner of the report's base.html, as a current page holds it and as one that is out of date does.
_HIDDEN_BANNER = '<p id="out-of-date" hidden>'
_SHOWN_BANNER = '<p id="out-of-date">'
_LOCK = ".lock"
_MAX_RESULTS_BYTES = 200_000_000
_MAX_STRESS_BYTES = 2_000_000_000


@contextmanager
def claimed(folder: Path, *, monitor: bool = False) -> Iterator[None]:
    """Holds the folder for one run, and marks what is in it as out of date until a new result is saved."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder for the results.")
    with ExitStack() as stack:
        with _marking(folder, MONITOR if monitor else RESULTS):
            folder.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(FileLock(folder / _LOCK, timeout=0))
            except Timeout:
                raise AnalysisError(f"{folder}: another run is writing here. Wait, or choose another folder.") from None
            mark_out_of_date(folder, monitor=monitor)
            for name in _FILES:
                remove_scratch(folder / name)
        yield


@contextmanager
def _marking(folder: Path, results: str) -> Iterator[None]:
    """In a read-only folder the earlier result cannot be marked, so the error names it."""
    try:
        yield
    except OSError as error:
        earlier = "Its results are from an earlier run. " if (folder / results).exists() else ""
        raise AnalysisError(
            f"{folder}: cannot be written ({error.strerror or error}). {earlier}"
            "Close it in other programs, free some space or choose another folder."
        ) from None


def mark_out_of_date(folder: Path, *, monitor: bool = False) -> None:
    results, page, mark = (MONITOR, MONITOR_PAGE, MONITOR_STALE) if monitor else (RESULTS, REPORT, STALE)
    _mark_page_out_of_date(folder / page)
    if (folder / results).exists():
        (folder / mark).touch()
        # A full disk may have room for the name of the file, but not for its text.
        with suppress(OSError):
            (folder / mark).write_bytes(b"These results are from an earlier run. A later run has not finished.\n")


def _mark_page_out_of_date(path: Path) -> None:
    """Shows the banner of an earlier run's page, since a page is read and sent on without its folder."""
    # There may be no page, or none that can be changed.
    with suppress(InputError, AnalysisError):
        if (start := read_bytes(path).find(_HIDDEN_BANNER.encode())) >= 0:
            # The banner is changed in place and keeps its length, so this needs no room on a full disk.
            with writing(path), path.open("r+b") as page:
                page.seek(start)
                page.write(_SHOWN_BANNER.ljust(len(_HIDDEN_BANNER)).encode())


def save_result(result: "Result", folder: Path | str) -> list[Path]:
    """Writes results.json and, if there is a mesh, stress.vtu. An earlier run's pictures and report are removed.

    Args:
        result: From `check` or `post`.
        folder: Is made if it does not exist.

    Returns:
        The files that were written.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path("propulsion-line"), only="appendages")
        >>> [file.name for file in bladefea.save_result(result, "results")]
        ['results.json']
    """
    from bladefea.results.result import Result

    require_type("result", result, Result, "Write save_result(result, folder).")
    folder = as_path("folder", folder)
    data = result.data
    written = [folder / RESULTS]
    # Both files are complete before either takes its place, and results.json takes its place last.
    with ExitStack() as stack:
        results = stack.enter_context(whole_file(folder / RESULTS))
        if result.mesh is not None:
            with writing(folder / STRESS):
                stress = stack.enter_context(whole_file(folder / STRESS))
                _write_fields(result, stress)
                data = data | {"provenance": data["provenance"] | {"stress_sha256": file_sha256(stress)}}
            written.append(folder / STRESS)
        with writing(folder / RESULTS):
            results.write_text(json.dumps(data, indent=1, allow_nan=False) + "\n", encoding="utf-8")
    with writing(folder):
        for name in (*([STRESS] if result.mesh is None else []), PICTURE, REPORT, CURVE_TABLE, CURVE_PICTURE, STALE):
            (folder / name).unlink(missing_ok=True)
    return written


def read_result(folder: Path | str) -> "Result":
    """The result that was saved in a folder, by this release or an earlier one.

    Args:
        folder: The folder that holds results.json.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path("propulsion-line"), only="appendages")
        >>> files = bladefea.save_result(result, "results")
        >>> bladefea.read_result("results").checks == result.checks
        True
    """
    import numpy as np
    from pydantic import TypeAdapter

    from bladefea.checks import Check, Status
    from bladefea.results.document import FORMAT
    from bladefea.results.result import Result

    folder = as_path("folder", folder)
    folder = folder.parent if folder.name in (RESULTS, STRESS) else folder
    path = folder / RESULTS
    try:
        data = json.loads(read_text(path, _MAX_RESULTS_BYTES))
        if data["format"] > FORMAT:
            raise InputError(f"{path}: format {data['format']} is newer than this bladefea reads. Upgrade it.")
        expected = data["provenance"].get("stress_sha256")
        head = json.dumps([data["verdict"], data["governing"], data["checks"], data["warnings"]])
        TypeAdapter(tuple[Status, str | None, list[Check], list[str]]).validate_json(head, strict=True)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path}: damaged, or not a result of bladefea. Run the check again.") from None
    if (folder / STALE).exists():
        data["warnings"].insert(0, "This result may be out of date: a later run in its folder did not finish.")
        data["out_of_date"] = True
    if expected is None:
        return Result(data)
    if sha256(read_bytes(folder / STRESS, _MAX_STRESS_BYTES)) != expected:
        raise InputError(f"{folder / STRESS}: changed, or from another run than {RESULTS}. Run the check again.")
    import meshio

    from bladefea.mesh.tets import TetMesh

    stored = meshio.vtu.read(folder / STRESS)
    fields = {name: np.asarray(values, dtype=float) for name, values in stored.point_data.items()}
    return Result(data, TetMesh(stored.points, stored.cells_dict["tetra10"].astype(np.int64)), fields)


def _write_fields(result: "Result", path: Path) -> None:
    import meshio
    import numpy as np

    assert result.mesh is not None
    largest = np.finfo(np.float32).max
    fields = {name: np.clip(values, -largest, largest).astype(np.float32) for name, values in result.fields.items()}
    stored = meshio.Mesh(result.mesh.points_mm, [("tetra10", result.mesh.tets.astype(np.int32))], fields)
    meshio.vtu.write(path, stored, compression=None)
