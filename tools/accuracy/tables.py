"""Prints the accuracy tables. Each function returns whether its limits hold."""

from collections.abc import Sequence
from math import nan, sqrt
from statistics import fmean, median

from evenbolt.cli.common import print_table
from tools.accuracy.outcomes import Outcome, Row

Results = Sequence[tuple[Row, list[Outcome]]]


def _rms(errors: Sequence[float]) -> float:
    return sqrt(fmean(error**2 for error in errors)) if errors else nan


def _percent(share: float, places: int = 1) -> str | None:
    return None if share != share else f"{100 * share:.{places}f}%"


def _errors(outcomes: list[Outcome]) -> list[float]:
    return [outcome.error for outcome in outcomes if outcome.error is not None]


def _result(missed: dict[str, bool]) -> str:
    names = [name for name, miss in missed.items() if miss]
    return f"FAIL: {', '.join(names)}" if names else "pass"


def print_sound(title: str, results: Results) -> bool:
    rows = []
    for row, outcomes in results:
        errors = _errors(outcomes)
        refused = 1 - len(errors) / len(outcomes)
        inside = sum(outcome.inside for outcome in outcomes) / max(1, len(errors))
        interval = median([one.interval for one in outcomes if one.error is not None] or [nan])
        figures = {
            "error": (_rms(errors), row.most_rms),
            "width": (interval, row.most_interval),
            "refused": (refused, row.most_refused),
        }
        missed = {name: bool(most and not got <= most) for name, (got, most) in figures.items()}
        missed["interval"] = not row.inside[0] <= inside <= row.inside[1]
        rows.append(
            (
                row.label,
                f"{fmean(errors):+.1%}" if errors else None,
                *(
                    f"{got:.1%}" + (f" ({100 * most:g})" if most else "")
                    for got, most in figures.values()
                ),
                f"{inside:.1%} ({100 * row.inside[0]:g}-{100 * row.inside[1]:g})",
                f"{fmean(outcome.strokes for outcome in outcomes):.1f}",
                _result(missed),
            )
        )
    print(f"{title}, simulated: {len(results[0][1])} a row, limits in brackets\n")
    headers = ("Bolts", "Mean", "RMS", "Interval, ±", "Refused", "Inside", "Strokes", "Result")
    print_table(headers, rows, left=(0, 7))
    return all(row[-1] == "pass" for row in rows)


def print_one_torque(errors: list[float]) -> None:
    print(f"\nOne torque for all: {fmean(errors):+.1%} mean, {_rms(errors):.1%} RMS.")


def print_hard(results: Results) -> bool:
    rows = []
    for row, outcomes in results:
        errors, count = _errors(outcomes), len(outcomes)
        safe = sum(outcome.error is None or outcome.inside for outcome in outcomes) / count
        later = sum(outcome.stopped_later for outcome in outcomes) / count
        past_yield = sum(outcome.past_yield for outcome in outcomes)
        rows.append(
            (
                row.label,
                _percent(len(errors) / count),
                _percent(later) if later else None,
                f"{fmean(errors):+.1%}" if errors else None,
                _percent(_rms(errors)),
                _percent(safe),
                past_yield,
                _result({"interval": safe < row.inside[0], "yield": past_yield > 0}),
            )
        )
    print(f"Hard cases, simulated, half of them with the gyro: {len(results[0][1])} a row\n")
    headers = ("Case", "Target", "Stopped later", "Mean", "RMS", "Refused or inside", "Past yield")
    print_table((*headers, "Result"), rows, left=(0, 7))
    print("\nLimits: refused or inside 92%; none past yield.")
    return all(row[-1] == "pass" for row in rows)


def print_idle(found: list[tuple[bool, bool]]) -> bool:
    breakaways, targets = (sum(column) for column in zip(*found, strict=True))
    print(
        f"Probes that turn nothing, simulated, torque only: of {len(found)}, {breakaways} gave "
        f"a breakaway and {targets} a target. Limit: no target. {'FAIL' if targets else 'pass'}"
    )
    return not targets
