"""The commands.

A command's module imports what does the work only when it runs, so that --help starts at once.
"""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from bladefea.cli import check, loads, mesh, monitor, new, post, sections, size, sweep, view
from bladefea.cli.endings import ended_clearly


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        # Typer would give status 1 to an EOFError or a broken pipe, and no message to an interrupt.
        with ended_clearly(typer.Exit, *typer.BadParameter.__bases__):
            return super().invoke(ctx)


app = typer.Typer(
    cls=_Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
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
