"""The docstrings of the public names, with their examples."""

import doctest

import pytest

import bladefea


@pytest.mark.parametrize("name", bladefea.__all__)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for example in doctest.DocTestFinder().find(getattr(bladefea, name), name, globs={}):
        assert runner.run(example).failed == 0
