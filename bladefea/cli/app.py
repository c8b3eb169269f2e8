"""The commands, and the exit status that each kind of ending gets.

A command's module imports what does the work only when it runs, so that --help starts at once.
"""

import io
import os
import sys
from typing import Annotated

import typer

from bladefea.cli import check, loads, mesh, monitor, new, post, sections, size, sweep, view
from bladefea.errors import BladefeaError, InputError

BAD_INPUT, NOT_DONE = 2, 3

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(new.new)
app.command()(loads.loads)
app.command()(check.check)
app.command()(mesh.mesh)
app.command()(post.post)
app.command()(sections.sections)
app.command()(view.view)
app.command()(size.size)
app.command()(sweep.sweep)
app.command()(monitor.monitor)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"bladefea {version('bladefea')}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Strength checks of ship propeller blades in ice. Start with: bladefea new my-propeller

    Exit status: 0 all required checks pass, 1 one fails, 2 bad input, 3 the analysis could not be done.
    """


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console's code page cannot show every title or path.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="bladefea")
    except Exception as error:
        if os.environ.get("BLADEFEA_TRACEBACK"):
            raise
        print(f"error: {_message(error)}", file=sys.stderr)
        # An uncaught exception would end with status 1, which means a failed check.
        sys.exit(BAD_INPUT if isinstance(error, InputError) else NOT_DONE)


def _message(error: Exception) -> str:
    if isinstance(error, BladefeaError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Lower refine or layers, or close other programs."
    return (
        f"bladefea failed unexpectedly ({type(error).__name__}: {error}). "
        "Set BLADEFEA_TRACEBACK=1 to see where, and please report it."
    )
