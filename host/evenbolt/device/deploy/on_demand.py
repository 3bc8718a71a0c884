"""A step of linking: a function that uses a module of the loader's table asks the loader for it.

The table is the loader's `PARTS`, and it is asked through its `part(name)`.
"""

import ast
from collections.abc import Iterator
from typing import Any

from evenbolt.device.deploy.shrink import LinkError, module_of


def table_of(trees: dict[str, ast.Module], loader: str) -> set[str]:
    for statement in trees[loader].body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Dict(keys)) if name == f"{loader}:PARTS":
                names = {ast.literal_eval(key) for key in keys if key}
                if unknown := sorted(names - set(trees)):
                    raise LinkError(f"the loader's table names no module: {', '.join(unknown)}")
                return names
    raise LinkError(f"{loader} has no table PARTS")


def _modules_used_at_import(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and ":" in node.id:
        yield module_of(node.id)
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in [node.args] if is_function else ast.iter_child_nodes(node):  # type: ignore[attr-defined]
        yield from _modules_used_at_import(child)


class _Asker(ast.NodeTransformer):
    def __init__(self, module: str, on_demand: set[str], loader: str) -> None:
        self._module, self._on_demand, self._loader = module, on_demand, loader

    def _refuse_comparing(self, classes: ast.expr) -> None:
        """A module that is loaded twice has two classes of each name."""
        for node in ast.walk(classes):
            if isinstance(node, ast.Name) and module_of(node.id) in self._on_demand:
                raise LinkError(
                    f"{self._module} tests for the class {node.id}, whose module comes and goes;"
                    " define it in one that stays"
                )

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.ExceptHandler(ast.expr() as classes) | ast.Call(
                ast.Name("isinstance" | "issubclass"), [_, classes]
            ):
                self._refuse_comparing(classes)
            case ast.Name(symbol, context) if module_of(symbol) in self._on_demand:
                module, name = symbol.split(":")
                if not isinstance(context, ast.Load):
                    raise LinkError(f"{self._module} sets {symbol}, whose module comes and goes")
                ask = ast.Name(f"{self._loader}:part", ast.Load())
                loaded = ast.Call(ask, [ast.Constant(module)], [])
                return ast.Attribute(loaded, name, ast.Load()) if name else loaded
        return self.generic_visit(node)


def ask_loader(trees: dict[str, ast.Module], table: set[str], loader: str) -> None:
    """In place. A module that needs another as it is imported, say for a base class, keeps it."""
    for module, tree in trees.items():
        on_demand = table - {module} - set(_modules_used_at_import(tree))
        _Asker(module, on_demand, loader).visit(tree)
