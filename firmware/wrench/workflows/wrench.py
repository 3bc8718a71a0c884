"""All that a workflow works with."""

from wrench.measure.cues import Cues
from wrench.measure.guard import Guard
from wrench.ui.settings import Settings
from wrench.ui.ui import Ui
from wrench.workflows.device import Device
from wrench.workflows.housekeeping import Keeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class Wrench:
    def __init__(self, device: Device, new_loop: "Any") -> None:
        """`new_loop` makes a loop for the self-test to time."""
        self.device, self.new_loop = device, new_loop
        self.gauge, self.store, self.link = device.gauge, device.store, device.link
        settings = device.load("settings", Settings)
        settings.drop_unknown()
        self.ui = Ui(device.display, Cues(device.signals), settings)
        self.guard = Guard(device.gauge, self.ui.sounds, device.rated_mnm)
        self.keeper = Keeper(device, settings)
        self.has_bolt = False  # the workflow takes a StrayLoad
        self.undisturbed = False  # it expects loads, and no notice, fault page or sleep comes
        self.chores: Callable[[], None] | None = None  # put off until the next page is on the glass

    def put_down(self) -> None:
        """Whatever a workflow had taken up ends here."""
        self.has_bolt = self.undisturbed = self.link.guiding = False
        self.guard.limit_mnm = 0
        self.link.running_job_name = None
        self.link.hold(False)
        self.chores = None
        self.store.close_tails()
