"""Searches that made the package's data files. They are not installed with it."""
