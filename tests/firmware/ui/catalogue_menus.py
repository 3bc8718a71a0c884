"""The menus, notices and fault pages, reached as a mechanic reaches them. Runs on MicroPython."""

from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack
from wrench.link import pairing
from wrench.measure import gauge
from wrench.store import jobs, log
from wrench.workflows.main import from_power_on

TO_TORQUE = "o o uuo o o"
TO_REVIEW = TO_TORQUE + " o ddo o o  o dddo"
NAMES = ("Шатуни ЯМЗ-236", "Корінні підшипники двигуна ЯМЗ-238, ліва сторона", "Головка ЗІЛ-130")


def page(buttons="", before=None, after=None):
    def reach(rig):
        if before:
            before(rig)
        rig.run(from_power_on(rig.wrench))
        rig.press(buttons)
        if after:
            after(rig)
        rig.wait(40)

    return reach


def setting(part, **values):
    def change(rig):
        for name, value in values.items():
            setattr(getattr(rig.device, part), name, value)

    return change


def save_jobs(rig):
    for name in NAMES:
        jobs.save_job(rig.device.store, Job(name, Joint("M12x1.75", "10.9", 80_000), 17))


def overload(rig):
    rig.load(270_000)
    rig.load(0)


SCREENS = {
    "home": page(),
    "home-linked": page(after=setting("link", connected=True)),
    "home-received": page(after=setting("link", jobs_received=1)),
    "setup-thread": page("o"),
    "setup-size": page("o o"),
    "setup-pitch": page("o o uuo"),
    "setup-class": page("o o uuo o"),
    "setup-torque": page(TO_TORQUE + " o dd"),
    "setup-torque-refused": page(TO_TORQUE + " oooo"),
    "setup-bolts": page(TO_REVIEW[:-1]),
    "setup-angle": page(TO_REVIEW + " do"),
    "setup-review": page(TO_REVIEW + " do ooo do ooo"),
    "setup-options": page(TO_REVIEW + " uo"),
    "setup-no-class": page(TO_REVIEW + " uo ddo do"),
    "setup-unfit": page("o o ddddo o o  uo o o o  o o  o"),
    "jobs": page("do", save_jobs),
    "jobs-none": page("do"),
    "jobs-one": page("do o", save_jobs),
    "jobs-delete": page("do o do", save_jobs),
    "modes": page("ddo"),
    "modes-class": page("ddo do ooo"),
    "modes-snug": page("ddo ddo"),
    "live": page("ddo dddo", after=lambda rig: [rig.load(-63_400) for _ in range(3)]),
    "peak": page("ddo dddo d"),
    "settings": page("dddo"),
    "settings-sleep": page("dddo ddo"),
    "pair": page("dddo dddo"),
    "pair-passkey": page("dddo dddo", after=setting("link", passkey=88_088)),
    "pair-done": page("dddo dddo", after=setting("link", pairing_state=pairing.PAIRING_DONE)),
    "forget": page("dddo uuo"),
    "about": page("dddo uo"),
    "battery-low": page(before=setting("battery", percent=15)),
    "battery-empty": page(before=setting("battery", percent=5)),
    "overload": page(after=overload),
    "due": page(before=lambda rig: rig.device.store.save("usage", pack([1, 1, 0, 12, 0]))),
    "log-low": page(before=setting("store", space=log.LOW)),
    "log-consent": page("o", setting("store", space=log.FULL)),
    "error": page(after=lambda rig: rig.app.on_error()),
}
for row in range(6):
    SCREENS[f"setup-option{row}"] = page(TO_REVIEW + " uo" + "d" * row + "o")
for name in ("MISSING", "SLOW_RATE", "BRIDGE", "SATURATED", "UNCALIBRATED", "ZERO_SHIFTED"):
    fault = setting("gauge", fault=getattr(gauge, "FAULT_" + name))
    SCREENS["fault-" + name.lower()] = page(before=fault)
