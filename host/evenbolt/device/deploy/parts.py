"""A step of linking: which modules make one file, and so come and go together."""

from graphlib import CycleError, TopologicalSorter

from evenbolt.device.deploy.on_demand import Table
from evenbolt.device.deploy.shrink import LinkError, Trees, module_of, symbols


def _needed_first(needs: dict[str, list[str]], what: str) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise LinkError(f"these {what} import each other: {', '.join(error.args[1][1:])}") from None


def group(trees: Trees, first: str, roots: set[str], table: Table) -> dict[str, list[str]]:
    """Each part's modules in the order in which they run, by the module that names the part."""
    needs = {
        module: sorted({module_of(symbol) for symbol in symbols(tree)} & set(trees) - {module})
        for module, tree in sorted(trees.items())
    }
    order = _needed_first(needs, "modules")
    placed = {root: root for root in roots} | table
    wanted_by: dict[str, frozenset[str]] = dict.fromkeys(order, frozenset())
    part_for = {frozenset({root}): root for root in roots}
    part_of = {}
    for module in reversed(order):
        users = wanted_by[module]
        if first in users and placed.get(module, first) != first:
            raise LinkError(f"in the loader's table, but needed at the start: {module}")
        if module in placed or first in users:
            users = frozenset({placed.get(module, first)})
        if users:
            # Modules that the same roots need come and go together.
            part_of[module] = part_for.setdefault(users, module)
            for needed in needs[module]:
                wanted_by[needed] |= users
    parts: dict[str, list[str]] = {}
    for module in filter(part_of.__contains__, order):
        parts.setdefault(part_of[module], []).append(module)
    imports = {
        part: sorted({part_of[needed] for module in modules for needed in needs[module]} - {part})
        for part, modules in parts.items()
    }
    _needed_first(imports, "parts")
    return parts
