"""Formats for CAD programs and printers."""
