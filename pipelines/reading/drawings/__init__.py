"""Reads an outline from a DXF or SVG drawing."""
