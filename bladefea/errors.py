"""The two ways a job can end without a verdict."""

import difflib
from collections.abc import Iterable

OUT_OF_MEMORY = "Out of memory. Lower refine or layers, or close other programs."


class BladefeaError(Exception):
    """An error whose message is written for the user."""


class InputError(BladefeaError, ValueError):
    """The input is wrong. The message names the file, the key or row, and what to do."""


class AnalysisError(BladefeaError, RuntimeError):
    """The input is acceptable, but the analysis could not be done or could not be trusted."""


def lacks_memory(error: BaseException) -> bool:
    """A library that finds no room to load says so only in its message."""
    signs = ("failed to map segment", "Cannot allocate memory", "paging file is too small", "bad_alloc")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or all of them where none is near."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(typed.lower(), names, n=1)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Use one of: {', '.join(names.values())}."
