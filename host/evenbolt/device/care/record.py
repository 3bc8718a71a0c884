"""A calibration's record: as figures, and as one printable HTML page."""

import csv
from datetime import datetime
from functools import cache
from importlib.resources import files
from statistics import fmean
from typing import Any

from boltcore import VERSION
from boltcore.calibration import fit as fitting
from boltcore.calibration.curve import POINTS, Scale
from boltcore.calibration.fit import CalibrationRecord
from boltcore.formats.packing import unpack
from evenbolt.device.care.calibrate import Wrench
from evenbolt.errors import InputError, OperationError
from evenbolt.records.database import Database
from evenbolt.records.database.clock import CREDIBLE_UNIX_S, local_time
from evenbolt.records.report.pages import environment
from evenbolt.records.report.wording import Wording

_METHODS = {fitting.METHOD_WEIGHTS: "weights", fitting.METHOD_TESTER: "tester"}
_DIRECTIONS = ("clockwise", "anticlockwise")
FIGURES = (
    "error_pct",
    "residual_pct",
    "repeatability_pct",
    "hysteresis_pct",
    "nonlinearity_pct",
    "mismatch_found_pct",
    "mismatch_left_pct",
    "change_pct",
)


@cache
def _texts() -> dict[str, dict[str, str]]:
    lines = files(__package__).joinpath("wording.tsv").read_text("utf-8").splitlines()
    return {row.pop("key"): row for row in csv.DictReader(lines, delimiter="\t")}


class RecordWording(Wording):
    """The reports' words and number formats, and this page's own."""

    def __call__(self, key: str, **values: object) -> str:
        if key not in _texts():
            return super().__call__(key, **values)
        return (_texts()[key].get(self.language) or _texts()[key]["en"]).format(**values)


def find_synced(
    db: Database, wanted: str | None, number: int | None
) -> tuple[Wrench, datetime | None]:
    """The wrench with that calibration or its latest, and when that was logged."""
    found = [
        (wrench, logged)
        for wrench in db.wrenches()
        if (wanted or "").lower() in f"{wrench[0]} {wrench[1]}".lower()
        if (logged := db.calibrations(wrench[0]))
    ]
    if not found:
        of = f" of a wrench '{wanted}'" if wanted else ""
        raise InputError(f"{db.path} has no calibration{of}; run 'evenbolt sync', or add --usb")
    if len(found) > 1:
        names = ", ".join(wrench[1] for wrench, _ in found)
        raise InputError(f"several wrenches have calibrations ({names}); name one with --wrench")
    (wrench_id, name, simulated), logged = found[0]
    for payload, when in reversed(logged):
        try:
            record = CalibrationRecord.from_values(unpack(payload))
        except ValueError:
            continue
        if number in (None, record.identifier):
            return Wrench(wrench_id, name, simulated, record), when
    raise InputError(f"{name} has no calibration no. {number} in {db.path}")


def _pct(value_ppm: float) -> float:
    return round(value_ppm / 10_000, 3)


def _points(record: CalibrationRecord) -> list[dict[str, Any]]:
    points = []
    for way, direction in enumerate(_DIRECTIONS):
        own_mnm = fitting.own_weight(record, way)[1]
        for place in range(POINTS + 1):
            loads_mnm = [record.loads_mnm[step] for step in fitting.run_steps(way, place)]
            found = record.change_ppm[way * POINTS + place :] if place < POINTS else []
            points.append(
                {
                    "direction": direction,
                    "point_pct": fitting.RUN_PCT[place],
                    "falling": place == POINTS,
                    "reference_nm": round((own_mnm + fmean(loads_mnm)) / 1000, 3),
                    "errors_pct": [_pct(e) for e in fitting.errors_ppm(record, way, place)],
                    "as_found_pct": _pct(found[0]) if found else None,
                }
            )
    return points


def summarise(
    wrench: Wrench, record: CalibrationRecord, logged: datetime | None = None
) -> dict[str, Any]:
    """What `--json` prints, and what the page shows."""
    if len(record.readings_counts) != 2 * fitting.STEPS_EACH_WAY:
        raise OperationError(
            f"calibration no. {record.identifier} of {wrench.name} has no readings to print; "
            "leave out --record to make one that has"
        )
    made = local_time(record.unix_s) if record.unix_s in CREDIBLE_UNIX_S else logged
    return {
        "wrench": wrench.name,
        "wrench_id": wrench.id.removeprefix("virtual-"),
        "simulated": wrench.simulated,
        "calibration": record.identifier,
        "time": made and made.isoformat(),
        "rated_nm": record.rated_mnm / 1000,
        "range_nm": [max(record.torques_mnm[::POINTS]) / 1000, Scale(record).max_mnm / 1000],
        "method": _METHODS.get(record.method, "tester"),
        "reference": record.reference or None,
        "reference_pct": _pct(record.reference_ppm),
        "lever_mm": record.lever_um / 1000 or None,
        "own_weight_nm": [fitting.own_weight(record, way)[1] / 1000 for way in range(2)],
        "error_pct": _pct(record.error_ppm),
        "residual_pct": _pct(record.residual_ppm),
        "repeatability_pct": _pct(record.repeatability_ppm),
        "hysteresis_pct": _pct(record.hysteresis_ppm),
        "nonlinearity_pct": _pct(fitting.nonlinearity_ppm(record)),
        "mismatch_found_pct": _pct(fitting.difference_ppm(record)),
        "mismatch_left_pct": _pct(record.mismatch_ppm),
        "change_pct": _pct(max(record.change_ppm, key=abs)) if record.change_ppm else None,
        "points": _points(record),
    }


def figure_lines(summary: dict[str, Any]) -> str:
    say = RecordWording("en")
    known = [key for key in FIGURES if summary[key] is not None]
    return "\n".join(f"{say(key):<28}{summary[key]:7.2f}%" for key in known)


def record_html(summary: dict[str, Any], say: RecordWording) -> str:
    def nm(torque_nm: float, decimals: int) -> str:
        return f"{say.number(torque_nm, decimals)}\xa0{say('unit_nm')}"

    made = summary["time"] and datetime.fromisoformat(summary["time"])
    facts = [
        (say("wrench"), f"{summary['wrench']}\n{summary['wrench_id']}"),
        (say("date"), say.time(made) if made else ""),
        (say("rated"), nm(summary["rated_nm"], 0)),
        (say("method"), say(summary["method"], lever=say.number(summary["lever_mm"], 0))),
        (say("reference"), summary["reference"] or ""),
        (say("reference_pct"), "±" + say.percent(summary["reference_pct"], 2)),
        (say("own_weight"), "\n".join(nm(torque, 2) for torque in summary["own_weight_nm"])),
        (say("temperature"), ""),
    ]
    page = {
        "title": say("record_title", wrench=summary["wrench"], number=summary["calibration"]),
        "kicker": say("record_kicker"),
        "simulated": summary["simulated"],
        "facts": facts,
        "note": "",
    }
    values = {"version": VERSION, "report": page, "summary": summary, "figures": FIGURES}
    return (
        environment("evenbolt.device.care")
        .get_template("calibration.html")
        .render(values, say=say, toolbar="")
    )
