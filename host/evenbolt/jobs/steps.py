"""A job's steps as manuals write them: `"29 ft-lb"`, `"70%"`, `"2 x 90°"`, `"back off"`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from boltcore.formats.job import STEP_ANGLE, STEP_BACK_OFF, STEP_TORQUE, STEP_WAIT, Job, Joint
from boltcore.formats.jobcheck import MAX_STAGES, MAX_STEPS, STEP_RANGES
from evenbolt.errors import InputError, worded
from evenbolt.joint.lubrication import split_notes
from evenbolt.quantities import ANGLE, DURATION, PERCENT, TORQUE

PPM = 10**6
KINDS = {STEP_TORQUE: "torque", STEP_ANGLE: "angle", STEP_BACK_OFF: "back off", STEP_WAIT: "wait"}

ANGLE_UNIT = re.compile("[°º˚⁰]|deg|turn|град|оберт", re.IGNORECASE)

_SAME_TORQUE = 0.02  # a manual rounds what it converts to another unit
_DEGREE_SIGNS = str.maketrans("º˚⁰", "°°°")
_TIMES = re.compile(
    r"(?:(?P<before>\d{1,2}) ?[x×х*] ?)?(?P<step>.*?)(?: ?[x×х*] ?(?P<after>\d{1,2}))?"
)
_BACK_OFF = re.compile(
    r"(?:back[- ]?off|loosen|slacken|відпустити|послабити)"
    r"(?: (?:all|the|bolts|nuts|fully|completely|усі|болти|повністю))*(?: by| на)? ?(.*)"
)
_WAIT = re.compile(r"(?:wait|pause|(?:за)?чекати)(?: for)?(?: at least| щонайменше)? ?(.*)")
_TURNS = re.compile(r"(?:(\d) )?(\d{1,2})/([1-9]\d?) ?(?:(?:of )?a )?(?=turn|оберт)")
_FRACTIONS = {"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "half": "1/2", "quarter": "1/4"}
_WHOLE_TURN = re.compile(r"^(?:one|an?)(?: full)? (?=turn)")
# "Turn to 180°" may count the angles before it, so it is left to be refused.
_FILLER = re.compile(
    r"^(?:(?:tighten|torque|turn|rotate|by|additional|further|another|an?(?! (?:full )?turn)"
    rf"|затягнути|дотягнути|довернути|на|ще|(?:to|до)(?!.*(?:{ANGLE_UNIT.pattern}))) )+",
    re.IGNORECASE,
)
_LABEL = (
    r"\b(?:step|stage|pass|крок|етап) \d\d? ?(?:[:)]|[-–—] |\.(?!\d))"
    r"|\b\d(?:st|nd|rd|th)(?: step| stage| pass)?:"
)
_BETWEEN_STEPS = re.compile(
    rf"(?:{_LABEL}|\b(?:then|and|plus|потім|далі|плюс)\b|[;&→]|(?<=\S) ?-?>|(?<!\d),|,(?!\d)"
    r"|(?<=%) ?\+(?!/?-)|(?<=[^\d\s]) ?\+(?!/?-| ?[\d.,]+ ?%))(?![^(\[{]*[)\]}])",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(?<![^\s,;])(\(?(\d\d?)(?:\)|[.:](?= )) ?)")
_IN_SERIES = re.compile(r" ?([-–—/]) ?(?=\d)")
_VALUE = re.compile(r"(\d+(?:[.,]\d+)?) ?(\D*)")
_NARROW_SHARE = 0.8  # three values so close may be the least, the nominal and the most


@dataclass(frozen=True)
class Step:
    """`value` is in the core's unit for its kind. A torque in torque units has `torque` instead."""

    kind: int
    value: int = 0
    torque: str = ""


def _series(text: str) -> list[str]:
    """`30/60/80 Nm` as three steps. Two values may be a range or a choice, and stay as they are."""
    pieces = _IN_SERIES.split(text)
    found = [value for piece in pieces[::2] if (value := _VALUE.fullmatch(piece))]
    if len(found) < 3 or len(found) < len(pieces[::2]) or len(set(pieces[1::2])) > 1:
        return [text]
    unit = found[-1][2]
    first, last = (float(found[end][1].replace(",", ".")) for end in (0, -1))
    is_narrow = len(found) == 3 and _NARROW_SHARE * last <= first < last
    if any(value[2] not in ("", unit) for value in found):
        return [text]
    if unit == "%" or (TORQUE.factor(unit) and not is_narrow):
        return [f"{value[1]} {unit}" for value in found]
    return [text]


