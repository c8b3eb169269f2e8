"""The docstrings of the public names, with their examples."""

import doctest
import inspect
import re

import pytest

import bladefea


@pytest.mark.parametrize("name", bladefea.__all__)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for example in doctest.DocTestFinder().find(getattr(bladefea, name), name, globs={}):
        assert runner.run(example).failed == 0


@pytest.mark.parametrize("name", bladefea.__all__)
def test_each_name_has_an_example_and_explains_its_parameters(name):
    public = getattr(bladefea, name)
    text = inspect.getdoc(public)
    assert ">>> import bladefea" in text
    if inspect.isfunction(public):
        explained = set(re.findall(r"\w+", " ".join(re.findall(r"^ {4}([\w, *]+):", text, re.MULTILINE))))
        assert set(inspect.signature(public).parameters) <= explained
