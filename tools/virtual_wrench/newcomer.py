"""Someone at the real page in a browser, who does only what its hints say.

Virtual time passes only when he lets it, so a slow PC changes nothing.
"""

import contextlib
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import Page

from boltcore.formats.job import Job
from evenbolt.device.boards import DEFAULT_BOARD, load_board
from evenbolt.sim.web.bench import View
from evenbolt.sim.web.senses import LET_GO
from evenbolt.sim.web.workshop import Workshop, open_workshop

_KEYS = {
    "down": "ArrowDown",
    "ok": "Enter",
    "clockwise": "ArrowRight",
    "anticlockwise": "ArrowLeft",
}
_REACTION_S = 0.3
_PATIENCE_S = 60
_MOST_TURNS = 400


def wait_for(happened: Callable[[], object]) -> None:
    """On the PC's clock, for what another thread or process does."""
    end_s = time.monotonic() + _PATIENCE_S
    while not happened():
        if time.monotonic() > end_s:
            raise TimeoutError(f"nothing happened in {_PATIENCE_S} s")
        time.sleep(0.002)


class Newcomer:
    def __init__(self, page: Page, workshop: Workshop, thread: ThreadPoolExecutor) -> None:
        self.page = page
        self.workshop = workshop
        self.thread = thread  # the only one that may step the workshop
        self.view: View = {}
        self.hints: list[str] = []  # those that he has followed

    def wait(self, seconds: float, until: Callable[[View], object] = lambda _: False) -> None:
        """Let virtual time pass, and the page draw it."""

        def run() -> None:
            end_s = self.workshop.bench.wrench.now_s + seconds
            self.view = self.workshop.step()
            while self.view["time_s"] < end_s and not until(self.view):
                self.view = self.workshop.step()

        self.thread.submit(run).result()
        self.page.wait_for_selector(f"body[data-time-ms='{round(self.view['time_s'] * 1000)}']")

    @contextlib.contextmanager
    def sending(self, commands: int = 1) -> Iterator[None]:
        """Waits until what is done within has reached the bench."""
        waiting = self.workshop.bench.waiting
        before = waiting.qsize()
        yield
        wait_for(lambda: waiting.qsize() >= before + commands)

    @property
    def hint(self) -> str:
        return self.page.inner_text("#hint-do")

    def press(self, key: str, commands: int = 2) -> None:
        with self.sending(commands):
            self.page.keyboard.press(key)
        self.wait(0.7)

    def hold(self, key: str) -> None:
        """Until the wrench says to let go."""
        with self.sending():
            self.page.keyboard.down(key)
        self.wait(_PATIENCE_S, lambda view: view["cue"] in LET_GO.values())

    def let_go(self, key: str) -> None:
        self.wait(_REACTION_S)
        with self.sending():
            self.page.keyboard.up(key)
        self.wait(1.2)

    def apply(self, torque_nm: str) -> None:
        if not self.page.is_visible("#load"):
            self.page.click("text=Apply a known torque >> xpath=self::summary")
        self.page.fill("#load", torque_nm)
        with self.sending():
            self.page.press("#load", "Enter")
        self.wait(1.0)

    def follow_hints(self, until: str) -> None:
        """Up to the first hint that matches this pattern."""
        for _ in range(_MOST_TURNS):
            if re.search(until, hint := self.hint):
                return
            self.hints.append(hint)
            lit = self.page.eval_on_selector_all("button.asked", "all => all.map(one => one.id)")
            if hint.startswith("Move to bolt"):
                self.press("n", commands=1)
            elif load := re.match(r"Apply (\S+) N·m|Take the torque off", hint):
                self.apply(load[1] or "0")
            elif not lit:
                self.wait(0.5)
            elif lit[0].endswith("clockwise"):
                self.hold(_KEYS[lit[0]])
                self.hints.append(self.hint)
                self.let_go(_KEYS[lit[0]])
            else:
                self.press(_KEYS[lit[0]])
                if self.hint == hint:  # the start of a job takes a moment
                    self.wait(1.0)
        raise TimeoutError(f"the hints lead nowhere: {self.hints[-3:]}")


@contextlib.contextmanager
def visit(
    page: Page, seed: int, board_name: str = DEFAULT_BOARD, job: Job | None = None
) -> Iterator[Newcomer]:
    """The workshop gets a thread of its own, since Playwright holds this one's event loop."""
    with ThreadPoolExecutor(1) as thread:
        stack = contextlib.ExitStack()
        opening = open_workshop(load_board(board_name), seed, job)
        workshop = thread.submit(stack.enter_context, opening).result()
        try:
            page.goto(workshop.server.url)
            wait_for(lambda: workshop.server.pages)
            newcomer = Newcomer(page, workshop, thread)
            newcomer.wait(0.5)
            yield newcomer
        finally:
            thread.submit(stack.close).result()
