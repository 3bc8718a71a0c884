from boltcore.formats.jobcheck import check_job
from tools.accuracy.heads import GYRO_BOARD, Trial, report_demo, report_heads, seeded_job


def trial(errors, refused=(), time_s=800):
    return Trial(0, errors, [0.2] * len(errors), list(refused), time_s, 250)


def test_every_seeded_job_is_one_that_the_wrench_takes():
    jobs = [seeded_job(seed) for seed in range(100)]
    assert {check_job(job, 200_000) for job in jobs} == {0}
    assert len({job.joints[0].thread for job in jobs}) >= 3


def test_the_limit_is_99_bolts_in_100_and_a_refusal_is_a_miss(capsys):
    good = [0.049, -0.049] * 49
    assert report_heads({GYRO_BOARD: [trial([*good, 0.0, 0.051])]})
    assert "NOT MET" not in capsys.readouterr().out
    assert not report_heads({GYRO_BOARD: [trial([*good, -0.051, 0.051])]})
    assert not report_heads({GYRO_BOARD: [trial([*good, 0.0, 0.051], refused=[98])]})
    assert "NOT MET" in capsys.readouterr().out


def test_the_demo_needs_nine_seeds_in_ten_and_fifteen_minutes():
    good, bad = trial([0.069, -0.069]), trial([0.0, -0.071])
    assert report_demo([good] * 9 + [bad])
    assert not report_demo([good] * 8 + [bad] * 2)
    assert not report_demo([trial([0.0], time_s=901)] * 10)