def _numbered(line: str) -> list[str]:
    """The items of `1) 30 Nm 2) 90°`. A number out of turn stays, for `parse_steps` to refuse."""
    if not _NUMBERED.match(line):
        return [line]
    pieces = _NUMBERED.split(line)
    items = zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True)
    return [
        text if int(number) == turn else label + text
        for turn, (label, number, text) in enumerate(items, 1)
    ]


def split_steps(line: str) -> list[str]:
    """One line, such as `29 ft-lb, then 90°` or `30,70,100`, as the items of `stages`."""
    line, notes = split_notes(line)
    parts = [part for item in _numbered(line.strip()) for part in _BETWEEN_STEPS.split(item)]
    if re.fullmatch(r"[\d,]+", line):
        parts = line.split(",")
    texts = (_FILLER.sub("", part.strip().rstrip(".")) for part in parts)
    steps = [step for text in texts if text for step in _series(text)]
    return steps[:-1] + [last + "".join(f" ({note})" for note in notes) for last in steps[-1:]]


def parse_angle(text: str, place: str) -> int:
    """In mdeg. Of a range, the middle."""
    text = _WHOLE_TURN.sub("1 ", text)
    for written, fraction in _FRACTIONS.items():
        text = text.replace(written, fraction)
    text = _TURNS.sub(
        lambda part: f"{int(part[1] or 0) + int(part[2]) / int(part[3]):f} ",
        " ".join(text.translate(_DEGREE_SIGNS).split()),
    )
    return round(ANGLE.parse_range(text, place)[0] * 1000)


def _parse_step(text: str, place: str) -> Step:
    if back := _BACK_OFF.fullmatch(text):
        return Step(STEP_BACK_OFF, parse_angle(back[1], place) if back[1] else 0)
    if wait := _WAIT.fullmatch(text):
        if not wait[1] or wait[1][-1].isdigit():
            raise InputError(worded("wait_how_long", place=place))
        return Step(STEP_WAIT, round(DURATION.parse_range(wait[1], place)[0]))
    if re.fullmatch(r"[\d.,]+ ?%?", text):
        return Step(STEP_TORQUE, round(PERCENT.parse(text, place) * 10**4))
    if ANGLE_UNIT.search(text):
        return Step(STEP_ANGLE, parse_angle(text, place))
    if not text[:1].isdigit():
        raise InputError(worded("no_step", place=place, text=text[:40]))
    if not re.search(r"[^\W\d_]", re.sub(r"\bto\b", "", text)):
        raise InputError(worded("step_unit", place=place, text=text[:40]))
    TORQUE.parse_range(text, place)
    return Step(STEP_TORQUE, torque=text)


def parse_steps(items: Sequence[str | int], place: str) -> list[Step]:
    """A bare number is a percentage, so it may not stand among torques with units."""
    steps: list[Step] = []
    for number, item in enumerate(items, 1):
        text, where = (
            " ".join(str(item).lower().split()),
            worded("step_of", where=place, number=number),
        )
        if label := _NUMBERED.match(text):
            if int(label[2]) != number:
                raise InputError(worded("step_numbers", place=where, number=label[2]))
            text = text[label.end() :]
        text = _FILLER.sub("", re.sub(f"^(?:{_LABEL}) ?", "", split_notes(text)[0]))
        if text in ("repeat", "again", "повторити") and steps:
            steps.append(steps[-1])
            continue
        times = _TIMES.fullmatch(re.sub(",? twice$", " x 2", text))
        count = int(times["before"] or 1) * int(times["after"] or 1) if times else 0
        if not times or not count:
            raise InputError(worded("no_step", place=where, text=text[:40]))
        steps += [_parse_step(each, where) for each in _series(times["step"])] * count
    texts = (split_notes(str(item))[0] for item in items)
    bare = [text for text in texts if re.fullmatch(r"[\d.,\s]+", text)]
    if bare and any(step.torque for step in steps):
        raise InputError(worded("bare_step", place=place, text=bare[0][:40]))
    return steps


