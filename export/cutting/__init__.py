"""Formats that go to a laser or a mill."""
