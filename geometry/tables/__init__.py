"""Smooth functions through the rows of a table."""
