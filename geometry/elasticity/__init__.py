"""Stress in a plate, from its boundary alone; and between two bodies in contact."""
