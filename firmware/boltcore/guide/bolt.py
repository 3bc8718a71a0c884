"""All that is known of one bolt. Only a record changes it, on the wrench and on the PC alike."""

from boltcore.bolt import reasons
from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.packing import Packed, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NO_OUTCOME = const(-1)
FINGER_TIGHT_MNM = const(1)

_BROKEN = {records.OUTCOME_YIELDED: reasons.YIELDED, records.OUTCOME_STRIPPED: reasons.STRIPPED}
_MISTAKES = (records.OUTCOME_OVERSHOOT, records.OUTCOME_ALREADY_TIGHT, records.OUTCOME_MISFIT)
# After these the bolt stands where it stood, or the pull was on another bolt.
_UNMOVED = (
    records.OUTCOME_ALREADY_TIGHT,
    records.OUTCOME_MISFIT,
    records.OUTCOME_RETRY,
    records.OUTCOME_REFUSED,
    records.OUTCOME_BEGUN,
    records.OUTCOME_BACK,
)
_RATIO = const(4)  # places in Bolt.FIELDS
_REASON = const(7)
_DAMAGE = const(15)


def probe_of(packed: bytes) -> "tuple[int, int]":
    """A bolt's ratio, or 0 if it is damaged, and its reason. A whole group of Bolts is slow."""
    values = unpack(packed)
    return 0 if values[_DAMAGE] else values[_RATIO], values[_REASON]


class Bolt(Packed):
    FIELDS = (
        "outcome",
        "done",
        "steps_done",
        "standing_mnm",
        "ratio_ppm",
        "uncertainty_ppm",
        "static_pct",
        "reason",
        "fallback",
        "preload_n",
        "target_preload_n",
        "kept",
        "audited",
        "turned_mdeg",
        "overshoot_mnm",
        "damage",
    )

    def __init__(self) -> None:
        self._take_out()
        self.standing_mnm = FINGER_TIGHT_MNM  # its running torque; 0 while nobody knows
        self.turned_mdeg = 0  # in its latest angle step; never 0 once one has begun
        self.overshoot_mnm = 0  # the most that it has taken by mistake
        self.damage = 0  # one of boltcore.bolt.reasons, until a new bolt is fitted

    def _take_out(self) -> None:
        """Whatever goes back into the hole may have another friction."""
        self.outcome = NO_OUTCOME  # of its latest pull
        self.done = self.kept = self.audited = False
        self.steps_done = self.standing_mnm = self.preload_n = self.target_preload_n = 0
        self.ratio_ppm = self.uncertainty_ppm = self.static_pct = 0
        self.reason = 0  # why it has no target of its own
        self.fallback = 0  # the outcome that the mechanic chose for that case

    @property
    def skipped(self) -> bool:
        return self.outcome == records.OUTCOME_SKIPPED

    @property
    def probed(self) -> bool:
        return bool(self.ratio_ppm or self.reason)

    @property
    def broken(self) -> bool:
        """It must get no more torque. One that only passed its limit may, but stays damaged."""
        return self.damage in (reasons.YIELDED, reasons.STRIPPED)

    @property
    def angle_lost(self) -> bool:
        return self.outcome == records.OUTCOME_DISTURBED and self.turned_mdeg > 0

    @property
    def mistaken(self) -> bool:
        return self.outcome in _MISTAKES or self.angle_lost

    @property
    def needs_decision(self) -> bool:
        return self.broken or self.mistaken or (self.reason > 0 and not self.fallback)

    def apply(self, record: "Any") -> None:
        """Take a Probed or a Pull of this bolt into account."""
        if record.KIND == records.KIND_PROBE:
            self._take_probe(record)
            return
        # A probe may show that an earlier overshoot did harm. The bolt has moved since.
        retold = (
            record.outcome == records.OUTCOME_OVERSHOOT and record.torque_mnm == self.overshoot_mnm
        )
        standing_mnm = self.standing_mnm
        self._note_damage(record)
        if record.outcome == records.OUTCOME_REDO and record.phase == records.PHASE_PROBE:
            self._take_out()
            if not record.same_bolt:
                self.damage = self.overshoot_mnm = self.turned_mdeg = 0
        elif record.outcome == records.OUTCOME_BACK and self.skipped and not self.turned_mdeg:
            self._take_out()
        elif not self._stands_through(record):
            self._take_pull(record)
        if retold:
            self.standing_mnm = standing_mnm

    def _take_probe(self, probed: records.Probed) -> None:
        self.outcome, self.done, self.audited, self.fallback = NO_OUTCOME, False, False, 0
        self.ratio_ppm, self.uncertainty_ppm = probed.ratio_ppm, probed.uncertainty_ppm
        self.standing_mnm, self.static_pct = probed.left_mnm, probed.static_pct
        self.reason, self.target_preload_n = probed.reason, probed.target_preload_n
        if probed.reason in (reasons.YIELDED, reasons.STRIPPED):
            self.damage = probed.reason

    def _note_damage(self, pull: records.Pull) -> None:
        if pull.outcome in _BROKEN:
            self.damage = self.reason = _BROKEN[pull.outcome]
        elif pull.torque_mnm > pull.limit_mnm > 0:
            self.damage = self.damage or reasons.PAST_LIMIT
        if pull.outcome not in records.TIGHTENED:
            self.overshoot_mnm = max(self.overshoot_mnm, pull.torque_mnm)

    def _stands_through(self, pull: records.Pull) -> bool:
        """Whether the pull leaves the bolt's state as it is, damage aside."""
        if pull.outcome == records.OUTCOME_DISTURBED and (self.skipped or self.mistaken):
            self.standing_mnm = 0
            return True
        return (
            pull.outcome == records.OUTCOME_WRONG_WAY
            or pull.phase == records.PHASE_WAIT
            or self.audited  # putting it back as it was found does not undo the reading
        )

    def _take_pull(self, pull: records.Pull) -> None:
        outcome = self.outcome = pull.outcome
        self.done, self.steps_done = False, pull.steps_done
        if pull.phase == records.PHASE_PROBE and outcome in records.FALLBACKS:
            self.fallback = outcome
            return
        if outcome == records.OUTCOME_REFUSED:
            self.reason, self.fallback = pull.reason, 0
        if outcome in records.TIGHTENED:
            self._take_result(pull)
        self._note_standing(pull)

    def _take_result(self, pull: records.Pull) -> None:
        self.done = not pull.more and pull.phase != records.PHASE_STAGE
        self.audited = pull.phase == records.PHASE_AUDIT
        self.preload_n = pull.preload_n
        self.target_preload_n = pull.target_preload_n or self.target_preload_n
        # A later torque makes good a step that was kept. An angle only builds on it.
        builds_on_it = bool(pull.angle_mdeg or pull.target_mdeg)
        self.kept = pull.outcome == records.OUTCOME_KEPT or (self.kept and builds_on_it)

    def _note_standing(self, pull: records.Pull) -> None:
        if pull.target_mdeg > 0:
            self.turned_mdeg = max(1, pull.angle_mdeg)
        if pull.outcome == records.OUTCOME_DISTURBED:
            # A light load moves nothing, so an angle that had not begun can still be turned.
            if not self.turned_mdeg or pull.torque_mnm * 2 > self.standing_mnm:
                self.standing_mnm = 0
        elif pull.outcome not in _UNMOVED or pull.angle_mdeg:
            sure = pull.outcome != records.OUTCOME_BEGUN and pull.target_mdeg >= 0
            self.standing_mnm = pull.torque_mnm if sure else 0
