"""The memory of the longest trace, and how soon input past each limit is refused.

Each figure is for the whole command, start-up included. In each refused file, the fault stands as
late as the other limits allow.
"""

import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from evenbolt.cli.common import print_table
from evenbolt.inputs import grid, readings, text, toml, workbook
from tools.bench.made_up_log import STEP_S, rock_samples

_TRACE_LIMIT_MB, _REFUSAL_LIMIT_S = 200, 2.0
_JOINT = ("--thread", "M12x1.75", "--class", "10.9")
_TRACE_HEADER, _READINGS_HEADER = "time_s,torque_nm,angle_deg\n", "bolt,tighten_nm,loosen_nm\n"

# A child starts with its parent's peak memory, so a small process stands in between.
_LAUNCHER = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
mb = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
print(done.returncode, used.ru_utime + used.ru_stime, mb, repr(done.stderr))
"""

Case = tuple[str, tuple[str, ...], str | bytes, str]  # name, command, content, expected cause


def _run(folder: Path, command: tuple[str, ...], content: str | bytes) -> list[str]:
    """Exit status, seconds of processor time, MB, and standard error."""
    path = folder / "input"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    tool = [sys.executable, "-m", "evenbolt", *command, str(path)]
    printed = subprocess.check_output([sys.executable, "-c", _LAUNCHER, *tool], text=True)
    return printed.split(maxsplit=3)


def _trace(rows: int, tail: str = "") -> str:
    samples = enumerate(islice(cycle(list(rock_samples(0.75))), rows))
    return "".join(f"{n * STEP_S:.4f},{nm:.3f},{deg:.2f}{tail}\n" for n, (nm, deg) in samples)


def _workbook(folder: Path, header: str, rows: int, last_row: str = "") -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.worksheets[0].append(header.strip().split(","))
    book.save(folder / "empty.xlsx")
    cells = "<c><v>{}</v></c><c><v>80.5</v></c><c><v>60.5</v></c>"
    body = "".join(f"<row>{cells.format(n // 50 + 1)}</row>" for n in range(rows)) + last_row
    with (
        zipfile.ZipFile(folder / "empty.xlsx") as empty,
        zipfile.ZipFile(folder / "full.xlsx", "w", zipfile.ZIP_DEFLATED) as full,
    ):
        for name in empty.namelist():
            part = empty.read(name).replace(b"</sheetData>", body.encode() + b"</sheetData>")
            full.writestr(name, part)
    return (folder / "full.xlsx").read_bytes()


def _past_limits(folder: Path) -> Iterator[Case]:
    replay, analyze = ("replay",), ("analyze", *_JOINT)
    trace = _TRACE_HEADER + _trace(grid.MAX_ROWS - 1)
    yield "file size", replay, "0" * (text.MAX_FILE_BYTES + 1), "too large"
    yield "rows of a trace", replay, trace + "9999,0,0\n9999,0,0", "too many rows"
    yield "cells", replay, trace.replace("\n", ",,,,,,,,,\n"), "too many cells"
    yield "columns", replay, trace + "1," * 300, "too many columns"
    yield "length of a cell", replay, trace + "9" * 200_000, "too long"
    yield "lines above the header", replay, "a title\n" * 60 + trace[:-9999], "no header"
    rows = [f"{n // 10},80,60\n" for n in range(readings.MAX_READINGS_ROWS)]
    table = _READINGS_HEADER + "".join(rows[:-1])
    yield "rows of readings", analyze, _READINGS_HEADER + "".join(rows) * 49, "too many rows"
    yield "bolts", analyze, table + "last,80,60", "too many bolts"
    yield (
        "repeats",
        analyze,
        _READINGS_HEADER + "".join(rows[:-100]) + rows[0] * 100,
        "too many repeats",
    )
    yield "rows of forces", ("validate",), "bolt,force\n" + "1,9\n" * 499_999, "too many rows"
    steps = "preload,torque,thread_torque\n" + "9000,20,9\n" * 499_999
    yield "steps of a friction test", ("calc", "friction", *_JOINT), steps, "too many rows"
    most = workbook.MAX_WORKBOOK_ROWS - 400
    far_cells = "".join(f'<row><c r="XFD{most + n}"/></row>' for n in range(2, 390))
    for name, command, header, last_row, cause in (
        ("rows", replay, _TRACE_HEADER, "<row/>" * 401, "too many rows"),
        ("rows of readings", analyze, _READINGS_HEADER, "", "too many rows"),
        ("columns", replay, _TRACE_HEADER, '<row><c r="ZZ99602"><v>1</v></c></row>', "columns"),
        ("cells", replay, _TRACE_HEADER, far_cells, "too many cells"),
        ("last row", replay, _TRACE_HEADER, '<row r="2000000"/>', "too many rows"),
        ("nesting", replay, _TRACE_HEADER, "<a>" * 70 + "</a>" * 70, "nesting"),
        ("elements", replay, _TRACE_HEADER, "<a/>" * 400_000, "elements"),
        ("unpacked size", replay, _TRACE_HEADER, " " * workbook.MAX_UNPACKED_BYTES, "too large"),
    ):
        yield f"workbook: {name}", command, _workbook(folder, header, most, last_row), cause
    for kind in ("job", "board"):
        yield f"{kind} file: size", (kind, "check"), "#" * (toml.MAX_TOML_BYTES + 1), "too large"
        yield f"{kind} file: depth", (kind, "check"), "a." * 30_000 + "a = 1", "nested"


def main() -> int:
    rows = []

    def add(name: str, cpu_s: str, mb: str, limit: str, met: bool) -> None:
        verdict = f"{limit}: {'met' if met else 'MISSED'}"
        rows.append([name, f"{float(cpu_s):.2f}", f"{float(mb):.0f}", verdict])

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wide = "\ufeffЧас,Момент,Кут,Хто,Де,Що\n" + _trace(
            grid.MAX_ROWS, ",Петро,station 12,cylinder head\r"
        )
        for name, content in (("plain", _TRACE_HEADER + _trace(grid.MAX_ROWS)), ("wide", wide)):
            status, cpu_s, mb, _ = _run(folder, ("replay", *_JOINT), content)
            met = status == "0" and float(mb) <= _TRACE_LIMIT_MB
            add(f"replay, {grid.MAX_ROWS:,} rows, {name}", cpu_s, mb, f"{_TRACE_LIMIT_MB} MB", met)
        for name, command, bad, cause in _past_limits(folder):
            status, cpu_s, mb, error = _run(folder, command, bad)
            met = status == "2" and cause in error and float(cpu_s) <= _REFUSAL_LIMIT_S
            add(f"refuse: {name}", cpu_s, mb, f"{_REFUSAL_LIMIT_S:g} s", met)
    print_table(("Files", "CPU s", "MB", "Limit"), rows, left=(0, 3))
    return int(any("MISSED" in row[-1] for row in rows))
