"""Takes out of the firmware's source what would cost heap on the wrench and do nothing there.

MicroPython keeps every name that it has ever loaded, and folds constants only within a module.
So constants are folded across modules here, type-only code goes, and parameters and private
names share a few short ones. Every line keeps its number, so a logged traceback still points into
the source.
"""

import ast
import itertools
import re
import string
from collections.abc import Iterator

_Edit = tuple[int, int, str]  # a range of bytes, and what replaces it
_Function = ast.FunctionDef | ast.AsyncFunctionDef


def _short_names(prefix: str) -> Iterator[str]:
    for size in itertools.count(1):
        for letters in itertools.product(string.ascii_lowercase, repeat=size):
            yield prefix + "".join(letters)


def _is_private(name: str) -> bool:
    return len(name) > 1 and name[0] == "_" and name[1] != "_"


def _constant_definition(node: ast.AST) -> tuple[str, ast.expr] | None:
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
            return name, value
    return None


def _is_type_only(node: ast.AST) -> bool:
    match node:
        case ast.Assign([ast.Name("TYPE_CHECKING")]) | ast.ImportFrom("boltcore.compat"):
            return True
    return False


class _Module:
    def __init__(self, path: str, source: bytes) -> None:
        self.name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        self.source = source
        self.tree = ast.parse(source, path)
        self.nodes = list(ast.walk(self.tree))
        self.line_starts = [0, *itertools.accumulate(map(len, source.splitlines(keepends=True)))]
        self.imported = {
            alias.asname or alias.name: (node.module or "", alias.name)
            for node in self.nodes
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        self.definitions = dict(filter(None, map(_constant_definition, self.tree.body)))
        self.names = {name for node in self.nodes if (name := _name_of(node))}

    def span(self, node: ast.expr | ast.stmt | ast.arg) -> tuple[int, int]:
        end = self.line_starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
        return self.line_starts[node.lineno - 1] + node.col_offset, end

    def replace(self, node: ast.expr | ast.stmt, text: str) -> _Edit:
        start, end = self.span(node)
        return start, end, text + "\n" * self.source.count(b"\n", start, end)

    def rename(self, node: ast.AST, name: str, new: str) -> _Edit:
        assert isinstance(node, ast.expr | ast.stmt | ast.arg)
        start, end = self.span(node)
        at = end - len(name) if isinstance(node, ast.Attribute) else start
        if isinstance(node, ast.stmt):
            at = self.source.index(b" " + name.encode(), start) + 1
        return at, at + len(name), new


def _name_of(node: ast.AST) -> str | None:
    match node:
        case ast.Name(name) | ast.Attribute(_, name) | ast.arg(name):
            return name
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
    return None


def _outer_functions(node: ast.AST) -> Iterator[_Function]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, _Function):
            yield child
        else:
            yield from _outer_functions(child)


