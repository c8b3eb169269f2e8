"""The shaft group: the line's torsional response to ice, and the strength of its parts."""
