"""A job done on paper: each task gets the record that the wrench would log for it."""

from boltcore.formats import records
from boltcore.formats.job import RULE_MANUAL, STEP_ANGLE, STEP_TORQUE, Job, Joint
from boltcore.formats.packing import pack, unpack
from boltcore.guide import verdict
from boltcore.guide.aim import Aim
from boltcore.guide.sequence import Sequence

MAX_MNM = 200_000
_NAMES = {code: name[6:].lower() for name, code in vars(records).items() if name[:6] == "PHASE_"}


def job_of(bolts=3, rule=RULE_MANUAL, **fields):
    job = Job("Head", Joint("M12x1.75", "10.9", 80_000), bolts)
    job.joints[0].rule = rule
    vars(job).update(fields)
    return job


class Paper:
    def __init__(self, job, ratios_ppm=(), mode=records.MODE_JOB):
        self.sequence = Sequence(job, mode)
        self.ratios_ppm = ratios_ppm or [750_000] * job.bolt_count
        self.log, self.targets_mnm = [], {}

    @property
    def aim(self):
        return Aim(self.sequence, MAX_MNM)

    def apply(self, *batch):
        for record in batch:
            self.log.append(record)
            self.sequence.apply(record)
            # Nothing may live outside what is stored.
            self.sequence = Sequence.from_values(unpack(pack(self.sequence)))

    def do(self, reason=0):
        """The next task, well done. Gives it in words, such as "2 final"."""
        aim, task = self.aim, self.sequence.task()
        if task == records.PHASE_PROBE:
            record = records.Probed()
            record.bolt, record.ratio_ppm = aim.index, self.ratios_ppm[aim.index]
            record.reason, record.uncertainty_ppm = reason, 60_000
            record.left_mnm = aim.target_mnm * 9 // 10
        else:
            record = aim.result(records.OUTCOME_OK, aim.target_mnm)
            record.phase = task
            record.target_mdeg = record.angle_mdeg = aim.value * (aim.kind == STEP_ANGLE)
            if aim.kind == STEP_TORQUE:
                self.targets_mnm[aim.index] = aim.target_mnm
        self.apply(record)
        return f"{aim.index + 1} {_NAMES[task]}"

    def until(self, bolt=0, task=None):
        """Work up to that bolt's task, or else to the end. Gives what was done."""
        done = []
        while not self.sequence.finished:
            if (self.sequence.index() + 1, self.sequence.task()) == (bolt, task):
                break
            done.append(self.do())
        return ", ".join(done)

    def statuses(self):
        bolts = map(self.sequence.bolt, range(self.sequence.job.bolt_count))
        return [verdict.bolt_status(bolt, self.sequence.job.tolerance) for bolt in bolts]
