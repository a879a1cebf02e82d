"""Teeth under load: which carry it, and the stress in each."""
