from dataclasses import replace

import pytest

from boltcore.formats.jobcheck import check_job
from evenbolt.sim.mechanic.routine import ACTIVITIES
from tools.accuracy import engines
from tools.accuracy.heads import GYRO_BOARD, Head, report, seeded_job

GOOD = Head([39_000, 40_000, 41_000], [34_000, 38_000, 50_000], 0, 24, 220, 100, {})
GOOD.spent_s.update(dict.fromkeys(ACTIVITIES, 1.0))


def test_every_seeded_job_is_one_that_the_wrench_takes():
    jobs = [seeded_job(seed) for seed in range(100)]
    assert {check_job(job, 200_000) for job in jobs} == {0}
    assert {job.bolt_count for job in jobs} == set(range(10, 18))


@pytest.mark.parametrize(
    "miss", [{"time_s": 221}, {"pulls": 25}, {"refused": 1}, {"forces_n": [38e3, 40e3, 42e3]}]
)
def test_each_limit_can_be_missed(miss, capsys):
    assert report({GYRO_BOARD: [GOOD]})
    assert "NOT" not in capsys.readouterr().out
    assert not report({GYRO_BOARD: [replace(GOOD, **miss)]})
    assert "NOT" in capsys.readouterr().out


def test_a_head_is_held_to_the_manuals_force_or_the_bands_edge(tmp_path):
    (job,) = engines.engine_jobs(tmp_path)
    sound = replace(GOOD, forces_n=[18_000] * 3, torque_only_forces_n=[16e3, 18e3, 22e3])
    assert engines.meant_force_n(job, sound) == 18_000
    assert 14_000 < engines.meant_force_n(job, replace(sound, torque_only_forces_n=[9e3])) < 16_000
    assert engines.report([(job, [sound])])
    assert not engines.report([(job, [replace(sound, forces_n=[16_500] * 3)])])
