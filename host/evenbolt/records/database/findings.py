"""What a bolt's records hold beside its verdict, for the report and the export alike."""

from typing import NamedTuple

from boltcore.formats import records
from boltcore.formats.records import Pull
from evenbolt.records.database.bolts import BoltResult
from evenbolt.records.database.session import SessionRecord


class Angle(NamedTuple):
    target_mdeg: int  # 0 where none is on record
    turned_mdeg: int  # 0 if it was not measured


class Interval(NamedTuple):
    """Half the width of the clamp force's 95% interval. Its parts are 0 where they are unknown."""

    whole_ppm: int = 0
    own_ppm: int = 0  # differs from bolt to bolt
    shared_ppm: int = 0  # moves the whole group alike


def _pulls(bolt: BoltResult) -> list[Pull]:
    return [record for _, record in bolt.history if isinstance(record, Pull)]


def final_angle(bolt: BoltResult) -> Angle:
    """All the angle steps since the bolt's last torque, as one."""
    steps: dict[int, Pull] = {}
    for pull in _pulls(bolt):
        if pull.outcome in records.TIGHTENED and pull.phase != records.PHASE_WAIT:
            turns = pull.target_mdeg > 0
            steps = {done: each for done, each in steps.items() if turns and done < pull.steps_done}
            steps |= {pull.steps_done: pull} if turns else {}
    if not (steps and bolt.state.turned_mdeg):
        return Angle(0, bolt.result.angle_mdeg if bolt.result else 0)
    turned = [pull.angle_mdeg for pull in steps.values()]
    return Angle(sum(pull.target_mdeg for pull in steps.values()), sum(turned) * all(turned))


def interval(bolt: BoltResult) -> Interval:
    if bolt.result and bolt.result.uncertainty_ppm:  # a best estimate has its own
        return Interval(bolt.result.uncertainty_ppm)
    if probe := bolt.probe:
        parts_ppm = (probe.own_uncertainty_ppm, probe.shared_uncertainty_ppm)
        return Interval(probe.uncertainty_ppm, *parts_ppm)
    return Interval()


def band_edges(session: SessionRecord) -> dict[int, int]:
    """By bolt: 1 or -1 if its group was so rough or slick that it got the force of the band's edge.

    Only the pull that fixed the group's force says so.
    """
    kinds = dict(enumerate(session.job.joint_of_bolt))
    marked = [(kinds.get(b.index), p.edge) for b in session.bolts for p in _pulls(b) if p.edge]
    return {bolt.index: dict(marked).get(kinds.get(bolt.index), 0) for bolt in session.bolts}


def short_waits_s(session: SessionRecord) -> list[tuple[int, int]]:
    """Each wait that the mechanic ended early: how long the wrench saw it, and its due."""
    plan = dict(enumerate(session.job.plan(), 1))
    waits = [p for bolt in session.bolts for p in _pulls(bolt) if p.phase == records.PHASE_WAIT]
    return [
        (wait.waited_s, wanted_s)
        for wait in waits
        if wait.outcome == records.OUTCOME_OK and wait.steps_done in plan
        if wait.waited_s < (wanted_s := plan[wait.steps_done][1])
    ]


def past_limit_mnm(bolt: BoltResult) -> int:
    """The highest load that passed the limit in this hole, whichever bolt is in it today."""
    return max((p.torque_mnm for p in _pulls(bolt) if p.torque_mnm > p.limit_mnm > 0), default=0)
