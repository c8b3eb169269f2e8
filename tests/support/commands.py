"""Runs a command so that its errors reach the test. The fixture `cli` gives what a user would see instead."""

import typer
from typer.testing import CliRunner

from bladefea.cli.app import app


def invoke(*arguments):
    bare = typer.Typer()
    bare.registered_commands = app.registered_commands
    return CliRunner().invoke(bare, list(map(str, arguments)), catch_exceptions=False)
