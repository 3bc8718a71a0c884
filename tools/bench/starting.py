"""From power-on to ready."""

from evenbolt.errors import OperationError
from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import log_files

_STEP_S = 0.05
_READY_S = 3
_CARRIED_BOLTS = 400
_SLOWEST_RATE_HZ = 70  # a slow converter takes longest to give the zero


def _takes_a_pull_at(image: bytes, time_s: float) -> bool:
    """A wrench that is loaded before it has its zero shows a fault within three seconds."""
    with VirtualWrench(
        **rig.chip_like(flash_image=image, firmware=False, rate_hz=_SLOWEST_RATE_HZ)
    ) as wrench:
        wrench.run(time_s)
        page = read_screen(wrench.frame())
        if not (wrench.display.lit and page.title.startswith("Evenbolt")):
            return False
        wrench.handle = rig.Ramp()
        rig.pull(wrench, 30)
        wrench.run(3)
        return read_screen(wrench.frame()).selected == page.selected is not None


def ready_s(image: bytes) -> float:
    """The first moment at which the first page is up and a pull would be measured."""
    early_s, late_s = 0.0, 8.0
    if not _takes_a_pull_at(image, late_s):
        raise OperationError(f"the wrench is not ready after {late_s} s")
    while late_s - early_s > _STEP_S:
        middle_s = (early_s + late_s) / 2
        if _takes_a_pull_at(image, middle_s):
            late_s = middle_s
        else:
            early_s = middle_s
    return late_s


def main() -> int:
    """`aging` has the figure for old logs."""
    with VirtualWrench() as wrench:
        new = wrench.flash_image()
    with VirtualWrench(files=log_files(_CARRIED_BOLTS, _CARRIED_BOLTS, packed=False)) as wrench:
        wrench.run_until(lambda: wrench.display.lit and wrench.stats.samples_read > 60, 120)
        carrying_s, carried = wrench.now_s, wrench.flash_image()
    figures = [
        Figure("Power-on to ready, new wrench, s", ready_s(new), at_most=_READY_S),
        Figure("Once, to carry over a log of version 1, s", carrying_s),
        Figure("Power-on to ready after that, s", ready_s(carried), at_most=_READY_S),
    ]
    return report("Starting", figures, "")
