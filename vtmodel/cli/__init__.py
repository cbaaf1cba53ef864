"""The `vesseltrain` command. Every verb's module imports what is heavy only when it runs."""

from vtmodel.cli.dispatch import main

__all__ = ["main"]
