"""The checks that public functions make of their arguments."""

import re
from pathlib import Path

import numpy as np
import pytest

from bladefea import InputError
from bladefea.arguments import as_floats, as_integer, as_number, as_path, require_type


@pytest.mark.parametrize("three", [3, 3.0, np.int32(3), np.float32(3), np.array(3.0)])
def test_numpy_numbers_become_plain_ones(three):
    assert repr((as_number("x", three), as_integer("x", three))) == "(3.0, 3)"


@pytest.mark.parametrize("convert", [as_number, as_integer])
@pytest.mark.parametrize("value", ["3", None, True, np.True_, np.nan, np.inf, [3], np.array([3.0]), 3j])
def test_what_is_not_a_number_is_refused(convert, value):
    with pytest.raises(InputError, match=r"^x must be a (finite|whole) number, not "):
        convert("x", value)


def test_a_fraction_is_not_rounded_to_a_whole_number():
    with pytest.raises(InputError, match=r"layers must be a whole number, not 3\.5\.$"):
        as_integer("layers", 3.5)


@pytest.mark.parametrize("value", [[[1, 2], [3]], ["1"], None, [None], [1j], [True], {"a": 1}, object()])
def test_what_is_not_an_array_of_numbers_is_refused(value):
    with pytest.raises(InputError, match="x must be an array of numbers"):
        as_floats("x", value)


def test_numbers_held_as_objects_are_read():
    assert as_floats("x", np.array([1, 2.5], dtype=object)).tolist() == [1.0, 2.5]


def test_a_path_may_be_text():
    assert as_path("path", "a.inp") == as_path("path", Path("a.inp")) == Path("a.inp")
    with pytest.raises(InputError, match="path must be a str or a Path, not None"):
        as_path("path", None)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("CU3", "the text 'CU3'"),
        (Path("case.toml"), "the path 'case.toml'"),
        (np.zeros((4, 3)), "an array of shape (4, 3)"),
        ([1.0], "a list of float"),
        (dict, "the class dict"),
        (len, "the function len"),
        (object(), "an object"),
    ],
)
def test_the_message_says_what_was_passed_and_what_to_do(value, words):
    with pytest.raises(InputError, match=re.escape(f"x must be a dict, not {words}. Do this.")):
        require_type("x", value, dict, "Do this.")
