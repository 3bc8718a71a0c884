"""A step of linking: the constructors of the wrench's own parts come and go like an errand.

They run once, and would stay for ever. Each leaves a stub that loads it, so it still works at any
time. The loader's table asks for this with a line whose name ends in `.constructors`. Any
other method moves in the same way, if the table has a line for it.
"""

import ast
from copy import deepcopy

from evenbolt.device.deploy.on_demand import Table, asking, used_at_import
from evenbolt.device.deploy.shrink import LinkError, Trees, bound_names, module_of, symbols

MOVED = "+"  # ends the name of a module that holds another's methods
_STUB_NODES = 50  # a smaller constructor is not worth its stub


def _is_plain(function: ast.FunctionDef) -> bool:
    arguments = function.args
    special = arguments.vararg or arguments.kwarg or arguments.kwonlyargs or arguments.posonlyargs
    return not (special or function.decorator_list)


def _move(
    trees: Trees, table: Table, loader: str, owner: ast.ClassDef, method: ast.FunctionDef, part: str
) -> None:
    """Into a class of the same name, which tells the next step whose attributes these are."""
    module, name = module_of(owner.name) + MOVED, owner.name.replace(":", MOVED + ":")
    if table.setdefault(module, part) != part:
        raise LinkError(f"the methods of {module_of(owner.name)} can move to only one part")
    moved = deepcopy(method)
    moved.args.defaults = []
    for node in ast.walk(moved):
        match node:
            case ast.Call(ast.Name("super"), []):
                node.args = [ast.Name(x, ast.Load()) for x in (owner.name, moved.args.args[0].arg)]
    body = trees.setdefault(module, ast.Module([], [])).body
    if not (twin := _member(body, name)):
        body.append(twin := ast.ClassDef(name, [], [], [], [], lineno=owner.lineno))
    twin.body.append(moved)
    arguments: list[ast.expr] = [ast.Name(each.arg, ast.Load()) for each in method.args.args]
    call = ast.Call(
        ast.Attribute(asking(loader, part, name), moved.name, ast.Load()), arguments, []
    )
    method.body = [ast.Return(call, lineno=method.lineno + 1)]


def _member(body: list[ast.stmt], name: str) -> ast.ClassDef | ast.FunctionDef | None:
    named = (node for node in body if isinstance(node, ast.ClassDef | ast.FunctionDef))
    return next((node for node in named if node.name == name), None)


def move_methods(trees: Trees, table: Table, loader: str, methods: Table) -> None:
    """In place. `methods` are the table's lines of the form `module:Class.method`."""
    for line, part in methods.items():
        symbol, _, name = line.rpartition(".")
        tree = trees.get(module_of(symbol))
        owner = _member(tree.body, symbol) if tree else None
        method = _member(owner.body, name) if owner else None
        if not (isinstance(owner, ast.ClassDef) and isinstance(method, ast.FunctionDef)):
            raise LinkError(f"the loader's table names no method: {line}")
        if not _is_plain(method):
            raise LinkError(f"{line} cannot move, with a decorator or special arguments")
        _move(trees, table, loader, owner, method, part)


def move_constructors(
    trees: Trees, table: Table, loader: str, resident: set[str], for_pc: set[str]
) -> None:
    """In place. It takes those of the classes that only resident code and the PC's scripts name."""
    part = next((name for name in table if name.endswith(".constructors")), None)
    if not part:
        return
    statements = [node for module in sorted(resident) for node in trees[module].body]
    classes = [node for node in statements if isinstance(node, ast.ClassDef)]
    at_import = [node for node in statements if not isinstance(node, ast.ClassDef)]
    at_import += [member for owner in classes for member in owner.body]
    busy = {symbol for node in at_import for symbol in used_at_import(node)}
    busy = busy.union(*(symbols(trees[module]) for module in set(trees) - resident - for_pc))
    for owner in classes:
        members = {name: member for member in owner.body for name in bound_names(member)}
        function = members.get("__init__")
        if owner.name in busy or "FIELDS" in members or not isinstance(function, ast.FunctionDef):
            continue
        if _is_plain(function) and len(list(ast.walk(function))) > _STUB_NODES:
            _move(trees, table, loader, owner, function, part)
