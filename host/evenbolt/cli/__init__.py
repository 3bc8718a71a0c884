"""The commands: thin fronts on the functions below them."""

from evenbolt.cli.frame import main

__all__ = ["main"]
