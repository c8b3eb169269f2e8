"""Studies over many blades or cases: sizing and sweeps."""
