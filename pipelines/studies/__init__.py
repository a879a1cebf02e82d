"""Studies of a design: sweeps, and comparison with a log."""
