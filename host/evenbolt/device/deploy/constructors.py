"""A step of linking: the constructors of the wrench's own parts come and go like an errand.

They run once, and would stay for ever. Each leaves a stub that loads it, so it still works at any
time. The loader's table asks for this with a line whose name ends in `.constructors`.
"""

import ast
from copy import deepcopy

from evenbolt.device.deploy.on_demand import Table, asking, used_at_import
from evenbolt.device.deploy.shrink import Trees, bound_names, module_of, symbols

MOVED = "+"  # ends the name of a module that holds another's constructors
_STUB_NODES = 50  # a smaller constructor is not worth its stub


def _is_movable(function: ast.FunctionDef) -> bool:
    arguments = function.args
    special = arguments.vararg or arguments.kwarg or arguments.kwonlyargs or arguments.posonlyargs
    return not (special or function.decorator_list) and len(list(ast.walk(function))) > _STUB_NODES


def _moved(owner: ast.ClassDef, function: ast.FunctionDef, name: str) -> ast.ClassDef:
    """In a class of the same name, which tells the next step whose attributes these are."""
    function = deepcopy(function)
    function.args.defaults = []
    for node in ast.walk(function):
        match node:
            case ast.Call(ast.Name("super"), []):
                own = (owner.name, function.args.args[0].arg)
                node.args = [ast.Name(each, ast.Load()) for each in own]
    return ast.ClassDef(name, [], [], [function], [], lineno=owner.lineno)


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
        if _is_movable(function):
            module, name = module_of(owner.name) + MOVED, owner.name.replace(":", MOVED + ":")
            trees.setdefault(module, ast.Module([], [])).body.append(_moved(owner, function, name))
            table[module] = part
            moved = ast.Attribute(asking(loader, part, name), "__init__", ast.Load())
            call = ast.Call(moved, [ast.Name(a.arg, ast.Load()) for a in function.args.args], [])
            function.body = [ast.Expr(call, lineno=function.lineno + 1)]
