"""bladefea new"""

from pathlib import Path
from typing import Annotated

import typer

from bladefea.cli.terminal import Force, say
from bladefea.examples import example_names, write_example


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write to.", show_default=False)],
    example: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(example_names())}.")] = "open-pc5",
    force: Force = False,
) -> None:
    """Write a commented, working case file and its tables."""
    written = write_example(example, folder, force=force)
    say(f"Written to {folder}: {', '.join(path.name for path in written)}")
    say(f'Edit them, then run: bladefea check "{folder / "case.toml"}"')
