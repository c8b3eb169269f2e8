"""Settings that speed up the command's own process. A program that imports bladefea keeps its own."""

import atexit
import ctypes
import gc
import os
import sys

# These are from glibc's malloc.h.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3


def tune_process() -> None:
    """To be called before NumPy is imported."""
    # The libraries' objects live to the end, so searching them for garbage is wasted time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        # There the solver's BLAS has one thread, and NumPy's idle threads only spin beside it.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Freed arrays are used again instead of going back to the system, whose fresh pages are slow.
        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 200_000_000)
            mallopt(_M_TRIM_THRESHOLD, 400_000_000)
