"""Links the firmware's modules into a few parts, so that it fits the chip's heap.

Every module costs MicroPython some 400 bytes of heap, and a search on the flash to load. So a
module joins the part that alone imports it, and all that is loaded at boot is one part. A module
in the loader's table starts a part of its own. What nothing on the wrench uses is left out.
"""

import ast
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from evenbolt.device.deploy.constructors import MOVED, move_constructors, move_methods
from evenbolt.device.deploy.names import shorten_names
from evenbolt.device.deploy.on_demand import ask_loader, take_table
from evenbolt.device.deploy.parts import group
from evenbolt.device.deploy.shrink import (
    LinkError,
    Trees,
    bound_names,
    fill_empty_blocks,
    module_name,
    module_of,
    shrink,
    symbols,
)

_USB_ENDING = "usb"  # a module whose name ends so is for the PC's scripts
# Finding a built-in starts with a vain search through all of the part's own globals.
_BUSY_BUILTINS = ("abs", "len", "max", "min", "ord", "range")

_ONE_BYTE_NAMES = 120

# MicroPython searches the flash at each import of these built-in modules, unless a "u" comes first.
_SOUGHT_IN_FLASH = {"array", "binascii", "bluetooth", "collections", "errno", "hashlib", "io"}
_SOUGHT_IN_FLASH |= {"json", "machine", "os", "random", "select", "struct", "time"}


@dataclass(frozen=True)
class Linked:
    sources: dict[str, bytes]  # by the name of the part
    lines: str  # a row a module: its part, the lines before it there, and its source file


def installed_module(name: str) -> str:
    """What a script on the wrench must import for the start or for a `usb` module."""
    return name.replace(".", "_")


def _classes(tree: ast.Module) -> list[ast.ClassDef]:
    return [node for node in tree.body if isinstance(node, ast.ClassDef)]


def _foreign_attributes(trees: Trees) -> set[str]:
    """What is taken from MicroPython's own modules and classes, such as `load` from `json`."""
    found = set()
    statements = [statement for tree in trees.values() for statement in tree.body]
    members = [each for tree in trees.values() for node in _classes(tree) for each in node.body]
    for statement in statements + members:
        nodes = [] if isinstance(statement, ast.ClassDef) else list(ast.walk(statement))
        for node in nodes:
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                symbol = node.value.id
                if ":" in symbol and module_of(symbol) not in trees:
                    found.add(node.attr)
    return found


def _drop_unused(trees: Trees, roots: set[str], entries: set[str]) -> bool:
    """One round; what it drops may have been the last user of something else."""
    used = set(entries)
    for node in (node for tree in trees.values() for node in ast.walk(tree)):
        match node:
            case ast.Name(name, ast.Load()) | ast.Constant(str(name)):
                used.add(name)
            case ast.Attribute(_, name):
                used.add(name)

    def is_needed(statement: ast.stmt) -> bool:
        acts = not isinstance(statement, ast.FunctionDef | ast.ClassDef) and any(
            isinstance(node, ast.Call) for node in ast.walk(statement)
        )
        names = set(bound_names(statement))
        names |= {name.partition(":")[2] for name in names if module_of(name) in roots}
        return acts or not names or any(name in used or name[:2] == "__" for name in names)

    dropped = False
    for tree in trees.values():
        for block in [tree.body] + [node.body for node in _classes(tree)]:
            needed = list(filter(is_needed, block))
            dropped = dropped or len(needed) < len(block)
            block[:] = needed
    return dropped


class _Joiner(ast.NodeTransformer):
    """Turns symbols into names and imports. A part's own module keeps its plain names."""

    def __init__(
        self, trees: Trees, parts: dict[str, list[str]], first: str, files: dict[str, str]
    ) -> None:
        self._trees = trees
        self._parts = parts
        self._files = files
        self._first = self._part = first
        self._part_of = {module: part for part, modules in parts.items() for module in modules}
        self._of_first = {symbol for module in parts[first] for symbol in symbols(trees[module])}

    def _spelling(self, symbol: str, part: str) -> str:
        return symbol.removeprefix(part + ":")

    def _import(self, symbol: str, name_here: str) -> ast.Import | ast.ImportFrom:
        module, name = symbol.split(":")
        part = self._part_of.get(module)
        # The first part passes built-in names on, so that the others need one import less.
        if not part and symbol in self._of_first and self._part != self._first:
            part = self._first
        elif part and not name and part != module:
            raise LinkError(f"{self._part} passes the module {module} around, which is joined")
        if part and (name or part != module):
            module, name = self._files[part], self._spelling(symbol, part)
        if module in _SOUGHT_IN_FLASH:
            module = "u" + module
        if name:
            return ast.ImportFrom(module, [ast.alias(name, name_here)], 0)
        return ast.Import([ast.alias(self._files.get(module, module), name_here)])

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Name():
                node.id = self._spelling(node.id, self._part)
            case ast.FunctionDef() | ast.ClassDef():
                node.name = self._spelling(node.name, self._part)
            case ast.Constant(str(text)) if text in self._files:
                node.value = self._files[text]
        return self.generic_visit(node)

    def join(self, part: str) -> ast.Module:
        self._part = part
        body = [statement for module in self._parts[part] for statement in self._trees[module].body]
        tree = ast.Module(body, [])
        uses = Counter(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))
        busy = [ast.alias(name) for name in _BUSY_BUILTINS if uses[name] > 1]
        header: list[ast.stmt] = [ast.ImportFrom("builtins", busy, 0)] if busy else []
        # The first part goes first, since it tells MicroPython where the others are.
        needed = sorted(set(symbols(tree)))
        needed.sort(key=lambda symbol: self._part_of.get(module_of(symbol)) != self._first)
        for symbol in needed:
            if self._part_of.get(module_of(symbol)) == part:
                continue
            statement, previous = self._import(symbol, symbol), header[-1] if header else None
            match statement, previous:
                case ast.ImportFrom(module, names), ast.ImportFrom(same, more) if module == same:
                    more += names
                case _:
                    header.append(statement)
        for line in header:
            line.lineno = 1
        tree.body = header + [self.visit(statement) for statement in body]
        return tree


