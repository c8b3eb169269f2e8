"""Result files and pictures."""
