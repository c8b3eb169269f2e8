"""The command line."""

from bladefea.cli.app import main

__all__ = ["main"]
