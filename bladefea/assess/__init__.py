"""Joins a case, its stresses and the rules into checks."""
