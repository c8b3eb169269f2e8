"""The mass-elastic table of a torsional vibration report, as the masses, springs and meshes of [shaftline]."""

from bladefea.case.mass_elastic.line import Entry, read_line

__all__ = ["Entry", "read_line"]
