"""The one way into gmsh: loaded on first use, quiet, repeatable, and closed afterwards."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from bladefea.errors import AnalysisError

_DEBIAN = "libglu1-mesa libgl1 libgomp1 libxrender1 libxcursor1 libxft2 libxinerama1 libfontconfig1"
_FEDORA = "mesa-libGLU libglvnd-glx libgomp libXrender libXcursor libXft libXinerama fontconfig"

# gmsh has one global state.
_LOCK = threading.RLock()


def _import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        missing = re.search(r"lib[\w+-]+\.so[.\d]*", str(error))
        cause = f"the system library {missing.group()} is missing" if missing else str(error)
        remedy = (
            f"On Debian or Ubuntu run: sudo apt-get install {_DEBIAN}\nOn Fedora run: sudo dnf install {_FEDORA}"
            if sys.platform == "linux"
            else "Run: python -m pip install --force-reinstall gmsh"
        )
        raise AnalysisError(f"gmsh cannot start: {cause}.\n{remedy}") from None
    return gmsh


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Yields the gmsh module with an empty model and default options."""
    gmsh = _import_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            raise AnalysisError(
                "gmsh is already in use in this process, and its models and options would be lost. "
                "Call gmsh.finalize() first."
            )
        # The user's option files would change the mesh, and so would more than one thread.
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
        finally:
            gmsh.finalize()
