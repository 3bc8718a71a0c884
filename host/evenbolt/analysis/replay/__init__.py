"""Runs a recorded trace through the wrench's own detector."""

from evenbolt.analysis.replay.plot import trace_svg, write_plot
from evenbolt.analysis.replay.run import Replay, ReplayedStroke, replay_samples
from evenbolt.analysis.replay.samples import Samples, read_samples, trace_csv
from evenbolt.analysis.replay.stored import decode_trace

__all__ = [
    "Replay",
    "ReplayedStroke",
    "Samples",
    "decode_trace",
    "read_samples",
    "replay_samples",
    "trace_csv",
    "trace_svg",
    "write_plot",
]
