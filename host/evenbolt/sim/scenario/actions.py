"""The commands for what the mechanic does, and for what happens to the wrench."""

from evenbolt.errors import InputError
from evenbolt.sim.mechanic import Mistake
from evenbolt.sim.radio import send_job_to
from evenbolt.sim.scenario.language import command
from evenbolt.sim.scenario.scene import Scene, shows
from evenbolt.sim.wrench import StillHandle

_LONGEST_WORK_S_PER_BOLT = 200
_LONGEST_IDLE_S = 3600
_LONGEST_PULL_S = 60


@command(r"start the job")
def _start(scene: Scene) -> None:
    _choose(scene, f"Saved jobs > {scene.job.name} > Start")


@command(r"choose (.+)")
def _choose(scene: Scene, items: str) -> None:
    for item in items.split(" > "):
        scene.wrench.run(0.1)
        scene.mechanic.choose(item)
        scene.wrench.run(0.5)


@command(r"press ((?:(?:up|down|ok|back) ?)+)")
def _press(scene: Scene, buttons: str) -> None:
    for button in buttons.split():
        scene.mechanic.press(button)
    scene.wrench.run(0.5)


@command(r"enter ([\d.]+)")
def _enter(scene: Scene, number: str) -> None:
    """Every digit of a number that starts at zero, leading zeros too."""
    _press(scene, "".join("up " * int(digit) + "ok " for digit in number.replace(".", "")))


@command(r"work(?: until (.+))?")
def _work(scene: Scene, texts: str | None) -> None:
    """Follow the wrench to the job's last page, or to a page with these texts."""
    longest_s = _LONGEST_WORK_S_PER_BOLT * (len(scene.head.bolts) + 1)
    page = scene.mechanic.work(lambda page: shows(page, texts), longest_s)
    scene.check(not texts or shows(page, texts), f"the work ended at '{page}'")


@command(r"work for <number> s")
def _work_for(scene: Scene, seconds: str) -> None:
    scene.mechanic.work(seconds=float(seconds))


@command(r"answer (.+)")
def _answer(scene: Scene, items: str) -> None:
    """What the mechanic picks from the next menus that come up during `work`."""
    scene.mechanic.answers += items.split(" > ")


@command(r"let go")
def _let_go(scene: Scene) -> None:
    scene.mechanic.let_go()


@command(r"next pull: (wrong way|wrong bolt|overshoot|jerk|slip|let go early)")
def _mistake(scene: Scene, name: str) -> None:
    scene.mechanic.plan_mistake(Mistake[name.upper().replace(" ", "_")])


@command(r"pull (?:bolt <count> )?to <signed> Nm")
def _pull(scene: Scene, number: str | None, torque_nm: str) -> None:
    """Whatever the wrench says; then hold it."""
    hand, wanted_nm = scene.mechanic.hand, float(torque_nm)
    if not wanted_nm:
        raise InputError("write 'let go' to take the load off")
    if hand.idle:
        hand.engage(scene.bolt(number or "1"))
    hand.pull(1 if wanted_nm > 0 else -1)
    scene.wrench.run_until(lambda: hand.torque_nm / wanted_nm >= 1, _LONGEST_PULL_S)
    hand.pace = 0


@command(r"hang <signed> Nm for <number> s( from power-on)?")
def _hang(scene: Scene, torque_nm: str, seconds: str, from_power_on: str | None) -> None:
    wrench, hand = scene.wrench, scene.mechanic.hand
    if not hand.idle:
        scene.mechanic.let_go()
    wrench.handle = StillHandle(float(torque_nm), hand.angle_deg)
    if from_power_on:
        wrench.power_off()
        wrench.power_on()
    wrench.run(float(seconds))
    wrench.handle = hand


@command(r"wait <number> s")
def _wait(scene: Scene, seconds: str) -> None:
    scene.wrench.run(float(seconds))


@command(r"wait until asleep")
def _wait_asleep(scene: Scene) -> None:
    scene.wrench.run_until(lambda: scene.wrench.state == "asleep", _LONGEST_IDLE_S)


@command(r"cut the power")
def _restart(scene: Scene) -> None:
    scene.wrench.power_off()
    scene.mechanic.let_go()
    scene.wrench.power_on()
    scene.wrench.wait_ready()


@command(r"(inject|clear) (\S+)")
def _fault(scene: Scene, verb: str, name: str) -> None:
    getattr(scene.wrench, verb)(name)


@command(r"send the job")
def _send(scene: Scene) -> None:
    """From a PC, over Bluetooth. The first time it pairs, which needs the home page."""
    send_job_to(scene.wrench, scene.job)
