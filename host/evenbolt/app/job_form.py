"""The job form: from a job file's keys to its fields, and back to a checked job.

A field that is left as it was shown leaves its keys alone, and so does the lack of a field.
"""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from boltcore.formats.job import MAX_BOLTS, Job
from boltcore.formats.jobcheck import MAX_JOINTS, MAX_POSITION_MM
from evenbolt.app.troubles import FieldError, Unfit
from evenbolt.errors import InputError
from evenbolt.jobs.build import build_job
from evenbolt.jobs.schema import JOB_FILE_VERSION, validate
from evenbolt.jobs.steps import last_torque, parse_steps, split_steps
from evenbolt.jobs.write import toml_lines
from evenbolt.joint.lubrication import split_notes
from evenbolt.joint.spec import RULE_OF_KEY

Keys = dict[str, Any]
Fields = dict[str, str]

NEW_JOB: Keys = {"version": JOB_FILE_VERSION}
MOST_GROUPS = MAX_JOINTS - 1
MAP_WIDTHS_MM = range(50, MAX_POSITION_MM + 1)
_MAP_WIDTH_MM, _MAP_MARGIN_MM = 700, 60
_PLAIN = ("name", "thread", "class", "bolts", "procedure", "tolerance")
_FLAGS = ("dry", "aged", "left_hand")
_GROUP_KEYS = ("bolts", "thread", "class", "manual_torque")
_NEEDED = ("name", "thread", "line", "bolts")
_FIELD_OF_KEY = {"manual_torque": "line", "stages": "line", "angle": "line"}
_BARE = re.compile(r"[\d\s.,/–—-]+(?:(?:±|\+/?-)[\d\s.,]+%?)?")
_PLACE = re.compile(r"<(\d+) ([^>]*)>[:,] (.*)", re.DOTALL)


class Unfinished(FieldError):
    """A field is still empty, which is no mistake while the user is typing."""


