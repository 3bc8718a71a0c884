"""What a manual's line says of its threads: `80 Nm (dry)`, `80 Nm, lightly oiled`."""

import re
from collections.abc import Iterable

from evenbolt.errors import refusal, worded

_DRY = re.compile(
    r"dry|(?:un|non-|(?:do )?not? |without )(?:oil(?:ed)?|lubricat(?:ed?|ion))"
    r"|насухо|сух\w+|без мастила|не ?змащен\w+",
    re.IGNORECASE,
)
_OILED = (
    r"(?:lightly |злегка )?(?:oiled|lubricated|lubed|змащен\w+)"
    r"|wet|with (?:engine )?oil|з мастилом"
)
_NOTE = (
    rf"(?:with |on |for )?(?:threads? |різьба )?(?:{_DRY.pattern}|{_OILED})"
    r"(?: threads?| bolts| різьб\w+)?"
)
# Any other word stays in the line, which is then refused: "never oiled" must not count as oiled.
_NOTES = re.compile(rf" ?\(({_NOTE})\)|[,;]? ?(?:[-–—] )?\b({_NOTE})\b:?", re.IGNORECASE)


def split_notes(line: str) -> tuple[str, list[str]]:
    """The line without its words on lubrication, and those words."""
    notes = [enclosed or bare for enclosed, bare in _NOTES.findall(line)]
    return _NOTES.sub("", line).strip(" ,;") if notes else line, notes


def means_dry(lines: Iterable[object], setting: bool | None, place: str) -> bool | None:
    """By these lines and the job's own `dry`, which must agree. None if neither says."""
    said = {bool(_DRY.search(note)): note for line in lines for note in split_notes(str(line))[1]}
    if len(said) > 1:
        raise refusal(place, worded("dry_and_oiled"))
    for dry, note in said.items():
        if setting not in (None, dry):
            raise refusal(place, worded("set_dry" if setting else "set_oiled", note=note[:40]))
        return dry
    return setting
