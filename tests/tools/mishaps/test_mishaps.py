"""A few of the jobs of `make mishaps`, and the proof that its judge can find fault."""

import pytest

from tools.mishaps import judge
from tools.mishaps.job import run_job
from tools.mishaps.mishaps import Mishaps
from tools.mishaps.plan import KINDS, Plan, draw_plan


@pytest.mark.parametrize("seed", [6, 13])
def test_a_job_with_mishaps_breaks_no_rule(seed):
    outcome = run_job(draw_plan(seed))
    assert outcome.mishaps
    assert outcome.breaches == [], "\n".join(outcome.story)


@pytest.mark.parametrize(
    ("guard", "broken"), [(True, set()), (False, {judge.UNHEARD, judge.UNLOGGED})]
)
def test_a_stray_pull_breaks_the_rules_only_without_the_guard(guard, broken):
    setting = ["job bolts = 1", "job stages = [100]", 'job procedure = "none"']
    outcome = run_job(Plan(1, setting, [(4, "stray pull")]), guard)
    assert {rule for rule, _ in outcome.breaches} - {judge.BAD_CALLED_GOOD} == broken


def test_every_kind_of_mishap_can_strike():
    assert all(hasattr(Mishaps, "_" + kind.replace(" ", "_")) for kind in KINDS)
