"""Drawings that a shop can quote from."""
