"""A step of linking: a function that uses a module of the loader's table asks the loader for it.

The table is the loader's `PARTS`, and it is asked through its `part(name)`.
"""

import ast
from collections.abc import Iterator
from typing import Any

from evenbolt.device.deploy.shrink import LinkError, Trees, module_of

Table = dict[str, str]  # for each module, the one that names its part


def take_table(trees: Trees, loader: str, first: str) -> tuple[Table, set[str], Table]:
    """The table's modules, those that outlast their users and need no asking, and its methods.

    The lasting ones come with the `first` part, or with one of rank 0. The loader is left
    with only the lines that give a rank.
    """
    for statement in trees[loader].body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Dict()) if name == f"{loader}:PARTS":
                lines = ast.literal_eval(statement.value)
                methods = {key: lines.pop(key) for key in list(lines) if ":" in key}
                ranks = {key: rank for key, rank in lines.items() if isinstance(rank, int)}
                table = {key: key if key in ranks else lines[key] for key in lines}
                for key in ranks:
                    if key.endswith(".constructors") or key in methods.values():
                        trees.setdefault(key, ast.Module([], []))
                if unknown := sorted(set(table) - set(trees)):
                    raise LinkError(f"the loader's table names no module: {', '.join(unknown)}")
                if unranked := sorted({*table.values(), *methods.values()} - {*ranks, first}):
                    raise LinkError(f"the loader's table has no rank for {', '.join(unranked)}")
                statement.value = ast.parse(repr(ranks), mode="eval").body
                lasting = {key for key in set(table) - set(ranks) if not ranks.get(table[key])}
                return table, lasting, methods
    raise LinkError(f"{loader} has no table PARTS")


def used_at_import(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and ":" in node.id:
        yield node.id
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in [node.args] if is_function else ast.iter_child_nodes(node):  # type: ignore[attr-defined]
        yield from used_at_import(child)


def asking(loader: str, part: str, name: str) -> ast.expr:
    loaded = ast.Call(ast.Name(f"{loader}:part", ast.Load()), [ast.Constant(part)], [])
    return ast.Attribute(loaded, name, ast.Load()) if name else loaded


class _Asker(ast.NodeTransformer):
    def __init__(self, module: str, on_demand: Table, loader: str) -> None:
        self._module, self._on_demand, self._loader = module, on_demand, loader

    def _refuse_comparing(self, classes: ast.expr) -> None:
        """A module that is loaded twice has two classes of each name."""
        for node in ast.walk(classes):
            if isinstance(node, ast.Name) and module_of(node.id) in self._on_demand:
                raise LinkError(
                    f"{self._module} tests for the class {node.id}, whose module comes and goes;"
                    " define it in one that stays"
                )

    def _comes_and_goes(self, node: ast.AST) -> bool:
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
        return isinstance(node, ast.Name) and module_of(node.id) in self._on_demand

    def visit(self, node: ast.AST) -> Any:
        is_set = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        if is_set and self._comes_and_goes(node):
            raise LinkError(f"{self._module} sets {ast.unparse(node)}, whose module comes and goes")
        match node:
            case ast.ExceptHandler(ast.expr() as classes) | ast.Call(
                ast.Name("isinstance" | "issubclass"), [_, classes]
            ):
                self._refuse_comparing(classes)
            case ast.Name(symbol) if part := self._on_demand.get(module_of(symbol)):
                name = symbol.removeprefix(part + ":")
                if name.endswith(":"):
                    raise LinkError(f"{self._module} passes {name[:-1]} around, which is joined")
                return asking(self._loader, part, name)
        return self.generic_visit(node)


def ask_loader(trees: Trees, table: Table, lasting: set[str], loader: str) -> None:
    """In place. A module that needs another as it is imported, say for a base class, keeps it."""
    for module, tree in trees.items():
        kept = {table.get(each) for each in (module, *map(module_of, used_at_import(tree)))}
        on_demand = {each: part for each, part in table.items() if part not in kept}
        on_demand = {each: on_demand[each] for each in set(on_demand) - lasting}
        _Asker(module, on_demand, loader).visit(tree)
