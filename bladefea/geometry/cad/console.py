"""Keeps OpenCASCADE off the standard output. It prints there even when gmsh is told to be quiet."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def silenced() -> Iterator[None]:
    if sys.__stdout__ is None:  # A windowed Python has no console.
        yield
        return
    sys.__stdout__.flush()
    console = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(console, 1)
        os.close(console)
