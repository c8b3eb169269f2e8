"""Windows and pictures that pyvista draws."""
