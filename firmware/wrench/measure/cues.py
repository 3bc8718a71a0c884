"""The sounds that guide a pull. Each pitch has one meaning, and nothing here allocates."""

from boltcore.compat import const
from wrench.drivers.ticks import ticks_add, ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.drivers.signals import Signals

# A cue is a run of notes: pitch in Hz (0 is a rest), then length in ms.
CLICK = (4000, 20)
# Instructions rise to tighten and fall to loosen, so that a practised mechanic need not look.
PROBE_TIGHTEN = (1200, 60, 1600, 60)
PROBE_LOOSEN = (1500, 60, 1100, 60)
TO_TORQUE = (1200, 60, 1600, 160)
BACK_OFF = (1500, 60, 1100, 160)
TO_MARK = (1300, 40, 0, 40, 1300, 40)
ANGLE = (1200, 50, 1600, 50, 1200, 50, 1600, 50)
STOP = (3000, 400)
TOO_FAR = (3600, 100, 3300, 100, 3600, 100, 3300, 100, 3600, 100, 3300, 100)
WRONG_WAY = (400, 100, 0, 60, 400, 100, 0, 60, 400, 100)
FAULT = (700, 250, 500, 250)
DONE = (1000, 70, 1300, 70, 1800, 70)  # before an instruction, it means the next bolt

_APPROACH = (2000, 20)
_NEAR = (2400, 20)
_SLOWEST_MS = const(480)
_FASTEST_MS = const(60)


class Cues:
    def __init__(self, signals: "Signals") -> None:
        self._signals = signals
        self._notes: "tuple[int, ...]" = ()
        self._at = 0
        self._note_ends_ms = self._beeped_ms = ticks_ms()

    def play(self, cue: "tuple[int, ...]") -> None:
        """Start a cue now, in place of whatever sounds."""
        self._notes = cue
        self._sound(0)

    def repeat(self, cue: "tuple[int, ...]") -> None:
        """Start a cue once nothing sounds."""
        if not self._notes:
            self.play(cue)

    def insist(self, cue: "tuple[int, ...]") -> None:
        """Keep a cue sounding, in place of any other."""
        if self._notes is not cue:
            self.play(cue)

    def approach(self, progress_ppm: int, near: bool = False) -> None:
        """Call with every sample: beeps, the faster the nearer the progress is to 1."""
        progress = min(max(progress_ppm, 0), 1_000_000) // 1000
        period_ms = _SLOWEST_MS - (_SLOWEST_MS - _FASTEST_MS) * progress // 1000
        now_ms = ticks_ms()
        if not self._notes and not 0 <= ticks_diff(now_ms, self._beeped_ms) < period_ms:
            self._beeped_ms = now_ms
            self.play(_NEAR if near else _APPROACH)

    def quiet(self) -> None:
        self.play(())

    def on_tick(self, now_ms: int) -> None:
        if self._notes and ticks_diff(now_ms, self._note_ends_ms) >= 0:
            self._sound(self._at + 2)

    def _sound(self, at: int) -> None:
        self._at = at
        if at < len(self._notes):
            self._signals.set(self._notes[at])
            self._note_ends_ms = ticks_add(ticks_ms(), self._notes[at + 1])
        else:
            self._signals.set(0)
            self._notes = ()
