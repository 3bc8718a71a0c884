"""From power-on to ready with a full log, and whether every file compiles."""

from evenbolt.device.deploy.build import compile_module, firmware_sources
from evenbolt.errors import OperationError
from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import log_files

_STEP_S = 0.02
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


def ready_s(log: dict[str, bytes]) -> float:
    """The first moment at which the menu is up and a pull would be measured."""
    with VirtualWrench(files=log) as wrench:
        image = wrench.flash_image()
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


def plain_ready_s(log: dict[str, bytes]) -> float:
    with VirtualWrench(**rig.chip_like(**rig.plain_options(log))) as wrench:
        rig.start_plain(wrench, timeout_s=600)
        return wrench.now_s


def uncompiled_files() -> int:
    """Both chips take the same architecture flag, so one compilation stands for both."""
    failures = 0
    for name, path in firmware_sources().items():
        try:
            compile_module(name, path.read_bytes())
        except OperationError as error:
            failures += 1
            print(error)
    return failures


def main() -> int:
    log = log_files()
    return report(
        "Starting",
        [
            Figure("Power-on to ready, full log, s", ready_s(log), plain_ready_s(log), 2),
            Figure("Files that mpy-cross refuses", uncompiled_files(), at_most=0),
        ],
    )
