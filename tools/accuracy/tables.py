"""Prints the accuracy tables. Each function returns whether its limits hold."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, median

from evenbolt.cli.common import print_table
from tools.accuracy.outcomes import Outcome, Row

COVERAGE = (0.92, 0.99)
MOST_REFUSED = 0.03
BREAKAWAY_LIMIT = 0.01

Results = Sequence[tuple[Row, list[Outcome]]]


def _rms(errors: Sequence[float]) -> float:
    return sqrt(fmean(error**2 for error in errors)) if errors else float("nan")


def _percent(share: float, places: int = 1) -> str | None:
    return None if share != share else f"{100 * share:.{places}f}%"


def _errors(outcomes: list[Outcome]) -> list[float]:
    return [outcome.error for outcome in outcomes if outcome.error is not None]


def _result(missed: dict[str, bool]) -> str:
    names = [name for name, miss in missed.items() if miss]
    return f"FAIL: {', '.join(names)}" if names else "pass"


def print_sound(results: Results, one_torque_errors: list[float]) -> bool:
    rows: list[tuple[object, ...]] = []
    for row, outcomes in results:
        errors = _errors(outcomes)
        refused = 1 - len(errors) / len(outcomes)
        inside = sum(outcome.inside for outcome in outcomes) / max(1, len(errors))
        peak = median([error for outcome in outcomes for error in outcome.peak_errors] or [1])
        knee = median([error for outcome in outcomes for error in outcome.knee_errors] or [1])
        missed = {
            "error": not _rms(errors) <= (row.rms_limit or 0),
            "interval": not COVERAGE[0] <= inside <= COVERAGE[1],
            "refused": refused > MOST_REFUSED,
            "breakaway": max(peak, knee) > BREAKAWAY_LIMIT,
        }
        shares = (_percent(inside), _percent(refused), _percent(peak, 2), _percent(knee, 2))
        rows.append(
            (
                row.label,
                f"{fmean(errors):+.1%}" if errors else None,
                _percent(_rms(errors), 2),
                row.rms_limit and _percent(row.rms_limit),
                *shares,
                f"{fmean(outcome.strokes for outcome in outcomes):.1f}",
                row.rms_limit and _result(missed),
            )
        )
    plain = (f"{fmean(one_torque_errors):+.1%}", _percent(_rms(one_torque_errors), 2))
    rows.append(("one torque for all", *plain, *[None] * 7))
    print(f"Sound bolts, simulated: {len(one_torque_errors)} a row\n")
    headers = ("Procedure", "Mean", "RMS", "Limit", "Inside", "Refused", "Peak", "Knee", "Strokes")
    print_table((*headers, "Result"), rows, left=(0, 9))
    print("\nLimits: inside the stated interval 92 to 99%; refused 3%; median breakaway error 1%.")
    return not any(str(row[-1]).startswith("FAIL") for row in rows)


def print_hard(results: Results) -> bool:
    rows = []
    for row, outcomes in results:
        errors, count = _errors(outcomes), len(outcomes)
        safe = sum(outcome.error is None or outcome.inside for outcome in outcomes) / count
        later = sum(outcome.stopped_later for outcome in outcomes) / count
        past_yield = sum(outcome.past_yield for outcome in outcomes)
        missed = {
            "interval": safe < COVERAGE[0],
            "yield": past_yield > 0,
            "targets": len(errors) / count < row.least_targeted,
        }
        rows.append(
            (
                row.label,
                _percent(len(errors) / count),
                _percent(later) if later else None,
                _percent(_rms(errors)),
                _percent(safe),
                past_yield,
                f"{fmean(outcome.strokes for outcome in outcomes):.1f}",
                _result(missed),
            )
        )
    print(f"Hard cases, simulated, rock procedure: {len(results[0][1])} a row\n")
    headers = ("Case", "Target", "Stopped later", "RMS error", "Refused or inside", "Past yield")
    print_table((*headers, "Strokes", "Result"), rows, left=(0, 7))
    print("\nLimits: refused or inside 92%; none past yield; with the real hand 90% get a target.")
    return all(row[-1] == "pass" for row in rows)


def print_idle(found: list[tuple[bool, bool]]) -> bool:
    breakaways, targets = (sum(column) for column in zip(*found, strict=True))
    print(
        f"Probes that turn nothing, simulated, torque only: of {len(found)}, {breakaways} gave "
        f"a breakaway and {targets} a target. Limit: none. {'FAIL' if breakaways else 'pass'}"
    )
    return not breakaways
