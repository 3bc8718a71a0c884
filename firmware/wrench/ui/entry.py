"""Pages that ask for one value, shown large. They answer None for going back."""

from wrench.drivers.buttons import BACK, OK, UP
from wrench.measure import cues
from wrench.ui import layout
from wrench.ui.canvas import CENTRE
from wrench.ui.page import Page
from wrench.ui.ui import Ui, decimal_text


class Picker(Page):
    """One of a list of short names that rise, such as thread sizes. UP is the larger one."""

    def __init__(self, ui: Ui, title: str, names: "list[str]", selected: int = 0) -> None:
        super().__init__(ui)
        self.title = title
        self.names = names
        self.selected = selected

    def draw(self) -> None:
        canvas, names, at = self.ui.canvas, self.names, self.selected
        layout.title(canvas, self.title)
        canvas.text("▲ " + names[(at + 1) % len(names)], 64, 12, CENTRE)
        canvas.text(names[at], 64, 24, CENTRE, large=True)
        canvas.text("▼ " + names[at - 1], 64, 42, CENTRE)
        layout.hints(canvas, self.ui.text("hint_pick"), self.ui.text("hint_back"))

    def on_button(self, button: int) -> None:
        if button == OK:
            self.finish(self.selected)
        elif button == BACK:
            self.finish(None)
        else:
            self.selected = (self.selected + (1 if button == UP else -1)) % len(self.names)
            self.ui.stale = True


class NumberEntry(Page):
    """A number, digit by digit from the left. All values count in steps of the last digit."""

    def __init__(
        self,
        ui: Ui,
        title: str,
        value: int,
        highest: int,
        unit: str = "",
        decimals: int = 0,
        lowest: int = 1,
    ) -> None:
        super().__init__(ui)
        self.title = title
        self.value = min(value, highest)
        self.lowest = lowest
        self.highest = highest
        self.unit = unit
        self.decimals = decimals
        self._digits = max(len(str(highest)), decimals + 1)
        self._place = 0
        self._refused = False

    def draw(self) -> None:
        ui, canvas = self.ui, self.ui.canvas
        layout.title(canvas, self.title)
        digits = str(10**self._digits + self.value)[1:]
        point = self._digits - self.decimals
        text = digits[:point] + "." + digits[point:] if self.decimals else digits
        x = 64 - (canvas.large.width(text) + canvas.small.width(self.unit) + 4) // 2
        canvas.text(self.unit, x + canvas.text(text, x, 22, large=True) + 4, 29)
        x += canvas.large.width(text[: self._place + 1 + (self._place >= point)]) - 4
        canvas.text("▲", x, 12, CENTRE)
        if self._refused:
            limits = [decimal_text(value, self.decimals) for value in (self.lowest, self.highest)]
            canvas.text(ui.text("entry_range", *limits), 64, 42, CENTRE)
        else:
            canvas.text("▼", x, 39, CENTRE)
        layout.hints(canvas, ui.text("hint_next"), ui.text("hint_back"))

    def on_button(self, button: int) -> None:
        self._refused = False
        self.ui.stale = True
        if button == BACK:
            if self._place:
                self._place -= 1
            else:
                self.finish(None)
        elif button != OK:
            weight = 10 ** (self._digits - 1 - self._place)
            digit = self.value // weight % 10
            choices = 10 if self._place else self.highest // weight + 1
            self.value += ((digit + (1 if button == UP else -1)) % choices - digit) * weight
        elif self._place + 1 < self._digits:
            self._place += 1
        elif self.lowest <= self.value <= self.highest:
            self.finish(self.value)
        else:
            self._refused = True
            self._place = 0
            self.ui.sounds.play(cues.FAULT)
