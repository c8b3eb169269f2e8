"""The blade, and the files it is read from. Lengths are in mm."""
