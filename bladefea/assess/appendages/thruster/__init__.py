"""An azimuthing thruster in the Baltic rules (FSICR 2021 6.6.5)."""
