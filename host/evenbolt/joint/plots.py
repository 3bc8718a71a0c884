"""The calculator's plots, as SVG. Series differ in shape or fill, so they read in grey too."""

import math
from collections.abc import Sequence
from html import escape

from evenbolt.joint.friction import FrictionFit, LoadStep
from evenbolt.joint.nut import NutLoad

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 700, 80, 340
_BLUE, _ORANGE = "#1b5f9e", "#d9822b"


def _text(x: float, y: float, text: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {more}>{escape(text)}</text>'


def _ticks(most: float) -> list[float]:
    """Round values from 0 to past `most`."""
    most = most or 1
    decade = 10 ** math.floor(math.log10(most / 6))
    step = next(n * decade for n in (1, 2, 5, 10) if most / (n * decade) <= 6)
    return [step * index for index in range(int(most * 1.02 / step) + 2)]


class _Chart:
    """Axes from zero, with a title, a legend and a note."""

    def __init__(self, title: str, x_label: str, y_label: str, most_y: float, note: str) -> None:
        ticks = _ticks(most_y)
        self._top = ticks[-1]
        self._legend_x = _LEFT
        middle = (_TOP + _BOTTOM) / 2
        self.parts = [
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 420" width="720" '
            'font-family="sans-serif" font-size="13" role="img">',
            f"<title>{escape(title)}</title>",
            '<rect width="720" height="420" fill="#fff"/>',
            _text(_LEFT, 28, title, "start", 'font-size="16" font-weight="bold"'),
            _text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, x_label),
            _text(20, middle, y_label, more=f'transform="rotate(-90 20 {middle})"'),
            _text(_LEFT, 408, note, "start", 'font-size="12" fill="#555"'),
        ]
        for tick in ticks:
            self.rule(tick, f'stroke="{"#ddd" if tick else "#222"}"')
            self.parts.append(_text(_LEFT - 8, self.y(tick) + 4, f"{tick:g}", "end"))

    def y(self, value: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * value / self._top

    def rule(self, value: float, style: str) -> None:
        self.parts.append(f'<path d="M{_LEFT} {self.y(value):.1f}H{_RIGHT}" {style}/>')

    def mark(self, x: float, y: float, colour: str, square: bool) -> None:
        self.parts.append(
            f'<rect x="{x - 5:.1f}" y="{y - 5:.1f}" width="10" height="10" '
            f'rx="{0 if square else 5}" fill="{colour}"/>'
        )

    def legend(self, label: str, colour: str, square: bool) -> None:
        self.mark(self._legend_x + 5, 52, colour, square)
        self.parts.append(_text(self._legend_x + 16, 57, label, "start"))
        self._legend_x += 50 + 7 * len(label)

    def svg(self) -> str:
        return "\n".join([*self.parts, "</svg>\n"])


def friction_svg(thread: str, steps: Sequence[LoadStep], fit: FrictionFit) -> str:
    chart = _Chart(
        f"Friction of {thread} at each load step",
        "Clamp force, kN",
        "Coefficient of friction",
        max(max(single.thread, single.head) for single in fit.steps),
        "Dashed lines are the fitted values; ± is the standard deviation of the steps.",
    )
    ticks = _ticks(max(step.preload_n for step in steps) / 1000)
    scale = (_RIGHT - _LEFT) / ticks[-1]
    chart.parts += [_text(_LEFT + tick * scale, _BOTTOM + 18, f"{tick:g}") for tick in ticks]
    for name, sd, colour in (("thread", fit.thread_sd, _BLUE), ("head", fit.head_sd, _ORANGE)):
        fitted, square = getattr(fit.friction, name), name == "head"
        chart.rule(fitted, f'stroke="{colour}" stroke-dasharray="6 4"')
        scatter = "" if sd is None else f" ± {sd:.3f}"
        chart.legend(f"{name.capitalize()}: {fitted:.3f}{scatter}", colour, square)
        for step, single in zip(steps, fit.steps, strict=True):
            x = _LEFT + step.preload_n / 1000 * scale
            chart.mark(x, chart.y(getattr(single, name)), colour, square)
    return chart.svg()


def nut_svg(thread: str, load: NutLoad) -> str:
    total_n = sum(load.with_torsion_n)
    chart = _Chart(
        f"Load on each turn of the nut, {thread}",
        f"Turn, from the bearing face ({load.turns:.1f} in all)",
        "Share of the clamp force, %",
        100 * max(*load.with_torsion_n, *load.without_torsion_n) / total_n,
        f"A reconstructed model, with the unconfirmed constants λ1 = {load.bolt_lambda:g} "
        f"and λ2 = {load.nut_lambda:g}.",
    )
    count = len(load.with_torsion_n)
    slot = (_RIGHT - _LEFT) / count
    width = min(0.4 * slot, 60)
    for side, label, loads_n, colour in (
        (-1, "With torsion", load.with_torsion_n, _BLUE),
        (0, "Without torsion", load.without_torsion_n, _ORANGE),
    ):
        chart.legend(label, colour, square=True)
        for turn, load_n in enumerate(loads_n):
            x, share = _LEFT + (turn + 0.5) * slot + side * width, 100 * load_n / total_n
            top = chart.y(max(share, 0))
            chart.parts.append(
                f'<rect x="{x:.1f}" y="{top:.1f}" width="{width:.1f}" '
                f'height="{_BOTTOM - top:.1f}" fill="{colour}"/>'
            )
            if count <= 9:
                chart.parts.append(
                    _text(x + width / 2, top - 4, f"{share:.1f}", more='font-size="11"')
                )
    for turn in range(0, count, 1 + count // 25):
        chart.parts.append(_text(_LEFT + (turn + 0.5) * slot, _BOTTOM + 18, str(turn + 1)))
    return chart.svg()
