"""Watches a wrench at work, and sets what it saw against the budgets."""

from collections import defaultdict
from statistics import median

from evenbolt.sim.circuit import LONGEST_SLICE_S
from evenbolt.sim.mechanic import Instruction, Mechanic
from evenbolt.sim.mechanic.instructions import Wording, understand
from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure

_STOP_MS = 10
_NEXT_INSTRUCTION_MS = 800
_LOOK_S = 0.02
_LET_GO_NM = 2  # 1% of the rated torque


class Waits:
    """Times each wait from the end of a pull that was stopped to the next page on the glass."""

    def __init__(self, wrench: VirtualWrench) -> None:
        self.by_kind_ms: dict[str, list[float]] = defaultdict(list)
        self._words = Wording("en")
        self._asked: Instruction | None = None
        self._tones_seen = 0
        self._stopped = False
        self._pulled_s = 0.0
        wrench.observers.append(self._look)

    def on_instruction(self, instruction: Instruction) -> None:
        self._asked = instruction

    def follow(self, mechanic: Mechanic) -> Mechanic:
        mechanic.on_instruction = self.on_instruction
        return mechanic

    def _look(self, wrench: VirtualWrench) -> None:
        new_tones, self._tones_seen = wrench.tones[self._tones_seen :], len(wrench.tones)
        self._stopped = self._stopped or any(tone.hz == rig.STOP_HZ for tone in new_tones)
        wrench.slice_s = _LOOK_S if self._stopped else LONGEST_SLICE_S
        if abs(wrench.handle.torque_nm) > _LET_GO_NM:
            self._pulled_s = wrench.now_s
        elif self._stopped and self._asked:
            page = read_screen(wrench.frame())
            instruction = understand(page, self._words)
            if instruction or page.selected or page.shows("OK next") or page.shows("OK more"):
                self._stopped = False
                kind = _kind(self._asked, instruction)
                self.by_kind_ms[kind].append((wrench.now_s - self._pulled_s) * 1000)

    def figures(self) -> list[Figure]:
        """The median stands in the column of the baseline."""
        late = [ms > _NEXT_INSTRUCTION_MS for each in self.by_kind_ms.values() for ms in each]
        return [Figure(f"Waits over the limit, of {len(late)}", sum(late))] + [
            Figure(f"{kind} ({len(ms)}), worst, ms", max(ms), median(ms), _NEXT_INSTRUCTION_MS)
            for kind, ms in sorted(self.by_kind_ms.items())
        ]


def _kind(done: Instruction, then: Instruction | None) -> str:
    phase = done.phase.split()[0]
    if not then:
        return f"{phase} to a menu or message"
    if then.bolt != done.bolt:
        return f"{phase} to the next bolt"
    return f"{phase} to {then.phase.split()[0]}"


def under_load(wrench: VirtualWrench) -> list[Figure]:
    rig.check_sound(wrench)
    stats = wrench.stats
    tones = zip(wrench.tones, stats.tone_delays_us, strict=True)
    stop_us = max(delay_us for tone, delay_us in tones if tone.hz == rig.STOP_HZ)
    return [
        Figure("Samples lost under load", stats.samples_lost_loaded, at_most=0),
        Figure("Allocated under load, bytes", stats.loaded_allocation_bytes, at_most=0),
        Figure("Sample to stop tone, worst, ms", stop_us / 1000, at_most=_STOP_MS),
    ]
