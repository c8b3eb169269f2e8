"""The two ways a job can end without a verdict."""

import difflib
from collections.abc import Iterable


class BladefeaError(Exception):
    """An error whose message is written for the user."""


class InputError(BladefeaError, ValueError):
    """The input is wrong. The message names the file, the key or row, and what to do."""


class AnalysisError(BladefeaError, RuntimeError):
    """The input is acceptable, but the analysis could not be done or could not be trusted."""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or all of them where none is near."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(typed.lower(), names, n=1)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Use one of: {', '.join(names.values())}."
