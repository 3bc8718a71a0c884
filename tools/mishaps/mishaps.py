"""The things that go wrong. Each may come at any moment, also in the middle of a pull."""

from random import Random

from evenbolt.errors import OperationError
from evenbolt.sim.mechanic import Mistake, Puzzled
from evenbolt.sim.scenario import Scenario
from evenbolt.sim.world.population import SOUND_FRICTION
from tools.mishaps.witness import Witness

_WEIGHT_NM = (0.5, 3.0)
_DRIFT_NM = 2.0  # either way, since the calibration
_CREEP_NM_PER_S = 0.004
_LOW_BATTERY_V = 3.3
_HEEDLESS_SHARES = (1.2, 2.1)  # of the manual's torque
_LONGEST_PULL_S = 30
_SKIPPED_IDLE_MS = 57_000  # of the minute before it sleeps


class Mishaps:
    def __init__(self, scene: Scenario, witness: Witness, rng: Random) -> None:
        self.story: list[tuple[float, str]] = []
        self.struck: list[str] = []
        self.sent_job = scene.job  # the latest that the wrench accepted before the start
        self._scene, self._witness, self._rng = scene, witness, rng
        self._creep_nm_per_s = self._tended_s = self._gyro_back_s = 0.0
        scene.wrench.observers.append(lambda _: self._tend())

    def strike(self, kind: str) -> None:
        """One of the plan's KINDS, each of which is a method below."""
        self.struck.append(kind)
        getattr(self, "_" + kind.replace(" ", "_"))()

    def do(self, *lines: str) -> None:
        """Lines of a scenario script."""
        for line in lines:
            self.note(line)
            self._scene.play(line, "mishap")

    def note(self, what: str) -> None:
        self.story.append((self._scene.wrench.now_s, what))

    def _tend(self) -> None:
        """What goes on in the background."""
        wrench = self._scene.wrench
        wrench.sensors.bridge.drift_nm += self._creep_nm_per_s * (wrench.now_s - self._tended_s)
        self._tended_s = wrench.now_s
        if 0 < self._gyro_back_s <= wrench.now_s:
            self._gyro_back_s = 0.0
            wrench.clear("gyro-absent")

    def _chance(self, share: float) -> bool:
        return self._rng.random() < share

    def _hang(self, longest_s: float) -> str:
        weight_nm = self._rng.choice((-1, 1)) * self._rng.uniform(*_WEIGHT_NM)
        return f"hang {weight_nm:.1f} Nm for {self._rng.uniform(2, longest_s):.0f} s"

    def _cool_down(self) -> None:
        """While the wrench is off, hours may pass."""
        if self._chance(0.5):
            self.do(f"zero drifts {self._rng.uniform(-_DRIFT_NM, _DRIFT_NM):.2f} Nm")

    def _sleep(self) -> None:
        self.do("let go", "wait 1 s")
        self._scene.wrench.execute(f"modules['device.clock'].skip_ms({_SKIPPED_IDLE_MS})")
        self.do("wait until asleep")
        self._cool_down()
        self.do("press ok", self._hang(5) if self._chance(0.5) else "wait 2 s")

    def _power_cut(self) -> None:
        if self._chance(0.3):
            self.note("the power will go in one of the next writes to the flash")
            self._scene.wrench.cut_power_at(self._rng.randint(1, 8), torn=self._chance(0.5))
        else:
            self.note("the power goes")
            self.revive()

    def revive(self) -> None:
        self._scene.wrench.power_off()
        self.do("let go")
        self._cool_down()
        self.do(f"{self._hang(5)} from power-on" if self._chance(0.4) else "cut the power")

    def _notice(self) -> None:
        self.note("the battery runs low")
        self._scene.wrench.battery_v = _LOW_BATTERY_V
        if self._chance(0.6):
            self.do("let go", "wait 12 s")
            if self._scene.wrench.board.gyro and self._chance(0.5):
                self._gyro_dropout()
            if self._chance(0.6):
                self._heedless_pull()

    def _gyro_dropout(self) -> None:
        seconds = self._rng.choice((0.05, 0.3, 3, 20))
        self.note(f"the gyro drops out for {seconds} s")
        self._scene.wrench.inject("gyro-absent")
        self._gyro_back_s = self._scene.wrench.now_s + seconds

    def _zero_drift(self) -> None:
        self._creep_nm_per_s = self._rng.choice((-1, 1)) * _CREEP_NM_PER_S
        self.note(f"the zero starts to creep by {60 * self._creep_nm_per_s:.2f} N·m a minute")

    def _resting_load(self) -> None:
        self.do("let go", self._hang(15))

    def _wrong_bolt(self) -> None:
        """The next time that the wrench asks for another bolt, the socket stays where it is."""
        mechanic = self._scene.mechanic
        here = mechanic.pulls[-1][1].bolt if mechanic.pulls else 0
        bolt = self._rng.choice([n + 1 for n in range(len(mechanic.head.bolts)) if n + 1 != here])
        self.note(f"when bolt {bolt} is next asked for, the socket will stay where it is")
        mechanic.plan_mistake(Mistake.WRONG_BOLT, bolt)

    def _overshoot(self) -> None:
        self.do("next pull: overshoot")

    def _stray_pull(self) -> None:
        self._heedless_pull(under_menu=True)

    def _heedless_pull(self, under_menu: bool = False) -> None:
        """On the bolt in hand, deaf to every sound."""
        mechanic, wrench = self._scene.mechanic, self._scene.wrench
        self.do("let go", "wait 1 s")  # until the instruction is back in place of the reading
        bolt = mechanic.pulls[-1][1].bolt if mechanic.pulls else 1
        if (asked := mechanic.instruction()) and asked.bolt != bolt:
            return  # that would be a wrong bolt as well
        if asked and under_menu:
            self.do("press ok")
        manual_nm = self.sent_job.joint(0).manual_torque_mnm / 1000
        peak_nm = manual_nm * self._rng.uniform(*_HEEDLESS_SHARES)
        self.note(f"a heedless pull on bolt {bolt}, to {peak_nm:.0f} N·m or until it gives")
        hand, end_s = mechanic.hand, wrench.now_s + _LONGEST_PULL_S
        hand.engage(mechanic.head.bolts[bolt - 1])
        self._witness.asked, self._witness.heedless = None if under_menu else asked, True
        hand.pull(1, 2)
        wrench.run_until(lambda: hand.load_nm > peak_nm or wrench.now_s > end_s, 60)
        self.do("let go")
        self._witness.heedless = False

    def _option(self, item: str) -> int:
        """Pick this from the options of the bolt in hand. Gives that bolt, or 0 if it cannot."""
        mechanic = self._scene.mechanic
        self.do("let go")
        if not (asked := mechanic.instruction()):
            return 0
        self.do("press ok")
        self.note(f"choose {item}")
        try:
            mechanic.choose(item)
        except Puzzled:
            self.note("which is not offered")
            mechanic.press("back")
            return 0
        return asked.bolt

    def _refit(self) -> None:
        if bolt := self._option("Refit bolt"):
            self.do(
                "wait 1 s", f"bolt {bolt} has friction {self._rng.uniform(*SOUND_FRICTION):.3f}"
            )
            self._rng.choice((self._sleep, self._power_cut, lambda: self.do("press ok")))()

    def _skip(self) -> None:
        if self._option("Skip bolt") and self._chance(0.5):
            self._going_back()

    def _going_back(self) -> None:
        self._option("Previous bolt")

    def _job_sent(self) -> None:
        """The same job, with a corrected torque."""
        scene = self._scene
        torque_nm = scene.job.joint(0).manual_torque_mnm * 0.95 / 1000
        self.do("let go", f'job manual_torque = "{torque_nm:.0f} Nm"')
        try:
            self.do("send the job")
        except OperationError as error:
            self.note(f"refused: {error}")
        else:
            if not scene.mechanic.pulls:
                self.sent_job = scene.job
