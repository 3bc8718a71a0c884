"""What all pages share: the canvas, the sounds, and the user's language and unit."""

from boltcore.bolt.units import DECIMALS, to_steps
from wrench.drivers.display import Display
from wrench.measure.cues import Cues
from wrench.ui.canvas import Canvas
from wrench.ui.settings import Settings
from wrench.ui.texts import Texts

UNIT_KEYS = ("unit_nm", "unit_ftlb", "unit_inlb", "unit_kgfm")


class Ui:
    def __init__(self, display: Display, sounds: Cues, settings: Settings) -> None:
        self.canvas = Canvas(display)
        self.sounds = sounds
        self.settings = settings
        self.texts = Texts(settings.language)
        self.syncing = False  # a PC has the wrench for a moment, so no pull is invited
        self.stale = False  # the page is drawn anew before the loop's next pass at rest

    def text(self, key: str, *args: object) -> str:
        return self.texts.get(key).format(*args)

    def decimals(self) -> int:
        return DECIMALS[self.settings.unit]

    def steps(self, torque_mnm: int) -> int:
        """A torque as a Readout takes it, in the chosen unit. Does not allocate."""
        return to_steps(torque_mnm, self.settings.unit)

    def unit_name(self) -> str:
        return self.text(UNIT_KEYS[self.settings.unit])

    def torque_text(self, torque_mnm: int) -> str:
        return decimal_text(self.steps(torque_mnm), self.decimals()) + "\xa0" + self.unit_name()


def decimal_text(steps: int, decimals: int) -> str:
    """1234 with two decimals is "12.34"."""
    whole, part = divmod(abs(steps), 10**decimals)
    fraction = "." + str(10**decimals + part)[1:] if decimals else ""
    return ("-" if steps < 0 else "") + str(whole) + fraction
