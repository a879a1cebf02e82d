"""Readers for what users hand in: text, formulas, tables and drawings."""
