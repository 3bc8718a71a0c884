"""The mechanic's routine: look at the wrench, do what it says, and look again."""

import math
import random
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from evenbolt.errors import OperationError
from evenbolt.sim.mechanic.arm import Arm, Buzzer, Mistake, Waits
from evenbolt.sim.mechanic.ear import Ear
from evenbolt.sim.mechanic.instructions import Instruction, Way, Wording, understand
from evenbolt.sim.mechanic.screen_reader import Page, as_seen, read_screen
from evenbolt.sim.world import Bolt, Hand, Head

_GLANCE_S = 0.4  # to take in a bolt's number and one line
_WAITING_S = 0.15
_READING_S_PER_WORD = 0.25
_BUTTON_S = 0.35
_SOCKET_S = (1.2, 1.8)  # off one bolt and on to another
_REACH_MM_PER_S = 500.0
_REVERSE_S = (0.35, 0.6)  # to flip the ratchet and take hold again
_REGRIP_S = (0.15, 0.3)
_MARKING_S = 3.0
_LIFTING_S = 1.0
_BY_EYE_DEG = 3.0  # how well a large angle is judged from a paint mark
_AT_THE_MARK_DEG = 2.0
_EASY_EFFORT = 0.15
_FREEING_DEG = 60.0  # more, once a bolt turns easily
_REFITTING_S = 45.0
_LOADING_S = 2.5  # that a choice may take to show
_PATIENCE_S = 20.0
_MOST_MENU_ITEMS = 140
_MOST_PULLS_IN_A_STEP = 80

ACTIVITIES = ("moving", "pulling", "reversing", "reading", "pressing", "waiting")

_NEED_A_TIGHT_BOLT = (Way.STEADILY, Way.BACK_OFF)
_LAST_PAGES = ("Job done", "Job ended", "Job not possible")
# What a mechanic picks when told nothing: the first of these that the menu offers.
_FIRST_CHOICES = ("No", "Probe again", "Try again", "Redo bolt", "Later", "Skip bolt")
_SECOND_CHOICES = ("No", "Best estimate", "Manual torque", "Keep it", "Skip bolt", "Later")


class Wrench(Buzzer, Protocol):
    """All that the mechanic can reach of it."""

    handle: Any

    def frame(self) -> bytes: ...

    def run(self, seconds: float) -> object: ...

    def tap(self, name: str) -> float: ...


class Puzzled(OperationError):
    """The wrench left the mechanic with nothing to do, or going round in circles."""


@dataclass(frozen=True)
class _Planned:
    mistake: Mistake
    bolt: int | None
    phase: str

    def fits(self, instruction: Instruction) -> bool:
        return self.bolt in (None, instruction.bolt) and instruction.phase.startswith(self.phase)


