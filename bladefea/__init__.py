"""Finite element strength checks of ship propeller blades in ice."""