def last_torque(steps: list[Step]) -> str | None:
    """The manual's torque, where the steps state it."""
    torques = [step.torque for step in steps if step.kind == STEP_TORQUE]
    return (torques[-1] or None) if torques else None


def _share_ppm(step: Step, joint: Joint) -> int:
    if not step.torque:
        return step.value
    # Rounded up, so that the wrench, which rounds down, shows the torque as it was written.
    torque_mnm = round(TORQUE.parse_range(step.torque)[0] * 1000)
    return math.ceil(torque_mnm * PPM / joint.manual_torque_mnm)


def set_steps(job: Job, steps: list[Step], place: str) -> None:
    """Torques become shares of the first joint's manual torque. Plain stages stay plain."""
    joint = job.joints[0]
    if steps[0].kind == STEP_ANGLE:
        steps = [Step(STEP_TORQUE, PPM), *steps]
    plan = [(step.kind, _share_ppm(step, joint)) for step in steps]
    if last_torque(steps):
        slack_ppm = PPM * (_SAME_TORQUE + joint.manual_range_mnm / joint.manual_torque_mnm)
        last = [each for each in plan if each[0] == STEP_TORQUE][-1]
        if abs(last[1] - PPM) > slack_ppm:
            last_nm = last[1] * joint.manual_torque_mnm / 1e9
            raise InputError(
                worded(
                    "last_torque_differs",
                    place=place,
                    last=last_nm,
                    manual=joint.manual_torque_mnm / 1000,
                )
            )
        plan = [(STEP_TORQUE, PPM) if each == last else each for each in plan]
    _check(plan, place)
    job.stages_pct = _last_rise_pct(plan)
    if job.plan() != plan:
        job.steps = [number for step in plan for number in step]


def _check(plan: list[tuple[int, int]], place: str) -> None:
    if len(plan) > MAX_STEPS:
        raise InputError(worded("many_steps", place=place, limit=MAX_STEPS, count=len(plan)))
    if plan[0][0] != STEP_TORQUE or plan[-1][0] not in (STEP_TORQUE, STEP_ANGLE):
        raise InputError(worded("step_ends", place=place))
    standing_ppm, turned = 0, False
    for number, (kind, value) in enumerate(plan, 1):
        where, (least, most) = worded("step_of", where=place, number=number), STEP_RANGES[kind]
        if not least <= value <= most:
            lowest, highest = (_amount(kind, end) for end in (least, most))
            raise InputError(
                worded(
                    "outside", place=where, value=_amount(kind, value), least=lowest, most=highest
                )
            )
        if kind == STEP_TORQUE and (turned or value < standing_ppm):
            raise InputError(worded("falling_steps", place=place))
        if kind == STEP_ANGLE and not standing_ppm:
            raise InputError(worded("angle_first", place=where))
        if kind != STEP_WAIT:
            turned = kind == STEP_ANGLE
            standing_ppm = standing_ppm if turned else value * (kind == STEP_TORQUE)
    if standing_ppm != PPM:
        raise InputError(worded("short_steps", place=place))


def _last_rise_pct(plan: list[tuple[int, int]]) -> list[int]:
    """The plain stages that come nearest to the steps after the last back-off."""
    percents: set[int] = set()
    for kind, value in plan:
        if kind == STEP_BACK_OFF:
            percents.clear()
        elif kind == STEP_TORQUE:
            percents.add(max(10, round(value / 10**4)))
    return sorted(percents)[-MAX_STAGES:]


def _amount(kind: int, value: int) -> str:
    if kind == STEP_WAIT:
        return f"{value} s" if value % 60 else f"{value // 60} min"
    return f"{value / 10**4:.10g}%" if kind == STEP_TORQUE else f"{value / 1000:g}°"


def step_texts(job: Job, joint: Joint | None = None) -> list[str]:
    """As `stages` takes them. With a joint, torques are its own in N·m, and not percentages."""
    texts = []
    for kind, value in job.plan():
        if kind == STEP_TORQUE and joint:
            texts.append(f"{round(joint.manual_torque_mnm * value / 1e9, 1):g}")
        elif kind in (STEP_TORQUE, STEP_ANGLE):
            texts.append(_amount(kind, value))
        else:
            texts.append(f"{KINDS[kind]} {_amount(kind, value)}" if value else KINDS[kind])
    return texts


def has_angles(job: Job) -> bool:
    return any(kind == STEP_ANGLE for kind, _ in job.plan())
