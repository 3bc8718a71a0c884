"""The home menu, with the battery and the link in its corners."""

from wrench.ui import layout
from wrench.ui.canvas import RIGHT
from wrench.ui.widgets import Menu


class Home(Menu):
    battery_pct = -1  # without a battery
    link_key = ""

    def draw_frame(self) -> None:
        ui, canvas = self.ui, self.ui.canvas
        layout.title(canvas, self.title)
        layout.hints(
            canvas, ui.text("hint_pick"), ui.text(self.link_key) if self.link_key else self.place()
        )
        if self.battery_pct >= 0:
            canvas.text(f"{self.battery_pct}%", 110, 0, RIGHT)
            canvas.frame.rect(113, 1, 14, 7, 1)
            canvas.frame.vline(127, 3, 3, 1)
            canvas.frame.fill_rect(115, 3, (self.battery_pct + 5) // 10, 3, 1)
