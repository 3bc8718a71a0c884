"""The commands that say what must be so: on the display, to the ear, in the log, and in truth."""

import math
from random import Random

from boltcore.formats import records
from evenbolt.records.database import Result, Status
from evenbolt.sim.logbook import describe, read_log
from evenbolt.sim.mechanic.ear import Ear, Sound
from evenbolt.sim.scenario.language import command, one_of
from evenbolt.sim.scenario.records import latest_session, logged_loads_nm
from evenbolt.sim.scenario.scene import Scene, shows

_DRAWING_S = 1.5  # that a page may take to come up
_SOUND = "(?:stop|too far|wrong way|fault)"


@command(r"(see|do not see) (.+)")
def _see(scene: Scene, verb: str, texts: str) -> None:
    wrench, look = scene.wrench, scene.mechanic.look
    end_s = wrench.now_s + _DRAWING_S
    wrench.run_until(lambda: shows(look(), texts) or wrench.now_s > end_s)
    scene.check(shows(look(), texts) == (verb == "see"), f"the page is '{look()}'")


@command(rf"(heard|did not hear) ({_SOUND}(?: or {_SOUND})*)")
def _heard(scene: Scene, verb: str, names: str) -> None:
    tones = scene.wrench.tones[scene.first_tone :]
    heard = {sound for sound, _, _ in Ear(Random(0)).listen(tones, math.inf)}
    wanted = {Sound[name.upper().replace(" ", "_")] for name in names.split(" or ")}
    listed = ", ".join(sorted(sound.name.lower().replace("_", " ") for sound in heard))
    scene.check(bool(heard & wanted) == (verb == "heard"), f"it sounded {listed or 'nothing'}")


@command(r"forget the sounds")
def _forget(scene: Scene) -> None:
    scene.first_tone = len(scene.wrench.tones)


@command(r"log (has|lacks): (.+)")
def _logged(scene: Scene, verb: str, wanted: str) -> None:
    """`has` wants these records in this order, each exactly once."""
    log = [describe(record) for record in read_log(scene.wrench.flash_image())]
    names = wanted.split(", ")
    found = [line for line in log if line in names]
    brief = ", ".join(line for line in log if " trace " not in line)
    scene.check(found == (names if verb == "has" else []), f"the log has {brief}")


@command(r"log shows a pull of <number> Nm or more")
def _pull_logged(scene: Scene, torque_nm: str) -> None:
    highest_nm = max(logged_loads_nm(read_log(scene.wrench.flash_image())), default=0)
    scene.check(highest_nm >= float(torque_nm), f"its highest is {highest_nm:.1f} N·m")


@command(r"result is (not )?(\S+)")
def _result(scene: Scene, negated: str | None, wanted: str) -> None:
    one_of(wanted, tuple(Result), "result")
    session = latest_session(scene.entries())
    statuses = ", ".join(bolt.status for bolt in session.bolts)
    scene.check((session.result == wanted) != bool(negated), f"it is {session.result}: {statuses}")


@command(r"bolt <count> is (not )?recorded as (\S+)")
def _status(scene: Scene, number: str, negated: str | None, wanted: str) -> None:
    one_of(wanted, tuple(Status), "status of a bolt")
    bolts = latest_session(scene.entries()).bolts
    status = next((b.status for b in bolts if b.index + 1 == int(number)), Status.NOT_DONE)
    scene.check((status == wanted) != bool(negated), f"it is {status}")


@command(r"bolts? <bolts> clamps? within <number>% of (the target|its estimate|\d+\.?\d* kN)")
def _clamps(scene: Scene, numbers: str, tolerance_pct: str, what: str) -> None:
    """The true clamp force, against a given one or against the bolt's last estimate."""
    log = read_log(scene.wrench.flash_image())
    pulls = {
        pull.bolt + 1: pull for pull in log if isinstance(pull, records.Pull) and pull.preload_n
    }
    scene.head.settle()
    for number in numbers.split():
        pull = pulls.get(int(number), records.Pull())
        logged_n = {"the target": pull.target_preload_n, "its estimate": pull.preload_n}
        wanted_n = logged_n[what] if what in logged_n else 1000 * float(what.split()[0])
        _within(scene, number, wanted_n, tolerance_pct)


@command(r"bolt <count> holds within <number>% of <number> Nm")
def _holds(scene: Scene, number: str, tolerance_pct: str, torque_nm: str) -> None:
    """The true running torque."""
    _within(scene, number, scene.bolt(number).force_at(float(torque_nm)), tolerance_pct)


@command(r"bolt <count> has (not )?yielded")
def _yielded(scene: Scene, number: str, negated: str | None) -> None:
    bolt = scene.bolt(number)
    scene.check(bolt.yielded != bool(negated), f"it has stretched by {bolt.plastic_deg:.1f}°")


@command(r"mark bolt <count>")
def _mark(scene: Scene, number: str) -> None:
    scene.mark_deg = scene.bolt(number).head_deg


@command(r"bolt <count> has turned <signed>°, give or take <number>")
def _turned(scene: Scene, number: str, angle_deg: str, margin_deg: str) -> None:
    turned_deg = scene.bolt(number).head_deg - scene.mark_deg
    scene.check(abs(turned_deg - float(angle_deg)) <= float(margin_deg), f"it is {turned_deg:.1f}°")


def _within(scene: Scene, number: str, wanted_n: float, tolerance_pct: str) -> None:
    force_n = scene.bolt(number).force_n
    close = abs(force_n - wanted_n) < wanted_n * float(tolerance_pct) / 100
    scene.check(close, f"bolt {number} clamps with {force_n:.0f} N, not {wanted_n:.0f} N")
