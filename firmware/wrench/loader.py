"""Which code is in memory. No other source file needs to know.

The whole firmware is too large for a plain ESP32's heap. So where a function uses a module of the
table below, the linker has it ask `part` first. A module brings along whatever it imports.
"""

import gc
import sys

from boltcore.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ACTIVITY = const(0)
_STEP = const(1)  # of an activity
_ERRAND = const(2)  # these also go once they have been idle for a while
_SUM = const(3)  # a calculation between two pulls, which the next may need again
_ASIDE = const(4)  # small enough to be used beside a sum, but not while one loads

# By rank: those that must make room for it.
_REPLACES = (
    (_ACTIVITY, _STEP, _ERRAND, _SUM, _ASIDE),
    (_STEP, _ERRAND),
    (_SUM,),
    (_ERRAND, _SUM, _ASIDE),
    (),
)

# A module's rank, or the module that it comes and goes with.
PARTS: "dict[str, Any]" = {
    "wrench.workflows.home": _ACTIVITY,
    "wrench.workflows.job": _ACTIVITY,
    "wrench.workflows.summary": _ACTIVITY,  # a sync may follow, and needs the job's heap
    "wrench.workflows.calibrate": _ACTIVITY,
    "wrench.workflows.selftest.menu": _ACTIVITY,
    "wrench.workflows.setup": _STEP,
    "wrench.workflows.modes": _STEP,
    "wrench.workflows.settings": _STEP,
    "wrench.workflows.opening": _STEP,
    "wrench.workflows.tighten": _STEP,
    "wrench.workflows.probe": _STEP,
    "wrench.workflows.angle": _STEP,
    "wrench.workflows.audit": _STEP,
    "wrench.workflows.decide": _STEP,
    "wrench.constructors": _ERRAND,  # no source: the linker gathers those that run only once
    "wrench.ui.widgets": _ERRAND,
    "wrench.workflows.notices": _ERRAND,
    "wrench.workflows.options": _ERRAND,
    "wrench.workflows.usage": _ERRAND,
    "boltcore.bolt.fallback": _ERRAND,
    "boltcore.calibration.segments": _ERRAND,
    "boltcore.guide.released_progress": _ERRAND,
    "wrench.store.tracebacks": _ERRAND,
    "boltcore.formats.jobcheck": _ERRAND,
    "boltcore.formats.logarchive": _ERRAND,
    "boltcore.formats.logreader": _ERRAND,
    "wrench.link.conversation": _ERRAND,
    "wrench.link.pairing": _ERRAND,
    "wrench.link.requests": _ERRAND,
    "wrench.store.carryover": _ERRAND,
    "wrench.store.jobs": _ERRAND,
    "wrench.store.opening": _ERRAND,
    "wrench.store.upkeep": _ERRAND,
    "boltcore.probe.fit": _SUM,
    "boltcore.probe.conclusion": _SUM,
    "boltcore.bolt.target": _SUM,
    "wrench.next_probe": _ERRAND,  # no source: its methods need the wide gap that a sum leaves
    "wrench.next_bolt": _ASIDE,  # no source: only the methods below
    "boltcore.fixed": "wrench.app",
    "wrench.workflows.preflight": "boltcore.formats.jobcheck",
    "boltcore.formats.logframes": "boltcore.formats.logreader",
    "wrench.store.reading": "boltcore.formats.logreader",
    "wrench.store.segments": "boltcore.formats.logreader",
    "boltcore.guide.bolt": "wrench.workflows.job",
    "boltcore.guide.prompts": "wrench.workflows.job",
    "boltcore.guide.sequence": "wrench.workflows.job",
    "wrench.ui.bolt_map": "wrench.workflows.job",
    "wrench.ui.pull": "wrench.workflows.job",
    "wrench.workflows.pulling": "wrench.workflows.job",
    "wrench.workflows.work": "wrench.workflows.job",
    "boltcore.bolt.readings": "boltcore.probe.conclusion",
    "boltcore.probe.estimate": "boltcore.probe.conclusion",
    "boltcore.probe.verdicts": "wrench.workflows.probe",
    "boltcore.bolt.preload": "boltcore.bolt.target",
    "boltcore.bolt.ratio": "boltcore.bolt.target",
    "boltcore.bolt.strength": "boltcore.bolt.target",
    "boltcore.bolt.threads": "boltcore.bolt.target",
    # Large methods of classes that stay, which need not be in memory during a probe.
    "boltcore.guide.sequence:Sequence.__init__": "wrench.workflows.opening",
    "wrench.ui.pull:PullPage.__init__": "wrench.workflows.opening",
    "wrench.workflows.work:Work.__init__": "wrench.workflows.opening",
    "boltcore.guide.aim:Aim.__init__": "wrench.next_bolt",
    "boltcore.guide.aim:Aim._own_target": "wrench.next_bolt",
    "boltcore.guide.aim:Aim._group_ratios_ppm": "wrench.next_bolt",
    "boltcore.guide.aim:Aim._temper": "wrench.next_bolt",
    "boltcore.guide.aim:Aim._target_mnm": "wrench.next_bolt",
    "boltcore.guide.aim:Aim._limits_mnm": "wrench.next_bolt",
    "boltcore.guide.aim:Aim.objection": "wrench.next_bolt",
    "boltcore.probe.stroke:Recorder.__init__": "wrench.next_probe",
    "boltcore.probe.pacer:Pacer.__init__": "wrench.next_probe",
    "wrench.ui.bolt_map:BoltMap.draw": "wrench.next_bolt",
    "wrench.measure.gauge:Gauge.set_calibration": "wrench.constructors",
    "wrench.drivers.board:Board.sleep": "wrench.constructors",
}

# The collector takes whatever a call has left on the stack for a reference, and this module's room
# is needed right after its call. Emptied, it goes anyway. Nothing of it may be kept.
_EMPTIED = const("boltcore.probe.fit")


class _Memory:
    names: "list[list[str]]" = [[], [], [], [], []]  # of the modules in memory, by their rank
    errand_used = False


def part(name: str) -> "Any":
    """The module, loaded now if need be."""
    rank = PARTS[name]
    _Memory.errand_used = _Memory.errand_used or rank == _ERRAND
    if name not in sys.modules:
        _forget(_REPLACES[rank])
        gc.collect()
        before = list(sys.modules)
        try:
            __import__(name)
        finally:
            _Memory.names[rank] += [each for each in sys.modules if each not in before]
    return sys.modules[name]


def tidy() -> None:
    """Call now and then, at rest."""
    if not _Memory.errand_used:
        _forget((_ERRAND,))
    _Memory.errand_used = False


def _forget(ranks: "tuple[int, ...]") -> None:
    """Code that still runs stays until nothing refers to it."""
    for rank in ranks:
        names = _Memory.names[rank]
        while names:
            name = names.pop()
            module = sys.modules.pop(name, None)
            if module and name == _EMPTIED:
                module.__dict__.clear()
