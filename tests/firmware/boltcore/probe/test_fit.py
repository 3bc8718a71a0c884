import pytest

from boltcore.probe import stroke as verdicts
from boltcore.probe.fit import fit_stroke
from boltcore.probe.stroke import Recorder
from tests.strokes import through


def long_tightening(top_nm, last_nm):
    """The bolt turns for 60° up to 60 N·m, for 16° more to its top, and a little further."""
    recorder = Recorder(80_000, True)
    for sample in through((3, 60, 60), (3.8, top_nm, 76), (3.95, last_nm, 77), (4.2, 0, 76)):
        recorder.feed(*sample)
    return fit_stroke(recorder.take())


@pytest.mark.parametrize("last_nm", [68, 62])
def test_a_long_tightening_that_only_bends_has_not_yielded(last_nm):
    assert long_tightening(68, last_nm).verdict == verdicts.NO_BREAKAWAY


def test_a_long_tightening_that_levels_off_has_yielded():
    assert long_tightening(61, 61).verdict == verdicts.YIELDED
