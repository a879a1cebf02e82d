"""The local web designer."""
