"""`evenbolt calc`: the joint calculator."""

from evenbolt.cli.calc.group import app

__all__ = ["app"]
