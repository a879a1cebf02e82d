"""Reads tables of numbers from text files and workbooks."""
