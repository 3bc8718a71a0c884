"""A job file's text, as keys and values that know their line."""

import re
from pathlib import Path

from boltcore.formats.job import Job
from evenbolt.errors import worded
from evenbolt.inputs import read_text
from evenbolt.inputs.text import guessed_code_page, read_bytes
from evenbolt.inputs.toml import MAX_TOML_BYTES, parse_toml, tidy_key
from evenbolt.jobs.build import build_job
from evenbolt.jobs.schema import validate

_GROUP_HEADER = re.compile(r"\s*\[\[\s*group\s*]]", re.IGNORECASE)


def load_job(path: Path | str, rated_nm: float = 0) -> Job:
    """Raises InputError for a bad file or an unsafe job, or one too much for this rated torque."""
    text = read_text(path, MAX_TOML_BYTES)
    lines = text.split("\n")

    def place(key: str, group: int) -> str:
        line = _line_of(lines, key, group)
        where = worded("line_of", path=path, line=line) if line else str(path)
        return f"{where}: {worded('in_group', group=group, name=key[:40]) if group else key[:40]}"

    content = parse_toml(text, path)
    return build_job(validate(content, place), place, round(rated_nm * 1000))


def code_page_note(path: Path | str, job: Job) -> str | None:
    """Shows the texts that a guess at the file's code page may have garbled."""
    texts = " and ".join(f"'{text}'" for text in (job.name, job.work_order) if not text.isascii())
    code_page = texts and guessed_code_page(read_bytes(path, MAX_TOML_BYTES))
    if not code_page:
        return None
    return f"{path}: read as {code_page}, it says {texts}; if that is garbled, save it as UTF-8"


def _line_of(lines: list[str], key: str, group: int) -> int | None:
    """Where the key stands; else, for a group, where the group starts."""
    current, start = 0, None
    for number, line in enumerate(lines, 1):
        if _GROUP_HEADER.match(line):
            current += 1
            start = number if current == group else start
        elif current == group and tidy_key(line.partition("=")[0].strip(" \t\"'[]")) == key:
            return number
    return start
