"""The first step of linking: each module without what only a reader or a type checker needs.

Constants are folded across modules, locals are numbered, and every global becomes a symbol,
`module:name`, that says where it was defined. `os:` stands for the module `os` itself.
"""

import ast
from collections.abc import Iterator
from typing import Any

Trees = dict[str, ast.Module]  # by the module's name
_Function = ast.FunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


class LinkError(Exception):
    """The source does something that the linker cannot follow."""


def module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def module_of(symbol: str) -> str:
    """Empty for a local or built-in name."""
    return symbol.rpartition(":")[0]


def symbols(tree: ast.AST) -> Iterator[str]:
    return (node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and ":" in node.id)


def bound_names(node: ast.AST) -> Iterator[str]:
    """The names that this code binds in the scope where it stands."""
    match node:
        case ast.Name(name, ast.Store() | ast.Del()) | ast.ExceptHandler(_, str(name)):
            yield name
        case ast.FunctionDef(name) | ast.ClassDef(name):
            yield name
        case ast.alias(name, other_name):
            yield other_name or name
    if not isinstance(node, _Function | _Comprehension | ast.ClassDef):
        for child in ast.iter_child_nodes(node):
            yield from bound_names(child)


def fill_empty_blocks(tree: ast.AST) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.stmt | ast.ExceptHandler) and getattr(node, "body", None) == []:
            vars(node)["body"] = [ast.Pass(lineno=node.lineno + 1, col_offset=0)]


class _Strip(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                return None
            case ast.Assign([ast.Name("TYPE_CHECKING")]):
                return None
            case ast.If(ast.Name("TYPE_CHECKING"), _, otherwise):
                return self.generic_visit(ast.Module(otherwise, [])).body  # type: ignore[attr-defined]
            case ast.AnnAssign(target, _, ast.expr() as value):
                node = ast.copy_location(ast.Assign([target], value), node)
            case ast.JoinedStr(pieces):
                node = _format_call(pieces)
            case ast.arg():
                node.annotation = None
            case ast.FunctionDef():
                node.returns = None
            case ast.Global() | ast.ImportFrom(names=[ast.alias("*")]):
                raise LinkError(f"line {node.lineno}: '{ast.unparse(node)}' cannot be linked")
        return self.generic_visit(node)


def _format_call(pieces: list[ast.expr]) -> ast.expr:
    """MicroPython does the same with an f-string, but cannot parse all that CPython writes."""
    template, values = "", []
    for piece in pieces:
        if isinstance(piece, ast.FormattedValue):
            conversion = "" if piece.conversion < 0 else "!" + chr(piece.conversion)
            spec = ":" + ast.unparse(piece.format_spec)[2:-1] if piece.format_spec else ""
            template += "{" + conversion + spec + "}"
            values.append(piece.value)
        else:
            template += ast.literal_eval(piece).replace("{", "{{").replace("}", "}}")
    return ast.Call(ast.Attribute(ast.Constant(template), "format", ast.Load()), values, [])


class _Program:
    def __init__(self, sources: dict[str, bytes]) -> None:
        self.trees: dict[str, ast.Module] = {}
        self.imports: dict[str, str] = {}
        self.constants: dict[str, ast.expr] = {}
        self.values: dict[str, Any] = {}  # of the constants that have been folded
        self.defined: set[str] = set()
        for path, source in sources.items():
            try:
                self._add(module_name(path), _Strip().visit(ast.parse(source, path)))
            except (SyntaxError, LinkError) as error:
                raise LinkError(f"{path}: {error}") from None
        nodes = (node for tree in self.trees.values() for node in ast.walk(tree))
        self.keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}

    def _add(self, module: str, tree: ast.Module) -> None:
        self.trees[module] = ast.Module([], [])
        for statement in tree.body:
            match statement:
                case ast.ImportFrom(origin, aliases):
                    for alias in aliases:
                        symbol = f"{module}:{alias.asname or alias.name}"
                        self.imports[symbol] = f"{origin}:{alias.name}"
                case ast.Import(aliases):
                    for alias in aliases:
                        self.imports[f"{module}:{alias.asname or alias.name}"] = f"{alias.name}:"
                case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                    self.constants[f"{module}:{name}"] = value
                case _:
                    self.trees[module].body.append(statement)
                    self.defined |= {f"{module}:{name}" for name in bound_names(statement)}

    def knows(self, symbol: str) -> bool:
        return symbol in self.defined or symbol in self.imports or symbol in self.constants

    def origin(self, symbol: str) -> str:
        """Follow a name through imports to where it was defined."""
        submodule = symbol.replace(":", ".")
        if submodule in self.trees and symbol not in self.defined:
            return submodule + ":"
        if symbol in self.imports:
            return self.origin(self.imports[symbol])
        module, name = symbol.split(":")
        if name and module in self.trees and not self.knows(symbol):
            raise LinkError(f"{module} has no {name}")
        return symbol


