"""From power-on to ready."""

from typing import Any

from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import log_files

READY_S = 3

_SLOWEST_RATE_HZ = 70
_ZERO_SAMPLES = 32  # the zero settles in 24
_CARRIED_BOLTS = 400


def _boot(image: bytes, **options: Any) -> tuple[float, bytes]:
    options = rig.chip_like(flash_image=image, firmware=False, rate_hz=_SLOWEST_RATE_HZ, **options)
    with VirtualWrench(**options) as wrench:
        wrench.run_until(lambda: wrench.stats.samples_read >= _ZERO_SAMPLES, 300)
        wrench.run_until(lambda: wrench.display.lit and read_screen(wrench.frame()).title)
        rig.check_sound(wrench)
        return wrench.now_s, wrench.flash_image()


def ready_s(image: bytes, **options: Any) -> float:
    """Until the first page is up, and a slow converter has given the zero."""
    return _boot(image, **options)[0]


def main() -> int:
    """`aging` has the figure for old logs. `evenbolt flash` does the work of a first start."""
    figures = []
    released = log_files(_CARRIED_BOLTS, _CARRIED_BOLTS, packed=False)
    for title, files in (("no log", {}), (f"a version 1 log of {_CARRIED_BOLTS} bolts", released)):
        with VirtualWrench(files=files) as wrench:
            first_s, image = _boot(wrench.flash_image())
        figures.append(Figure(f"First start with {title}, s", first_s))
        figures.append(Figure("Power-on to ready after that, s", ready_s(image), at_most=READY_S))
    return report("Starting", figures, "")
