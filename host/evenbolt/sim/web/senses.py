"""What a person would see and hear of the wrench: for the page's hints and the hand's own pace."""

from collections.abc import Iterable
from typing import Any

from evenbolt.device.deploy.assets import texts
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.mechanic.instructions import Wording, understand
from evenbolt.sim.web.commands import Pace
from evenbolt.sim.wrench import Tone

_BEEPS = {2000: "approach", 2400: "near"}
LET_GO = {3000: "stop", 3600: "too_far", 400: "wrong_way", 700: "fault"}
_STILL_SCREEN_S = 0.1
_SLOW_FROM_MARK_DEG = 5.0


class Senses:
    def __init__(self) -> None:
        self.cue = ""  # the last one of this pull
        self.screen: dict[str, Any] = {"text": "", "selected": None, "wanted": None}
        self._languages = [Wording(language) for language in texts()]
        self._frame = self._read_frame = b""
        self._drawn_s = 0.0

    def hear(self, tones: Iterable[Tone], at_rest: bool) -> None:
        for _, hz in tones:
            if hz in LET_GO:
                self.cue = LET_GO[hz]
                # The pull that was asked for is over, whatever the display says next.
                self.screen, self._read_frame = {**self.screen, "wanted": None}, b""
            elif hz in _BEEPS and self.cue not in LET_GO.values():
                self.cue = _BEEPS[hz]
        if at_rest:
            self.cue = ""

    def see(self, frame: bytes, now_s: float, at_rest: bool) -> None:
        """Reading is slow, so it waits for a finished picture and a resting hand."""
        if frame != self._frame:
            self._frame, self._drawn_s = frame, now_s
        is_still = now_s - self._drawn_s >= _STILL_SCREEN_S
        if frame == self._read_frame or not (is_still and at_rest):
            return
        self._read_frame, page = frame, read_screen(frame)
        asked = next(filter(None, (understand(page, words) for words in self._languages)), None)
        wanted = asked and {
            "bolt": asked.bolt - 1,
            "clockwise": asked.clockwise,
            "tighten": asked.direction > 0,
            "way": asked.way.name.lower(),
            "torque_nm": asked.torque_nm,
            "phase": asked.phase,
            "mark_first": asked.mark_first,
            "ends_with_ok": asked.ends_with_ok,
        }
        self.screen = {"text": str(page), "selected": page.selected, "wanted": wanted}

    def pace(self, clockwise: int, past_mark_deg: float | None) -> Pace:
        """That of a practised hand. It never lets go: that is left to the user."""
        wanted = self.screen["wanted"]
        way = wanted["way"] if wanted and wanted["clockwise"] == clockwise else None
        if self.cue not in ("", "approach"):
            return "slow"
        if way == "to_mark" and past_mark_deg is not None:
            return "slow" if clockwise * past_mark_deg > -_SLOW_FROM_MARK_DEG else "steady"
        return "fast" if way == "to_torque" and not self.cue else "steady"
