"""The menus, notices and fault pages, reached as a mechanic reaches them. Runs on MicroPython."""

from screen_rig import load, press, wait
from wrench.screens import home

from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack
from wrench.link import pairing as link
from wrench.measure import gauge
from wrench.store import jobs
from wrench.store import log as store
from wrench.workflows.usage import Usage

TO_TORQUE = "o uuo o uuo"
TO_REVIEW = TO_TORQUE + " o ddo o o  o dddo"
OPTIONS = TO_REVIEW + " do"
NAMES = ("Шатуни ЯМЗ-236", "Корінні підшипники двигуна ЯМЗ-238, ліва сторона", "Головка ЗІЛ-130")


def page(name, buttons="", before=None, after=None):
    def reach(ui):
        if before:
            before(ui)
        ui.home()
        if name:
            home.open_page(ui, name)
        press(ui, buttons)
        if after:
            after(ui)
        wait(ui, 40)

    return reach


def setting(part, **values):
    def change(ui):
        owner = getattr(ui.device, part) if part else ui.device
        for name, value in values.items():
            setattr(owner, name, value)

    return change


def save_jobs(ui):
    mixed = Job("Oil sump", Joint("M8x1.25", "8.8", 24_000), 22)
    mixed.joints.append(Joint("M6x1", "8.8", 9_800))
    jobs.save_job(ui.device.store, mixed)
    for name in NAMES:
        jobs.save_job(ui.device.store, Job(name, Joint("M12x1.75", "10.9", 80_000), 17))


def used(**values):
    def save(ui):
        usage = Usage(1)
        for name, value in values.items():
            setattr(usage, name, value)
        ui.device.store.save("usage", pack(usage))
        ui.device.store.set_clock(1_800_000_000)

    return save


def unit(index):
    return lambda ui: setattr(ui.settings, "unit", index)


def overload(ui):
    load(ui, 263_400)
    load(ui, 0)


def lose_calibration(ui):
    ui.device.calibration_damaged = True
    ui.device.gauge.fault = gauge.FAULT_UNCALIBRATED


def fill_log(space):
    def fill(ui):
        ui.device.store.space = space
        ui.device.store.next_seq = 10_412

    return fill


def damage(ui):
    for name in ("settings", "usage", "progress", "jobs", "bonds", "log"):
        ui.device.store.note_damage(name)


def pause_job(ui):
    from wrench import work

    paused_job = work.paused_job
    work.paused_job = lambda ui: True
    ui.home()
    work.paused_job = paused_job


def fault(code):
    return page("", after=setting("gauge", fault=code))


def pairing(**values):
    return page("settings", "dddo", after=setting("link", **values))


SCREENS = {
    "home": page(""),
    "home-paused": pause_job,
    "home-no-battery": page("", "u", setting("", battery=None)),
    "home-pc": page("", after=setting("link", connected=True)),
    "home-job-received": page("", after=setting("link", jobs_received=1)),
    "setup-system": page("setup"),
    "setup-size": page("setup", "o uu"),
    "setup-size-inch": page("setup", "do dddd"),
    "setup-pitch": page("setup", "o uuo"),
    "setup-pitch-inch": page("setup", "do uuo"),
    "setup-class": page("setup", "o uuo o uu"),
    "setup-class-inch": page("setup", "do o o"),
    "setup-torque": page("setup", TO_TORQUE + " o dd"),
    "setup-torque-zero": page("setup", TO_TORQUE + " oooo"),
    "setup-torque-ftlb": page("setup", TO_TORQUE + " ooo", unit(1)),
    "setup-torque-inlb": page("setup", TO_TORQUE + " u", unit(2)),
    "setup-torque-kgfm": page("setup", TO_TORQUE + " o ddo", unit(3)),
    "setup-bolts": page("setup", TO_REVIEW[:-1]),
    "setup-review": page("setup", TO_REVIEW),
    "setup-options": page("setup", OPTIONS),
    "setup-procedure": page("setup", OPTIONS + " o"),
    "setup-procedure-chosen": page("setup", OPTIONS + " o ddo do o"),
    "setup-rule": page("setup", OPTIONS + " do do do do"),
    "setup-tolerance": page("setup", OPTIONS + " ddo"),
    "setup-steel": page("setup", OPTIONS + " dddo"),
    "setup-hand": page("setup", OPTIONS + " uo"),
    "jobs-none": page("jobs"),
    "jobs": page("jobs", "", save_jobs),
    "jobs-one": page("jobs", "o", save_jobs),
    "jobs-long-name": page("jobs", "do", save_jobs),
    "jobs-mixed": page("jobs", "uo", save_jobs),
    "jobs-delete": page("jobs", "o do", save_jobs),
    "modes": page("modes"),
    "modes-torque": page("modes", "o"),
    "modes-force": page("modes", "do oooo o uuuuuo oo"),
    "modes-snug": page("modes", "ddo"),
    "modes-angle": page("modes", "ddo o uuuo oo"),
    "modes-no-gyro": page("modes", "ddo", setting("", gyro=None)),
    "settings": page("settings"),
    "settings-language": page("settings", "o"),
    "settings-unit": page("settings", "do"),
    "settings-sleep": page("settings", "ddo"),
    "forget": page("settings", "uuo"),
    "forget-done": page("settings", "uuo do"),
    "about": page("settings", "uo", used(cycles=1240, since_unix_s=1_790_000_000)),
    "about-uncalibrated": page("settings", "uo", setting("", calibration_id=0)),
    "pair-waiting": pairing(),
    "pair-passkey": pairing(passkey=48_213),
    "pair-done": pairing(pairing_state=link.PAIRING_DONE),
    "pair-unsaved": pairing(pairing_state=link.PAIRING_UNSAVED),
    "pair-failed": pairing(pairing_state=link.PAIRING_FAILED),
    "pair-no-radio": pairing(pairing_state=link.PAIRING_FAILED, name=""),
    "fault-missing": fault(gauge.FAULT_MISSING),
    "fault-slow": fault(gauge.FAULT_SLOW_RATE),
    "fault-bridge": fault(gauge.FAULT_BRIDGE),
    "fault-saturated": fault(gauge.FAULT_SATURATED),
    "fault-uncalibrated": fault(gauge.FAULT_UNCALIBRATED),
    "fault-no-zero": fault(gauge.FAULT_NO_ZERO),
    "fault-calibration-lost": page("", after=lose_calibration),
    "error": lambda ui: ui.on_error(),
    "battery-low": page("", after=setting("battery", percent=15)),
    "battery-empty": page("", after=setting("battery", percent=4)),
    "overload": page("", after=overload),
    "damaged": page("", before=damage),
    "log-low": page("", after=fill_log(store.LOW)),
    "log-full": page("", after=fill_log(store.FULL)),
    "log-consent": page("", "do", fill_log(store.FULL)),
    "due-overloads": page("", before=used(overloads=1)),
    "due-cycles": page("", before=used(cycles=5000)),
    "due-age": page("", before=used(since_unix_s=1_760_000_000)),
}