class Mechanic:
    """Takes the wrench in hand. `extensions` is, per bolt, torque at the bolt over the gauge's."""

    def __init__(
        self,
        wrench: Wrench,
        head: Head,
        seed: int = 0,
        style: str = "steady",
        language: str = "en",
        extensions: Sequence[float] = (),
    ) -> None:
        self._rng = random.Random(f"mechanic {seed}")
        self.hand = wrench.handle = Hand(style, self._rng)
        self.head = head
        self.answers: list[str] = []  # menu items to pick next, in English, before any habit
        self.pulls: list[tuple[float, Instruction]] = []  # each with the time at which it was read
        self.pages: list[tuple[float, Page]] = []  # likewise, every other page that was acted on
        self.choices: list[tuple[int, str]] = []  # each answer, with the bolt last pulled
        self.loadings: Counter[int] = Counter()  # by bolt, from 0, ratchet strokes included
        self.spent_s: dict[str, float] = dict.fromkeys(ACTIVITIES, 0.0)
        self._activity = "waiting"
        self.on_instruction: Callable[[Instruction], None] = lambda instruction: None
        self._wrench = wrench
        self._words = Wording(language)
        self._arm = Arm(wrench, self.hand, Ear(self._rng), self._rng)
        self._extensions = extensions
        self._mistakes: list[_Planned] = []
        self._marks_deg: dict[int, float] = {}
        self._goals_deg: dict[tuple[int, str], float] = {}  # of the angles begun, by bolt and step
        self._strayed = False  # the latest visit began on the wrong bolt
        self._spun_free: Instruction | None = None  # the latest pull, if it met no torque
        self._troubles: list[tuple[str, ...]] = []
        self._at: int | None = None
        self._clockwise = 1
        self._probe_pace = 1.0  # advice to slow down holds for the rest of that bolt
        self._task: Waits | None = None

    def look(self) -> Page:
        return read_screen(self._wrench.frame())

    def instruction(self) -> Instruction | None:
        return understand(self.look(), self._words)

    def plan_mistake(self, mistake: Mistake, bolt: int | None = None, phase: str = "") -> None:
        """Make it once, in the next pull on that bolt (from 1) and in that phase."""
        self._mistakes.append(_Planned(mistake, bolt, phase))

    def work(self, until: Callable[[Page], bool] | None = None, seconds: float = math.inf) -> Page:
        """Follow the wrench to a job's last page, or to one that `until` accepts, and return it.

        With `seconds`, this returns after that long at the latest, even in the middle of a pull,
        which the next call goes on with.
        """
        wrench = self._wrench
        end_s = wrench.now_s + seconds
        useful_s = wrench.now_s
        while wrench.now_s < end_s:
            if self._task is None:
                page = self.look()
                if (until and until(page)) or self._is_last(page):
                    break
                self._task = self._task_for(page)
            if self._task is None:
                if wrench.now_s - useful_s > _PATIENCE_S:
                    raise Puzzled(f"the simulated mechanic can do nothing with the page '{page}'")
                self._pass(_WAITING_S, "waiting")
            elif (wait_s := next(self._task, None)) is None:
                self._task, useful_s = None, wrench.now_s
            else:
                self._pass(wait_s, self._activity)
        self.head.settle()
        return self.look()

    def _pass(self, seconds: float, activity: str) -> None:
        self.spent_s[activity] += seconds
        self._wrench.run(seconds)

    def let_go(self) -> None:
        """Drop whatever is under way."""
        self._task = None
        self.hand.release()
        self._wrench.run(0.8)

    def press(self, button: str) -> None:
        for wait_s in self._press(button):
            self._wrench.run(wait_s)

    def choose(self, item: str) -> None:
        """Pick from the menu on the display. The item is in English, or a name as it is shown."""
        for wait_s in self._choose(item):
            self._wrench.run(wait_s)

    def _is_last(self, page: Page) -> bool:
        return any(as_seen(page.title) == self._words(title) for title in _LAST_PAGES)

    def _task_for(self, page: Page) -> Waits | None:
        self._activity = "reading"
        if instruction := understand(page, self._words):
            return self._follow(instruction)
        if as_seen(page.title) == self._words("Wait") and not page.selected:
            return (seconds for seconds in (1.0,))
        if page.selected and self._usual_answer(page):
            return self._answer(page)
        if any(page.shows(self._words(hint)) for hint in ("OK next", "OK more")):
            return self._read_message(page)
        return None

    def _follow(self, instruction: Instruction) -> Waits:
        read_s = self._wrench.now_s
        yield _GLANCE_S
        if self.instruction() != instruction:
            return
        if not 0 < instruction.bolt <= len(self.head.bolts):
            raise Puzzled(f"the wrench asks for bolt {instruction.bolt}, which is not there")
        asked = self.head.bolts[instruction.bolt - 1]
        if instruction.ends_with_ok and self._left_deg(instruction, asked) < _AT_THE_MARK_DEG:
            yield from self._press("ok")
            return
        if instruction == self._spun_free:  # which the wrench cannot feel
            self._spun_free = None
            yield from self._press("ok")
            yield from self._choose("Redo bolt")
            return
        self.pulls.append((read_s, instruction))
        latest = [(done.bolt, done.phase) for _, done in self.pulls[-_MOST_PULLS_IN_A_STEP:]]
        if latest == [(instruction.bolt, instruction.phase)] * _MOST_PULLS_IN_A_STEP:
            raise Puzzled(f"the wrench never finishes the step '{self.look()}'")
        self.on_instruction(instruction)
        mistake = self._take_mistake(instruction)
        stays = mistake is Mistake.WRONG_BOLT and self._at is not None
        self._strayed = stays or (self._strayed and len(set(latest[-2:])) == 1)
        yield from self._take_hold(
            self._at if stays else instruction.bolt - 1, instruction.clockwise
        )
        bolt = self.hand.bolt
        assert bolt is not None
        if instruction.mark_first:
            self._marks_deg[instruction.bolt] = bolt.head_deg
            yield _MARKING_S
        self._activity, grips = "pulling", self._arm.grips
        yield from self._pull(instruction, mistake)
        self.loadings[instruction.bolt - 1] += self._arm.grips - grips
        easy = self._arm.top_effort < _EASY_EFFORT and not self._arm.ended_by
        self._spun_free = instruction if easy and instruction.way in _NEED_A_TIGHT_BOLT else None

    def _pull(self, instruction: Instruction, mistake: Mistake | None) -> Waits:
        arm, clockwise, bolt = self._arm, instruction.clockwise, self.hand.bolt
        assert bolt is not None
        match instruction.way:
            case Way.STEADILY:
                self._probe_pace = min(self._probe_pace, instruction.haste)
                yield from arm.steadily(clockwise, mistake, self._probe_pace)
            case Way.TO_TORQUE:
                yield from arm.to_torque(
                    clockwise, instruction.torque_nm, instruction.haste, mistake
                )
            case Way.BACK_OFF:
                yield from arm.back_off(clockwise, mistake)
            case Way.THROUGH_ANGLE:
                yield from self._turn(instruction, mistake)
            case Way.UNTIL_FREE:
                if not instruction.ends_with_ok:
                    self._goals_deg.pop((instruction.bolt, instruction.phase), None)
                yield from arm.to_mark(clockwise, lambda: self._left_deg(instruction), mistake, 2.5)
            case Way.TO_MARK:
                mark_deg = self._marks_deg.setdefault(instruction.bolt, bolt.head_deg)
                yield from arm.to_mark(
                    clockwise, lambda: instruction.direction * (mark_deg - bolt.head_deg), mistake
                )

    def _turn(self, instruction: Instruction, mistake: Mistake | None) -> Waits:
        assert self.hand.bolt
        step = (instruction.bolt, instruction.phase)
        if not instruction.ends_with_ok:
            angle_deg = instruction.angle_deg + self._rng.gauss(0, _BY_EYE_DEG)
            self._goals_deg[step] = self.hand.bolt.head_deg + instruction.direction * angle_deg
        if instruction.mark_first or instruction.ends_with_ok:
            yield from self._arm.to_mark(
                instruction.clockwise, lambda: self._left_deg(instruction), mistake, 2.5
            )
        else:
            yield from self._arm.through_angle(instruction.clockwise, mistake)

    def _left_deg(self, instruction: Instruction, bolt: Bolt | None = None) -> float:
        """Of a step that goes by eye, or by feel; by default on the bolt in hand."""
        bolt = bolt or self.hand.bolt
        assert bolt
        step = (instruction.bolt, instruction.phase)
        feels_tight = self.hand.effort > _EASY_EFFORT or step not in self._goals_deg
        if instruction.way is Way.UNTIL_FREE and feels_tight:
            self._goals_deg[step] = bolt.head_deg - _FREEING_DEG
        goal_deg = self._goals_deg.setdefault(step, bolt.head_deg)
        return instruction.direction * (goal_deg - bolt.head_deg)

    def _take_mistake(self, instruction: Instruction) -> Mistake | None:
        for planned in self._mistakes:
            if planned.fits(instruction):
                self._mistakes.remove(planned)
                return planned.mistake
        return None

    def _take_hold(self, index: int | None, clockwise: int) -> Waits:
        """Move the socket if need be, and set the ratchet."""
        assert index is not None
        hand, head, uniform = self.hand, self.head, self._rng.uniform
        self._activity = "reversing"
        if index != self._at or hand.bolt is not head.bolts[index]:
            self._activity = "moving"
            head.settle()
            reach_mm = math.dist(head.positions[index], head.positions[self._at or 0])
            hand.swing(uniform(-70, 70))
            yield uniform(*_SOCKET_S) + reach_mm / _REACH_MM_PER_S
            hand.engage(head.bolts[index], self._extensions[index] if self._extensions else 1.0)
            self._at, self._probe_pace = index, 1.0
        yield uniform(*(_REGRIP_S if clockwise == self._clockwise else _REVERSE_S))
        self._clockwise = clockwise

    def _read_message(self, page: Page) -> Waits:
        if (yield from self._read(page)):
            if as_seen(page.title) == self._words("Refit bolt") and self.hand.bolt:
                self.hand.bolt.unscrew()
                self._at = None
                yield _REFITTING_S
            elif as_seen(page.title) == self._words("Lift the wrench off"):
                self.hand.lift()
                self._at = None
                yield _LIFTING_S
            yield from self._press("ok")

    def _answer(self, page: Page) -> Waits:
        if (yield from self._read(page)):
            item = self.answers.pop(0) if self.answers else self._usual_answer(page)
            assert item is not None
            self._troubles.append(self._trouble(page))
            self.choices.append((self.pulls[-1][1].bolt if self.pulls else 0, item))
            yield from self._choose(item)

    def _read(self, page: Page) -> Generator[float, None, bool]:
        """Gives false if the page was still being drawn."""
        yield _WAITING_S
        if self.look() != page:
            return False
        self.pages.append((self._wrench.now_s, page))
        yield _READING_S_PER_WORD * len(" ".join(page.lines[:-1]).split())
        return self.look() == page

    def _trouble(self, menu: Page) -> tuple[str, ...]:
        return menu.title, menu.lines[1], self.pulls[-1][1].phase if self.pulls else ""

    def _usual_answer(self, menu: Page) -> str | None:
        """One more try the first time that a bolt gives this trouble, and no more after that."""
        if self.answers:
            return self.answers[0]
        offered = [as_seen(line) for line in menu.lines[1:]]
        if self._words("It has not turned yet") in offered and self._is_untouched(menu):
            return "It has not turned yet"
        if as_seen(menu.selected or "") == self._words("Try again") and self._strayed:
            return "Try again"
        if as_seen(menu.selected or "") == self._words("Skip bolt"):
            return "Skip bolt"  # the wrench's own advice for a ruined bolt
        if as_seen(menu.title) == self._words("Torque not rising"):
            return "Yes" if self._arm.head_was_turning else "No"
        habits = _SECOND_CHOICES if self._trouble(menu) in self._troubles else _FIRST_CHOICES
        return next((item for item in ("Continue", *habits) if self._words(item) in offered), None)

    def _is_untouched(self, menu: Page) -> bool:
        """Whether the bolt of this menu has had nothing of the angle that is asked for."""
        last = self.pulls[-1][1] if self.pulls else None
        on_it = last and as_seen(menu.title) == self._words("Bolt {}").format(last.bolt)
        return self._strayed or not (last and on_it and last.way is Way.THROUGH_ANGLE)

    def _choose(self, item: str) -> Waits:
        wanted, passed = self._words(item), []
        for _ in range(_MOST_MENU_ITEMS):
            page = self.look()
            selected = as_seen(page.selected or "")
            if selected == wanted or (
                selected.endswith("…") and wanted.startswith(selected[:-1].strip())
            ):
                yield from self._press("ok")
                patient_s = self._wrench.now_s + _LOADING_S
                while self.look() == page and self._wrench.now_s < patient_s:
                    yield _WAITING_S
                return
            if not selected or page in passed:
                break
            passed.append(page)
            yield from self._press("down")
        raise Puzzled(f"the simulated mechanic finds no '{item}' on the page '{self.look()}'")

    def _press(self, button: str) -> Waits:
        self._activity = "pressing"
        yield self._wrench.tap(button) - self._wrench.now_s + _BUTTON_S
