"""The pages of a job, reached from what its bolts have had so far. Runs on MicroPython."""

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import (
    RULE_MANUAL,
    STEP_ANGLE,
    STEP_BACK_OFF,
    STEP_TORQUE,
    STEP_WAIT,
    Job,
    Joint,
)
from boltcore.formats.packing import pack
from boltcore.guide.prompts import STOP, Guide
from boltcore.guide.sequence import Sequence
from wrench.workflows import job as workflow
from wrench.workflows.main import run_activity
from wrench.workflows.opening import add_map, begin

STRIP = ("map", "probe", "pull", "summary")
HINTS = "mark pull_on jerked slipped aged wrong_way once_more ok_when_done"
STEPS = [STEP_TORQUE, 500_000, STEP_WAIT, 900, STEP_BACK_OFF, 0, STEP_TORQUE, 1_000_000]
STEPS += [STEP_ANGLE, 180_000]
PROBED = {"ratio_ppm": 750_000, "uncertainty_ppm": 60_000, "standing_mnm": 56_000}
DONE = {"outcome": records.OUTCOME_OK, "done": True, "steps_done": 3, "preload_n": 33_100}


def head(count=17, left_hand=False, steps=()):
    job = Job("Cylinder head", Joint("M12x1.75", "10.9", 80_000), count)
    job.joints[0].rule, job.joints[0].left_hand = RULE_MANUAL, left_hand
    job.version, job.steps = 2, list(steps)
    return job


def at(step=0, phase=records.PHASE_STAGE, job=None, then=None, before=None, **known):
    """At the twelfth bolt or the last. `known` holds for all the bolts."""

    def reach(rig):
        if before:
            before(rig)
        sequence = Sequence(job or head())
        sequence.step, sequence.phase = step, phase
        sequence.place = min(11, len(sequence.bolts) - 1)
        bolt = sequence.bolt(0)
        bolt.steps_done = step
        for name, value in known.items():
            setattr(bolt, name, value)
        sequence.bolts = [pack(bolt)] * len(sequence.bolts)
        sequence.closed = sequence.completed = bolt.done
        rig.work = begin(rig.wrench, sequence)
        add_map(rig.work)
        rig.run(run_activity(workflow._run_job(rig.work)))
        if then:
            then(rig)

    return reach


def final(then=None, before=None, job=None, **known):
    return at(2, records.PHASE_FINAL, job, then, before, **dict(PROBED, **known))


def step(number, phase, before=None, **known):
    return at(number, phase, head(steps=STEPS), None, before, **dict(PROBED, **known))


def press(buttons):
    return lambda rig: rig.press(buttons)


def pull_to(torque_mnm, prompt=0):
    def pull(rig):
        for _ in range(9):
            rig.load(torque_mnm)
        rig.page().prompt = prompt
        rig.wait(60)

    return pull


def ask(direction, detail_key, hint_key=""):
    def put(rig):
        rig.work.ask(Guide(), direction, rig.ui.text(detail_key), (), hint_key)

    return put


def unit(number):
    return lambda rig: setattr(rig.ui.settings, "unit", number)


def setting(part, name, value):
    return lambda rig: setattr(getattr(rig.device, part), name, value)


def start(job, buttons=""):
    return lambda rig: [rig.run(workflow.start_job(rig.wrench, job)), rig.press(buttons)]


def resume(rig):
    rig.work.save()
    rig.run(workflow.resume_job(rig.wrench))


SCREENS = {
    "prepare": start(head()),
    "warning": start(Job("", Joint("M12x1.75", "10.9", 28_000), 4), "o"),
    "into-yield": start(Job("", Joint("M12x1.75", "10.9", 80_000), 4)),
    "resume": at(then=resume),
    "map": at(),
    "map-of-1": at(job=head(1)),
    "map-of-4": at(job=head(4)),
    "map-of-64": at(job=head(64)),
    "left-hand": at(job=head(64, True)),
    "syncing": at(then=setting("link", "pausing", True)),
    "probe": at(2, records.PHASE_PROBE, then=ask(-1, "pull_slowly")),
    "target": final(press("d")),
    "check": at(2, records.PHASE_CHECK, then=ask(-1, "pull_back_off"), **PROBED),
    "pull": final(pull_to(61_300)),
    "stop": final(pull_to(61_300, STOP)),
    "options": final(press("o")),
    "end": final(press("o uo")),
    "lift": final(before=setting("gauge", "zero_doubt_mnm", 50_000)),
    "wait": step(1, records.PHASE_WAIT),
    "until-free": step(2, records.PHASE_BACK_OFF),
    "angle": step(4, records.PHASE_ANGLE),
    "angle-by-eye": step(4, records.PHASE_ANGLE, setting("angle", "ok", False)),
    "angle-lost": step(4, records.PHASE_ANGLE, outcome=records.OUTCOME_DISTURBED, turned_mdeg=1),
    "no-target": final(reason=reasons.REPEATS_DISAGREE),
    "no-target-choices": final(press("o"), reason=reasons.REPEATS_DISAGREE),
    "too-far": final(outcome=records.OUTCOME_OVERSHOOT, standing_mnm=104_000),
    "too-far-choices": final(press("o"), outcome=records.OUTCOME_OVERSHOOT),
    "already-tight": final(outcome=records.OUTCOME_ALREADY_TIGHT),
    "wrong-bolt": final(outcome=records.OUTCOME_MISFIT),
    "yields": final(damage=reasons.YIELDED),
    "summary": final(target_preload_n=33_000, **DONE),
    "summary-failed": final(target_preload_n=43_000, **DONE),
}
for number in (1, 2, 3):
    SCREENS[f"unit{number}-map"] = final(before=unit(number))
    SCREENS[f"unit{number}-pull"] = final(pull_to(61_300), unit(number))
for hint in HINTS.split():
    SCREENS["hint-" + hint] = final(ask(1, "pull_to_mark", "advice_" + hint))
