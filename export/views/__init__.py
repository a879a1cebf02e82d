"""Formats for people to look at: pages, drawings and animations."""
