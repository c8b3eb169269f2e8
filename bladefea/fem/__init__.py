"""Linear elasticity on ten-node tetrahedra, in mm, N and MPa. This package uses no class rule."""
