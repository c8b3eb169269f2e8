"""Reads a VTK file in a child process, since VTK aborts the interpreter on some damaged files.

The child runs this file as a script and imports nothing of bladefea, so that it starts quickly.
"""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_MAX_SECONDS = 300
# A damaged count can make VTK fill tens of gigabytes. So the child's memory is limited to a base amount plus a
# multiple of the file's size.
_BASE_BYTES = 2_000_000_000
_BYTES_PER_FILE_BYTE = 100


def surface_scalars(path: Path, suffix: str) -> dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]] | None:
    """For each scalar array, the surface's points or its cells' centres and the values there. None if damaged.

    `suffix` is the usual one for the file's format, whatever the file is called.
    """
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "scalars.npz"
        command = [sys.executable, "-P", __file__, str(path), str(result), suffix]
        # Each thread of OpenBLAS takes a buffer, which would count against the memory limit.
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        try:
            subprocess.run(command, env=environment, capture_output=True, timeout=_MAX_SECONDS, check=True)
        except subprocess.SubprocessError:
            return None
        with np.load(result) as stored:
            places = {place: stored[place] for place in ("points", "centres")}
            return {
                name: (places[place], stored[f"arr_{i}"]) for i, (name, place) in enumerate(stored["names"].tolist())
            }


def _convert(path: Path, result: Path, suffix: str) -> None:
    """Runs in the child. It saves the file's scalar arrays and their points for the parent to read."""
    import pyvista

    # VTK reports a damaged file in its log, and returns what it had read until then.
    with pyvista.vtk_verbosity("off"), pyvista.VtkErrorCatcher(send_to_logging=False) as log:
        data = pyvista.get_reader(path, force_ext=suffix).read()
    if log.events or not isinstance(data, pyvista.DataSet) or not data.n_points:
        sys.exit(1)
    names_in_file = {*data.point_data.keys(), *data.cell_data.keys()}
    if data.n_cells:  # Only the boundary of a volume mesh can lie on the blade.
        data = data.extract_surface(algorithm="dataset_surface")
    centres = data.cell_centers()
    found: dict[str, tuple[str, NDArray[np.float64]]] = {}
    for place, arrays in (("points", data.point_data), ("centres", centres.point_data)):
        for name, values in arrays.items():
            if name in names_in_file and values.ndim == 1 and len(values) and values.dtype.kind in "fiu":
                found.setdefault(name, (place, np.asarray(values, dtype=float)))
    np.savez(
        result,
        *(values for _, values in found.values()),
        names=[(name, place) for name, (place, _) in found.items()],
        points=np.asarray(data.points, dtype=float),
        centres=np.asarray(centres.points, dtype=float),
    )


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        # An abort is expected for a damaged file, and should leave no core file.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        limit = _BASE_BYTES + _BYTES_PER_FILE_BYTE * Path(sys.argv[1]).stat().st_size
        with suppress(ValueError):  # A lower limit is already set.
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    _convert(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
