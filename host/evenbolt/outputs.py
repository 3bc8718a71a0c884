"""Writing a file: never over one of the user's own, and never by halves."""

import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from evenbolt.errors import InputError

_SQLITE = b"SQLite format 3\0"
_NO_PAGES = (".pdf", ".doc", ".docx", ".csv", ".xls", ".xlsx", ".toml", ".json", ".png", ".svg")

# How each kind of output starts, in every release. A new start gets a new line, and none goes.
# What a spreadsheet or an editor has saved again differs, and so counts as the user's.
_OWN_STARTS = (
    # a page
    rb'<!doctype html>\s<html lang="\w+">\s<head>\s<meta charset="utf-8">\s<meta name="viewport"'
    rb"[^>]*>\s<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-",
    # a drawing
    rb'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 \d+ \d+" (width="\d+"|role="img") '
    rb'font-family="sans-serif" font-size="\d+"[^>]*>\s(<title>.*\s)?<rect [^>]*fill="#f+"/>',
    # the plot of a trace: 1800 by 720, with nothing between header and pixels
    rb"\x89PNG\s\x1a\s\0\0\0\rIHDR\0\0\x07\x08\0\0\x02\xd0\x08\x02[\0-\xff]{11}IDAT",
    # exports of bolts and of a wrench's trace
    rb'session,started,wrench,wrench_id,simulated,mode,job,[a-z_,]+\s(\d+,"|\Z)',
    rb"time_s,torque_nm,(angle_deg,)?settings\s0\.000000,0\.000,(0\.000,)?procedure=",
    rb'\{"version": \d+, "(bolts|samples)": \[\s(\{"session"|\{"time_s"|\])',
    # a job that can be made again from its readings
    rb"# These targets hold only for the bolts that were read, each in its own hole\.",
)
_OWN_SHEET = re.compile(
    rb'<c r="A1" [^>]*t="inlineStr"><is><t>(session|time_s)</t></is></c>'
    rb'<c r="B1" [^>]*t="inlineStr"><is><t>(started|torque_nm)</t>'
)
_START_BYTES = 8192


def _is_own_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as book:
            with book.open("xl/workbook.xml") as index:
                names = re.findall(rb'<sheet [^>]*?name="([^"]*)"', index.read(_START_BYTES))
            with book.open("xl/worksheets/sheet1.xml") as sheet:
                start = sheet.read(_START_BYTES)
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError):
        return False
    own_names = all(re.fullmatch(rb"(bolts|samples)( \d+)?", name) for name in names)
    return own_names and bool(_OWN_SHEET.search(start))


def is_own_output(path: Path) -> bool:
    """Told by content, so that it holds for a file that was moved, or written on another PC."""
    with path.open("rb") as file:
        start = file.read(_START_BYTES).removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
    if start.startswith(b"PK"):
        return _is_own_workbook(path)
    return any(re.match(pattern, start) for pattern in _OWN_STARTS)


def check_replaceable(path: Path | None, force: bool) -> None:
    """A command calls this for each file that it will write, before it starts its work."""
    if path is None:
        return
    _check_destination(path)
    if not force and path.is_file() and path.stat().st_size and not is_own_output(path):
        raise InputError(
            f"{path}: exists, and is not Evenbolt's own output; "
            "name another file, or add --force to replace it"
        )


def _check_destination(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file to write")
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_SQLITE)) == _SQLITE:
                raise InputError(f"{path}: this is a database; name another file to write")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft to write, which then takes the place of `path`."""
    _check_destination(path)
    if path.exists() and not path.is_file():  # a pipe or a device
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def check_page_name(path: Path) -> None:
    """Nothing would open HTML under such a name, and it may be a slip for the input file."""
    if path.suffix.lower() in _NO_PAGES:
        raise InputError(
            f"{path}: the page is HTML, so name it .html; for a PDF, print it from a browser"
        )


def write_page(path: Path, html: str) -> None:
    check_page_name(path)
    write_text(path, html)
