"""Short forms of the benchmarks: what they must find, and that they can fail."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from tools.bench import __main__ as bench
from tools.bench import memory, pulling
from tools.bench.figures import Figure, report

needs_32_bits = pytest.mark.skipif(not find_interpreter_32(), reason=NO_32_BIT)


@pytest.mark.parametrize(
    ("figure", "status"),
    [
        (Figure("Lost", 0, at_most=0), 0),
        (Figure("Lost", 1, at_most=0), 1),
        (Figure("Updates", 10, at_least=10), 0),
        (Figure("Updates", 9.9, at_least=10), 1),
        (Figure("Only shown", 5), 0),
    ],
)
def test_a_missed_limit_is_marked(capsys, figure, status):
    assert report("Table", [figure]) == status
    assert ("MISSED" in capsys.readouterr().out) == bool(status)


def test_one_missed_part_fails_the_run(monkeypatch, capsys):
    monkeypatch.setattr(bench, "ProcessPoolExecutor", ThreadPoolExecutor)
    monkeypatch.setattr(bench, "PARTS", {"good": lambda: 0, "bad": lambda: 1})
    assert bench.main(["good"]) == 0
    assert bench.main(["--jobs", "1"]) == 1
    assert capsys.readouterr().out.endswith("Missed a limit: bad\n")
    with pytest.raises(SystemExit, match="2"):
        bench.main(["other"])


@needs_32_bits
def test_a_job_with_a_pc_connected_loses_no_sample_and_the_baseline_does():
    ours, plain = pulling.whole_job(bolts=1), pulling.plain_job(pulls=1)
    assert (ours.samples_lost, ours.bytes_per_sample) == (0, 0)
    assert plain.samples_lost > 0
    assert plain.bytes_per_sample > 0


@needs_32_bits
def test_the_largest_wrench_is_overpulled_under_heap_lock_and_the_baseline_is_not():
    assert pulling.overpull(1000, "Stage", lock_heap=True) == 0
    assert pulling.plain_errors_under_lock() == 1


@needs_32_bits
def test_a_held_pull_takes_no_more_heap_and_the_baselines_does():
    assert memory.hold_growth_bytes(20) <= memory.WAVERING_BYTES < memory.plain_hold_growth_bytes(8)
