"""Opens and closes gmsh. All code uses it through this session, which keeps it quiet and its meshes repeatable."""

import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from bladefea.errors import OUT_OF_MEMORY, AnalysisError, lacks_memory

# gmsh needs these system packages on Linux, even without a window.
_DEBIAN = "libglu1-mesa libgl1 libgomp1 libxrender1 libxcursor1 libxft2 libxinerama1 libfontconfig1"
_FEDORA = "mesa-libGLU libglvnd-glx libgomp libXrender libXcursor libXft libXinerama fontconfig"

# gmsh has one global state, so only one thread may use it at a time.
_LOCK = threading.RLock()


def _import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        if lacks_memory(error):
            raise AnalysisError(OUT_OF_MEMORY) from None
        missing = re.search(r"lib[\w+-]+\.so[.\d]*", str(error))
        cause = f"the system library {missing.group()} is missing" if missing else str(error)
        remedy = (
            f"On Debian or Ubuntu run: sudo apt-get install {_DEBIAN}\nOn Fedora run: sudo dnf install {_FEDORA}"
            if sys.platform == "linux"
            else "Run: python -m pip install --force-reinstall gmsh"
        )
        raise AnalysisError(f"gmsh cannot start: {cause}.\n{remedy}") from None
    return gmsh


def _restore_signals() -> None:
    """gmsh resets Python's signal handlers. Without them, a closed pipe would end the process with no message."""
    if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
        for number in (signal.SIGPIPE, signal.SIGTERM, signal.SIGHUP):
            if (handler := signal.getsignal(number)) is not None:
                signal.signal(number, handler)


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
            _restore_signals()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
        finally:
            gmsh.finalize()
            _restore_signals()
