"""Blade tables from CAD: a blade or a whole propeller is cut with cylinders."""

from bladefea.geometry.cad.load import CAD_SUFFIXES
from bladefea.geometry.cad.read import read_cad

__all__ = ["CAD_SUFFIXES", "read_cad"]
