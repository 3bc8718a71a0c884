"""Pages for three buttons: UP and DOWN move, OK takes, and OK held goes back."""

from wrench.drivers.buttons import BACK, DOWN, OK
from wrench.ui import layout
from wrench.ui.page import Page
from wrench.ui.ui import Ui

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


class Message(Page):
    """A text of any length. OK turns its pages, and then answers True; going back answers False."""

    def __init__(self, ui: Ui, title_key: str, text: str, offers_back: bool = False) -> None:
        super().__init__(ui)
        self.title = ui.text(title_key)
        self._lines = layout.wrap(ui.canvas, text)
        self._sheet = 0
        self._sheets = (len(self._lines) + 3) // 4
        self._offers_back = offers_back

    def draw(self) -> None:
        ui, sheet = self.ui, self._sheet
        layout.title(
            ui.canvas, self.title, f"{sheet + 1}/{self._sheets}" if self._sheets > 1 else ""
        )
        layout.lines(ui.canvas, self._lines[4 * sheet : 4 * sheet + 4])
        layout.hints(
            ui.canvas,
            ui.text("hint_more" if sheet + 1 < self._sheets else "hint_next"),
            ui.text("hint_back") if self._offers_back else "",
        )

    def on_button(self, button: int) -> None:
        if button == BACK or (button == OK and self._sheet + 1 == self._sheets):
            self.finish(button == OK)
        else:
            sheet = self._sheet + (1 if button in (OK, DOWN) else -1)
            self._sheet = max(0, min(self._sheets - 1, sheet))
            self.ui.stale = True


class Menu(Page):
    """A list that wraps round. It answers an item's index, or None for going back.

    `note` stands above it, and takes three lines at most.
    """

    def __init__(
        self, ui: Ui, title: str, items: "list[str]", selected: int = 0, note: str = ""
    ) -> None:
        super().__init__(ui)
        self.title = title
        self.items = items
        self.selected = selected
        self._lines = layout.wrap(ui.canvas, note) if note else []
        self._top = 0

    def place(self) -> str:
        scrolls = len(self.items) + len(self._lines) > 4
        return f"{self.selected + 1}/{len(self.items)}" if scrolls else ""

    def draw_frame(self) -> None:
        layout.title(self.ui.canvas, self.title, self.place())
        layout.hints(self.ui.canvas, self.ui.text("hint_pick"), self.ui.text("hint_back"))

    def draw(self) -> None:
        canvas = self.ui.canvas
        self.draw_frame()
        y = layout.lines(canvas, self._lines)
        rows = 4 - len(self._lines)
        self._top = max(min(self._top, self.selected), self.selected - rows + 1)
        for index in range(self._top, min(self._top + rows, len(self.items))):
            canvas.text(layout.fit(canvas, self.items[index], 125), 2, y)
            if index == self.selected:
                layout.invert(canvas, 0, y, 128, 10)
            y += 10

    def on_button(self, button: int) -> None:
        if button in (OK, BACK):
            self.finish(self.selected if button == OK else None)
        else:
            self.selected = (self.selected + (1 if button == DOWN else -1)) % len(self.items)
            self.ui.stale = True


def tell(ui: Ui, key: str, *args: object) -> Message:
    """A message whose title has this key, and whose text has it with "_text"."""
    return Message(ui, key, ui.text(key + "_text", *args))


def choose(ui: Ui, title: str, keys: "list[str]", note: str = "") -> "Steps[str]":
    """The key of the item that is picked, or "" for going back."""
    index = yield Menu(ui, title, [ui.text(key) for key in keys], 0, note)
    return "" if index is None else keys[index]


def confirm(ui: Ui, title_key: str, text: str) -> "Steps[bool]":
    """No or Yes, with No preselected. A text of over two lines gets pages of its own first."""
    if len(layout.wrap(ui.canvas, text)) > 2:
        if not (yield Message(ui, title_key, text, True)):
            return False
        text = ""
    return (yield from choose(ui, ui.text(title_key), ["no", "yes"], text)) == "yes"
