"""The one reader of TOML. It bounds size and depth first, because the parser does not."""

import re
import tomllib
from pathlib import Path
from typing import Any

from evenbolt.errors import InputError, worded
from evenbolt.inputs.text import read_text

MAX_TOML_BYTES = 64 * 1024
MAX_NESTING = 8

# A string that is never closed matches too, so that no text is scanned twice.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:[^"\\\n]|\\[^\n])*"?'
    r"|'[^'\n]*'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"(\.[^.,=\n]*){{{MAX_NESTING}}}")
_CODE_FENCE = re.compile(r"\A(\s*)```(?:toml)?|^```\s*\Z", re.MULTILINE)  # copied with a sample
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)


def read_toml(path: Path | str) -> dict[str, Any]:
    """The file's content, with tidy keys. Raises InputError."""
    return parse_toml(read_text(path, MAX_TOML_BYTES), path)


def parse_toml(text: str, source: Path | str) -> dict[str, Any]:
    """The same for text that is in memory. Messages call it `source`."""
    if len(text) > MAX_TOML_BYTES:
        raise InputError(worded("large_toml", place=source, limit=MAX_TOML_BYTES >> 10))
    text = _CODE_FENCE.sub(r"\1", text)
    if _too_deep(_STRING_OR_COMMENT.sub("", text)):
        raise InputError(worded("deep_toml", place=source, limit=MAX_NESTING))
    try:
        content = tomllib.loads(text.replace("\u00a0", " "))
    except ValueError as error:
        raise InputError(_describe_syntax(str(error), text, source)) from None
    return dict(_tidy_keys(content, source))


def tidy_key(key: str) -> str:
    """`Manual-Torque` is `manual_torque`."""
    return re.sub(r"[\s-]+", "_", key.strip().lower())


def _too_deep(bare: str) -> bool:
    depth = 0
    for bracket in re.findall(r"[][{}]", bare):
        depth += 1 if bracket in "[{" else -1
        if depth > MAX_NESTING:
            return True
    return bool(_DEEP_KEY.search(bare))


def _describe_syntax(message: str, text: str, source: Path | str) -> str:
    found = _PLACE.fullmatch(message)
    if not found:
        return worded("long_number", place=source)
    lines = text.rstrip().split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line = lines[number - 1].strip()
    if re.search("[“”„«»‘’]", line):
        hint = worded("curly_quotes")
    elif "unescaped" in found[1].lower() and not line.isascii():
        hint = worded("backslash")
    elif found[1].startswith("Cannot overwrite"):
        hint = worded("key_twice")
    else:
        hint = worded("toml_form", cause=found[1][0].lower() + found[1][1:])
    return worded("bad_toml", path=source, line=number, text=line[:60], hint=hint)


def _tidy_keys(value: Any, source: Path | str) -> Any:
    if isinstance(value, list):
        return [_tidy_keys(item, source) for item in value]
    if not isinstance(value, dict):
        return value
    tidy: dict[str, Any] = {}
    for key, item in value.items():
        if tidy_key(key) in tidy:
            raise InputError(worded("key_spelt_twice", place=source, name=tidy_key(key)[:40]))
        tidy[tidy_key(key)] = _tidy_keys(item, source)
    return tidy
