"""A page that only shows how something is going: a few lines, and one large figure."""

from wrench.drivers.buttons import BACK, OK
from wrench.ui import layout
from wrench.ui.canvas import CENTRE
from wrench.ui.page import Page
from wrench.ui.ui import Ui


class Status(Page):
    """It answers True for OK, and False for going back. Give it an `until` to end it otherwise."""

    def __init__(self, ui: Ui, title: str, text: str, figure: str, hint_key: str) -> None:
        super().__init__(ui)
        self.figure = figure
        self._title, self._text, self._hint_key = title, text, hint_key

    def draw(self) -> None:
        canvas = self.ui.canvas
        layout.title(canvas, self._title)
        layout.lines(canvas, layout.wrap(canvas, self._text))
        canvas.text(self.figure, 64, 34, CENTRE, large=True)
        layout.hints(canvas, self.ui.text(self._hint_key) if self._hint_key else "")

    def on_button(self, button: int) -> None:
        if button in (OK, BACK):
            self.finish(button == OK)
