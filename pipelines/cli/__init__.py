"""The command line."""

from centrode.pipelines.cli.commands import app, main

__all__ = ["app", "main"]
