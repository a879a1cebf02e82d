"""Puts teeth on a pitch curve, and tests them."""
