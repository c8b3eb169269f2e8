"""The two ways a job can end without a verdict."""

import difflib
from collections.abc import Iterable

OUT_OF_MEMORY = "Out of memory. Lower refine or layers, or close other programs."


class BladefeaError(Exception):
    """An error whose message is written for the user."""


class InputError(BladefeaError, ValueError):
    """The input is wrong. The message names the file, the key or row, and what to do.

    It is also a ValueError. On the command line it gives the exit status 2.

    Example:
        >>> import bladefea
        >>> try:
        ...     bladefea.read_case("missing.toml")
        ... except bladefea.InputError as error:
        ...     print(error)
        missing.toml: no such file. Check the name and the folder.
    """


class AnalysisError(BladefeaError, RuntimeError):
    """The input is acceptable, but the analysis could not be done or could not be trusted.

    Examples are a blade that cannot be meshed, too little memory, and a file that cannot be written. It is also a
    RuntimeError. On the command line it gives the exit status 3.

    Example:
        >>> import bladefea
        >>> from pathlib import Path
        >>> _ = Path("taken").write_text("This is a file, so no folder can have its name.")
        >>> try:
        ...     bladefea.write_tables(bladefea.case_blade(bladefea.read_case(bladefea.example_path())), "taken/blade")
        ... except bladefea.AnalysisError as error:
        ...     print(error)
        taken...: cannot be written (...). Close it in other programs, free some space or choose another folder.
    """


def lacks_memory(error: BaseException) -> bool:
    """Whether the error means that memory ran out. A library that fails to load says so only in its message."""
    signs = ("failed to map segment", "Cannot allocate memory", "paging file is too small", "bad_alloc")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or all of them where none is near."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(typed.lower(), names, n=1)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Use one of: {', '.join(names.values())}."
