"""Draws a replay: the trace, its strokes, their breakaways and their sliding lines."""

import math
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from evenbolt.analysis.replay.run import Point, Replay
from evenbolt.errors import InputError
from evenbolt.outputs import replacing

_TIME, _TORQUE = "time, s", "torque, N·m"
_LEGEND = ("breakaway", "sliding line", "last sliding torque", "not used")
_INK, _GRID, _TRACE, _LINE, _MARK = "#222222", "#dddddd", "#0072b2", "#d55e00", "#000000"
_USED, _UNUSED = "#eef5fa", "#f7e9e0"
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 12, 44, 36
_FONT_PX = 12
_CHAR_PX = 7
_PNG_SCALE = 2


@dataclass
class _Drawing:
    """Shapes in pixels, in the order boxes, lines, dots, texts."""

    width: int
    height: int
    boxes: list[tuple[Point, Point, str]] = field(default_factory=list)
    lines: list[tuple[list[Point], str, float]] = field(default_factory=list)
    dots: list[tuple[Point, str, str]] = field(default_factory=list)  # outline, fill
    texts: list[tuple[Point, str, str]] = field(default_factory=list)  # start, middle or end


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low) / 8
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _thinned(points: list[Point]) -> list[Point]:
    """The lowest and the highest point of each pixel column."""
    columns: dict[int, list[Point]] = {}
    for point in points:
        columns.setdefault(int(point[0]), []).append(point)
    return [
        point
        for column in columns.values()
        for point in sorted({min(column, key=lambda p: p[1]), max(column, key=lambda p: p[1])})
    ]


def _draw_legend(drawing: _Drawing, any_unused: bool) -> None:
    x = float(_LEFT)
    for index, word in enumerate(_LEGEND if any_unused else _LEGEND[:-1]):
        if index == 1:
            drawing.lines.append(([(x - 2, 12), (x + 12, 12)], _LINE, 2))
        elif index == 3:
            drawing.boxes.append(((x - 2, 6), (x + 12, 18), _UNUSED))
        else:
            drawing.dots.append(((x + 6, 12), *((_LINE, _LINE) if index else (_MARK, "#ffffff"))))
        drawing.texts.append(((x + 17, 16), word, "start"))
        x += 34 + _CHAR_PX * len(word)


def _draw(replay: Replay, width: int, height: int) -> _Drawing:
    drawing = _Drawing(width, height)
    times, torques = replay.samples.time_s, replay.samples.torque_nm
    start_s, end_s = times[0], max(times[-1], times[0] + 0.01)
    margin_nm = max(max(torques) - min(torques), 0.1) * 0.11
    low_nm, high_nm = min(0, *torques) - margin_nm, max(0, *torques) + margin_nm
    right, bottom = width - _RIGHT, height - _BOTTOM

    def at(time_s: float, torque_nm: float) -> Point:
        return (
            _LEFT + (right - _LEFT) * (time_s - start_s) / (end_s - start_s),
            bottom - (bottom - _TOP) * (torque_nm - low_nm) / (high_nm - low_nm),
        )

    for tick in _ticks(low_nm, high_nm):
        y = at(start_s, tick)[1]
        drawing.lines.append(([(_LEFT, y), (right, y)], _GRID if tick else _INK, 0.7))
        drawing.texts.append(((_LEFT - 6, y + 4), f"{tick:g}", "end"))
    for tick in _ticks(start_s, end_s):
        x = at(tick, 0)[0]
        drawing.lines.append(([(x, bottom), (x, bottom + 4)], _INK, 0.7))
        drawing.texts.append(((x, bottom + 16), f"{tick:.10g}", "middle"))
    drawing.texts += [((right, height - 4), _TIME, "end"), ((4, _TOP - 8), _TORQUE, "start")]
    trace = [at(*point) for point in zip(times, torques, strict=True)]
    drawing.lines.append((_thinned(trace), _TRACE, 1.2))
    for stroke in replay.strokes:
        shade = _USED if stroke.verdict == "good" else _UNUSED
        drawing.boxes.append((at(stroke.start_s, high_nm), at(stroke.end_s, low_nm), shade))
        if stroke.line and stroke.release:
            drawing.lines.append(([at(*point) for point in stroke.line], _LINE, 2))
            drawing.dots.append((at(*stroke.release), _LINE, _LINE))
        if stroke.breakaway:
            x, y = at(*stroke.breakaway)
            drawing.dots.append(((x, y), _MARK, "#ffffff"))
            label = f"{abs(stroke.breakaway[1]):.3g}"
            drawing.texts.append(((x, y + 4 - 13 * stroke.direction), label, "end"))
    _draw_legend(drawing, any(stroke.verdict != "good" for stroke in replay.strokes))
    return drawing


def trace_svg(replay: Replay, width: int = 900, height: int = 360) -> str:
    drawing = _draw(replay, width, height)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" '
        f'font-family="sans-serif" font-size="{_FONT_PX}" fill="{_INK}">',
        f"<title>{_TORQUE}</title>",
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for (x0, y0), (x1, y1), fill in drawing.boxes:
        size = f'width="{x1 - x0:.1f}" height="{y1 - y0:.1f}"'
        parts.append(f'<rect x="{x0:.1f}" y="{y0:.1f}" {size} fill="{fill}"/>')
    for points, colour, weight in drawing.lines:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        pen = f'stroke="{colour}" stroke-width="{weight}" stroke-linejoin="round"'
        parts.append(f'<polyline points="{path}" fill="none" {pen}/>')
    for (x, y), outline, fill in drawing.dots:
        parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5" stroke="{outline}" fill="{fill}"/>'
        )
    for (x, y), text, anchor in drawing.texts:
        parts.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>')
    return "\n".join([*parts, "</svg>\n"])


def _write_png(replay: Replay, path: Path) -> None:
    try:
        from PIL import Image, ImageDraw, ImageFont
    except ImportError:
        raise InputError("a PNG plot needs Pillow: install it, or name an .svg file") from None

    def scaled(*points: Point) -> list[Point]:
        return [(x * _PNG_SCALE, y * _PNG_SCALE) for x, y in points]

    drawing = _draw(replay, 900, 360)
    image = Image.new("RGB", (drawing.width * _PNG_SCALE, drawing.height * _PNG_SCALE), "white")
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(_FONT_PX * _PNG_SCALE)
    for corner, opposite, fill in drawing.boxes:
        pen.rectangle(scaled(corner, opposite), fill)
    for points, colour, weight in drawing.lines:
        pen.line(scaled(*points), colour, round(weight * _PNG_SCALE))
    for (x, y), outline, fill in drawing.dots:
        pen.ellipse(scaled((x - 3, y - 3), (x + 3, y + 3)), fill, outline, _PNG_SCALE)
    for point, text, anchor in drawing.texts:
        side = {"start": "ls", "middle": "ms", "end": "rs"}[anchor]
        pen.text(scaled(point)[0], text, _INK, font, side)
    image.save(path, "PNG")


def write_plot(replay: Replay, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise InputError(f"{path}: a plot is written as .svg or .png; end the name with one")
    with replacing(path) as draft:
        if suffix == ".svg":
            draft.write_text(trace_svg(replay), encoding="utf-8")
        else:
            _write_png(replay, draft)
