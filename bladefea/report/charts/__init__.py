"""Charts and flat maps that matplotlib draws. They need no OpenGL."""
