"""What the designs of all kinds share: keys, messages, limits, and the way from a file."""
