"""The command line. A worker process loads this module again, so its commands load on first use."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from centrode.pipelines.cli.commands import app

__all__ = ["app", "main"]


def main() -> None:
    """The `centrode` command."""
    from centrode.pipelines.cli import commands

    commands.main()


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from centrode.pipelines.cli.commands import app

    return app
