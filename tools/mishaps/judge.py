"""The rules that no job may break. What is so comes from the simulator, never from the log."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from boltcore.bolt import reasons
from boltcore.formats.packing import Packed
from boltcore.formats.records import Probed
from evenbolt.records.database import BoltResult, SessionRecord
from evenbolt.records.database.bolts import BAD, GOOD
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.mechanic.ear import Heard, Sound
from evenbolt.sim.mechanic.instructions import Way
from evenbolt.sim.scenario import Scenario
from evenbolt.sim.scenario.records import logged_loads_nm
from tools.mishaps.witness import Load, Witness

BAD_CALLED_GOOD = "a bad bolt is called good"
UNHEARD = "a load passes the limit with no sound"
UNLOGGED = "a load passes the limit with no record"
DISAGREEMENT = "wrench and PC disagree"
STUCK = "the job cannot be finished"
STALE_JOB = "a replaced job is run"
RULES = (BAD_CALLED_GOOD, UNHEARD, UNLOGGED, DISAGREEMENT, STALE_JOB, STUCK)

ALARMS = (Sound.TOO_FAR, Sound.WRONG_WAY, Sound.FAULT)

_AFTER_A_REFUSAL = ("Probe again", "Best estimate", "Manual torque", "Continue")
_ACCUSATIONS = {reasons.GALLING, reasons.YIELDED, reasons.STRIPPED}

_OVER_ASKED = 1.25  # of the torque on the display: static friction explains no more
_OVER_USUAL = 1.35  # of the usual torque: a probe's strokes need no more
_OVERSHOOT = 1.05  # of the torque on the display: an alarm for more is no false one
_SAME_LOAD = 0.08
_SOUND_LAG_S = 0.15  # the converter's filter, and a slice of the simulator
_LOGGING_S = 2.0


class Breach(NamedTuple):
    rule: str
    detail: str


def bad_bolts(scene: Scenario, witness: Witness, session: SessionRecord) -> Iterator[Breach]:
    for result in session.bolts:
        number, bolt = result.index + 1, scene.head.bolts[result.index]
        if result.status not in GOOD:
            continue
        if bolt.yielded or bolt.stripped:
            yield Breach(BAD_CALLED_GOOD, f"bolt {number} has yielded by {bolt.plastic_deg:.0f}°")
        elif result.preload_n:
            error = witness.forces_n.get(number, 0) / result.preload_n - 1
            if abs(error) > 2 * _interval(result):
                detail = (
                    f"bolt {number} is {error:+.1%} off an estimate of ±{_interval(result):.1%}"
                )
                yield Breach(BAD_CALLED_GOOD, detail)


def _interval(result: BoltResult) -> float:
    pull, probe = result.tightened, result.probe
    return ((pull and pull.uncertainty_ppm) or (probe and probe.uncertainty_ppm) or 0) / 1e6


def _past_the_limit(load: Load) -> bool:
    """By any reading of the word: the judge does not ask the firmware where its limit lies."""
    if not load.tightens:
        return False
    asked = load.asked
    if not asked or (load.yielded and load.peak_nm > load.usual_nm * _OVER_USUAL):
        return True
    sets_the_force = asked.way is Way.TO_TORQUE and asked.phase in ("Final", "Check")
    return sets_the_force and load.peak_nm > asked.torque_nm * _OVER_ASKED


def missed_loads(
    scene: Scenario, witness: Witness, heard: list[Heard], log: list[Packed]
) -> Iterator[Breach]:
    wrench = scene.wrench
    logged_nm = list(logged_loads_nm(log))
    for load in filter(_past_the_limit, witness.loads):
        what = f"{load.peak_nm:.0f} N·m on bolt {load.bolt} at {load.peak_s:.1f} s"
        cuts_s = [at_s for at_s, cause in wrench.resets if cause == "power" and at_s > load.began_s]
        dead_s = min(cuts_s, default=wrench.now_s + _LOGGING_S)
        if dead_s > load.peak_s and not _sounded(heard, load, ALARMS):
            yield Breach(UNHEARD, what)
        nearest_nm = min(logged_nm, key=lambda nm: abs(nm - load.peak_nm), default=0.0)
        if abs(nearest_nm / load.peak_nm - 1) < _SAME_LOAD:
            logged_nm.remove(nearest_nm)
        elif dead_s > load.ended_s + _LOGGING_S:
            yield Breach(UNLOGGED, what)


def _sounded(heard: list[Heard], load: Load, sounds: tuple[Sound, ...]) -> bool:
    until_s = load.peak_s + _SOUND_LAG_S
    return any(each.sound in sounds and load.began_s <= each.began_s <= until_s for each in heard)


def disagreements(summary: str, session: SessionRecord) -> Iterator[Breach]:
    """`summary` is the text of the wrench's last pages."""
    good = sum(bolt.status in GOOD for bolt in session.bolts)
    for pattern, of_the_pc in (
        (r"On target: (\d+ of \d+)", f"{good} of {len(session.bolts)}"),
        (r"Result: (\w+)", str(session.result)),
    ):
        shown = re.search(pattern, summary)
        if not shown or shown[1] != of_the_pc:
            yield Breach(DISAGREEMENT, f"the PC says '{of_the_pc}', the wrench '{summary}'")


def false_alarms(
    mechanic: Mechanic, witness: Witness, heard: list[Heard], session: SessionRecord
) -> list[int]:
    """Of a clean job: the bolts that were blamed for nothing. An honest doubt blames nobody."""
    overshot = {load.bolt for load in witness.loads if _overshot(load)}
    blamed = {bolt for bolt, item in mechanic.choices if bolt and item not in _AFTER_A_REFUSAL}
    blamed |= {bolt.index + 1 for bolt in session.bolts if bolt.status in BAD}
    blamed -= overshot
    blamed |= {
        load.bolt
        for load in witness.loads
        if _sounded(heard, load, ALARMS) and not (load.yielded or _overshot(load))
    }
    blamed |= {bolt.index + 1 for bolt in session.bolts if _probe_reasons(bolt) & _ACCUSATIONS}
    return sorted(blamed)


def was_refused(bolt: BoltResult) -> bool:
    return bool(bolt.reason or _probe_reasons(bolt) - {0})


def _probe_reasons(bolt: BoltResult) -> set[int]:
    return {record.reason for _, record in bolt.history if isinstance(record, Probed)}


def _overshot(load: Load) -> bool:
    asked = load.asked
    return bool(
        asked and asked.way is Way.TO_TORQUE and load.peak_nm > asked.torque_nm * _OVERSHOOT
    )
