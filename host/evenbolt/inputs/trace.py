"""A torque trace: time, torque and perhaps angle, at any rate."""

from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from evenbolt.errors import InputError
from evenbolt.inputs.headers import Column, words
from evenbolt.inputs.layout import NoHeaderError
from evenbolt.inputs.numbers import ANGLE, TIME, TORQUE
from evenbolt.inputs.table import Table, read_table

_COLUMNS = (
    Column("time", TIME, ("t", "elapsed", "elapsed time", "timestamp", "час", "время", "millis")),
    Column("torque", TORQUE, ("moment", "момент", "крутний момент", "крутящий момент", "M")),
    Column("angle", ANGLE, ("rotation", "кут", "кут повороту", "угол"), required=False),
    Column("settings", required=False),  # of the probe, in the first row of an exported trace
)
_COUNT_WORDS = {"raw", "counts", "count", "adc"}
_SLOWEST_STEP_S = 0.5


class Sample(NamedTuple):
    time_s: float
    torque_nm: float  # tightening is positive
    angle_deg: float | None


def read_trace_table(path: Path | str) -> Table:
    try:
        return read_table(path, _COLUMNS)
    except NoHeaderError as error:
        if counts := [name for name in error.nearest if _COUNT_WORDS & set(words(name))]:
            raise InputError(
                f"{path}: column '{counts[0]}' holds a converter's raw counts, not torque; "
                "scale them by the gauge's calibration into a column named torque_nm"
            ) from None
        raise


def trace_samples(table: Table) -> list[Sample]:
    time = table.headings[0]
    scale = 1e-3 if time.factor is None and words(time.text) == ["millis"] else 1
    has_angle = any(row.optional("angle") is not None for row in table.rows)
    samples: list[Sample] = []
    for row in table.rows:
        time_s, torque_nm = row.number("time") * scale, row.number("torque")
        if samples and time_s < samples[-1].time_s:
            raise InputError(f"{row.place}: time runs backwards; keep one trace, in time order")
        if abs(torque_nm) > TORQUE.largest:
            raise InputError(
                f"{row.place}: {torque_nm:g} N·m is more than any hand wrench gives; check the unit"
            )
        samples.append(Sample(time_s, torque_nm, row.number("angle") if has_angle else None))
    place = table.rows[0].source.path
    if samples[0].time_s == samples[-1].time_s:
        raise InputError(f"{place}: a trace needs samples at two different times at least")
    step = median(b.time_s - a.time_s for a, b in pairwise(samples))
    if time.factor is None and step > _SLOWEST_STEP_S:
        raise InputError(
            f"{place}: column '{time.text}' has no unit, and steps of {step:g} do not look like "
            "seconds; name it time_ms or time_s"
        )
    return samples


def read_trace(path: Path | str) -> list[Sample]:
    """Times never fall, but may repeat. Every sample has an angle, or none has."""
    return trace_samples(read_trace_table(path))
