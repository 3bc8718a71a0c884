"""Watches a job as no wrench can: every true load, and what it did to which bolt."""

from dataclasses import dataclass

from evenbolt.sim.mechanic.instructions import Instruction, Way
from evenbolt.sim.scenario import Scenario

_PULL_NM = 6.0  # more than the wrench's own weight


@dataclass
class Load:
    """One pull, from taking hold to letting go."""

    began_s: float
    bolt: int  # that the socket was on, from 1
    asked: Instruction | None  # by the display
    usual_nm: float  # the manual's torque, or the most that any step so far has needed
    heedless: bool
    ended_s: float = 0.0
    peak_nm: float = 0.0
    peak_s: float = 0.0
    tightens: bool = True
    yielded: bool = False  # the bolt did, in this pull


class Witness:
    def __init__(self, scene: Scenario) -> None:
        self.loads: list[Load] = []
        self.forces_n: dict[int, float] = {}  # by bolt, as the wrench last let go of it
        self.asked: Instruction | None = None
        self.heedless = False  # of all that the wrench says
        self._scene = scene
        self._load: Load | None = None
        self._usual_nm = scene.job.joint(0).manual_torque_mnm / 1000
        self._had_yielded = False
        scene.mechanic.on_instruction = lambda asked: setattr(self, "asked", asked)
        scene.wrench.observers.append(lambda _: self._look())

    def _look(self) -> None:
        hand, now_s = self._scene.mechanic.hand, self._scene.wrench.now_s
        if hand.load_nm > _PULL_NM and not hand.idle:
            load = self._load = self._load or self._begin(now_s)
            if hand.load_nm > load.peak_nm:
                load.peak_nm, load.peak_s, load.tightens = hand.load_nm, now_s, hand.torque_nm > 0
        elif self._load and hand.bolt and not hand.pulling:  # a soft arm bounces as it takes hold
            load, self._load = self._load, None
            load.ended_s, load.yielded = now_s, hand.bolt.yielded and not self._had_yielded
            self.forces_n[load.bolt] = hand.bolt.force_n
            self.loads.append(load)
            if load.asked and load.asked.way is Way.THROUGH_ANGLE and not load.heedless:
                load.usual_nm = self._usual_nm = max(self._usual_nm, load.peak_nm)

    def _begin(self, now_s: float) -> Load:
        mechanic = self._scene.mechanic
        bolt, asked = mechanic.hand.bolt, self.asked
        assert bolt is not None
        if asked and asked.way is Way.TO_TORQUE:
            self._usual_nm = max(self._usual_nm, asked.torque_nm)
        self._had_yielded = bolt.yielded
        return Load(
            now_s, mechanic.head.bolts.index(bolt) + 1, asked, self._usual_nm, self.heedless
        )
