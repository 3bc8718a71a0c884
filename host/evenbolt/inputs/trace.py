"""A torque trace: time, torque and perhaps angle, at any rate."""

import math
from array import array
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from statistics import median

from evenbolt.errors import InputError
from evenbolt.inputs.headers import Column, words
from evenbolt.inputs.layout import NoHeaderError
from evenbolt.inputs.statements import Statement
from evenbolt.inputs.table import Table, read_table
from evenbolt.numbers import ANGLE, TIME, TORQUE

_COLUMNS = (
    Column("time", TIME, ("t", "elapsed", "elapsed time", "timestamp", "час", "время", "millis")),
    Column("torque", TORQUE, ("moment", "момент", "крутний момент", "крутящий момент", "M")),
    Column("angle", ANGLE, ("rotation", "кут", "кут повороту", "угол"), required=False),
    Column("settings", required=False),  # of the probe, in the first row of an exported trace
)
_COUNT_WORDS = {"raw", "counts", "count", "adc"}
_SLOWEST_STEP_S = 0.5
_STEPS_JUDGED = 10_000


@dataclass
class Trace:
    """Times never fall, but may repeat. Tightening is positive."""

    time_s: "array[float]"
    torque_nm: "array[float]"
    angle_deg: "array[float] | None"
    settings: str
    settings_place: str
    statements: list[Statement]
    notes: list[str]


def _read_table(path: Path | str) -> Table:
    try:
        return read_table(path, _COLUMNS)
    except NoHeaderError as error:
        if counts := [name for name in error.nearest if _COUNT_WORDS & set(words(name))]:
            raise InputError(
                f"{path}: column '{counts[0]}' holds a converter's raw counts, not torque; "
                "scale them by the gauge's calibration into a column named torque_nm"
            ) from None
        raise


def _whole_column(table: Table, key: str) -> "array[float]":
    values = table.numbers[key][0]
    for at, value in enumerate(values):
        if math.isnan(value):
            raise InputError(f"{table.place(at)}: the {key} cell is empty")
    return values


def _times_s(table: Table) -> "array[float]":
    heading, times = table.headings[0], _whole_column(table, "time")
    if heading.factor is None and words(heading.text) == ["millis"]:
        times = array("d", (time_ms * 1e-3 for time_ms in times))
    for at, (before, time) in enumerate(pairwise(times), 1):
        if time < before:
            raise InputError(
                f"{table.place(at)}: time runs backwards; keep one trace, in time order"
            )
    path = table.source.path
    if times[0] == times[-1]:
        raise InputError(f"{path}: a trace needs samples at two different times at least")
    step = median(b - a for a, b in islice(pairwise(times), _STEPS_JUDGED))
    if heading.factor is None and step > _SLOWEST_STEP_S:
        raise InputError(
            f"{path}: column '{heading.text}' has no unit, and steps of {step:g} do not look like "
            "seconds; name it time_ms or time_s"
        )
    return times


def read_trace(path: Path | str) -> Trace:
    table = _read_table(path)
    torques = _whole_column(table, "torque")
    for at, torque_nm in enumerate(torques):
        if abs(torque_nm) > TORQUE.largest:
            raise InputError(
                f"{table.place(at)}: {torque_nm:g} N·m is more than any hand wrench gives; "
                "check the unit"
            )
    has_angle = table.has("angle") and not all(map(math.isnan, table.numbers["angle"][0]))
    angles = _whole_column(table, "angle") if has_angle else None
    settings = table.texts.get("settings", [""])[0]
    times = _times_s(table)
    return Trace(times, torques, angles, settings, table.place(0), table.statements, table.notes)
