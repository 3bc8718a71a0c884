"""What the page may ask for. Bolts count from 0, and clockwise is positive."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter

from boltcore.formats.job import MAX_BOLTS
from evenbolt.sim.faults import FAULTS
from evenbolt.sim.world import HARD_KINDS

Pace = Literal["slow", "steady", "fast"]
BOLT_KINDS = ("sound", *HARD_KINDS)
MOST_RIG_NM = 2000


def _one_of(*known: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"name one of {', '.join(known)}")
        return name

    return AfterValidator(check)


class _Command(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Button(_Command):
    do: Literal["button"]
    name: Literal["up", "down", "ok", "back"]
    down: bool


class Pull(_Command):
    do: Literal["pull"]
    clockwise: Literal[-1, 0, 1]  # 0 lets go
    pace: Pace | None = None  # None leaves it to the hand


class Pick(_Command):
    do: Literal["pick"]
    bolt: Annotated[int, Field(ge=0, lt=MAX_BOLTS)]


class Mark(_Command):
    do: Literal["mark"]


class NewBolt(_Command):
    do: Literal["new_bolt"]
    kind: Annotated[str, _one_of(*BOLT_KINDS)]


class NewHead(_Command):
    do: Literal["new_head"]
    tight: bool = False


class Load(_Command):
    do: Literal["load"]
    torque_nm: Annotated[float, Field(ge=-MOST_RIG_NM, le=MOST_RIG_NM)]


class Fault(_Command):
    do: Literal["fault"]
    name: Annotated[str, _one_of(*FAULTS)]
    on: bool


class Power(_Command):
    do: Literal["power"]
    on: bool


Command = Button | Pull | Pick | Mark | NewBolt | NewHead | Load | Fault | Power
_ADAPTER: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="do")])


def parse_command(text: str | bytes) -> Command:
    """Raises pydantic's ValidationError."""
    return _ADAPTER.validate_json(text)
