"""Short forms of the benchmarks: what they must find, and that they can fail."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from evenbolt.errors import OperationError
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from tools.bench import __main__ as bench
from tools.bench import pulling, rig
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
def test_a_job_with_a_pc_connected_fits_the_heap_and_loses_no_sample():
    job = rig.head_job(1)
    job.stages_pct = [100]
    lost, allocated, stop, *waits = pulling.whole_job(job)
    assert (lost.value, allocated.value, stop.missed) == (0, 0, False)
    assert waits


@needs_32_bits
def test_a_job_fails_in_a_heap_that_is_too_small(monkeypatch):
    monkeypatch.setattr(rig, "HEAP_KIB", 80)
    with pytest.raises(OperationError):
        pulling.whole_job(rig.head_job(1))


@needs_32_bits
def test_the_largest_wrench_is_overpulled_under_heap_lock():
    assert pulling.overpull(1000, "Stage") == 0
