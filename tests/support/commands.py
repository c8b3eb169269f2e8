"""Runs a command so that its errors reach the test. The fixture `cli` gives what a user would see instead."""

from typer.testing import CliRunner

from bladefea.cli.app import app


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
