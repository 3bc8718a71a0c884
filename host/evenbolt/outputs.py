"""Writing a file so that a failure leaves the old one, and no half of a new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from evenbolt.errors import InputError

_SQLITE = b"SQLite format 3\0"
_NO_PAGES = (".pdf", ".doc", ".docx", ".csv", ".xls", ".xlsx", ".toml", ".json", ".png", ".svg")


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
