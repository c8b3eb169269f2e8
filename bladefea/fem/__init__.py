"""Linear elasticity on ten-node tetrahedra, in mm, N and MPa. Knows no rule."""
