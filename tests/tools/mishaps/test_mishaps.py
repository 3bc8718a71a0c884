"""A few of the jobs of `make mishaps`, and the proof that its judge can find fault."""

import pytest

from tools.mishaps import judge
from tools.mishaps.job import run_job
from tools.mishaps.mishaps import Mishaps
from tools.mishaps.plan import KINDS


@pytest.mark.parametrize("seed", [13, 32, 27])
def test_a_job_with_mishaps_breaks_no_rule(seed):
    outcome = run_job(seed)
    assert outcome.mishaps
    assert outcome.breaches == [], "\n".join(outcome.story)


def test_without_the_guard_it_does():
    assert {judge.UNHEARD, judge.UNLOGGED} <= {
        rule for rule, _ in run_job(52, guard=False).breaches
    }


def test_every_kind_of_mishap_can_strike():
    assert all(hasattr(Mishaps, "_" + kind.replace(" ", "_")) for kind in KINDS)
