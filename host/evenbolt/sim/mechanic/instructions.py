"""Understands the pull screen: which bolt, which way, and how far."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from evenbolt.device.deploy.assets import texts
from evenbolt.sim.mechanic.screen_reader import Page, as_seen

_NM_PER_UNIT = {"N·m": 1.0, "ft·lb": 1.3558, "in·lb": 0.11298, "kgf·m": 9.8067}
_SLOW_DOWN = ("Once more, slowly", "Pull more smoothly", "Pull more slowly")
_PHASES = ("Probe", "Final", "Check", "Torque", "Angle", "Audit")
_BANDS = (range(16), range(16, 32), range(32, 54), range(54, 64))  # of the display's rows


class Way(Enum):
    STEADILY = auto()
    TO_TORQUE = auto()
    BACK_OFF = auto()
    TO_MARK = auto()
    THROUGH_ANGLE = auto()
    UNTIL_FREE = auto()


@dataclass(frozen=True)
class Instruction:
    bolt: int  # from 1, as shown
    phase: str  # in English: "Stage 1/3", "Probe", "Final", "Check", or a mode's name
    direction: int  # +1 tightens
    left_hand: bool
    way: Way
    torque_nm: float
    angle_deg: float
    mark_first: bool
    slowly: bool  # the wrench found the last pull too quick
    ends_with_ok: bool = False

    @property
    def clockwise(self) -> int:
        return -self.direction if self.left_hand else self.direction

    @property
    def staging(self) -> bool:
        return self.phase.startswith("Stage")

    @property
    def haste(self) -> float:
        """Of the usual rate of a pull. In a stage before the last, a few per cent do not matter."""
        stage = re.fullmatch(r"Stage (\d+)/(\d+)", self.phase)
        return 0.7 if self.slowly else 2.0 if stage and stage[1] != stage[2] else 1.0


class Wording:
    """The wrench's words in one language, looked up by their English."""

    def __init__(self, language: str) -> None:
        table = texts()
        self._of_english = {
            as_seen(english): as_seen(table[language].get(key, english))
            for key, english in table["en"].items()
        }

    def __call__(self, english: str) -> str:
        return self._of_english.get(as_seen(english), as_seen(english))

    def numbers(self, english: str, seen: str) -> list[str] | None:
        """What fills the `{}` fields of this text, if it stands in `seen`."""
        found = re.search(re.escape(self(english)).replace(r"\{\}", r"(\d+)"), seen)
        return list(found.groups()) if found else None


def understand(page: Page, words: Wording) -> Instruction | None:
    """The pull that this page asks for, if it asks for one."""
    heading, action, middle, foot = (
        as_seen(" ".join(p.text for p in sorted(page.phrases, key=lambda p: p.x) if p.y in rows))
        for rows in _BANDS
    )
    directions = {words("TIGHTEN"): 1, words("LOOSEN"): -1}
    direction = directions.get(action.removesuffix(words("LH")).strip())
    how = _how_far(middle, words) or _how_far(foot.removesuffix(words("OK: options")), words)
    bolt = words.numbers("Bolt {}", heading)
    if not (direction and how and bolt and foot):  # a live reading has only its bar below it
        return None
    return Instruction(
        int(bolt[0]),
        _phase(heading, words),
        direction,
        action.endswith(words("LH")),
        *how,
        page.shows(words("Mark the head first")),
        any(page.shows(words(advice)) for advice in _SLOW_DOWN),
        page.shows(words("Done? Then press OK")),
    )


def _phase(heading: str, words: Wording) -> str:
    for name in ("Stage", "Step"):
        if numbers := words.numbers(name + " {}/{}", heading):
            return f"{name} {'/'.join(numbers)}"
    return next((phase for phase in _PHASES if heading.endswith(words(phase))), "")


def _how_far(detail: str, words: Wording) -> tuple[Way, float, float] | None:
    """The way, the torque and the angle."""
    detail = detail.strip()
    ways = {
        "slowly": Way.STEADILY,
        "back off": Way.BACK_OFF,
        "to the mark": Way.TO_MARK,
        "until free": Way.UNTIL_FREE,
    }
    for english, way in ways.items():
        if detail == words(english):
            return way, 0.0, 0.0
    if figure := re.fullmatch(r"(\d+(?:\.\d+)?) ?(.+)", detail):
        if figure[2] == "°":
            return Way.THROUGH_ANGLE, 0.0, float(figure[1])
        for unit, nm_per_unit in _NM_PER_UNIT.items():
            if figure[2] == words(unit):
                return Way.TO_TORQUE, float(figure[1]) * nm_per_unit, 0.0
    return None