def _name_the_busiest_first(tree: ast.Module) -> None:
    """Bytecode numbers a part's names as they come, and from 128 on a number takes two bytes."""
    nodes = list(ast.walk(tree))
    uses = Counter(node.attr for node in nodes if isinstance(node, ast.Attribute))
    known = {name for statement in tree.body for name in bound_names(statement)}
    uses.update(node.id for node in nodes if isinstance(node, ast.Name) and node.id in known)
    uses.update(node.arg for node in nodes if isinstance(node, ast.arg))
    if len(uses) > _ONE_BYTE_NAMES:
        busiest = ".".join(name for name, _ in uses.most_common(_ONE_BYTE_NAMES))
        tree.body.insert(0, ast.parse(f"__name__ or {busiest}").body[0])


def _source(tree: ast.Module) -> bytes:
    """Each statement goes on the line that its number names."""
    fill_empty_blocks(tree)
    for node in ast.walk(tree):
        match node:
            case ast.ClassDef():
                # MicroPython gives each class these two, and never reads them.
                node.body.insert(
                    0, ast.Delete([ast.Name("__module__, __qualname__")], lineno=node.lineno)
                )
            case ast.Assign([ast.Tuple()], ast.Tuple([_, _, *_] as values)):
                # In parentheses, MicroPython would build the tuple on the heap.
                node.value = ast.Name(", ".join(map(ast.unparse, values)))
    text = ast.unparse(tree)
    written, meant = (
        [node.lineno for node in ast.walk(each) if isinstance(node, ast.stmt | ast.ExceptHandler)]
        for each in (ast.parse(text), tree)
    )
    wanted = dict(zip(written, meant, strict=True))
    lines: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if lines and wanted.get(number) == 1 and re.match("(from|import) ", line):
            lines[0] += "; " + line
        elif line:
            lines += [""] * (wanted.get(number, 0) - 1 - len(lines)) + [line]
    return "\n".join([*lines, ""]).encode()


def link(sources: dict[str, bytes], start: str, loader: str = "") -> Linked:
    """`sources` are by path. `start` is the symbol of the function that main.py calls."""
    trees, first = shrink(sources), module_of(start)
    table, lasting, methods = take_table(trees, loader, first) if loader else ({}, set(), {})
    ask_loader(trees, table, lasting, loader)
    for_pc = {module for module in trees if module.endswith(_USB_ENDING)}
    roots = set(table.values()) | for_pc | {first}
    entries = {start} | {
        statement.name
        for module, tree in trees.items()
        for statement in tree.body
        if module in for_pc
        and isinstance(statement, ast.FunctionDef)
        and ":_" not in statement.name
    }
    while _drop_unused(trees, roots, entries):
        pass
    resident = group(trees, first, roots, table)[first]
    table |= dict.fromkeys(resident, first)
    move_constructors(trees, table, loader, set(resident), for_pc)
    move_methods(trees, table, loader, methods)
    parts = group(trees, first, roots, table)
    # Short names take less heap, and are found sooner on the flash.
    files = {part: f"p{number}" for number, part in enumerate(parts)}
    files |= {part: installed_module(part) for part in for_pc | {first}}
    paths = {module_name(path): path for path in sources}
    rows = []
    for part, modules in parts.items():
        before = 0
        for module in modules:
            if not (path := paths.get(module.removesuffix(MOVED))):
                continue
            rows.append(f"{files[part]} {before} {path}\n")
            for node in ast.walk(trees[module]):
                if isinstance(node, ast.stmt | ast.ExceptHandler):
                    node.lineno += before
            before += sources[path].count(b"\n") + 1
    fixed = {symbol.split(":")[1] for symbol in entries} | _foreign_attributes(trees)
    joiner = _Joiner(trees, parts, first, files)
    joined = {files[part]: joiner.join(part) for part in parts}
    shorten_names(joined, fixed)
    for tree in joined.values():
        _name_the_busiest_first(tree)
    return Linked({part: _source(tree) for part, tree in joined.items()}, "".join(rows))
