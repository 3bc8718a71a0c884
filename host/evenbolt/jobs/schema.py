"""The keys of a job file and their types. A field's description says what it must hold."""

import unicodedata
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from boltcore.formats.job import MAX_BOLTS
from boltcore.formats.jobcheck import MAX_JOINTS, MAX_POSITION_MM, MAX_STEPS
from evenbolt.errors import InputError
from evenbolt.jobs.steps import split_steps
from evenbolt.joint.names import nearest

JOB_FILE_VERSION = 2

# Names the place of a key, given the number of its group (0: the top of the file).
Place = Callable[[str, int], str]

_OTHER_WORDS = {
    "torque": "manual_torque",
    "grade": "class",
    "size": "thread",
    "count": "bolts",
    "bolt_count": "bolts",
    "title": "name",
    "sequence": "order",
    "layout": "positions",
    "probe": "procedure",
    "clamp_force": "preload",
    "steps": "stages",
    "oiled": "dry",
    "lubricant": "dry",
    "lubrication": "dry",
    "yield": "yield_strength",
    "crowfoot": "extension_factor",
}


def _whole(value: Any) -> Any:
    if isinstance(value, str) and value.strip().isdecimal() and len(value) < 10:
        return int(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: Any) -> Any:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())  # the wrench draws whole letters
    return str(value) if type(value) is int and abs(value) < 10**18 else value


def _line_of_steps(value: Any) -> Any:
    return split_steps(value) if isinstance(value, str) else value


Whole = Annotated[int, BeforeValidator(_whole)]
Text = Annotated[str, BeforeValidator(_text)]
Amount = Annotated[
    str | float | None, Field(description='a number, or one with its unit in quotes: "80 Nm"')
]
Word = Annotated[str | None, Field(description="a word in quotes")]
Flag = Annotated[bool | None, Field(description="true or false, without quotes")]
Coordinate = Annotated[float, Field(ge=-MAX_POSITION_MM, le=MAX_POSITION_MM)]
Position = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]


class JointKeys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    thread: str | None = Field(None, description='a thread in quotes: "M12x1.75"')
    grade: str | float | None = Field(None, alias="class", description='a class: "10.9"')
    manual_torque: Amount = None
    steel: Word = None
    rule: Word = None
    model: Word = None
    preload: Amount = None
    strength_factor: Amount = None
    external_load: Amount = None
    load_share: Amount = None
    safety_factor: Amount = None
    bearing_diameter: Amount = None
    max_uncertainty: Amount = None
    max_deviation: Amount = None
    extension_factor: Amount = None
    prevailing_torque: Amount = None
    prevailing_nut: Flag = None
    left_hand: Flag = None
    into_yield: Flag = None
    thread_locked: Flag = None
    dry: Flag = None
    yield_strength: Amount = None
    correction: Amount = None

    def joint_values(self) -> dict[str, Any]:
        return self.model_dump(
            include=set(JointKeys.model_fields), by_alias=True, exclude_none=True
        )


class Group(JointKeys):
    bolts: list[Whole] = Field(min_length=1, description="a list of bolt numbers: [1, 2]")


class JobFile(JointKeys):
    version: Whole = Field(1, ge=1, description="a whole number from 1")
    name: Text = Field(min_length=1, description="some text in quotes")
    bolts: Whole = Field(ge=1, le=MAX_BOLTS, description=f"a whole number from 1 to {MAX_BOLTS}")
    work_order: Text = Field("", description="some text in quotes")
    procedure: Word = None
    tolerance: Word = None
    aged: Flag = None
    stages: Annotated[list[Whole | str] | None, BeforeValidator(_line_of_steps)] = Field(
        None,
        min_length=1,
        max_length=MAX_STEPS,
        description=f'a list of 1 to {MAX_STEPS} steps: [30, 70, 100] or ["29 ft-lb", "90°"]',
    )
    angle: Amount = None
    order: str | list[Whole] | None = Field(
        None, description='a list of bolt numbers, or "spiral", "cross" or "circle"'
    )
    positions: str | list[Position] | None = Field(
        None,
        description=f'a list of [x, y] in mm, within ±{MAX_POSITION_MM}, or "rows" or "ring"',
    )
    example_layout: Flag = None
    targets: list[str | float] | None = Field(
        None, description='a list of torques: ["85 Nm", "92 Nm"]'
    )
    group: list[Group] = Field(
        [], max_length=MAX_JOINTS - 1, description=f"up to {MAX_JOINTS - 1} [[group]] tables"
    )


def keys_of(model: type[BaseModel]) -> dict[str, str]:
    return {f.alias or name: f.description or "" for name, f in model.model_fields.items()}


def validate(content: dict[str, Any], place: Place) -> JobFile:
    version = _whole(content.get("version"))
    if isinstance(version, int) and version > JOB_FILE_VERSION:
        raise InputError(
            f"{place('version', 0)}: this file comes from a newer release, and this one reads "
            f"up to version {JOB_FILE_VERSION}; update Evenbolt"
        )
    try:
        return JobFile.model_validate(content)
    except ValidationError as error:
        # A mistyped key also leaves one missing; the mistyped one is the cause.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        raise InputError(_describe(first["loc"], first["type"], place)) from None


def _describe(location: tuple[int | str, ...], problem: str, place: Place) -> str:
    group, key = 0, str(location[0])
    if key == "group" and len(location) > 2:
        group, key = int(location[1]) + 1, str(location[2])
    known = keys_of(Group if group else JobFile)
    if problem == "missing":
        return f"{place(key, group)}: missing; it must be {known[key]}"
    if key in known:
        return f"{place(key, group)}: must be {known[key]}"
    if key in keys_of(JobFile):
        return f"{place(key, group)}: belongs to the whole job; move it above the first [[group]]"
    guess = nearest(key, [*known, *_OTHER_WORDS])
    hint = (
        f"did you mean '{_OTHER_WORDS.get(guess, guess)}'?"
        if guess
        else f"known are {', '.join(known)}"
    )
    return f"{place(key, group)}: unknown key; {hint}"
