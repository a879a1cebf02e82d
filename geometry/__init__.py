"""Curves, contours, motion, and the types that describe a finished mechanism."""
