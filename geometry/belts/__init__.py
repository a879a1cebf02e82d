"""A belt round convex pulleys, and the tensioner that takes up its slack."""
