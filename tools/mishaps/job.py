"""One seeded job, from its start to its verdict."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from boltcore.formats.packing import pack
from boltcore.formats.records import ClockSet, Entry, Trace
from evenbolt.errors import OperationError
from evenbolt.records.database import SessionRecord
from evenbolt.records.database.bolts import GOOD
from evenbolt.sim.logbook import describe
from evenbolt.sim.mechanic.ear import LET_GO, Ear, Heard
from evenbolt.sim.scenario import Scenario
from evenbolt.sim.scenario.records import latest_session, records_of
from tools.mishaps import judge
from tools.mishaps.judge import Breach
from tools.mishaps.mishaps import Mishaps
from tools.mishaps.plan import Plan
from tools.mishaps.unguarded import firmware_without_guard
from tools.mishaps.witness import Witness

_LONGEST_S_PER_BOLT = 600  # room for several probes by marks
_LAST_PAGES = ("Job done", "Job ended")
_BRIEFING_PAGES = 8
_SUMMARY_PAGES = 4


@dataclass
class Outcome:
    seed: int
    bolts: int = 0
    good_bolts: int = 0
    seconds: float = 0.0  # simulated
    mishaps: list[str] = field(default_factory=list)
    breaches: list[Breach] = field(default_factory=list)
    false_alarms: list[int] = field(default_factory=list)  # bolts; only in a clean job
    refused_bolts: int = 0  # that got no target at some time
    story: list[str] = field(default_factory=list)


def run_job(plan: Plan, guard: bool = True) -> Outcome:
    outcome = Outcome(plan.seed)
    with Scenario() as scene:
        scene.play("\n".join(plan.setting))
        if not guard:
            scene.files |= firmware_without_guard()
        rng = Random(f"mishaps {plan.seed}")
        witness = Witness(scene)
        mishaps = Mishaps(scene, witness, rng)
        summary = ""
        try:
            _start(scene, mishaps, rng, any(kind == "job sent" for _, kind in plan.mishaps))
            _work(scene, mishaps, plan)
            summary = _read_summary(scene)
            scene.check("Traceback" not in scene.wrench.console, "the firmware failed")
        except (OperationError, TimeoutError) as error:
            outcome.breaches.append(Breach(judge.STUCK, " ".join(str(error).split())))
        heard = Ear(rng).listen(scene.wrench.tones, math.inf)
        entries = scene.entries()
        outcome.mishaps = mishaps.struck
        outcome.breaches += judge.missed_loads(scene, witness, heard, records_of(entries))
        outcome.bolts, outcome.seconds = len(scene.head.bolts), scene.wrench.now_s
        outcome.story = [
            *plan.setting,
            *_story(scene, witness, mishaps, heard),
            *_log_lines(entries),
        ]
        if summary:
            session = latest_session(entries)
            _judge_the_session(outcome, scene, witness, session, summary)
            if pack(session.job) != pack(mishaps.sent_job):
                outcome.breaches.append(Breach(judge.STALE_JOB, "it is not the one last sent"))
            if not plan.mishaps:
                outcome.false_alarms = judge.false_alarms(scene.mechanic, witness, heard, session)
    return outcome


def _start(scene: Scenario, mishaps: Mishaps, rng: Random, with_a_pc: bool) -> None:
    if with_a_pc:
        mishaps.do("send the job")  # which pairs
    mishaps.do("choose Saved jobs > Head")
    if with_a_pc and rng.random() < 0.5:
        mishaps.strike("job sent")
        mishaps.do("wait 2 s")
    mishaps.do("choose Start")


def _work(scene: Scenario, mishaps: Mishaps, plan: Plan) -> None:
    """To the job's last page, which may come before the last mishap."""
    mechanic = scene.mechanic
    for _ in range(_BRIEFING_PAGES):
        if not mechanic.instruction():
            mechanic.press("ok")
    for after_s, kind in plan.mishaps:
        if _work_for(scene, mishaps, after_s):
            return
        mishaps.strike(kind)
    ended = _work_for(scene, mishaps, _LONGEST_S_PER_BOLT * len(scene.head.bolts))
    scene.check(ended, f"it goes on for ever, at '{mechanic.look()}'")


class _GoneDark(Exception):
    pass


def _work_for(scene: Scenario, mishaps: Mishaps, seconds: float) -> bool:
    """True at the job's last page. A wrench that goes dark meanwhile is switched on again."""
    wrench = scene.wrench
    end_s = wrench.now_s + seconds

    def notice_darkness(_: object) -> None:
        if wrench.state != "running":
            raise _GoneDark

    while True:
        wrench.observers.append(notice_darkness)
        try:
            page = scene.mechanic.work(seconds=end_s - wrench.now_s)
            wrench.cut_power_at(0)
            return page.title.startswith(_LAST_PAGES)
        except _GoneDark:
            pass
        finally:
            wrench.observers.remove(notice_darkness)
        mishaps.revive()


def _read_summary(scene: Scenario) -> str:
    scene.mechanic.let_go()
    pages = [scene.mechanic.look()]
    while pages[-1].shows("OK more") and len(pages) < _SUMMARY_PAGES:
        scene.play("press ok")
        pages.append(scene.mechanic.look())
    return " | ".join(map(str, pages))


def _judge_the_session(
    outcome: Outcome, scene: Scenario, witness: Witness, session: SessionRecord, summary: str
) -> None:
    outcome.story.append(f"summary: {summary}")
    outcome.breaches += judge.bad_bolts(scene, witness, session)
    outcome.breaches += judge.disagreements(summary, session)
    outcome.refused_bolts = sum(map(judge.was_refused, session.bolts))
    outcome.good_bolts = sum(bolt.status in GOOD for bolt in session.bolts)
    outcome.story += (
        f"bolt {result.index + 1}: {result.status}, estimate {result.preload_n} N; "
        f"truly {witness.forces_n.get(result.index + 1, 0):.0f} N as left, {force_n:.0f} N now"
        for result, force_n in zip(session.bolts, scene.head.forces_n(), strict=True)
    )


def _story(
    scene: Scenario, witness: Witness, mishaps: Mishaps, heard: list[Heard]
) -> Iterator[str]:
    events = [(at_s, f"** {what}") for at_s, what in mishaps.story]
    events += ((at_s, f"page: {page}") for at_s, page in scene.mechanic.pages)
    events += ((e.began_s, f"  sound: {e.sound.name}") for e in heard if e.sound in LET_GO)
    for load in witness.loads:
        asked = load.asked
        order = asked and f"bolt {asked.bolt} {asked.phase} {asked.torque_nm or asked.way.name}"
        peak = f"{load.peak_nm if load.tightens else -load.peak_nm:+.1f} N·m"
        yields = ", which yields" if load.yielded else ""
        events.append((load.began_s, f"pull: {peak} on bolt {load.bolt}{yields}; asked: {order}"))
    last = ""
    for at_s, what in sorted(events, key=lambda event: event[0]):
        if what != last:
            yield f"{at_s:7.1f} s  {what}"
        last = what


def _log_lines(entries: list[Entry]) -> Iterator[str]:
    for record in records_of(entries):
        if not isinstance(record, Trace | ClockSet):
            figures = {key: value for key, value in vars(record).items() if key.endswith("_mnm")}
            yield f"log: {describe(record)} " + " ".join(
                f"{k}={v}" for k, v in figures.items() if v
            )
