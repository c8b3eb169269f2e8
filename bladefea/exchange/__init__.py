"""Files for other programs, and their results back."""
