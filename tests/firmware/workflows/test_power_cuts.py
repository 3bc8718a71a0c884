"""The power goes at flash operations all through a job, which must go on as if it had not."""

import random
from itertools import groupby

from evenbolt.sim.logbook import describe, read_log
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.wrench import VirtualWrench

RESULTS = ["session job", "bolt 1 final ok", "bolt 2 final ok", "end completed"]


def log_of(wrench):
    return [describe(record) for record in read_log(wrench.flash_image())]


def work_through_cuts(scene, rng, most_operations):
    """Returns the number of cuts."""
    wrench, mechanic, cuts = scene.wrench, scene.mechanic, 0
    while "end completed" not in log_of(wrench):
        if mechanic.look().shows("Saved jobs"):
            assert "session job" not in log_of(wrench)
            scene.play("start the job")
        wrench.cut_power_at(rng.randint(1, most_operations + 3 * cuts), torn=rng.random() < 0.5)
        mechanic.work(until=lambda _: wrench.state == "off", seconds=200)
        if wrench.state == "off":
            cuts += 1
            before = log_of(wrench)
            wrench.cut_power_at(0)
            scene.play("cut the power")
            assert log_of(wrench)[: len(before)] == before
    assert [line for line in log_of(wrench) if line in RESULTS] == RESULTS
    return cuts


def test_the_job_neither_goes_back_nor_jumps_a_step(scene):
    scene.play('job procedure = "none"\njob stages = [50, 100]\nstart the job')
    assert work_through_cuts(scene, random.Random(1), 6) >= 4
    steps = groupby(f"{told.phase} {told.bolt}" for _, told in scene.mechanic.pulls)
    assert [step for step, _ in steps][:4] == [
        "Stage 1/2 1",
        "Stage 1/2 2",
        "Final 1",
        "Final 2",
    ]
    scene.play("bolt 1 holds within 4% of 80 Nm")


def test_a_probe_is_logged_once(scene):
    scene.play("job stages = [100]\nstart the job\nwork until Probe")
    assert work_through_cuts(scene, random.Random(3), 60) >= 2
    scene.play("log has: bolt 1 probed ok, bolt 2 probed ok\nresult is passed")


def test_a_pull_counts_between_the_last_bolt_and_the_jobs_end(scene):
    scene.bench["linked"] = False
    scene.play('job bolts = 1\njob procedure = "none"\njob stages = [100]\nstart the job')
    scene.play("work until Final")
    scene.wrench.execute(
        "import machine\n"
        "modules['wrench.workflows.work'].Work.end = lambda *_, reset=machine.reset: reset()"
    )
    scene.mechanic.work(until=lambda _: "bolt 1 final ok" in log_of(scene.wrench), seconds=60)
    scene.play(
        "let go\ncut the power\nwait 3 s\nsee Resume\npull to 150 Nm\nlet go\nwait 1 s\nwork"
    )
    scene.play("log shows a pull of 140 Nm or more\nresult is failed")


def test_a_full_log_holds_the_bolt_until_its_record_is_safe(scene):
    scene.bench["linked"] = False
    scene.play('job procedure = "none"\nstart the job\nwork until Final & Bolt 1')
    scene.wrench.execute(
        "store = modules['wrench.store.store']\n"
        "store.kept = store.Store.append\n"
        "def refuse(*args, error=store.StoreFull): raise error\n"
        "store.Store.append = refuse"
    )
    scene.play("work until Log full\nlog lacks: bolt 1 final ok\npress ok\nwait 1 s")
    scene.play("do not see Bolt 2\nwork until Keep them\nchoose Keep them")
    scene.wrench.execute("store = modules['wrench.store.store']; store.Store.append = store.kept")
    scene.play("work\nlog has: bolt 1 final ok, bolt 2 final ok, end completed")


def test_damaged_progress_is_reported_and_not_resumed(scene):
    scene.play("start the job\nwork until Stage 2/3")
    scene.wrench.execute("file = open('/data/progress', 'r+b'); file.write(b'xx'); file.close()")
    scene.play("cut the power\nsee Damaged\nlog has: event damaged\npress ok\ndo not see Resume")


def test_a_job_paused_before_thousands_of_other_pulls_resumes_at_once(scene):
    scene.bench["linked"] = False
    scene.play("start the job\nwork until Stage 1/3 & Bolt 2\npress ok\nchoose Pause job")
    scene.wrench.execute(
        "records = modules['boltcore.formats.records']\n"
        "store = modules['wrench.store.store'].Store()\n"
        "store.append(records.Session())\n"
        "for _ in range(30): store.append(*[records.Pull()] * 100)"
    )
    with VirtualWrench(seed=scene.seed, flash_image=scene.wrench.flash_image()) as linked:
        linked.run(3.5)
        assert read_screen(linked.frame()).shows("Goes on at bolt 2")
