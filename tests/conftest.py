import pytest
from cases import reference_case
from formulas import assert_working, workings

import bladefea
from bladefea.cli import main
from bladefea.results import document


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


@pytest.fixture(scope="session", autouse=True)
def every_printed_formula_equals_its_code():
    """Works out the steps of each result that any test makes, so that every branch the tests reach is held."""
    write = document.to_json

    def write_and_work_out(value):
        content = write(value)
        for name, steps in workings(content):
            assert_working(steps, name)
        return content

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "to_json", write_and_work_out)
        yield
