"""The command line."""

from bladefea.cli.endings import main

__all__ = ["main"]
