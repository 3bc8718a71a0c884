"""Bluetooth for the virtual wrench: the PC tool's own code, over Bumble's virtual link."""

from evenbolt.sim.radio.air import Air
from evenbolt.sim.radio.pairing import pair_and_sync, pair_by_menu, send_job_to

__all__ = ["Air", "pair_and_sync", "pair_by_menu", "send_job_to"]
