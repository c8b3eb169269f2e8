"""bladefea view"""

from pathlib import Path
from typing import Annotated

import typer

from bladefea.cli.terminal import print_warnings
from bladefea.errors import AnalysisError


def view(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder written by check or post.", show_default=False)
    ],
    field: Annotated[
        str | None,
        typer.Option(metavar="NAME", help='Start with this, such as "LC1 von Mises".  [default: the largest range]'),
    ] = None,
    cut: Annotated[float | None, typer.Option(metavar="R", help="Start with the blade cut at this r/R.")] = None,
) -> None:
    """Turn, cut and probe the blade's results in a window."""
    from bladefea.results.store import read_result
    from bladefea.view.child import GET_OPENGL

    result = read_result(folder)
    try:
        from bladefea.view.window import blade_plotter

        plotter = blade_plotter(result, field, cut_r_R=cut, off_screen=False, notebook=False)
    except ImportError as error:
        raise AnalysisError(f"VTK, which draws the blade, cannot be loaded ({error}). {GET_OPENGL}") from None
    print_warnings(result.warnings)
    plotter.show()
