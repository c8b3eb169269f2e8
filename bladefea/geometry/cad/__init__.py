"""Blade tables from CAD: a blade or a whole propeller is cut with cylinders."""
