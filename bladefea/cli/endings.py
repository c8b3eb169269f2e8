"""The message and the exit status that each kind of ending gets. Statuses 0 and 1 are kept for a verdict.

Nothing heavy is imported here, since an import can itself be interrupted or run out of memory.
"""

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

from bladefea.cli.tuning import tune_process
from bladefea.errors import OUT_OF_MEMORY, AnalysisError, BladefeaError, InputError, lacks_memory

BAD_INPUT = 2
NOT_DONE = 3
INTERRUPTED = 130
# With less address space, OpenBLAS can hang, crash or end the process with status 1 as it takes its buffers.
_LEAST_MEMORY_MB = 1000


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        tune_process()
    with redirect_stdout(_Output(sys.stdout, needed=True)), redirect_stderr(_Output(sys.stderr)), ended_clearly():
        _refuse_too_little_memory()
        from bladefea.cli.app import app

        with _terminated_as_interrupted():
            app(arguments, prog_name="bladefea")


@contextmanager
def ended_clearly(*passed_on: type[Exception]) -> Iterator[None]:
    """Gives an exception its message and status. Python's own status for one is 1, which here means a failed check."""
    try:
        yield
    except passed_on:
        raise
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("BLADEFEA_TRACEBACK"):
            import traceback

            traceback.print_exc()
        # A library that is interrupted as it loads reports an error of its own.
        if any(isinstance(cause, KeyboardInterrupt) for cause in (error, error.__cause__, error.__context__)):
            print("Interrupted.", file=sys.stderr)
            sys.exit(INTERRUPTED)
        print(f"error: {_message(error)}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else NOT_DONE)


def _message(error: BaseException) -> str:
    if isinstance(error, BladefeaError):
        return str(error)
    if lacks_memory(error):
        return OUT_OF_MEMORY
    if isinstance(error, OSError) and (error.errno == errno.ENOSPC or "No usable temporary" in str(error)):
        return "No room for temporary files. Free some space, or set TMPDIR to another folder."
    if isinstance(error, PermissionError) and error.filename:
        return f"{error.filename}: permission denied. Choose another folder, or ask for the right to use this one."
    return (
        f"bladefea failed unexpectedly ({type(error).__name__}: {error}). "
        "Set BLADEFEA_TRACEBACK=1 to see where, and please report it."
    )


def _refuse_too_little_memory() -> None:
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if 0 <= limit < _LEAST_MEMORY_MB * 1e6:
            raise AnalysisError(
                f"Memory is limited to {limit / 1e6:.0f} MB, and at least {_LEAST_MEMORY_MB} MB is needed. "
                "Raise the limit (ulimit -v)."
            )


@contextmanager
def _terminated_as_interrupted() -> Iterator[None]:
    """Treats `kill` and a batch queue's stop as Ctrl+C, so that they leave no scratch file and no child process."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class _Output:
    """A standard stream whose reader may leave, as `head` does, without changing the run or its status."""

    def __init__(self, stream: TextIO | None, *, needed: bool = False) -> None:
        # A Windows console's code page cannot show every title or path.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        self._stream = stream or io.StringIO()
        self._needed = needed

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def flush(self) -> None:
        """Does nothing, since each write is flushed at once."""

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            # Python would try what is left again as it exits, and change the status.
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            # Windows reports a closed pipe as an invalid argument.
            if self._needed and error.errno not in (errno.EPIPE, errno.EINVAL):
                raise AnalysisError(f"The standard output cannot be written ({error.strerror}).") from None
        return len(text)
