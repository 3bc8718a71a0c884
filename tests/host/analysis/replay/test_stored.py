import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_PUBLISHED, PROCEDURE_ROCK
from boltcore.formats.packing import pack, unpack
from evenbolt.analysis.replay import decode_trace, read_samples, replay_samples, trace_csv
from evenbolt.errors import InputError
from tools.accuracy.probing import probe_bolt

# Version 1: a loosening of three samples, 12.5 ms apart, with angle.
PIECE = bytes.fromhex("1f08170080882700000004a08d0688011980208008c7010d000a14")


def test_the_first_format_still_decodes():
    samples = decode_trace([PIECE])
    assert samples.torque_nm[10:13] == [-65.536, -81.92, -78.72]
    assert samples.angle_deg[10:13] == [0, -0.1, -0.3]
    assert samples.time_s[11] - samples.time_s[10] == pytest.approx(0.0125)
    assert samples.settings["scale_mnm"] == 80_000


@pytest.mark.parametrize("gyro", [True, False])
@pytest.mark.parametrize(
    ("kind", "style", "procedure", "options"),
    [
        ("sound", "shaky", PROCEDURE_ROCK, {}),
        ("sound", "real", PROCEDURE_ROCK, {}),
        ("stiff", "steady", PROCEDURE_ROCK, {"mishaps": {1: "jerk", 3: "slip"}}),
        ("aged", "steady", PROCEDURE_ROCK, {"aged": True}),
        ("stripping", "steady", PROCEDURE_ROCK, {}),
        ("seized", "steady", PROCEDURE_ROCK, {}),
        ("sound", "shaky", PROCEDURE_MARK, {}),
        ("sound", "steady", PROCEDURE_PUBLISHED, {}),
    ],
)
def test_an_exported_trace_replays_to_the_wrenchs_result(
    tmp_path, gyro, kind, style, procedure, options
):
    for seed in range(2):
        trial = probe_bolt(seed, kind, style, procedure, gyro, **options)
        (tmp_path / "trace.csv").write_text(trace_csv(decode_trace(trial.pieces)))
        samples, notes = read_samples(tmp_path / "trace.csv")
        assert vars(replay_samples(samples, trial.joint).probed) == vars(trial.probed)
        assert not notes


def test_a_usual_trace_is_small():
    assert sum(len(piece) for seed in range(5) for piece in probe_bolt(seed).pieces) < 5 * 3000


def test_a_newer_trace_says_so():
    with pytest.raises(ValueError, match="newer"):
        decode_trace([pack([2, *unpack(PIECE)[1:]])])


@given(st.integers(0, len(PIECE) - 1), st.integers(0, 255), st.booleans())
def test_damage_raises_only_value_errors(at, byte, cut):
    with contextlib.suppress(ValueError):
        replay_samples(
            decode_trace([PIECE[:at] + bytes([byte]) + (b"" if cut else PIECE[at + 1 :])])
        )


def test_mangled_settings_are_refused(tmp_path):
    path = tmp_path / "trace.csv"
    path.write_text(trace_csv(decode_trace([PIECE])).replace("scale_mnm", "scale"))
    with pytest.raises(InputError, match="settings"):
        read_samples(path)
