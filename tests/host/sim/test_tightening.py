import pytest

from boltcore.formats.job import PROCEDURE_MARK, Job, Joint
from evenbolt.errors import InputError
from evenbolt.sim.mechanic import Mechanic, Puzzled
from evenbolt.sim.mechanic.instructions import Way
from evenbolt.sim.tightening import job_files, minutes, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench


def run(job, seed=2, **head_options):
    head = head_for(job, seed, **head_options)
    with VirtualWrench("esp32-s3", seed, files=job_files(job)) as wrench:
        return tighten(wrench, job, head, seed)


def one_bolt(torque_mnm=80_000):
    return Job("One", Joint("M12x1.75", "10.9", torque_mnm), 1)


def test_the_mechanic_follows_the_mark_procedure():
    job = one_bolt()
    job.procedure = PROCEDURE_MARK
    done = run(job, world="sharp")
    pulls = [pull for _, pull in done.mechanic.pulls if pull.phase == "Probe"]
    assert [(pull.direction, pull.way, pull.mark_first) for pull in pulls[:4]] == [
        (1, Way.STEADILY, True),
        (-1, Way.TO_MARK, False),
        (-1, Way.STEADILY, False),
        (1, Way.TO_MARK, False),
    ]
    assert (done.refused, done.forces_n) == ([], [pytest.approx(36_100, rel=0.07)])
    assert 10 < done.torque_only_time_s < 25 < done.time_s - 2 * len(pulls)


def test_a_refused_bolt_is_probed_once_more_and_then_counted():
    done = run(one_bolt(), ratios=[0.87])
    assert [item for _, item in done.mechanic.choices] == ["No", "Probe again", "Manual torque"]
    assert done.refused == [0]


def test_the_wrenchs_own_refusal_of_a_job_is_passed_on():
    job = Job("Big", Joint("M20x2.5", "10.9", 400_000), 1)
    with pytest.raises(InputError, match="larger"):
        run(job)


def test_a_page_with_nothing_to_do_is_named():
    with VirtualWrench() as wrench:
        wrench.wait_ready()
        with pytest.raises(Puzzled, match="Saved jobs"):
            Mechanic(wrench, head_for(one_bolt(), 0)).work()


def test_minutes():
    assert [minutes(seconds) for seconds in (5, 59.6, 899)] == ["0:05", "1:00", "14:59"]
