import pytest
from cases import reference_case

import bladefea
from bladefea.cli import main


@pytest.fixture(scope="session")
def reference_result():
    """The reference blade's own group at standard settings, clamped where the independent model is."""
    return bladefea.check(reference_case(mesh={"clamp_radius": 0.2}), only="blade")


@pytest.fixture
def cli(capsys):
    """Runs the command line; returns the exit status, standard output and standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return (ended.value.code or 0, *capsys.readouterr())

    return run
