"""Bores, plain plates, and the path of a beam or tool."""
