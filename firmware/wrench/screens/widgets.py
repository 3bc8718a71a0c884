"""Pages for three buttons: UP and DOWN move, OK takes, and OK held goes back."""

from wrench.drivers.buttons import BACK, DOWN, OK
from wrench.screens import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.ui import Ui

    Action = Callable[[], object]
    Choice = Callable[[int], object]


class Message(Screen):
    """A text of any length. OK turns its pages, and then calls `on_ok`."""

    def __init__(
        self, ui: "Ui", title: str, text: str, on_ok: "Action", on_back: "Action | None" = None
    ) -> None:
        super().__init__(ui)
        self.title = title
        self.lines = ui.canvas.wrap(text)
        self.page = 0
        self.pages = (len(self.lines) + 3) // 4
        self.on_ok = on_ok
        self.on_back = on_back

    def draw(self) -> None:
        ui = self.ui
        ui.canvas.title(self.title, f"{self.page + 1}/{self.pages}" if self.pages > 1 else "")
        for row, line in enumerate(self.lines[4 * self.page : 4 * self.page + 4]):
            ui.canvas.text(line, 0, 12 + 10 * row)
        ui.canvas.hints(
            ui.text("hint_more" if self.page + 1 < self.pages else "hint_next"),
            ui.text("hint_back") if self.on_back else "",
        )

    def on_button(self, button: int) -> None:
        if button == BACK:
            (self.on_back or self.on_ok)()
        elif button == OK and self.page + 1 == self.pages:
            self.on_ok()
        else:
            self.page = max(0, min(self.pages - 1, self.page + (1 if button in (OK, DOWN) else -1)))
            self.ui.refresh()


class Menu(Screen):
    """A list that wraps round. `note` stands above it, and takes three lines at most."""

    def __init__(
        self,
        ui: "Ui",
        title: str,
        items: "list[str]",
        on_pick: "Choice",
        on_back: "Action | None",
        selected: int = 0,
        note: str = "",
    ) -> None:
        super().__init__(ui)
        self.title = title
        self.items = items
        self.on_pick = on_pick
        self.on_back = on_back
        self.selected = selected
        self.lines = ui.canvas.wrap(note) if note else []
        self._top = 0

    def corner(self) -> str:
        scrolls = len(self.items) + len(self.lines) > 4
        return f"{self.selected + 1}/{len(self.items)}" if scrolls else ""

    def draw(self) -> None:
        canvas = self.ui.canvas
        canvas.title(self.title, self.corner())
        y = 12
        for line in self.lines:
            canvas.text(line, 0, y)
            y += 10
        rows = 4 - len(self.lines)
        self._top = max(min(self._top, self.selected), self.selected - rows + 1)
        for index in range(self._top, min(self._top + rows, len(self.items))):
            canvas.text(canvas.fit(self.items[index], 125), 2, y)
            if index == self.selected:
                canvas.invert(0, y, 128, 10)
            y += 10
        canvas.hints(self.ui.text("hint_pick"), self.ui.text("hint_back") if self.on_back else "")

    def on_button(self, button: int) -> None:
        if button == OK:
            self.on_pick(self.selected)
        elif button != BACK:
            self.selected = (self.selected + (1 if button == DOWN else -1)) % len(self.items)
            self.ui.refresh()
        elif self.on_back:
            self.on_back()


def question(
    ui: "Ui",
    title: str,
    text: str,
    on_yes: "Action",
    on_no: "Action",
    on_back: "Action | None" = None,
) -> Screen:
    """No or Yes, with No preselected. A text of over two lines gets pages of its own first."""
    back = on_back or on_no
    brief = len(ui.canvas.wrap(text)) < 3
    answers = [ui.text("no"), ui.text("yes")]
    menu = Menu(ui, title, answers, lambda yes: (on_yes if yes else on_no)(), back)
    if brief:
        menu.lines = ui.canvas.wrap(text)
        return menu
    return Message(ui, title, text, lambda: ui.show(menu), back)
