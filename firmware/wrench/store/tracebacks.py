"""Turns the lines of a linked part back into those of the source."""

from wrench.drivers.app_dir import APP_DIR


def _place(part: str, line: int) -> str:
    found = ""
    with open(APP_DIR + "/lines.txt") as rows:
        for row in rows:
            name, before, path = row.split()
            if name == part and int(before) < line:
                found = '  File "%s", line %d' % (path, line - int(before))
    return found


def in_source(traceback: str) -> str:
    """Raises OSError in a build that is not linked."""
    lines = traceback.split("\n")
    for at, line in enumerate(lines):
        if line.startswith('  File "'):
            _, part, rest = line.split('"')
            lines[at] = _place(part, int(rest.split(",")[1][6:])) or line
    return "\n".join(lines)
