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

_FINAL, _CHECK = 0, 1  # the built firmware has no names for its constants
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

    def traces(self, session: int, bolt: int) -> "Iterator[records.Trace]":
        """Of the size of real pieces; their content is not a curve."""
        for piece in range(TRACE_PIECES):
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

    def end(self, session: int) -> records.SessionEnd:
        end = records.SessionEnd()
        end.session, end.completed = session, True
        return end
