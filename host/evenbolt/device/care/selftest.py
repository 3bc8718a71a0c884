"""Runs the firmware's self-test over USB, and puts its figures beside the assumed ones."""

from collections.abc import Callable
from typing import Any, NamedTuple

from evenbolt.device.care import cable
from evenbolt.device.deploy.installed import import_firmware, is_simulated
from evenbolt.device.deploy.usb import UsbBoard


class Figure(NamedTuple):
    key: str
    label: str
    assumed: str
    source: str  # the firmware's name for it
    convert: Callable[[int], float]


def _thousandths(value: int) -> float:
    return round(value / 1000, 2)


def _kib(size_bytes: int) -> float:
    return round(size_bytes / 1024, 1)


FIGURES = (
    Figure("rate_hz", "Samples a second", "70 to 94", "period_us", lambda us: round(1e6 / us, 1)),
    Figure("noise_counts", "Noise, counts RMS", "about 64", "noise_counts", int),
    Figure("zero_counts", "Reading at rest, counts", "", "zero_counts", int),
    Figure("longest_pass_ms", "Longest loop pass, ms", "up to 5", "longest_pass_us", _thousandths),
    Figure("heap_kib", "Heap in all, KiB", "109 or more", "heap_bytes", _kib),
    Figure("free_heap_kib", "Heap free now, KiB", "", "free_heap_bytes", _kib),
    Figure("collection_ms", "Garbage collection, ms", "2 to 6", "collection_us", _thousandths),
    Figure("flash_write_ms", "Flash write, ms", "about 50", "flash_write_us", _thousandths),
    Figure("battery_v", "Battery, V", "3.4 to 4.2", "battery_mv", _thousandths),
)
_REMARKS = {
    "untested": ("untested", "It depends on a part that failed."),
    "not_fitted": ("absent", "The board file has none."),
    "battery_none": ("absent", "No cell is seen. If one is fitted, check its divider."),
    "uncalibrated": ("absent", "Not calibrated yet: run 'evenbolt calibrate'."),
}


def _part(part: str, finding: str, faults: list[str]) -> dict[str, str | None]:
    if not finding:
        return {"part": part, "status": "ok", "finding": None, "advice": None}
    status, advice = "fault", cable.wrench_text(f"test_{finding}")
    if finding not in faults:
        status, advice = _REMARKS.get(finding, ("untested", advice))
    return {"part": part, "status": status, "finding": finding, "advice": advice}


def run_selftest(board: UsbBoard, hands_on: bool, say: Callable[[str], object]) -> dict[str, Any]:
    import_firmware(board, "wrench.selftest.usb")
    answer = cable.call(board, f"run({hands_on})", say)
    measured = answer["figures"]
    return {
        "board": answer["board"],
        "firmware": answer["firmware"],
        "simulated": is_simulated(board),
        "passed": not answer["faults"],
        "parts": [_part(part, finding, answer["faults"]) for part, finding in answer["findings"]],
        "figures": {
            figure.key: figure.convert(measured[figure.source])
            if figure.source in measured
            else None
            for figure in FIGURES
        },
    }
