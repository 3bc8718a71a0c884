"""How mistakes, refusals and the mechanic's choices move a Sequence."""

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.guide.sequence import LOOSE, MANUAL, PROBED, SKIPPED, UNFINISHED, Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def correct(sequence: Sequence, pull: records.Pull) -> None:
    bolt, outcome = pull.bolt, pull.outcome
    if outcome == records.OUTCOME_WRONG_WAY:
        return
    sequence.outcomes[bolt], sequence.preloads_n[bolt] = UNFINISHED, 0
    if outcome == records.OUTCOME_SKIPPED:
        sequence.states[bolt] = SKIPPED
        sequence.advance()
    elif outcome == records.OUTCOME_MANUAL_TORQUE:
        sequence.states[bolt] = MANUAL
        if sequence.phase() == records.PHASE_PROBE:
            sequence.advance()
    elif outcome == records.OUTCOME_REDO and pull.phase == records.PHASE_PROBE:
        _start_afresh(sequence, bolt)
    elif outcome == records.OUTCOME_BACK:
        sequence.sweep, sequence.place = previous(sequence) or (sequence.sweep, sequence.place)
        if sequence.states[bolt] == SKIPPED or sequence.phase() in (
            records.PHASE_STAGE,
            records.PHASE_PROBE,
        ):
            _start_afresh(sequence, bolt)
        elif sequence.states[bolt] == MANUAL:
            sequence.states[bolt] = PROBED
    elif outcome in (records.OUTCOME_REFUSED, records.OUTCOME_YIELDED, records.OUTCOME_STRIPPED):
        broken = reasons.YIELDED if outcome == records.OUTCOME_YIELDED else reasons.STRIPPED
        sequence.reasons[bolt] = pull.reason or broken
        sequence.states[bolt] = PROBED


def previous(sequence: Sequence) -> "tuple[int, int] | None":
    """The sweep and place before the present ones, or None at the job's first bolt."""
    if sequence.place:
        return sequence.sweep, sequence.place - 1
    sweep = sequence.sweep - 1
    if not sequence.has_sweep(sweep):
        sweep -= 1
    return (sweep, sequence.job.bolt_count - 1) if sweep >= 0 else None


def follows(sequence: Sequence, record: "Any") -> bool:
    """False for a record that cannot come next, because a damaged one before it is missing."""
    if record.KIND == records.KIND_END:
        return True
    place = sequence.place
    if record.KIND == records.KIND_PULL and record.outcome == records.OUTCOME_BACK:
        place = (previous(sequence) or (0, place))[1]
    elif record.KIND == records.KIND_PULL and record.outcome == records.OUTCOME_OK:
        return bool(record.bolt == sequence.bolt() and record.phase == sequence.step())
    return bool(record.bolt == sequence.job.bolt_at(place))


def _start_afresh(sequence: Sequence, bolt: int) -> None:
    sequence.states[bolt] = LOOSE
    sequence.reasons[bolt] = sequence.ratios_ppm[bolt] = sequence.uncertainties_ppm[bolt] = 0
