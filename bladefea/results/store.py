"""Saves a result to a folder and reads it back. The files in a folder always belong to one run.

NumPy loads on first use, so that a run has marked its folder before anything slow can be interrupted.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from bladefea.arguments import as_path, require_type
from bladefea.errors import InputError
from bladefea.files import file_sha256, read_bytes, read_text, replacing, sha256
from bladefea.results.folder import FileSet, unmark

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
RESULT_FILES = FileSet(RESULTS, (STRESS, PICTURE, REPORT, CURVE_TABLE, CURVE_PICTURE), STALE)
MONITOR_FILES = FileSet(MONITOR, (MONITOR_PAGE,), "monitor_OUT_OF_DATE.txt")
_MAX_RESULTS_BYTES = 200_000_000
_MAX_STRESS_BYTES = 2_000_000_000


def save_result(result: "Result", folder: Path | str) -> list[Path]:
    """Writes results.json and, if there is a mesh, stress.vtu. An earlier run's pictures and report are removed.

    A picture or a report that bladefea did not write is kept.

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
    with replacing(recorded=True) as files:
        if result.mesh is not None:
            with files.new(folder / STRESS) as stress:
                _write_fields(result, stress)
                data = data | {"provenance": data["provenance"] | {"stress_sha256": file_sha256(stress)}}
            written.append(folder / STRESS)
        with files.new(folder / RESULTS) as results:
            results.write_text(json.dumps(data, indent=1, allow_nan=False) + "\n", encoding="utf-8")
        files.delete(RESULT_FILES.own(folder, RESULT_FILES.others))
    unmark(folder, RESULT_FILES)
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
    if RESULT_FILES.own(folder, [STALE]):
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
