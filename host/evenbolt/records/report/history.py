"""Every refusal, override and redo of a session, and what happened to the wrench meanwhile."""

from collections.abc import Iterator

from boltcore.formats import records
from boltcore.formats.records import Event, Probed, Pull
from evenbolt.records.database import BoltResult, Database, SessionRecord, SessionSummary
from evenbolt.records.report.model import Happening
from evenbolt.records.report.wording import Wording


def _refusal(record: Probed | Pull, bolt: BoltResult, say: Wording) -> str:
    probe = record if isinstance(record, Probed) else bolt.probe
    cause, remedy = say.advice(record.reason, probe, bolt.joint)
    return say("refusal", cause=cause, remedy=remedy)


def _pull_text(pull: Pull, bolt: BoltResult, say: Wording) -> str:
    if pull.outcome == records.OUTCOME_REFUSED:
        return _refusal(pull, bolt, say)
    key = f"outcome_{pull.outcome}"
    if pull.outcome == records.OUTCOME_MANUAL_TORQUE and pull.phase == records.PHASE_PROBE:
        key = "outcome_manual_chosen"
    elif pull.outcome == records.OUTCOME_REDO and pull.phase == records.PHASE_PROBE:
        key = "outcome_same_bolt" if pull.same_bolt else "outcome_refitted"
    return " ".join([say.either(key, "outcome_unknown", code=pull.outcome), *_figures(pull, say)])


def _figures(pull: Pull, say: Wording) -> Iterator[str]:
    if pull.phase == records.PHASE_WAIT:
        yield say("waited", count=pull.waited_s) if pull.waited_s else say("wait_unmeasured")
    if pull.torque_mnm:
        yield say(
            "reached_of" if pull.target_mnm and not pull.target_mdeg else "reached",
            torque=say.nm(pull.torque_mnm, unit=True),
            target=say.nm(pull.target_mnm, unit=True),
        )
    if pull.torque_mnm > pull.limit_mnm > 0:
        yield say("past_limit", limit=say.nm(pull.limit_mnm, unit=True))
    if pull.target_mdeg < 0 and pull.outcome in records.TIGHTENED:
        fully = pull.target_mdeg == -1
        yield say("backed_off" if fully else "backed_off_by", angle=say.degrees(-pull.target_mdeg))
    elif pull.target_mdeg > 0 and (pull.angle_mdeg or pull.outcome in records.TIGHTENED):
        angles = {"angle": pull.angle_mdeg, "target": pull.target_mdeg}
        key = "turned" if pull.angle_mdeg else "turned_unmeasured"
        yield say(key, **{name: say.degrees(mdeg) for name, mdeg in angles.items()})


def _event_text(event: Event, say: Wording) -> str:
    torque = say.nm(event.value, unit=True)
    values = {"code": event.code, "count": event.value, "torque": torque, "text": event.text}
    return say.either(f"event_{event.code}", "event_unknown", **values)


def happenings(
    db: Database, summary: SessionSummary, session: SessionRecord, say: Wording
) -> list[Happening]:
    found = [
        (logged.seq, "", _event_text(logged.event, say))
        for logged in db.events(summary)
        if logged.event.code != records.EVENT_JOB_REFUSED  # that is about another job
    ]
    for bolt in session.bolts:
        name, probed_before = str(bolt.index + 1), False
        for seq, record in bolt.history:
            if isinstance(record, Probed):
                if record.reason:
                    found.append((seq, name, _refusal(record, bolt, say)))
                elif probed_before:
                    found.append((seq, name, say("probed_again")))
                probed_before = True
            elif record.outcome not in (records.OUTCOME_OK, records.OUTCOME_BEGUN):
                found.append((seq, name, _pull_text(record, bolt, say)))
    return _dated(db, summary, found, say)


def _step_text(record: Probed | Pull, bolt: BoltResult, say: Wording) -> str:
    if isinstance(record, Probed):
        if record.reason:
            return _refusal(record, bolt, say)
        ratio, friction = say.fraction(record.ratio_ppm), say.fraction(record.friction_ppm)
        return say("step_probed", ratio=ratio, friction=friction)
    is_stage = record.phase == records.PHASE_FINAL and record.more
    phase = say.either(
        f"phase_{records.PHASE_STAGE if is_stage else record.phase}", "phase_unknown"
    )
    return f"{phase}: {_pull_text(record, bolt, say)}"


def bolt_histories(
    db: Database, summary: SessionSummary, say: Wording
) -> dict[int, list[Happening]]:
    """Every logged step of each bolt, the uneventful ones too, by the bolt's index."""
    histories = {}
    for bolt in db.session(summary).bolts:
        steps = [
            (seq, "", _step_text(record, bolt, say))
            for seq, record in bolt.history
            if isinstance(record, Probed) or record.outcome != records.OUTCOME_BEGUN
        ]
        histories[bolt.index] = _dated(db, summary, steps, say)
    return histories


def _dated(
    db: Database, summary: SessionSummary, found: list[tuple[int, str, str]], say: Wording
) -> list[Happening]:
    lines = []
    latest = None
    for seq, name, text in sorted(found):
        if moment := db.time_of(summary, seq):
            # A sync in mid-job may have set the wrench's clock back.
            moment = latest = max(moment, latest or moment)
        same_day = moment and summary.started and moment.date() == summary.started.date()
        lines.append(
            Happening(say.time(moment, "pattern_clock" if same_day else "pattern_time"), name, text)
        )
    return lines
