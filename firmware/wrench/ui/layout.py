"""How menus and messages are laid out: title, lines and hints. The pull page needs none of it."""

from wrench.ui.canvas import RIGHT, Canvas


def _head(canvas: Canvas, text: str, width: int) -> str:
    """As much of the text's start as fits."""
    width += 1  # the gap after the last letter may stick out
    for at, character in enumerate(text):
        width -= canvas.small.advance(character)
        if width < 0:
            return text[:at]
    return text


def invert(canvas: Canvas, x: int, y: int, width: int, height: int) -> None:
    buffer = canvas.display.buffer
    rows = ((1 << height) - 1) << y % 8
    start = y // 8 * 128 + x
    while rows:
        for at in range(start, start + width):
            buffer[at] ^= rows & 0xFF
        rows >>= 8
        start += 128


def fit(canvas: Canvas, text: str, width: int) -> str:
    """The text, cut short with an ellipsis if need be: for names that people typed."""
    return text if _head(canvas, text, width) == text else _head(canvas, text, width - 6) + "…"


def wrap(canvas: Canvas, text: str, width: int = 128) -> "list[str]":
    lines = []
    measure = canvas.small.width
    for paragraph in text.split("\n"):
        line, used = "", -4
        for word in paragraph.split(" "):
            size = measure(word)
            if line and used + 4 + size > width:
                lines.append(line)
                line, used = "", -4
            while size > width:
                lines.append(_head(canvas, word, width))
                word = word[len(lines[-1]) :]
                size = measure(word)
            line = line + " " + word if line else word
            used += 4 + size
        lines.append(line)
    return lines


def title(canvas: Canvas, text: str, corner: str = "") -> None:
    taken = canvas.text(corner, 128, 0, RIGHT) + 4 if corner else 0
    canvas.text(fit(canvas, text, 128 - taken), 0, 0)
    canvas.frame.hline(0, 10, 128, 1)


def lines(canvas: Canvas, lines: "list[str]") -> int:
    """Below the title. Gives the y at which they end."""
    for row, line in enumerate(lines):
        canvas.text(line, 0, 12 + 10 * row)
    return 12 + 10 * len(lines)


def hints(canvas: Canvas, left: str, right: str = "") -> None:
    for x in range(0, 128, 2):
        canvas.frame.pixel(x, 53, 1)
    canvas.text(left, 0, 54)
    canvas.text(right, 128, 54, RIGHT)
