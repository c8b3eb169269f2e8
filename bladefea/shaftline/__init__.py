"""The shaft line as lumped masses and torsional springs."""
