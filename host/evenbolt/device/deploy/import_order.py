"""Imports that nest deeply overflow the chip's stack. So a plain build starts from the leaves."""

import ast
from collections.abc import Mapping
from graphlib import TopologicalSorter

from evenbolt.device.deploy.shrink import module_name


def leaves_first(sources: Mapping[str, bytes], start_module: str) -> list[str]:
    """The modules that `start_module` needs, each after those that it imports."""
    trees = {module_name(path): ast.parse(source) for path, source in sources.items()}
    needs: dict[str, list[str]] = {}
    waiting = [start_module]
    while waiting:
        if (module := waiting.pop()) not in needs:
            needs[module] = [
                name
                for statement in trees[module].body
                if isinstance(statement, ast.ImportFrom)
                for alias in statement.names
                for name in (str(statement.module), f"{statement.module}.{alias.name}")
                if name in trees
            ]
            waiting += needs[module]
    return list(TopologicalSorter(needs).static_order())
