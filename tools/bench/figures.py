"""A measured figure beside its baseline and its limit, and the table of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from evenbolt.cli.common import print_table


@dataclass(frozen=True)
class Figure:
    title: str
    value: float
    baseline: float | None = None
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)

    def row(self) -> tuple[str, ...]:
        limit = _text(self.at_most) if self.at_least is None else f"{_text(self.at_least)} or more"
        verdict = "MISSED" if self.missed else "ok" if limit else ""
        return self.title, _text(self.value), _text(self.baseline), limit, verdict


def _text(number: float | None) -> str:
    if number is None:
        return ""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def report(title: str, figures: Sequence[Figure], baseline: str = "Plain") -> int:
    """Print the table, and return 1 if a limit is missed."""
    headers = (f"{title} (simulated)", "Evenbolt", baseline, "Limit", "")
    print_table(headers, [figure.row() for figure in figures], left=(0, 4))
    return int(any(figure.missed for figure in figures))