def _text(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _has_steps(keys: Keys) -> bool:
    """Whether its stages state the torques, and not shares of one."""
    stages = keys.get("stages", [])
    with suppress(InputError):
        steps = parse_steps(split_steps(stages) if isinstance(stages, str) else stages, "")
        return last_torque(steps) is not None
    return False


def _line(keys: Keys) -> str:
    if _has_steps(keys):
        return _text(keys["stages"])
    torque = str(keys.get("manual_torque", ""))
    return f"{torque} Nm" if torque[-1:].isdigit() else torque


def framed(points: Sequence[Sequence[float]]) -> list[list[int]]:
    """Moved onto the map, whose corner is (0, 0), unless they lie on it."""
    left, top = (min(axis) for axis in zip(*points, strict=True))
    dx, dy = (_MAP_MARGIN_MM - left, _MAP_MARGIN_MM - top) if min(left, top) <= 0 else (0, 0)
    return [[round(x + dx), round(y + dy)] for x, y in points]


def map_width_mm(points: list[list[int]], stored_mm: int = 0) -> int:
    right_mm = max((x for x, _ in points), default=0)
    if stored_mm >= max(right_mm, 1):
        return stored_mm
    return min(right_mm + _MAP_MARGIN_MM, MAX_POSITION_MM) if points else _MAP_WIDTH_MM


def fields_of(keys: Keys, width_mm: int = 0) -> Fields:
    fields = {key: _text(keys.get(key, "")) for key in (*_PLAIN, "order")}
    fields |= {key: "on" if keys.get(key) else "" for key in _FLAGS}
    points = framed(keys["positions"]) if isinstance(keys.get("positions"), list) else []
    fields |= {"line": _line(keys), "manual_rule": ""}
    fields["positions"] = json.dumps(points, separators=(",", ":"))
    fields["map_width"] = str(map_width_mm(points, width_mm))
    groups = keys.get("group", [])
    for number, group in enumerate(groups + [{}] * (MOST_GROUPS - len(groups)), 1):
        fields |= {f"group{number}_{key}": _text(group.get(key, "")) for key in _GROUP_KEYS}
    return fields


def other_keys(keys: Keys) -> list[str]:
    """Those that came from a file and have no field, as its lines."""
    shown = {"version", "manual_torque", "order", "positions", "group", *_PLAIN, *_FLAGS}
    shown |= {"stages"} if _has_steps(keys) else set()
    others = toml_lines({key: value for key, value in keys.items() if key not in shown})
    for number, group in enumerate(keys.get("group", []), 1):
        lines = toml_lines({key: value for key, value in group.items() if key not in _GROUP_KEYS})
        others += [f"[[group]] {number}: {line}" for line in lines]
    return others


def _bolt_numbers(text: str, field: str) -> list[int]:
    numbers: list[int] = []
    for part in re.split(r"[\s,;]+", re.sub(r"\s*[-–—]\s*", "-", text.strip(" ,;"))):
        if not re.fullmatch(r"\d{1,3}(-\d{1,3})*", part):
            raise FieldError(field, "bad_numbers")
        run = [int(number) for number in part.split("-")]
        # "1-4" is four bolts, but "1-3-2-4" is an order.
        numbers += range(run[0], run[1] + 1) if len(run) == 2 and run[0] < run[1] else run
    return numbers


def steps_with_units(text: str, field: str) -> list[str]:
    """A file takes a bare number as N·m or a percentage, but a manual may mean anything by it."""
    steps = split_steps(text)
    for step, _ in map(split_notes, steps):
        if _BARE.fullmatch(step):
            raise FieldError(field, "no_unit", number=step[:20])
    return steps


def _points(text: str) -> list[list[float]]:
    with suppress(ValueError, TypeError, RecursionError):
        return [[x, y] for x, y in json.loads(text or "[]")]
    raise FieldError("positions", "bad_positions")


def _with(keys: Keys, changes: Keys) -> Keys:
    return {key: value for key, value in (keys | changes).items() if value not in ("", [], None)}


def by_manual_rule(keys: Keys) -> Keys:
    """The same job, less all that chooses another rule. No other field could change that."""
    dropped = dict.fromkeys(("rule", "steel", *RULE_OF_KEY))
    groups = [_with(group, dropped) for group in keys.get("group", [])]
    return _with(keys, dropped | NEW_JOB | {"group": groups})


def _groups(base: list[Keys], typed: Fields, shown: Fields) -> tuple[list[Keys], list[int]]:
    """Also the row of the form that each came from."""
    groups, rows = [], []
    for row in range(1, MOST_GROUPS + 1):
        names = {key: f"group{row}_{key}" for key in _GROUP_KEYS}
        changes: Keys = {
            key: typed[name] for key, name in names.items() if typed[name] != shown[name]
        }
        if changes.get("bolts"):
            changes["bolts"] = _bolt_numbers(changes["bolts"], names["bolts"])
        if changes.get("manual_torque"):
            steps_with_units(changes["manual_torque"], names["manual_torque"])
        if any(typed[name] for name in names.values()):
            groups.append(_with(base[row - 1] if row <= len(base) else {}, changes))
            rows.append(row)
    return groups, rows


def _changes(base: Keys, typed: Fields, shown: Fields) -> Keys:
    changed = {field: text for field, text in typed.items() if text != shown[field]}
    changes: Keys = {key: changed[key] for key in _PLAIN if key in changed}
    changes |= {key: bool(changed[key]) or None for key in _FLAGS if key in changed}
    if changes.get("bolts", "").isdecimal() and len(changes["bolts"]) < 9:
        changes["bolts"] = int(changes["bolts"])
    if "line" in changed:
        steps = steps_with_units(changed["line"], "line")
        if len(steps) == 1:
            changes |= {"manual_torque": steps[0]} | ({"stages": None} if _has_steps(base) else {})
        else:
            changes |= {"manual_torque": None, "angle": None, "stages": steps}
    if "order" in changed:
        numbered = any(map(str.isdigit, order := changed["order"]))
        changes["order"] = _bolt_numbers(order, "order") if numbered else order
    if "positions" in changed:
        changes["positions"] = _points(changed["positions"])
    return changes


def read_form(base: Keys, form: Mapping[str, str]) -> tuple[Keys, Job]:
    """Raises FieldError."""
    shown = fields_of(base)
    typed = {field: form.get(field, "").strip() for field in shown}
    keys = _with(base, _changes(base, typed, shown))
    groups, rows = _groups(base.get("group", []), typed, shown)
    keys = _with(keys, {"group": groups})
    if typed["manual_rule"]:
        keys = by_manual_rule(keys)
    if field := next((field for field in _NEEDED if not typed[field]), None):
        raise Unfinished(field, "needed")
    count, placed = keys["bolts"], keys.get("positions")
    if isinstance(placed, list) and count in range(1, MAX_BOLTS + 1) and len(placed) != count:
        raise Unfinished("positions", "placed_some", count=len(placed), total=count)
    try:
        return keys, job_of(keys)
    except InputError as error:
        found = _PLACE.fullmatch(str(error))
        group, key, cause = (int(found[1]), found[2], found[3]) if found else (0, "", str(error))
        field = f"group{rows[group - 1]}_{key}" if group else _FIELD_OF_KEY.get(key, key)
        if field not in shown or field in _FLAGS:
            raise Unfit("others", f"{key}: {cause}") from None
        raise Unfit(field, cause) from None


def job_of(keys: Keys) -> Job:
    def place(key: str, group: int) -> str:
        return f"<{group} {key}>"

    return build_job(validate(keys, place), place)


def file_text(keys: Keys) -> str:
    lines = toml_lines({key: value for key, value in keys.items() if key != "group"})
    for group in keys.get("group", []):
        lines += ["", "[[group]]", *toml_lines(group)]
    return "\n".join(lines) + "\n"