class _Qualify(ast.NodeTransformer):
    def __init__(self, program: _Program, module: str) -> None:
        self._program = program
        self._module = module
        self._locals: dict[str, str] = {}
        self._members: set[str] = set()  # while directly in a class's body

    def _name(self, name: str) -> str:
        if name in self._members:
            return name
        symbol = f"{self._module}:{name}"
        is_global = name not in self._locals and self._program.knows(symbol)
        return self._program.origin(symbol) if is_global else self._locals.get(name, name)

    def _reference(self, symbol: str, context: ast.expr_context) -> ast.expr:
        if symbol not in self._program.constants:
            return ast.Name(symbol, context)
        values = self._program.values
        if symbol not in values:
            definition = self._program.constants[symbol]
            folded = _Qualify(self._program, module_of(symbol)).visit(definition)
            values[symbol] = eval(ast.unparse(folded), {})
        value = values[symbol]
        negative = isinstance(value, int) and value < 0
        return ast.UnaryOp(ast.USub(), ast.Constant(-value)) if negative else ast.Constant(value)

    def _inside(self, names: list[str], *nodes: ast.AST) -> None:
        outer = self._locals, self._members
        self._locals, self._members = dict(self._locals), set()
        for name in names:
            numbered = name if name in self._program.keywords else f"_{len(self._locals)}"
            self._locals.setdefault(name, numbered)
        for node in nodes:
            self.generic_visit(node)
        self._locals, self._members = outer

    def _function(self, node: _Function) -> None:
        arguments = node.args
        defaults = [self.visit(value) for value in arguments.defaults]
        keyword_defaults = [value and self.visit(value) for value in arguments.kw_defaults]
        arguments.defaults, arguments.kw_defaults = [], []
        names = [each.arg for each in ast.walk(arguments) if isinstance(each, ast.arg)]
        if isinstance(node, ast.FunctionDef):
            node.name = self._name(node.name)
            names += [name for statement in node.body for name in bound_names(statement)]
        self._inside(names, node)
        arguments.defaults, arguments.kw_defaults = defaults, keyword_defaults

    def _class(self, node: ast.ClassDef) -> None:
        node.name = self._name(node.name)
        outer, self._members = self._members, set()
        node.bases = [self.visit(base) for base in node.bases]
        for statement in node.body:
            self._members |= set(bound_names(statement))
            self.visit(statement)
        self._members = outer

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Name("__name__"):
                return ast.Constant(self._module)
            case ast.Name(name, context):
                return self._reference(self._name(name), context)
            case ast.Attribute(owner, name, context):
                node.value = owner = self.visit(owner)
                module = (
                    owner.id[:-1] if isinstance(owner, ast.Name) and owner.id[-1] == ":" else ""
                )
                if module in self._program.trees:
                    return self._reference(self._program.origin(f"{module}:{name}"), context)
            case ast.arg(name):
                node.arg = self._name(name)
            case ast.Nonlocal(names):
                node.names = [self._name(name) for name in names]
            case ast.ExceptHandler(_, name):
                node.name = name and self._name(name)
                self.generic_visit(node)
            case ast.FunctionDef() | ast.Lambda():
                self._function(node)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                first = node.generators[0]
                outermost, first.iter = self.visit(first.iter), ast.Constant(None)
                self._inside([n for loop in node.generators for n in bound_names(loop)], node)
                first.iter = outermost
            case ast.ClassDef():
                self._class(node)
            case ast.Import() | ast.ImportFrom():
                raise LinkError(
                    f"{self._module}, line {node.lineno}: import at the top of the file"
                )
            case _:
                self.generic_visit(node)
        return node


def shrink(sources: dict[str, bytes]) -> dict[str, ast.Module]:
    """From source by path to tree by module name. Statements keep their line numbers."""
    program = _Program(sources)
    return {name: _Qualify(program, name).visit(tree) for name, tree in program.trees.items()}
