"""The typed result of each group, and the files that hold it."""
