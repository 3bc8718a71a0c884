"""The last step of linking: a few short names in place of many long ones.

MicroPython keeps every name that it has ever loaded, at some 20 bytes each. Two names can share a
short one unless they meet among a part's globals or among an object's attributes.
"""

import ast
import builtins
import io
import itertools
import keyword
import string
from collections import Counter, defaultdict
from collections.abc import Iterator

from evenbolt.device.deploy.shrink import bound_names

# A name that MicroPython's own objects have must stay, even if one of our classes has it too.
PORT_METHODS = frozenset(
    """
    init deinit value on off toggle irq block read_u16 read_uv atten width freq duty duty_u16
    duty_ns feed memory datetime write_readinto scan start stop readfrom readfrom_into readfrom_mem
    readfrom_mem_into writeto writeto_mem writevto fill fill_rect pixel hline vline line rect
    ellipse poly text scroll blit active config errno send throw getvalue mount stat
    """.split()  # noqa: SIM905
)
_CORE_TYPES = (int, str, bytes, bytearray, memoryview, list, dict, set, range, Exception, io.FileIO)
_ONLY_IN_CPYTHON = {"name", "mode", "title", "step", "format_map", "obj", "shape", "release"}
_NAME_TABLES = ("FIELDS", "ITEMS")  # how their own names end
_SELF = "_0"


def _short_names(taken: set[str]) -> Iterator[str]:
    for size in itertools.count(1):
        for letters in itertools.product(string.ascii_letters, repeat=size):
            if (name := "".join(letters)) not in taken and not keyword.iskeyword(name):
                yield name


def _plain(name: str) -> str:
    return name.rpartition(":")[2]


def _field_names(nodes: list[ast.AST]) -> list[ast.Constant]:
    """The strings by which attributes are found, as in `boltcore.formats.packing`."""
    return [
        each
        for node in nodes
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).endswith(_NAME_TABLES)
        for each in ast.walk(node.value)
        if isinstance(each, ast.Constant)
    ]


def _kept_names(nodes: list[ast.AST]) -> set[str]:
    """Those that MicroPython knows, or that reach it as a string or a keyword."""
    kept = {name for kind in _CORE_TYPES for name in dir(kind)} - _ONLY_IN_CPYTHON
    kept |= PORT_METHODS | set(dir(builtins))
    fields = set(map(id, _field_names(nodes)))
    for node in nodes:
        match node:
            case ast.Constant(str(name)) | ast.keyword(str(name)) if id(node) not in fields:
                kept.add(name)
    return kept


def _attributes_by_class(nodes: list[ast.AST]) -> list[set[str]]:
    """What an object of each class may have. Whatever is set from outside may be on any."""
    own: dict[str, set[str]] = defaultdict(set)
    bases: dict[str, set[str]] = defaultdict(set)
    set_by_owner = set()
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            names = own[_plain(node.name)]
            bases[_plain(node.name)] |= {_plain(ast.unparse(base)) for base in node.bases}
            names.update(name for statement in node.body for name in bound_names(statement))
            for each in ast.walk(node):
                match each:
                    case ast.Attribute(ast.Name(owner), name, ast.Store()) if owner == _SELF:
                        names.add(name)
                        set_by_owner.add(id(each))
    anywhere = {
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and id(node) not in set_by_owner
    }

    def inherited(name: str) -> set[str]:
        return own[name].union(*(inherited(base) for base in bases[name] - {name} if base in own))

    return [inherited(name) | anywhere for name in list(own)]


def _places(node: ast.AST, parts: set[str]) -> Iterator[tuple[ast.AST, str]]:
    """Where this node holds a name that may be ours: the node that has it, and the field."""
    match node:
        case ast.Name():
            yield node, "id"
        case ast.Attribute():
            yield node, "attr"
        case ast.FunctionDef() | ast.ClassDef():
            yield node, "name"
        case ast.Import(aliases) | ast.ImportFrom(_, aliases):
            for alias in aliases:
                if alias.asname:
                    yield alias, "asname"
                if getattr(node, "module", "") in parts:
                    yield alias, "name"


def shorten_names(parts: dict[str, ast.Module], fixed: set[str]) -> None:
    """In place. The `fixed` names are shared with code outside the firmware."""
    nodes = [node for tree in parts.values() for node in ast.walk(tree)]
    places = [place for node in nodes for place in _places(node, set(parts))]
    places += [(field, "value") for field in _field_names(nodes)]
    uses = Counter(getattr(*place) for place in places)
    scopes = _attributes_by_class(nodes)
    scopes += [
        {name for node in tree.body for name in bound_names(node)} for tree in parts.values()
    ]
    kept = _kept_names(nodes) | fixed
    ours = {name for name in set().union(*scopes) - kept if name[:2] != "__"}
    # A logged error is named by its class.
    short = {
        node.name: _plain(node.name)
        for node in nodes
        if isinstance(node, ast.ClassDef) and "Exception" in map(ast.unparse, node.bases)
    }
    alphabet = list(itertools.islice(_short_names(kept | set(uses) - ours), len(ours)))
    taken: list[set[str]] = [set() for _ in scopes]
    for name in sorted(ours - set(short), key=lambda name: (-uses[name], name)):
        met = [names for scope, names in zip(scopes, taken, strict=True) if name in scope]
        short[name] = next(new for new in alphabet if all(new not in names for names in met))
        for names in met:
            names.add(short[name])
    for node, field in places:
        setattr(node, field, short.get(getattr(node, field), getattr(node, field)))
