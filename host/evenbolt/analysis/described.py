"""What a table's columns say about a bolt is used, or its conflict is named."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from boltcore.bolt.threads import Thread
from boltcore.formats.job import Joint
from evenbolt.errors import InputError, term, worded
from evenbolt.inputs.statements import Statement
from evenbolt.joint.names import STEELS, parse_choice, parse_grade
from evenbolt.joint.spec import FLAGS, QUANTITIES, Value, option_name, quantity_value
from evenbolt.joint.threads import parse_thread
from evenbolt.quantities import FACTOR, LENGTH

_THREAD_KEYS = ("thread", "pitch", "tpi")
_METRIC_SIZE = re.compile(r"[MМ]? ?(\d+(?:[.,]\d+)?)(?: ?(?:mm|мм))?", re.IGNORECASE)
_INCH_SIZE = re.compile(r'(\d+/\d+)(?: ?(?:"|in))?')
_YES = ("yes", "y", "true", "1", "x", "+", "✓", "так", "да")
_NO = ("no", "n", "false", "0", "none", "ні", "нет")
_SAME_SHARE = 0.01  # 59 ft·lb is 80 N·m


class _Claim(NamedTuple):
    text: str
    place: str


def lacks_pitch(thread: str) -> bool:
    return bool(_METRIC_SIZE.fullmatch(thread.strip()))


def _conflict(key: str, first: _Claim, second: _Claim) -> InputError:
    remedy = worded("correct_one")
    if first.place.startswith("--"):
        remedy = worded("or_leave_out", remedy=remedy, option=first.place)
    return InputError(
        worded(
            "conflict",
            place=second.place,
            name=term(key),
            text=second.text[:40],
            other_place=first.place,
            other=first.text[:40],
            remedy=remedy,
        )
    )


def _meaning(key: str, claim: _Claim) -> str | int:
    if key in QUANTITIES:
        return quantity_value(key, claim.text, claim.place)
    if key in FLAGS:
        word = claim.text.casefold()
        if word not in _YES + _NO and key != "thread_locked":  # there, it names the product
            raise InputError(worded("yes_or_no", place=claim.place, text=claim.text[:40]))
        return word not in _NO
    if key == "class":
        return parse_grade(claim.text, claim.place)
    return parse_choice(claim.text, STEELS, claim.place)


def _agreed(key: str, claims: Sequence[_Claim]) -> Value:
    first = _meaning(key, claims[0])
    for claim in claims[1:]:
        other = _meaning(key, claim)
        if first != other and not (
            key in QUANTITIES and math.isclose(int(first), int(other), rel_tol=_SAME_SHARE)
        ):
            raise _conflict(key, claims[0], claim)
    return bool(first) if key in FLAGS else claims[0].text


def _size(claim: _Claim) -> str | None:
    """`M12` or `1/2`, for a claim that states no pitch."""
    if metric := _METRIC_SIZE.fullmatch(claim.text.strip()):
        return f"M{float(metric[1].replace(',', '.')):g}"
    inch = _INCH_SIZE.fullmatch(claim.text.strip())
    return inch[1] if inch else None


def _size_of(thread: str) -> str:
    return re.sub(r"[x-][\d.]+( BS[WF])?$", "", thread)


def _agreed_thread(claims: Mapping[str, Sequence[_Claim]]) -> str | None:
    """Diameter and pitch may come from different places. A stated pitch beats an assumed one."""
    named = [(c, _size(c) or parse_thread(*c)) for c in claims.get("thread", ())]
    if not named:
        return None
    size = _size(named[0][0]) or _size_of(named[0][1])
    for claim, name in named:
        if (_size(claim) or _size_of(name)) != size:
            raise _conflict("thread", named[0][0], claim)
    whole = [(claim, name) for claim, name in named if not _size(claim)]
    for key, kind, mark in (("pitch", LENGTH, "x"), ("tpi", FACTOR, "-")):
        for claim in claims.get(key, ()):
            text = f"{size}{mark}{kind.parse(*claim):g}"
            whole.append((_Claim(text, claim.place), parse_thread(text, claim.place)))
    if not whole:
        parse_thread(size, named[0][0].place)
        return size
    for claim, name in whole:
        if Thread(name).pitch_nm != Thread(whole[0][1]).pitch_nm:
            raise _conflict("thread", whole[0][0], claim)
    return whole[0][1]


def _settle(statements: Iterable[Statement], known: Mapping[str, _Claim]) -> dict[str, Value]:
    """The value of each key that the statements speak of."""
    distinct: dict[str, dict[str, _Claim]] = {}
    for statement in statements:
        claim = _Claim(statement.text, statement.place)
        distinct.setdefault(statement.key, {}).setdefault(claim.text, claim)
    if distinct.keys() & _THREAD_KEYS:
        distinct.setdefault("thread", {})
    claims = {
        key: [*([known[key]] if key in known else []), *found.values()]
        for key, found in distinct.items()
    }
    values = {key: _agreed(key, claims[key]) for key in claims if key not in _THREAD_KEYS}
    if thread := _agreed_thread(claims):
        values["thread"] = thread
    return values


def stated_values(
    statements: Iterable[Statement], options: Mapping[str, Value]
) -> dict[str, Value]:
    """What the columns say, by a job's keys. Raises InputError where an option says otherwise."""
    known = {
        key: _Claim("yes" if value is True else str(value), option_name(key))
        for key, value in options.items()
        if value is not None
    }
    return _settle(statements, known)


def check_statements(statements: Sequence[Statement], joint: Joint, source: str) -> None:
    """For a joint that is settled already: raises InputError unless the columns agree with it."""
    texts = {"thread": joint.thread, "class": joint.grade}
    texts["steel"] = next(name for name, steel in STEELS.items() if steel == joint.steel)
    texts |= {key: "yes" if getattr(joint, key) else "no" for key in FLAGS}
    for key, quantity in QUANTITIES.items():
        number = getattr(joint, quantity.field)
        texts[key] = quantity.show(number) if number else ""
    statements = [statement for statement in statements if statement.key != "force"]
    known = {key: _Claim(text, source) for key, text in texts.items() if text}
    for key in _settle(statements, known).keys() - known.keys():
        first = next(statement for statement in statements if statement.key == key)
        if _meaning(key, _Claim(first.text, first.place)):
            raise _conflict(
                key, _Claim(worded("nothing_of_it"), source), _Claim(first.text, first.place)
            )
