"""Starter designs, which `centrode new` copies."""
