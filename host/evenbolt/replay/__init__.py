"""Runs a recorded trace through the wrench's own detector."""

from evenbolt.replay.plot import trace_svg, write_plot
from evenbolt.replay.run import Replay, ReplayedStroke, replay_samples
from evenbolt.replay.samples import Samples, read_samples, trace_csv
from evenbolt.replay.stored import decode_trace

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
