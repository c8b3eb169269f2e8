"""Coarse results of every kind that is drawn, each made once, and the test for OpenGL."""

import sys
from functools import cache

import numpy as np
import pytest
from cases import coarse_check
from programs import needed

from bladefea import Result
from bladefea.view.child import opengl

OWN_LOAD = {
    "name": "hit",
    "side": "face",
    "r_R": [0.6, 0.9],
    "x_c": [0.2, 0.5],
    "pressure_MPa": 0.4,
    "patch": [{"side": "back", "r_R": [0.9, 1.0], "pressure_MPa": -0.1}],
}


@cache
def in_ice(hand="right"):
    return coarse_check(propeller={"hand": hand})


@cache
def without_ice():
    return coarse_check(ice=None, load_case=[OWN_LOAD], modes={"count": 2})


def changed(result, fields=None, **data):
    """A field that is None is taken away."""
    merged = {name: values for name, values in (result.fields | (fields or {})).items() if values is not None}
    return Result(result.data | data, result.mesh, merged)


def from_another_mesh():
    """As post leaves it: no displacements, and a recorded peak that is no node of the map."""
    result = in_ice()
    pairs = result.data["stress_amplitude"]
    peak = pairs["LC2-LC4"] | {"max_MPa": 260.0, "at": {"r_R": 0.811, "x_c": 0.666, "side": "back"}}
    gone = {name: None for name in result.fields if name.endswith("displacement")}
    return changed(result, gone, stress_amplitude=pairs | {"LC2-LC4": peak}, external={"files": [], "same_mesh": False})


def need_opengl():
    needed(opengl() is not None, "there is no OpenGL to draw with")


def hide_opengl(monkeypatch, folder):
    """Child processes find no display, and empty files in place of the drivers."""
    if sys.platform != "linux":
        pytest.skip("OpenGL can be hidden only on Linux")
    for name in ("libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8", "libEGL.so", "libEGL.so.1"):
        (folder / name).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(folder))
    monkeypatch.delenv("DISPLAY", raising=False)


def share_of(pixels, colour, within=2):
    """The share of a picture that has this colour, given from 0 to 1."""
    return (np.abs(pixels[..., :3] - 255 * np.array(colour[:3])).max(axis=-1) <= within).mean()
