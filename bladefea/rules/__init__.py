"""The standards' formulas as pure functions, in each standard's own symbols and units."""
