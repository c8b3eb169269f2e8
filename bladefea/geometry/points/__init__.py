"""Blades that are given as points: section curves of x, y and z, and panel grids."""
