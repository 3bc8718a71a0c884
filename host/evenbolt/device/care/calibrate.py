"""Leads the owner through a calibration at the terminal, with the wrench on its cable."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from boltcore.calibration import fit as fitting
from boltcore.calibration import steps as rules
from boltcore.calibration.fit import CalibrationRecord
from boltcore.formats.packing import pack, unpack
from evenbolt import numbers
from evenbolt.device.care import cable
from evenbolt.device.care.cable import wrench_text
from evenbolt.device.deploy.installed import import_firmware, is_simulated
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import InputError, OperationError
from evenbolt.quantities import LENGTH, PERCENT, TORQUE, Kind

T = TypeVar("T")

_MASS = Kind(numbers.MASS, "4.05 kg, 4050 g or 9 lb")
_LOG_FULL = "the wrench's log is full: run 'evenbolt sync' first"
_UNCHANGED = "the wrench keeps the calibration that it had"


@dataclass
class Wrench:
    id: str
    name: str
    simulated: bool
    calibration: CalibrationRecord | None
    rated_mnm: int = 0
    log_full: bool = False


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def ask(question: str, parse: Callable[[str], T]) -> T:
    """Asks again after a bad answer, since an hour's readings may be at stake."""
    while True:
        print(question, end=" ", file=sys.stderr, flush=True)
        try:
            answer = input().strip()
        except EOFError:
            _say("")
            raise InputError(f"the answers ended before the last step; {_UNCHANGED}") from None
        if answer.lower() == "quit":
            raise OperationError(f"given up; {_UNCHANGED}")
        try:
            return parse(answer)
        except InputError as error:
            _say(f"  {error}")


def _choose(question: str, *choices: str) -> str:
    def parse(answer: str) -> str:
        for choice in choices:
            if answer.lower() in (choice, choice[:1]):
                return choice
        raise InputError(f"answer {' or '.join(choice or 'Enter' for choice in choices)}")

    return ask(question, parse)


def parse_lever_um(text: str, place: str = "") -> int:
    length_um = round(LENGTH.parse(text, place or "lever") * 1000)
    if not rules.SHORTEST_LEVER_UM <= length_um <= rules.LONGEST_LEVER_UM:
        raise InputError(
            f"{place or 'lever'}: {length_um / 1000:g} mm is not between "
            f"{rules.SHORTEST_LEVER_UM // 1000} and {rules.LONGEST_LEVER_UM // 1000} mm; "
            "a bare number is mm"
        )
    return length_um


def parse_accuracy_ppm(text: str) -> int:
    accuracy_ppm = round(PERCENT.positive(text, "--accuracy") * 10_000)
    if accuracy_ppm > rules.WORST_REFERENCE_PPM:
        worst = rules.WORST_REFERENCE_PPM // 10_000
        raise InputError(f"--accuracy: a reference worse than {worst}% cannot calibrate a wrench")
    return accuracy_ppm


def describe(board: UsbBoard) -> Wrench:
    """Call this first on a board."""
    import_firmware(board, "wrench.calibrating.usb")
    facts = cable.call(board, "describe()")
    stored = bytes.fromhex(facts["calibration"])
    return Wrench(
        facts["id"],
        f"Evenbolt-{facts['id'][-4:].upper()}",
        is_simulated(board),
        CalibrationRecord.from_values(unpack(stored)) if stored else None,
        facts["rated_mnm"],
        facts["log_full"],
    )


def ask_lever_um() -> int:
    """0 for a tester."""
    if (
        _choose("Calibrate with weights or a tester? [weights/tester]", "weights", "tester")
        == "tester"
    ):
        return 0
    return ask("From the drive's centre to where the weights hang, in mm:", parse_lever_um)


def _ask_mass_g(record: CalibrationRecord, percent: int) -> int:
    lowest_mnm, highest_mnm = rules.load_limits_mnm(record.rated_mnm, percent)
    lowest_kg, highest_kg = (
        rules.weight_g(limit, record.lever_um) / 1000 for limit in (lowest_mnm, highest_mnm)
    )
    span = f"{lowest_kg + 0.005:.2f} to {highest_kg - 0.005:.2f} kg"

    def parse(answer: str) -> int:
        mass_g = round(_MASS.parse(answer) * 1000)
        if not lowest_mnm <= rules.weight_mnm(mass_g, record.lever_um) <= highest_mnm:
            raise InputError(f"{mass_g / 1000:g} kg is outside {span}")
        return mass_g

    return ask(f"{wrench_text('cal_mass', percent)} ({span}):", parse)


def _step(board: UsbBoard, steps: rules.Steps, masses_g: dict[int, int]) -> None:
    record, percent = steps.record, steps.percent()
    load = f"{record.rated_mnm * percent / 100_000:g} N·m"
    if percent in masses_g:
        load = f"{masses_g[percent] / 1000:.3f} kg"
    way = "cal_clockwise" if steps.clockwise() else "cal_anticlockwise"
    title = wrench_text(way, steps.taken() + 1, rules.STEPS)
    if _choose(f"{title}: {wrench_text(steps.instruction(), load)} [Enter]", "", "back"):
        if steps.taken():
            steps.undo()
        return
    answer = cable.call(board, f"read({next(iter(record.readings_counts), None)})")
    if "refused" in answer:
        raise rules.Refused(answer["refused"])
    load_mnm = 0
    if percent in masses_g:
        load_mnm = rules.weight_mnm(masses_g[percent], record.lever_um)
    elif percent > 0:
        shown_nm = ask(f"  {wrench_text('cal_tester_shows')} (N·m, or give a unit):", TORQUE.parse)
        load_mnm = round(abs(shown_nm) * 1000)
    steps.take(load_mnm, answer["counts"])


def take_readings(
    board: UsbBoard, wrench: Wrench, lever_um: int, accuracy_ppm: int
) -> CalibrationRecord:
    if wrench.log_full:
        raise OperationError(_LOG_FULL)
    method = fitting.METHOD_WEIGHTS if lever_um else fitting.METHOD_TESTER
    steps = rules.Steps(method, wrench.rated_mnm, accuracy_ppm, lever_um)
    _say(f"{wrench.name}, rated {wrench.rated_mnm / 1000:g} N·m. Type 'quit' to give up,")
    _say("or 'back' in place of Enter to do the step before again.")
    points = fitting.POINTS_PCT if lever_um else ()
    masses_g = {percent: _ask_mass_g(steps.record, percent) for percent in points}
    while steps.taken() < rules.STEPS:
        try:
            _step(board, steps, masses_g)
        except rules.Refused as refusal:
            _say(f"  {wrench_text('cal_refused')}. {wrench_text('cal_' + refusal.args[0])}")
    return steps.finish(wrench.calibration)


def confirm_and_store(board: UsbBoard, record: CalibrationRecord, summary: str) -> None:
    _say(f"\n{summary}")
    if any(abs(change) > rules.LARGE_CHANGE_PPM for change in record.change_ppm):
        _say(wrench_text("cal_large_change"))
    if _choose("Save it on the wrench? [yes/no]", "yes", "no") == "no":
        raise OperationError(f"not saved; {_UNCHANGED}")
    record.unix_s = int(time.time())
    answer = cable.call(board, f"store({pack(record).hex()!r})")
    if "refused" in answer:
        raise OperationError(f"{_LOG_FULL}; {_UNCHANGED}")
    record.identifier = answer["identifier"]
    _say(f"Calibration no. {record.identifier}. {wrench_text('cal_saved')}")
