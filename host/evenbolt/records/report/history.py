"""Every refusal, override and redo of a session, and what happened to the wrench meanwhile."""

from boltcore.formats import records
from boltcore.formats.records import Event, Probed, Pull
from evenbolt.records.database import Database, SessionRecord, SessionSummary
from evenbolt.records.report.model import Happening
from evenbolt.records.report.wording import Wording


def _refusal(reason: int, say: Wording) -> str:
    cause, remedy = say.reason(reason)
    return say("refusal", cause=cause, remedy=remedy)


def _pull_text(pull: Pull, say: Wording) -> str:
    if pull.outcome == records.OUTCOME_REFUSED:
        return _refusal(pull.reason, say)
    key = f"outcome_{pull.outcome}"
    if pull.outcome == records.OUTCOME_MANUAL_TORQUE and pull.phase == records.PHASE_PROBE:
        key = "outcome_manual_chosen"
    text = say.either(key, "outcome_unknown", code=pull.outcome)
    if pull.torque_mnm:
        text += " " + say(
            "reached_of" if pull.target_mnm else "reached",
            torque=say.nm(pull.torque_mnm, unit=True),
            target=say.nm(pull.target_mnm, unit=True),
        )
    return text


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
                    found.append((seq, name, _refusal(record.reason, say)))
                elif probed_before:
                    found.append((seq, name, say("probed_again")))
                probed_before = True
            elif record.outcome != records.OUTCOME_OK:
                found.append((seq, name, _pull_text(record, say)))
    lines = []
    for seq, name, text in sorted(found):
        moment = db.time_of(summary, seq)
        same_day = moment and summary.started and moment.date() == summary.started.date()
        lines.append(
            Happening(say.time(moment, "pattern_clock" if same_day else "pattern_time"), name, text)
        )
    return lines
