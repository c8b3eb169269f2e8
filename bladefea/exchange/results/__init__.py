"""Other solvers' nodal results, from the files that they and their post-processors write."""
