"""A trace in memory, and the CSV that carries it."""

import re
from collections.abc import MutableSequence
from dataclasses import dataclass, field
from pathlib import Path

from boltcore.formats.job import Joint
from evenbolt.analysis.described import check_statements
from evenbolt.errors import InputError
from evenbolt.inputs.trace import read_trace

# What a probe's result depends on besides its samples, in the order in which a trace stores it.
SETTING_NAMES = (
    "procedure",
    "scale_mnm",
    "mismatch_ppm",
    "gain_error_ppm",
    "aged",
    "zero_doubt_mnm",
)
LEAST_SETTINGS = 5  # a trace may lack the later ones


@dataclass
class Samples:
    """Tightening is positive. Only a trace that a wrench stored has `settings`."""

    time_s: MutableSequence[float]
    torque_nm: MutableSequence[float]
    angle_deg: MutableSequence[float] | None = None
    settings: dict[str, int] = field(default_factory=dict)


def trace_csv(samples: Samples) -> str:
    """Exact to the last digit, so that replaying the file gives the wrench's own result."""
    columns = {
        "time_s": [f"{time:.6f}" for time in samples.time_s],
        "torque_nm": [f"{torque:.3f}" for torque in samples.torque_nm],
    }
    if samples.angle_deg is not None:
        columns["angle_deg"] = [f"{angle:.3f}" for angle in samples.angle_deg]
    if samples.settings:
        text = " ".join(f"{name}={value}" for name, value in samples.settings.items())
        columns["settings"] = [text] + [""] * (len(samples.time_s) - 1)
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)


def read_samples(path: Path | str, joint: Joint | None = None) -> tuple[Samples, list[str]]:
    """The trace in a file, and notes on what the file held besides."""
    trace = read_trace(path)
    if joint:
        check_statements(trace.statements, joint, "the command")
    samples = Samples(trace.time_s, trace.torque_nm, trace.angle_deg)
    if text := trace.settings:
        found = dict(re.findall(r"(\w+)=(\d{1,9})\b", text))
        if not all(name in found for name in SETTING_NAMES[:LEAST_SETTINGS]) or not int(
            found["scale_mnm"]
        ):
            raise InputError(
                f"{trace.settings_place}: these are not a wrench's settings; "
                "export the trace again, or delete that column"
            )
        samples.settings = {name: int(found[name]) for name in SETTING_NAMES if name in found}
    return samples, trace.notes
