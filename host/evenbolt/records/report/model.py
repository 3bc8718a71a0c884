"""What a report shows, whether it comes from a wrench's session or from a file of readings."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from boltcore.formats.job import Job, Joint
from boltcore.formats.records import Probed
from evenbolt.records.database.findings import Angle, Interval

_NO_ANGLE, _NO_INTERVAL = Angle(0, 0), Interval()


def _deviation_pct(force_n: int | None, target_n: int | None) -> float | None:
    return 100 * (force_n - target_n) / target_n if force_n and target_n else None


@dataclass
class Bolt:
    index: int
    name: str
    joint: Joint
    status: str  # a database Status, or for readings "planned" or "refused"
    probe: Probed | None = None
    reason: int = 0
    target_mnm: int | None = None
    torque_mnm: int | None = None
    angle: Angle = _NO_ANGLE
    interval: Interval = _NO_INTERVAL
    told_to_replace: bool = False
    target_preload_n: int | None = None
    preload_n: int | None = None
    manual_preload_n: int | None = None  # what the manual's torque alone gives

    @property
    def deviation_pct(self) -> float | None:
        return _deviation_pct(self.preload_n, self.target_preload_n)

    @property
    def manual_deviation_pct(self) -> float | None:
        return _deviation_pct(self.manual_preload_n, self.target_preload_n)

    def breakaways_mnm(self, direction: int) -> list[int]:
        torques = self.probe.breakaways_mnm if self.probe else []
        return [abs(torque) for torque in torques if torque * direction > 0]


@dataclass
class Happening:
    time: str
    bolt: str
    text: str


@dataclass
class Trace:
    caption: str
    time_s: Sequence[float]
    torque_nm: Sequence[float]
    counts: bool = True  # or it is of an earlier probe


@dataclass
class Comparison:
    introduction: str
    pairs: list[tuple[Bolt, Bolt]]  # earlier, now


@dataclass
class Report:
    title: str
    kicker: str
    result: str  # a database Result, which styles the verdict
    verdict: str
    verdict_details: list[str]
    job: Job
    bolts: list[Bolt]
    facts: list[tuple[str, str]]
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)  # that move the targets
    note: str = ""
    simulated: bool = False
    planned: bool = False  # from readings: nothing has been tightened yet
    audit: bool = False
    happenings: list[Happening] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    missing_traces: str = ""  # the bolts whose trace is not on record
    comparison: Comparison | None = None
    remarks: list[str] = field(default_factory=list)
