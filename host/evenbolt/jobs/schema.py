"""The keys of a job file and their types. A field's description is a key of messages.tsv."""

import unicodedata
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from boltcore.formats.job import MAX_BOLTS
from boltcore.formats.jobcheck import MAX_JOINTS, MAX_POSITION_MM, MAX_STEPS
from evenbolt.errors import InputError, worded
from evenbolt.jobs.steps import split_steps
from evenbolt.joint.names import nearest

JOB_FILE_VERSION = 2

# Names the place of a key, given the number of its group (0: the top of the file).
Place = Callable[[str, int], str]

_LIMITS = {
    "bolts": MAX_BOLTS,
    "steps": MAX_STEPS,
    "position_mm": MAX_POSITION_MM,
    "groups": MAX_JOINTS - 1,
}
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
Amount = Annotated[str | float | None, Field(description="holds_amount")]
Word = Annotated[str | None, Field(description="holds_word")]
Flag = Annotated[bool | None, Field(description="holds_flag")]
Coordinate = Annotated[float, Field(ge=-MAX_POSITION_MM, le=MAX_POSITION_MM)]
Position = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]


class JointKeys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    thread: str | None = Field(None, description="holds_thread")
    grade: str | float | None = Field(None, alias="class", description="holds_class")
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
    bolts: list[Whole] = Field(min_length=1, description="holds_numbers")


class JobFile(JointKeys):
    version: Whole = Field(1, ge=1, description="holds_version")
    name: Text = Field(min_length=1, description="holds_text")
    bolts: Whole = Field(ge=1, le=MAX_BOLTS, description="holds_count")
    work_order: Text = Field("", description="holds_text")
    procedure: Word = None
    tolerance: Word = None
    aged: Flag = None
    stages: Annotated[list[Whole | str] | None, BeforeValidator(_line_of_steps)] = Field(
        None,
        min_length=1,
        max_length=MAX_STEPS,
        description="holds_steps",
    )
    angle: Amount = None
    order: str | list[Whole] | None = Field(None, description="holds_order")
    positions: str | list[Position] | None = Field(
        None,
        description="holds_positions",
    )
    example_layout: Flag = None
    targets: list[str | float] | None = Field(None, description="holds_torques")
    group: list[Group] = Field([], max_length=MAX_JOINTS - 1, description="holds_groups")


def keys_of(model: type[BaseModel]) -> dict[str, str]:
    """With what each must hold."""
    return {
        field.alias or name: worded(str(field.description), **_LIMITS)
        for name, field in model.model_fields.items()
    }


def validate(content: dict[str, Any], place: Place) -> JobFile:
    version = _whole(content.get("version"))
    if isinstance(version, int) and version > JOB_FILE_VERSION:
        raise InputError(worded("newer_file", place=place("version", 0), version=JOB_FILE_VERSION))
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
        return worded("key_missing", place=place(key, group), holds=known[key])
    if key in known:
        return worded("key_unfit", place=place(key, group), holds=known[key])
    if key in keys_of(JobFile):
        return worded("key_in_group", place=place(key, group))
    guess = nearest(key, [*known, *_OTHER_WORDS])
    hint = (
        worded("did_you_mean", guess=_OTHER_WORDS.get(guess, guess))
        if guess
        else worded("known_keys", known=", ".join(known))
    )
    return worded("unknown_key", place=place(key, group), hint=hint)
