"""What must happen when, in virtual time."""

from itertools import pairwise

import pytest

from boltcore.formats.packing import unpack
from boltcore.formats.records import KIND_TRACE
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from tools.bench.full_log import data_files, rows_in


def test_no_pull_is_invited_before_a_write(scene):
    scene.play("job bolts = 1\nstart the job\ninject slow-flash\nwork until Stage 2/3")
    wrench, mechanic = scene.wrench, scene.mechanic
    seen = {"operations": wrench.stats.flash_operations}
    invited_early = []

    def observe(_):
        page = mechanic.look()
        if wrench.stats.flash_operations != seen["operations"] and seen.get("invites"):
            invited_early.append((wrench.now_s, str(page)))
        seen.update(operations=wrench.stats.flash_operations, invites=mechanic.instruction())

    wrench.slice_s = 0.02
    wrench.observers.append(observe)
    scene.play("work")
    assert invited_early == []


def test_between_two_bolts_the_erases_come_after_the_instruction(scene):
    scene.play('job bolts = 4\njob rule = "manual"\njob stages = [70, 100]\nstart the job')
    scene.play("work until Bolt 3")
    wrench, mechanic, erases = scene.wrench, scene.mechanic, {}

    def observe(_):
        if abs(wrench.handle.torque_nm) > 2:
            erases["pulled"] = wrench.stats.flash_erases
        elif mechanic.look().title == "Bolt 4":
            erases.setdefault("asked", wrench.stats.flash_erases)

    wrench.slice_s = 0.01
    wrench.observers.append(observe)
    scene.play("work until Bolt 4\nwait 1 s")
    assert erases["pulled"] == erases["asked"] < wrench.stats.flash_erases
    assert wrench.stats.samples_lost_loaded == 0
    rows = rows_in(data_files(wrench.flash_image()))
    assert {unpack(row[4])[1] for row in rows if row[3] == KIND_TRACE} == {0, 1, 2}


def test_a_whole_job_allocates_nothing_under_load_and_stops_at_once(scene):
    interpreter = find_interpreter_32()
    if not interpreter:
        pytest.skip(NO_32_BIT)
    scene.bench["interpreter"] = interpreter
    scene.play("job left_hand = true\njob extension_factor = 1.1\nstart the job\nwork")
    wrench = scene.wrench
    stats = wrench.stats
    assert (stats.loaded_allocation_bytes, stats.loaded_flash_accesses) == (0, 0)
    assert stats.samples_lost_loaded == 0
    delays_us = [d for t, d in zip(wrench.tones, stats.tone_delays_us, strict=True) if t.hz == 3000]
    assert len(delays_us) > 8
    assert max(delays_us) <= 5000


def test_the_beeps_quicken_and_the_readout_follows(scene):
    scene.play(
        'job procedure = "none"\njob bolts = 1\nbolt 1 is soft\nstart the job\nwork until Final'
    )
    wrench, readings = scene.wrench, {}

    def observe(_):
        if 20 < wrench.handle.torque_nm < 78:
            readings[wrench.now_s] = wrench.frame()[4 * 128 : 7 * 128]

    first = len(wrench.tones)
    wrench.slice_s = 0.02
    wrench.observers.append(observe)
    scene.play("work")
    changes = sum(a != b for a, b in pairwise(readings.values()))
    assert changes / (len(readings) * 0.02) >= 10
    beeps = [tone for tone in wrench.tones[first:] if tone.hz in (2000, 2400)]
    gaps_s = [later.time_s - earlier.time_s for earlier, later in pairwise(beeps)]
    assert gaps_s[0] > 0.25
    assert gaps_s[-1] < 0.11
    assert (beeps[0].hz, beeps[-1].hz) == (2000, 2400)


def test_the_alarm_goes_on_for_as_long_as_the_pull(scene):
    scene.play("job bolts = 1\nstart the job\nwork until Stage 1/3\npull to 100 Nm\nwait 2 s")
    wrench = scene.wrench
    assert 3600 in [tone.hz for tone in wrench.tones if tone.time_s > wrench.now_s - 0.5]
    scene.play("let go\nwait 1 s")
    heard = len(wrench.tones)
    scene.play("wait 2 s")
    assert (len(wrench.tones), wrench.tones[-1].hz) == (heard, 0)
