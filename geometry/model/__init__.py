"""The types that every layer shares: parts, checks, figures and the result."""
