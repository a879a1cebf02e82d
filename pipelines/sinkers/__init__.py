"""Sinker wheels."""
