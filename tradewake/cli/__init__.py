"""The command line."""

from tradewake.cli.commands import app, main

__all__ = ["app", "main"]