class _Firmware:
    def __init__(self, sources: dict[str, bytes]) -> None:
        self.by_path = {path: _Module(path, source) for path, source in sources.items()}
        self.modules = {module.name: module for module in self.by_path.values()}
        self.keywords: set[str | None] = set()
        self.spelled_out: set[str | None] = set()  # bound or looked up in a way that is not edited
        for node in (node for module in self.modules.values() for node in module.nodes):
            match node:
                case ast.keyword(name):
                    self.keywords.add(name)
                case ast.Constant(str(name)) | ast.ExceptHandler(_, name):
                    self.spelled_out.add(name)
                case ast.alias(name, other_name):
                    self.spelled_out |= {name, other_name}
                case ast.Global(names) | ast.Nonlocal(names):
                    self.spelled_out |= set(names)
                case ast.JoinedStr():
                    self.spelled_out |= set(re.findall(r"\w+", ast.unparse(node)))
        self.private_names = self._share_private_names()

    def _family(self, module: _Module) -> set[str]:
        """The names of a module, and of the modules that its classes inherit from."""
        names = set(module.names)
        for node in module.nodes:
            for base in node.bases if isinstance(node, ast.ClassDef) else ():
                package, leaf = module.imported.get(ast.unparse(base).split(".")[0], ("", ""))
                if parent := self.modules.get(f"{package}.{leaf}") or self.modules.get(package):
                    names |= self._family(parent)
        return names

    def _share_private_names(self) -> dict[str, str]:
        """Two names may share a short one if they never meet in a module or an object."""
        families = [self._family(module) for module in self.modules.values()]
        constants = {name for module in self.modules.values() for name in module.definitions}
        names = set(filter(_is_private, set().union(*families)))
        short: dict[str, str] = {}
        for name in sorted(names - self.spelled_out - self.keywords - constants):
            met = set().union(*(family for family in families if name in family))
            taken = {short.get(other, other) for other in met}
            short[name] = next(new for new in _short_names("_") if new not in taken)
        return short

    def constant(self, module: _Module | None, name: str) -> int | None:
        if module is None:
            return None
        if name in module.definitions:
            expression = module.definitions[name]
            known = {
                node.id: self.constant(module, node.id)
                for node in ast.walk(expression)
                if isinstance(node, ast.Name)
            }
            return int(eval(compile(ast.Expression(expression), module.name, "eval"), known))
        package, leaf = module.imported.get(name, ("", ""))
        return None if package == module.name else self.constant(self.modules.get(package), leaf)

    def _folded(self, module: _Module, node: ast.AST) -> int | None:
        match node:
            case ast.Name(name, ast.Load()):
                return self.constant(module, name)
            case ast.Attribute(ast.Name(owner), name, ast.Load()) if owner in module.imported:
                return self.constant(self.modules.get(".".join(module.imported[owner])), name)
        return None

    def _parameter_names(self, module: _Module) -> dict[ast.AST, str]:
        renamed = {}
        for function in _outer_functions(module.tree):
            parameters = [
                parameter
                for parameter in function.args.args
                if parameter.arg not in {"self", *self.keywords, *self.spelled_out}
            ]
            short = dict(zip((p.arg for p in parameters), _short_names("p_"), strict=False))
            inside = [node for statement in function.body for node in ast.walk(statement)]
            for node in (*parameters, *inside):
                if not isinstance(node, ast.Attribute) and (name := _name_of(node)) in short:
                    renamed[node] = short[name]
        return renamed

    def _edits(self, module: _Module, node: ast.AST, local: dict[ast.AST, str]) -> Iterator[_Edit]:
        if isinstance(node, ast.stmt) and (_is_type_only(node) or _constant_definition(node)):
            yield module.replace(node, "pass")
        elif isinstance(node, ast.ImportFrom):
            kept = [a for a in node.names if self.constant(module, a.asname or a.name) is None]
            names = ", ".join(map(ast.unparse, kept))
            yield module.replace(node, f"from {node.module} import {names}" if kept else "pass")
        elif isinstance(node, ast.Name) and node.id == "TYPE_CHECKING":
            yield module.replace(node, "False")
        elif isinstance(node, ast.expr) and (value := self._folded(module, node)) is not None:
            yield module.replace(node, f"({value})")
        else:
            name = _name_of(node)
            if name and (new := local.get(node) or self.private_names.get(name)):
                yield module.rename(node, name, new)
            for child in ast.iter_child_nodes(node):
                yield from self._edits(module, child, local)

    def shrunk(self, module: _Module) -> bytes:
        source = bytearray(module.source)
        edits = self._edits(module, module.tree, self._parameter_names(module))
        for start, end, text in sorted(edits, reverse=True):
            source[start:end] = text.encode()
        return bytes(source)


def shrink(sources: dict[str, bytes]) -> dict[str, bytes]:
    """All modules at once, by path. The result behaves alike, but has no named constants."""
    firmware = _Firmware(sources)
    return {path: firmware.shrunk(module) for path, module in firmware.by_path.items()}
