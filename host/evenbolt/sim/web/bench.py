"""A virtual wrench, its bolts and the user's hand: commands go in, and views come out."""

import base64
import queue
from random import Random
from typing import Any

from boltcore.formats.job import Job
from evenbolt.sim.faults import FAULTS
from evenbolt.sim.parts.buttons import BACK_HOLD_S
from evenbolt.sim.web import commands
from evenbolt.sim.web.grip import Grip
from evenbolt.sim.web.senses import Senses
from evenbolt.sim.web.stand import Stand
from evenbolt.sim.wrench import Tone, VirtualWrench

STEP_S = 0.02
_SHORTEST_PRESS_S = 0.07  # and pause: a click can be quicker than any finger
_UNTIL_RELEASED_S = 1e9
_RELEASE_S = 0.005

View = dict[str, Any]


class Bench:
    """Any thread may `submit`. One thread calls `step`."""

    def __init__(self, wrench: VirtualWrench, job: Job, seed: int) -> None:
        self.wrench = wrench
        self.grip = wrench.handle = Grip(Random(f"grip {seed}"))
        self.stand = Stand(job, seed, self.grip)
        self.waiting: queue.SimpleQueue[commands.Command] = queue.SimpleQueue()
        self._held: set[str] = set()
        self._buttons_free_s = 0.0
        self._tones_sent = len(wrench.tones)
        self._senses = Senses()
        self._chosen_pace: commands.Pace | None = None
        board = wrench.board
        self._about = {
            "board": board.name,
            "rated_nm": board.rated_nm,
            "seed": seed,
            "has_led": board.pins.led is not None,
            "has_motor": board.pins.motor is not None,
            "faults": {name: fault.description for name, fault in FAULTS.items()},
            "bolt_kinds": commands.BOLT_KINDS,
            "most_rig_nm": commands.MOST_RIG_NM,
        }

    def submit(self, command: commands.Command) -> None:
        self.waiting.put(command)

    def let_go(self) -> None:
        """Of the handle and the buttons, for a page that has gone."""
        self.submit(commands.Pull(do="pull", clockwise=0))
        for name in ("up", "down", "ok"):
            self.submit(commands.Button(do="button", name=name, down=False))

    def step(self) -> View:
        """Obey what is waiting, and run for STEP_S."""
        while not self.waiting.empty():
            self._obey(self.waiting.get())
        wrench, grip, senses = self.wrench, self.grip, self._senses
        grip.pace = self._chosen_pace or senses.pace(grip.clockwise, self.stand.past_mark_deg)
        wrench.run(STEP_S)
        self.stand.follow(wrench)
        if grip.at_rest:
            self.stand.head.settle()
        tones, self._tones_sent = wrench.tones[self._tones_sent :], len(wrench.tones)
        senses.hear(tones, not grip.is_in_hand)
        senses.see(wrench.frame(), wrench.now_s, not grip.is_in_hand)
        return self._view(tones)

    def _obey(self, command: commands.Command) -> None:
        wrench, grip, stand = self.wrench, self.grip, self.stand
        match command:
            case commands.Button(name=name, down=down):
                self._press(name, down)
            case commands.Pull(clockwise=clockwise, pace=pace):
                grip.clockwise, self._chosen_pace = clockwise, pace
                if clockwise:
                    grip.rig.wanted_nm = 0
            case commands.Pick(bolt=bolt):
                stand.pick(bolt)
            case commands.Mark():
                stand.mark()
            case commands.NewBolt(kind=kind):
                stand.fit_bolt(kind)
            case commands.NewHead(tight=tight):
                stand.fit_head(tight)
            case commands.Load(torque_nm=torque_nm):
                grip.clockwise, grip.rig.wanted_nm = 0, torque_nm
            case commands.Fault(name=fault, on=on):
                (wrench.inject if on else wrench.clear)(fault)
            case commands.Power(on=on):
                (wrench.power_on if on else wrench.power_off)()

    def _press(self, name: str, down: bool) -> None:
        """The board knows only whole presses: one that never ends, then a short one that does."""
        if down == (name in self._held) or (name == "back" and not down):
            return
        now_s = self.wrench.now_s
        delay_s = max(0.0, self._buttons_free_s - now_s)
        self._buttons_free_s = now_s + delay_s + _SHORTEST_PRESS_S
        if name == "back":
            self.wrench.tap(name, BACK_HOLD_S, delay_s)
            self._buttons_free_s += BACK_HOLD_S
        else:
            self.wrench.tap(name, _UNTIL_RELEASED_S if down else _RELEASE_S, delay_s)
            self._held ^= {name}

    def _view(self, tones: list[Tone]) -> View:
        wrench = self.wrench
        return {
            "about": self._about,
            "time_s": wrench.now_s,
            "power": wrench.state,
            "frame": base64.b64encode(wrench.frame()).decode(),
            "screen": self._senses.screen,
            "cue": self._senses.cue,
            "tones": tones,
            "led": wrench.led,
            "motor": wrench.motor,
            "faults": sorted(wrench.faults),
            "torque_nm": round(self.grip.torque_nm, 2),
            "pulling": self.grip.clockwise,
            "handle_deg": round(self.grip.angle_deg, 1),
            "rig_nm": self.grip.rig.wanted_nm,
            **self.stand.view(),
        }
