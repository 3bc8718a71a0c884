"""A recorded session as a report."""

from contextlib import suppress

from boltcore.bolt.preload import preload_n
from boltcore.formats import records
from evenbolt.analysis.replay import decode_trace
from evenbolt.records.database import (
    BoltResult,
    Database,
    SessionRecord,
    SessionSummary,
    Status,
    findings,
)
from evenbolt.records.database.bolts import GOOD
from evenbolt.records.report.facts import name_list, session_facts
from evenbolt.records.report.history import happenings
from evenbolt.records.report.model import Bolt, Comparison, Report, Trace
from evenbolt.records.report.remarks import session_remarks
from evenbolt.records.report.wording import Wording

_GRAVE_EVENTS = {
    records.EVENT_OVERLOAD: "overloaded",
    records.EVENT_PAST_LIMIT: "loaded_past_limit",
    records.EVENT_ZERO_SHIFTED: "zero_shifted",
}


def _bolt(session: SessionRecord, bolt: BoltResult) -> Bolt:
    joint = session.joint(bolt.index)
    per_kn_unm = bolt.probe.torque_per_kn_unm if bolt.probe and bolt.ratio_holds else 0
    audit = session.mode == records.MODE_AUDIT
    return Bolt(
        index=bolt.index,
        name=str(bolt.index + 1),
        joint=joint,
        status=bolt.status.value,
        probe=bolt.probe,
        reason=bolt.reason,
        target_mnm=None if audit else bolt.target_mnm,
        torque_mnm=bolt.torque_mnm,
        angle=findings.final_angle(bolt),
        interval=findings.interval(bolt),
        told_to_replace=bolt.told_to_replace,
        target_preload_n=bolt.target_preload_n,
        preload_n=bolt.preload_n,
        manual_preload_n=preload_n(joint.manual_torque_mnm, per_kn_unm, joint.prevailing_mnm)
        or None,
    )


def _verdict_details(session: SessionRecord, bolts: list[Bolt], say: Wording) -> list[str]:
    details = []
    for status in Status:
        if members := [bolt for bolt in bolts if bolt.status == status]:
            if status in GOOD:
                details.append(say(f"count_{status}", count=len(members), total=len(bolts)))
            else:
                details.append(say(f"which_{status}", names=name_list(members)))
    if session.start is None:
        details.append(say("start_missing"))
    if session.damaged_records:
        details.append(say("records_damaged", count=session.damaged_records))
    if session.mode in (records.MODE_JOB, None) and not (session.end and session.end.completed):
        details.append(say("ended_early" if session.end else "no_end"))
    return details


def bolt_traces(
    db: Database, summary: SessionSummary, bolt: BoltResult, say: Wording
) -> list[Trace]:
    traces = []
    for seq, pieces in db.traces(summary, bolt).items():
        with suppress(ValueError):  # a damaged trace counts as a missing one
            samples, counts = decode_trace(pieces), seq == bolt.probe_seq
            caption = say("bolt_named" if counts else "earlier_probe", name=bolt.index + 1)
            traces.append(Trace(caption, samples.time_s, samples.torque_nm, counts))
    return traces


def _likeness(now: SessionRecord, earlier: SessionRecord) -> int:
    """An engine has several groups of bolts, and only the same one can be compared."""
    alike = now.joint(0).thread == earlier.joint(0).thread
    same_name = now.job.name.casefold() == earlier.job.name.casefold()
    return alike * (2 * same_name + (len(now.bolts) == len(earlier.bolts)))


def _comparison(
    db: Database, summary: SessionSummary, session: SessionRecord, bolts: list[Bolt], say: Wording
) -> Comparison | None:
    candidates = [(other, db.session(other)) for other in db.earlier_sessions(summary)]
    candidates = [pair for pair in candidates if any(bolt.result for bolt in pair[1].bolts)]
    if not candidates:
        return None
    other, earlier = max(candidates, key=lambda pair: _likeness(session, pair[1]))
    text = say("earlier_session", number=other.id, job=other.job, date=say.time(other.started))
    if other.simulated:
        text += " " + say("earlier_simulated")
    if not _likeness(session, earlier):
        return Comparison(f"{text} {say('earlier_unlike')}", [])
    before = {bolt.index: _bolt(earlier, bolt) for bolt in earlier.bolts}
    return Comparison(text, [(before[bolt.index], bolt) for bolt in bolts if bolt.index in before])


def brief_report(db: Database, summary: SessionSummary, say: Wording) -> Report:
    """Without the traces and the comparison, which take the longest."""
    session = db.session(summary)
    bolts = [_bolt(session, bolt) for bolt in session.bolts]
    audit = session.mode == records.MODE_AUDIT
    report = Report(
        title=summary.job or say.either(f"mode_{summary.mode}", "mode_unknown").capitalize(),
        kicker=say("kicker_audit" if audit else "kicker_session", number=summary.id),
        result=session.result.value,
        verdict=say(f"verdict_{session.result}"),
        verdict_details=_verdict_details(session, bolts, say),
        job=session.job,
        bolts=bolts,
        facts=session_facts(db, summary, session, bolts, say),
        warnings=session_remarks(session, say),
        note=summary.note,
        simulated=summary.simulated,
        audit=audit,
        happenings=happenings(db, summary, session, say),
    )
    codes = {logged.event.code for logged in db.events(summary)}
    report.verdict_details += [say(key) for code, key in _GRAVE_EVENTS.items() if code in codes]
    return report


def session_report(db: Database, summary: SessionSummary, say: Wording) -> Report:
    report, session = brief_report(db, summary, say), db.session(summary)
    report.comparison = _comparison(db, summary, session, report.bolts, say)
    missing = []
    for shown, bolt in zip(report.bolts, session.bolts, strict=True):
        report.traces += (traces := bolt_traces(db, summary, bolt, say))
        if bolt.probe and not any(trace.counts for trace in traces):
            missing.append(shown)
    report.missing_traces = name_list(missing)
    return report
