"""A workshop's records, made up from a seed, for filling logs. Also runs on the wrench."""

from boltcore import VERSION
from boltcore.formats import records
from boltcore.formats.job import Job, Joint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

BOLTS_PER_JOB = 17
TRACE_PIECES = 5
TRACE_PIECE_BYTES = 600

_FINAL, _CHECK, _STAGE = 0, 1, 2  # the built firmware has no names for its constants
_PIECES = (3, 4, 4, 4, 4, 5)
_STROKES = (4, 5, 5, 5, 6, 6, 7, 11)
# Thread, the manual's torque in mN·m, clamp force in N.
_JOINTS = (("M10x1.5", 45_000, 24_600), ("M12x1.75", 80_000, 36_100), ("M14x2", 130_000, 49_400))


class Workload:
    """Every bolt has a probe of four to eleven strokes, a final pull and a check."""

    def __init__(self, seed: int = 1) -> None:
        self._state = seed

    def around(self, middle: int, percent: int) -> int:
        self._state = (self._state * 48271) % 2147483647
        spread = middle * percent // 100
        return middle - spread + self._state % (2 * spread + 1)

    def session(self) -> records.Session:
        thread, torque_mnm, self._preload_n = _JOINTS[self.around(1000, 100) % len(_JOINTS)]
        self._torque_mnm = torque_mnm
        session = records.Session()
        session.job = Job("Cylinder head", Joint(thread, "10.9", torque_mnm), BOLTS_PER_JOB)
        session.firmware, session.board, session.rated_mnm = VERSION, "esp32-s3", 200_000
        return session

    def traces(
        self, session: int, bolt: int, pieces: int = TRACE_PIECES
    ) -> "Iterator[records.Trace]":
        """Of the size of real pieces; their content is not a curve."""
        for piece in range(pieces):
            trace = records.Trace()
            trace.session, trace.bolt, trace.piece = session, bolt, piece
            trace.data = self.around(1 << 22, 99).to_bytes(3, "little") * (TRACE_PIECE_BYTES // 3)
            yield trace

    def bolt(self, session: int, bolt: int) -> "list[Any]":
        around = self.around
        probed = records.Probed()
        strokes = _STROKES[around(1000, 100) % len(_STROKES)]
        probed.breakaways_mnm = [
            around(self._torque_mnm, 25) * (1 if stroke % 2 else -1) for stroke in range(strokes)
        ]
        probed.ratio_ppm, probed.breakaway_ratio_ppm = around(760_000, 10), around(760_000, 12)
        probed.friction_ppm, probed.uncertainty_ppm = around(155_000, 35), around(35_000, 60)
        probed.torque_per_kn_unm = around(self._torque_mnm * 1_000_000 // self._preload_n, 35)
        target_mnm = around(self._torque_mnm, 35)
        steps: list[Any] = [probed]
        for phase in (_FINAL, _CHECK):
            pull = records.Pull()
            pull.phase, pull.torque_mnm = phase, around(target_mnm, 2)
            pull.preload_n = around(self._preload_n, 2)
            pull.found_mnm = around(target_mnm, 10) if phase == _CHECK else 0
            steps.append(pull)
        for step in steps:
            step.session, step.bolt, step.calibration_id = session, bolt, 1
            step.target_mnm, step.target_preload_n = target_mnm, self._preload_n
        return steps

    def head(self, session: int) -> "Iterator[Any]":
        """A job's records in their order: two stages, a probe, a final pull and two checks."""
        bolts = [self.bolt(session, bolt) for bolt in range(BOLTS_PER_JOB)]
        for steps_done in (1, 2):
            for _, final, _ in bolts:
                stage = records.Pull()
                stage.session, stage.bolt, stage.calibration_id = session, final.bolt, 1
                stage.phase, stage.steps_done, stage.more = _STAGE, steps_done, True
                stage.target_mnm = self._torque_mnm * steps_done // 3
                stage.torque_mnm = self.around(stage.target_mnm, 2)
                yield stage
        for probed, final, check in bolts:
            yield from self.traces(
                session, probed.bolt, _PIECES[self.around(999, 99) % len(_PIECES)]
            )
            probed.left_mnm, probed.static_pct = self.around(self._torque_mnm, 9), 116
            final.steps_done = check.steps_done = 3
            final.more = check.more = True
            yield probed
            yield final
        for more in (True, False):
            for _, _, check in bolts:
                check.more = more
                yield check
        yield self.end(session)

    def end(self, session: int) -> records.SessionEnd:
        end = records.SessionEnd()
        end.session, end.completed = session, True
        return end
