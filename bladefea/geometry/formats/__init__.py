"""One reader for each kind of geometry file. Each returns a BladeSource."""
