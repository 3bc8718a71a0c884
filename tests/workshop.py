"""A workshop's log with every mode and mishap in it, for the tests of database and reports."""

from boltcore.bolt import reasons
from boltcore.calibration.curve import Calibration
from boltcore.formats import records
from boltcore.formats.job import (
    PROCEDURE_NONE,
    RULE_MANUAL,
    STEP_ANGLE,
    STEP_TORQUE,
    STEP_WAIT,
    Job,
    Joint,
)
from boltcore.formats.records import ClockSet, Event
from boltcore.guide import layouts
from evenbolt.records.database import open_database
from tools.bench.made_up_log import MadeUpLog, head_job

WRENCH, LOG = "a1b2c3", 7
NOON = 1_772_366_400  # 2026-03-01 12:00 UTC


def store(log, path=None, wrench=WRENCH, log_id=LOG, simulated=False):
    with open_database(path) as db:
        db.note_wrench(wrench, f"Evenbolt-{wrench[:4]}", "1.0.0", "esp32-s3", simulated)
        return db.add_entries(wrench, log_id, getattr(log, "entries", log))


def troubled_job(log, traced=False):
    """Bolt 2 is refused and overridden, 3 redone, 4 yields, 5 stays low, 6 is probed twice."""
    job = head_job()
    job.work_order = "WO-118"
    log.start(job)
    log.sound_bolt(0, traced)
    log.probe(1, 0.88, traced=traced)
    log.pull(1, records.OUTCOME_MANUAL_TORQUE, phase=records.PHASE_PROBE)
    log.pull(1, records.OUTCOME_MANUAL_TORQUE, target_mnm=80_000, torque_mnm=80_400)
    probed = log.probe(2, 0.75, traced=traced)
    log.tighten(2, probed, 1.2, outcome=records.OUTCOME_OVERSHOOT)
    log.add(Event(records.EVENT_OVERLOAD, 262_000))
    log.pull(2, records.OUTCOME_REDO)
    log.tighten(2, probed)
    log.tighten(3, log.probe(3, 0.76, traced=traced), 0.9, outcome=records.OUTCOME_YIELDED)
    log.pull(3, records.OUTCOME_SKIPPED)
    log.tighten(4, log.probe(4, 0.74), 0.8, outcome=records.OUTCOME_KEPT)
    log.probe(5, 0.79, reasons.REPEATS_DISAGREE, traced)
    log.pull(5, records.OUTCOME_REDO, phase=records.PHASE_PROBE)
    for bolt in range(5, 17):
        log.sound_bolt(bolt, traced)
    log.end()


def plain_job(name, torque_mnm=45_000):
    job = Job(name, Joint("", "", torque_mnm), 1)
    job.procedure = PROCEDURE_NONE
    return job


def busy_day(traced=False):
    """Sessions: 1 head, 2 troubled head, 3 one bolt, 4 torque, 5 angle, 6 audit, 7 a flange."""
    log = MadeUpLog()
    log.add(Calibration(), identifier=1, error_ppm=3100, unix_s=NOON - 30 * 86_400)
    log.whole_job(head_job(), traced)
    troubled_job(log, traced)
    log.start(head_job(1, "One bolt"), records.MODE_ONE_BOLT)
    log.sound_bolt(0, traced)
    log.end()
    log.start(plain_job("Torque"), records.MODE_TORQUE)
    for bolt in range(3):
        log.pull(bolt, target_mnm=45_000, torque_mnm=45_200)
    log.start(plain_job("Angle"), records.MODE_TORQUE_ANGLE)
    log.pull(0, target_mnm=45_000, torque_mnm=98_000, angle_mdeg=91_000)
    log.end()
    log.start(head_job(1, "Audit"), records.MODE_AUDIT)
    for bolt in range(2):
        log.probe(bolt, 0.75)
        log.pull(bolt, phase=records.PHASE_AUDIT, torque_mnm=70_000, preload_n=30_600)
    log.end()
    log.add(ClockSet(NOON))
    log.restart()
    flange = head_job(8, "Фланець")
    flange.positions = layouts.ring(8)
    log.start(flange)
    for bolt in range(3):
        log.sound_bolt(bolt, traced)
    return log


def stretch_job(log, bolts=17):
    """A rough, corrected group, turned 2 × 90° after a wait. Bolt 2 gets a best estimate, 3 is
    turned by a paint mark, and 4 is kept after a pull past its limit."""
    job = Job("Stretch bolts", Joint("M12x1.75", "10.9", 60_000), bolts)
    job.joints[0].rule, job.joints[0].correction_ppm = RULE_MANUAL, 40_000
    job.steps = [STEP_TORQUE, 10**6, STEP_WAIT, 600, STEP_ANGLE, 90_000, STEP_ANGLE, 90_000]
    log.start(job)
    for bolt in range(bolts):
        log.probe(bolt, 0.79, reasons.REPEATS_DISAGREE * (bolt == 1))
        snug = {"target_mnm": 66_000, "target_preload_n": 25_000, "steps_done": 1, "more": True}
        if bolt == 1:
            log.pull(bolt, records.OUTCOME_ESTIMATED, phase=records.PHASE_PROBE)
        if bolt == 3:
            log.pull(bolt, records.OUTCOME_OVERSHOOT, torque_mnm=150_000, limit_mnm=120_000)
        outcome = {1: records.OUTCOME_ESTIMATED, 3: records.OUTCOME_KEPT}.get(bolt, 0)
        log.pull(bolt, outcome, torque_mnm=66_200, preload_n=25_100, edge=int(bolt == 0), **snug)
    log.pull(0, phase=records.PHASE_WAIT, waited_s=240, steps_done=2, more=True)
    log.add(Event(records.EVENT_PAST_LIMIT, 190_000))
    for done in (3, 4):
        for bolt in range(bolts):
            turn = {"target_mdeg": 90_000, "angle_mdeg": 91_000 * (bolt != 2), "more": done < 4}
            outcome = records.OUTCOME_ESTIMATED * (bolt == 1)
            log.pull(
                bolt,
                outcome,
                phase=records.PHASE_ANGLE,
                torque_mnm=118_000,
                steps_done=done,
                **turn,
            )
    log.end()
