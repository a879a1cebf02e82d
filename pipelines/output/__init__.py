"""The output folder, which is replaced all at once."""
