"""Has the simulated mechanic do a saved job on a virtual wrench, and scores it by the truth."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass

from boltcore.formats.job import PROCEDURE_NONE, STEP_WAIT, Job
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack
from evenbolt.errors import InputError
from evenbolt.sim.mechanic import Instruction, Mechanic, Puzzled
from evenbolt.sim.workpiece import extensions_for
from evenbolt.sim.world import Head
from evenbolt.sim.wrench import VirtualWrench

_MOST_S_PER_BOLT = 600
_FOR_REFUSED = ("Best estimate", "Manual torque", "Skip bolt")


@dataclass(frozen=True)
class Tightening:
    forces_n: list[float]
    torque_only_forces_n: list[float]  # what a faultless stop at the manual's torque gives
    time_s: float
    torque_only_time_s: float  # of the stages, which is all that torque alone needs
    refused: list[int]  # bolts, from 0, that were left without a target of their own
    spent_s: dict[str, float]  # the time, by what the mechanic was doing
    mechanic: Mechanic


def minutes(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def job_files(job: Job) -> dict[str, bytes]:
    """For `VirtualWrench(files=...)`: the job, as the one that the wrench has saved."""
    return {"/data/jobs": bytes(frame(pack(job)))}


def tighten(
    wrench: VirtualWrench,
    job: Job,
    head: Head,
    seed: int,
    style: str = "steady",
    on_instruction: Callable[[Instruction], None] | None = None,
) -> Tightening:
    """From the home menu to the summary and back. The job must be first among the saved ones."""
    twins = [copy(bolt) for bolt in head.bolts]
    for index, twin in enumerate(twins):
        twin.preset(job.joint(index).manual_torque_mnm / 1000)
    mechanic = Mechanic(wrench, head, seed, style, extensions=extensions_for(job))
    mechanic.on_instruction = on_instruction or mechanic.on_instruction
    wrench.wait_ready()
    mechanic.choose("Saved jobs")
    mechanic.press("ok")
    mechanic.work(until=lambda page: page.selected == "Start")
    mechanic.choose("Start")
    mechanic.work(until=lambda page: bool(mechanic.instruction()))
    before_s = dict(mechanic.spent_s)
    last_page = mechanic.work(seconds=_MOST_S_PER_BOLT * job.bolt_count)
    if last_page.title == "Job not possible":
        raise InputError(f"the wrench refuses the job: {' '.join(last_page.lines[1:-1])}")
    if last_page.title != "Job done":
        raise Puzzled(f"the simulated job did not finish; the wrench shows '{last_page}'")

    start_s, end_s = mechanic.pulls[0][0], wrench.now_s
    refused = {bolt - 1 for bolt, item in mechanic.choices if item in _FOR_REFUSED}
    while mechanic.look().title == last_page.title:
        mechanic.press("ok")
    return Tightening(
        head.forces_n(),
        [twin.force_n for twin in twins],
        end_s - start_s,
        _torque_only_time_s(job, mechanic.pulls, end_s),
        sorted(refused),
        {activity: mechanic.spent_s[activity] - early_s for activity, early_s in before_s.items()},
        mechanic,
    )


def _torque_only_time_s(job: Job, pulls: list[tuple[float, Instruction]], end_s: float) -> float:
    """Each bolt's first pull in each stage, with the way to that bolt.

    Where the final pull stands for the last stage, a click wrench would be quicker than that. So
    that stage counts as the bolt's quickest other one.
    """
    stages = ("Stage", "Step", "Final") if job.procedure == PROCEDURE_NONE else ("Stage", "Step")
    ends_s = [read_s for read_s, _ in pulls[1:]] + [end_s]
    first: dict[tuple[int, str], float] = {}
    for (read_s, pull), until_s in zip(pulls, ends_s, strict=True):
        if pull.phase.startswith(stages):
            first.setdefault((pull.bolt, pull.phase), until_s - read_s)
    total_s, steps = sum(first.values()), sum(kind != STEP_WAIT for kind, _ in job.plan())
    for bolt in {bolt for bolt, _ in first}:
        own_s = [seconds for (number, _), seconds in first.items() if number == bolt]
        total_s += min(own_s) * max(0, steps - len(own_s))
    return total_s
