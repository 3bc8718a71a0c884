"""A job file's text, as keys and values that know their line."""

import re
import tomllib
from pathlib import Path
from typing import Any

from boltcore.formats.job import Job
from evenbolt.errors import InputError
from evenbolt.inputs import read_text
from evenbolt.inputs.text import guessed_code_page, read_bytes
from evenbolt.jobs.build import build_job
from evenbolt.jobs.schema import validate

MAX_JOB_BYTES = 64 * 1024
MAX_NESTING = 8

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*')
_DEEP_KEY = re.compile(rf"(\.[^.,=\n]*){{{MAX_NESTING}}}")
_GROUP_HEADER = re.compile(r"\s*\[\[\s*group\s*]]", re.IGNORECASE)
_TOML_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)


def load_job(path: Path | str, rated_nm: float = 0) -> Job:
    """Raises InputError for a bad file or an unsafe job, or one too much for this rated torque."""
    text = read_text(path, MAX_JOB_BYTES)
    lines = text.split("\n")

    def place(key: str, group: int) -> str:
        line = _line_of(lines, key, group)
        where = f"{path}, line {line}" if line else str(path)
        return f"{where}: {f'group {group}, ' if group else ''}{key[:40]}"

    content = _tidy_keys(_parse(text, path), path)
    return build_job(validate(content, place), place, round(rated_nm * 1000))


def code_page_note(path: Path | str, job: Job) -> str | None:
    """Shows the texts that a guess at the file's code page may have garbled."""
    texts = " and ".join(f"'{text}'" for text in (job.name, job.work_order) if not text.isascii())
    code_page = texts and guessed_code_page(read_bytes(path, MAX_JOB_BYTES))
    if not code_page:
        return None
    return f"{path}: read as {code_page}, it says {texts}; if that is garbled, save it as UTF-8"


def _parse(text: str, path: Path | str) -> dict[str, Any]:
    too_deep = InputError(f"{path}: nested more than {MAX_NESTING} deep, which no job is")
    bare = _STRING_OR_COMMENT.sub("", text)
    depth = 0
    for bracket in re.findall(r"[][{}]", bare):
        depth += 1 if bracket in "[{" else -1
        if depth > MAX_NESTING:
            raise too_deep
    if _DEEP_KEY.search(bare):
        raise too_deep
    try:
        return tomllib.loads(text.replace("\u00a0", " "))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(_describe_syntax(str(error), text, path)) from None


def _describe_syntax(message: str, text: str, path: Path | str) -> str:
    found = _TOML_PLACE.fullmatch(message)
    if not found:
        return f"{path}: holds a number that is too long"
    lines = text.rstrip().split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line = lines[number - 1].strip()
    if re.search("[“”„«»‘’]", line):
        hint = 'use straight quotes (")'
    elif "unescaped" in found[1].lower() and not line.isascii():
        hint = "write a backslash twice; if the letters are garbled, save the file as UTF-8"
    elif found[1].startswith("Cannot overwrite"):
        hint = "this key stands twice"
    else:
        hint = f'{found[1][0].lower()}{found[1][1:]}; write key = "value", and units in the quotes'
    return f"{path}, line {number}: cannot read '{line[:60]}': {hint}"


def _tidy(key: str) -> str:
    return re.sub(r"[\s-]+", "_", key.strip().lower())


def _tidy_keys(value: Any, path: Path | str) -> Any:
    """`Manual-Torque` is `manual_torque`."""
    if isinstance(value, list):
        return [_tidy_keys(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    tidy: dict[str, Any] = {}
    for key, item in value.items():
        if _tidy(key) in tidy:
            raise InputError(f"{path}: {_tidy(key)[:40]}: stands twice, in two spellings")
        tidy[_tidy(key)] = _tidy_keys(item, path)
    return tidy


def _line_of(lines: list[str], key: str, group: int) -> int | None:
    """Where the key stands; else, for a group, where the group starts."""
    current, start = 0, None
    for number, line in enumerate(lines, 1):
        if _GROUP_HEADER.match(line):
            current += 1
            start = number if current == group else start
        elif current == group and _tidy(line.partition("=")[0].strip(" \t\"'[]")) == key:
            return number
    return start
