"""The part on the stand, which follows the job that the wrench runs."""

from typing import Any

from boltcore.bolt.preload import group_force
from boltcore.formats.job import PROCEDURE_MARK, Job, Joint
from boltcore.formats.logformat import unframe
from boltcore.formats.packing import pack, unpack
from boltcore.guide.sequence import Sequence
from evenbolt.sim import example_head
from evenbolt.sim.web.grip import Grip
from evenbolt.sim.workpiece import extensions_for, head_for
from evenbolt.sim.world import Head
from evenbolt.sim.wrench import VirtualWrench

_PROGRESS_PATH = "/data/progress"
# Under the strength rule, since under the manual rule a single bolt keeps the manual's torque.
_SINGLE_BOLTS = (
    ("M12x1.75", "10.9", 80_000),
    ("M8x1.25", "8.8", 24_000),
    ("M6x1", "8.8", 10_000),
    ("M16x2", "10.9", 200_000),
)


def example_jobs(rated_nm: int) -> list[Job]:
    """Two that take a minute or two, and the demo's cylinder head if it suits this wrench."""

    def suits(joint: Joint) -> bool:
        # A bolt's own target may lie far to either side of the manual's torque.
        return 2 * joint.manual_torque_mnm <= rated_nm * 1000 <= 10 * joint.manual_torque_mnm

    head = example_head.example_job()
    joint = next(filter(suits, (Joint(*bolt) for bolt in _SINGLE_BOLTS)))
    first, marked = (Job(name, joint, 1) for name in ("First bolt", "Bolt with a mark"))
    first.stages_pct = marked.stages_pct = [100]
    marked.procedure = PROCEDURE_MARK
    return [first, marked, head] if suits(head.joint(0)) else [first, marked]


class Stand:
    def __init__(self, job: Job, seed: int, grip: Grip) -> None:
        self.job = job
        self.selected = 0
        self._grip = grip
        self._next_seed = seed
        self._flash_operations = 0
        self._started_at_seq = 0
        self.fit_head()

    def fit_head(self, tight: bool = False) -> None:
        """New bolts: finger-tight, or else at the manual's torque, as an aged job's always are."""
        job = self.job
        is_example = pack(job) == pack(example_head.example_job())
        kinds = dict.fromkeys(range(1, job.bolt_count + 1), "aged") if job.aged else None
        self.head = head_for(job, self._seed(), kinds, example_head.RATIOS if is_example else ())
        if tight or job.aged:
            for index, bolt in enumerate(self.head.bolts):
                bolt.preset(job.joint(index).manual_torque_mnm / 1000)
            self._start_from_here()
        self._marks_deg: dict[int, float] = {}
        self._wanted_n = [self._group_force_n(job.joint(bolt)) for bolt in range(job.bolt_count)]
        self.pick(job.bolt_at(0))

    def _group_force_n(self, joint: Joint) -> int:
        """What the rule wants, given the bolts' true ratios."""
        bolts = [bolt for at, bolt in enumerate(self.head.bolts) if self.job.joint(at) is joint]
        return group_force(joint, [round(bolt.ratio * 1e6) for bolt in bolts])[0]

    def fit_bolt(self, kind: str) -> None:
        """A finger-tight one, in place of the bolt that the socket is on."""
        index = self.selected
        self.head.bolts[index].unscrew()
        self.head.settle()
        self.head.bolts[index] = head_for(self.job, self._seed(), {index + 1: kind}).bolts[index]
        self._start_from_here()
        self._marks_deg.pop(index, None)
        self.pick(index)

    def pick(self, bolt: int) -> None:
        if bolt < len(self.head.bolts):  # else the page still showed the head before
            self.selected = bolt
            self._grip.put_on(self.head.bolts[bolt], extensions_for(self.job)[bolt])

    def mark(self) -> None:
        self._marks_deg[self.selected] = self._turn_deg()

    @property
    def past_mark_deg(self) -> float | None:
        """Clockwise, if this bolt has a mark."""
        mark_deg = self._marks_deg.get(self.selected)
        return None if mark_deg is None else round(self._turn_deg() - mark_deg, 2)

    def follow(self, wrench: VirtualWrench) -> None:
        """Fit a new head whenever the wrench starts a job, but not when it resumes one."""
        if self._flash_operations == wrench.stats.flash_operations:
            return
        self._flash_operations = wrench.stats.flash_operations
        try:
            progress = Sequence.from_values(unpack(unframe(wrench.read_file(_PROGRESS_PATH))[1:]))
        except (FileNotFoundError, ValueError):
            return
        # The wrench saves a job's progress once before it logs the session.
        if not progress.session and progress.next_seq != self._started_at_seq:
            self._started_at_seq, self.job = progress.next_seq, progress.job
            self.fit_head()

    def view(self) -> dict[str, Any]:
        joint, bolts = self.job.joint(self.selected), self.head.bolts
        return {
            "head": {
                "job": self.job.name,
                "positions": self.head.positions,
                "example_layout": bool(self.job.example_layout),
                "wanted_n": self._wanted_n,
            },
            "socket": {
                "bolt": self.selected,
                "size": f"{joint.thread} {joint.grade}",
                "manual_nm": joint.manual_torque_mnm / 1000,
                "left_hand": bool(joint.left_hand),
            },
            "past_mark_deg": self.past_mark_deg,
            "turn_deg": self._turn_deg(),
            "forces_n": [round(bolt.force_n) for bolt in bolts],
            "damage": [
                "stripped" if bolt.stripped else "yielded" if bolt.yielded else "" for bolt in bolts
            ],
        }

    def _turn_deg(self) -> float:
        """Of the bolt's head, clockwise."""
        bolt = self.head.bolts[self.selected]
        return round(-bolt.head_deg if bolt.design.left_hand else bolt.head_deg, 2)

    def _start_from_here(self) -> None:
        self.head = Head(self.head.bolts, self.head.positions, self.head.coupling)

    def _seed(self) -> int:
        self._next_seed += 1
        return self._next_seed - 1
