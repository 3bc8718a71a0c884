"""The screens of a job and of the modes. Runs on MicroPython."""

from screen_rig import load, press, wait

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_NONE, TOLERANCE_CRITICAL, Job, Joint
from boltcore.formats.packing import pack
from boltcore.guide import layouts
from boltcore.guide.sequence import PROBED, SEATED, SKIPPED, Sequence
from wrench import work
from wrench.store import files as store

STAGE, FINAL, CHECK = 1, 3, 4
REASONS = sorted(code for name, code in reasons.__dict__.items() if name.isupper() and code)


def head(count=17, joint=None, **values):
    job = Job("Cylinder head", Joint("M12x1.75", "10.9", 80_000), count)
    for name, value in (joint or {}).items():
        setattr(job.joints[0], name, value)
    for name, value in values.items():
        setattr(job, name, value)
    return job


def at(ui, sweep, place=4, job=None, probed=True, change=None):
    """Resume a job at this bolt, as if its last step had just ended."""
    sequence = Sequence(job or head())
    sequence.session, sequence.sweep, sequence.place = 1, sweep, place
    count = sequence.job.bolt_count
    if sweep >= FINAL:
        sequence.states = [SEATED] * count
    if probed and sweep >= FINAL:
        sequence.states = [PROBED] * count
        sequence.ratios_ppm = [757_000] * count
        sequence.uncertainties_ppm = [28_000] * count
    if change:
        change(sequence)
    from wrench.work import opening

    run = opening._run(ui, sequence)
    run.standing_mnm = 60_000 if sweep == FINAL else None
    run.commit()
    sent(ui)
    return run


def sent(ui):
    """Let the display catch up, as the loop does."""
    for _ in range(4):
        while ui.device.display.pending:
            ui.device.display.send_piece()
        wait(ui, 20)


def pull(ui, *torques_mnm):
    for torque_mnm in torques_mnm:
        load(ui, torque_mnm)
    if torques_mnm[-1]:
        wait(ui, 80)
    else:
        sent(ui)


def screen(sweep, buttons="", torques=(), **options):
    def reach(ui):
        at(ui, sweep, **options)
        if torques:
            pull(ui, *torques)
        press(ui, buttons)
        sent(ui)

    return reach


def hinted(key, sweep=FINAL):
    def reach(ui):
        at(ui, sweep, probed=False)
        ui.screen.ask(key)
        press(ui, "u")

    return reach


def starting(buttons="", job=None, before=None):
    def reach(ui):
        if before:
            before(ui)
        work.start_job(ui, job or head())
        press(ui, buttons)

    return reach


def leave_unfinished(ui):
    sequence = Sequence(head())
    sequence.place = 4
    ui.device.store.save("progress", pack(sequence))


def resuming(ui):
    leave_unfinished(ui)
    work.resume(ui)


def refused(reason):
    def change(sequence):
        sequence.reasons[4] = reason

    return change


def unfit(reason):
    def reach(ui):
        from wrench.work import opening

        opening._refuse(ui, head(), reason, ui.home)

    return reach


def waiting(target_mnm):
    def reach(ui):
        at(ui, FINAL, probed=False).commit(target_mnm=target_mnm)
        ui.show(ui.screen)

    return reach


def to_the_mark(ui):
    at(ui, FINAL, job=head(procedure=PROCEDURE_MARK), probed=False)
    probing = ui.screen
    probing._probe.step, probing._probe.direction, probing._pieces = 1, -1, 1
    probing.ask()


def stalled(ui):
    run = at(ui, STAGE)
    run.load("choices").stalled(ui.screen)


def log_full(ui):
    def append(*_):
        raise store.StoreFull

    run = at(ui, STAGE)
    ui.device.store.append = append
    run.skip()
    sent(ui)
    ui.dismiss()


def finished(completed=True, troubles=False):
    def change(sequence):
        sequence.finished = sequence.closed = True
        sequence.completed = completed
        sequence.outcomes = [records.OUTCOME_OK] * 17
        sequence.preloads_n = [35_800 + 45 * bolt for bolt in range(17)]
        if troubles:
            sequence.job.tolerance = TOLERANCE_CRITICAL
            sequence.uncertainties_ppm[1] = 62_000
            sequence.outcomes[2], sequence.outcomes[6] = 1, records.OUTCOME_KEPT
            sequence.outcomes[10:] = [-1] * 7
            sequence.states[10] = SKIPPED

    return screen(CHECK, change=change)


def mode(number, torques=(), buttons="", then=None):
    def reach(ui):
        ui.device.gyro.ok = True
        work.start_mode(ui, number, Joint("M12x1.75", "10.9", 80_000), angle(number))
        sent(ui)
        if then:
            then(ui)
        if torques:
            pull(ui, *torques)
        press(ui, buttons)

    return reach


def angle(number):
    return 90_000 if number == records.MODE_TORQUE_ANGLE else 0


def turn(ui, torque_mnm, rise_mnm, degrees):
    ui.device.gauge.loaded = True
    for degree in range(degrees + 1):
        ui.on_sample(12_500, torque_mnm + rise_mnm * degree, 1000 * degree)
        wait(ui, 20)
    wait(ui, 60)


def tighten_plainly(ui):
    ui.device.gauge.loaded = True
    for step in range(81):
        ui.on_sample(12_500, 1000 * step, 1000 * step)
        wait(ui, 20)
    pull(ui, 0)


def angle_step(rise_mnm=400, degrees=0, then=None):
    def reach(ui):
        tighten_plainly(ui)
        if degrees:
            turn(ui, 80_000, rise_mnm, degrees)
            if degrees > 62:
                ui.on_sample(12_500, 0, 1000 * degrees)
        if then:
            then(ui)

    return reach


def lose_gyro(ui):
    ui.device.gyro.ok = False
    pull(ui, 0)


def no_gyro(ui):
    ui.device.gyro.ok = False
    work.start_mode(ui, records.MODE_TORQUE_ANGLE, Joint("", "", 30_000), 90_000)


def audited(outcome=records.OUTCOME_OK, reason=0, preload_n=0):
    def reach(ui):
        run = ui.screen.run
        audit = run.pull(outcome)
        audit.target_mnm, audit.torque_mnm = 80_000, 160_000 if outcome else 68_400
        audit.reason, audit.preload_n = reason, preload_n
        run.load("audited").report(run, audit, 33_000)

    return reach


def restoring(ui):
    run = ui.screen.run
    audit = run.pull(records.OUTCOME_OK)
    audit.torque_mnm = 68_400
    run.load("audited").restore(run, audit, records.Probed(), 50_000, 160_000)


def one_bolt(ui):
    work.start_mode(ui, records.MODE_ONE_BOLT, Joint("M12x1.75", "10.9", 80_000))
    press(ui, "oo")
    sent(ui)


def skip_third(sequence):
    sequence.states[2] = SKIPPED


TORQUE, ANGLE, AUDIT = records.MODE_TORQUE, records.MODE_TORQUE_ANGLE, records.MODE_AUDIT
SCREENS = {
    "into-yield": starting(),
    "prepare": starting("o"),
    "prepare-aged": starting("o", head(aged=True, example_layout=False)),
    "unfinished": starting(before=leave_unfinished),
    "resume": resuming,
    "map": screen(STAGE),
    "map-skipped": screen(STAGE, place=11, change=skip_third),
    "map-64": screen(STAGE, place=40, job=head(64, {"left_hand": True})),
    "map-ring": screen(STAGE, place=3, job=head(8, positions=layouts.ring(8))),
    "map-ring-64": screen(
        CHECK, place=40, job=head(64, {"left_hand": True}, positions=layouts.ring(64))
    ),
    "map-upright": screen(STAGE, place=1, job=head(4, positions=[0, 0, 0, 90, 40, 180, 0, 270])),
    "one-bolt": one_bolt,
    "pull": screen(FINAL, torques=(30_000, 61_700)),
    "stop": screen(FINAL, place=16, torques=(30_000, 85_400)),
    "back-off": screen(CHECK),
    "probe": screen(FINAL, probed=False, torques=(-30_000, -58_300)),
    "mark": screen(FINAL, probed=False, job=head(procedure=PROCEDURE_MARK)),
    "to-the-mark": to_the_mark,
    "target": waiting(85_300),
    "wait": waiting(0),
    "wrong-way": screen(STAGE, torques=(-30_000, 0)),
    "options": screen(STAGE, "o"),
    "refit": screen(STAGE, "o uuu o"),
    "end-job": screen(STAGE, "o u o"),
    "no-target": screen(FINAL, change=refused(reasons.ABOVE_MANUAL)),
    "no-target-choices": screen(FINAL, "b", change=refused(reasons.ABOVE_MANUAL)),
    "yields": screen(FINAL, change=refused(reasons.YIELDED)),
    "strips": screen(FINAL, change=refused(reasons.STRIPPED)),
    "strips-choices": screen(FINAL, "b", change=refused(reasons.STRIPPED)),
    "too-far": screen(FINAL, torques=(40_000, 95_500, 0)),
    "too-far-choices": screen(FINAL, "b", torques=(40_000, 95_500, 0)),
    "past-limit": screen(FINAL, torques=(40_000, 180_000, 0)),
    "past-limit-choices": screen(FINAL, "b", torques=(40_000, 180_000, 0)),
    "already-tight": screen(STAGE, torques=(30_000, 56_000, 0)),
    "already-tight-choices": screen(STAGE, "b", torques=(30_000, 56_000, 0)),
    "stalled": stalled,
    "log-full": log_full,
    "summary": finished(),
    "summary-troubles": finished(completed=False, troubles=True),
    "preset": screen(
        1, job=head(procedure=PROCEDURE_NONE, stages_pct=[100], targets_mnm=[127_400] * 17)
    ),
    "torque": mode(TORQUE, then=tighten_plainly),
    "torque-wait": mode(TORQUE, then=lambda ui: ui.show(ui.screen.run)),
    "torque-options": mode(TORQUE, buttons="o"),
    "angle": mode(ANGLE, then=angle_step(degrees=62)),
    "angle-next": mode(ANGLE, (0,), then=angle_step(degrees=90)),
    "angle-too-far": mode(ANGLE, (0,), then=angle_step(degrees=99)),
    "angle-limit": mode(ANGLE, (0,), then=angle_step(1750, 70)),
    "angle-lost": mode(ANGLE, then=angle_step(degrees=20, then=lose_gyro)),
    "angle-no-gyro": no_gyro,
    "audit": mode(AUDIT),
    "audit-restore": mode(AUDIT, then=restoring),
    "audit-result": mode(AUDIT, then=audited(preload_n=29_300)),
    "audit-stuck": mode(AUDIT, then=audited(records.OUTCOME_REFUSED, reasons.SEIZED)),
    "live": mode(work.MODE_LIVE, (64_200, 0, 23_500)),
    "peak": mode(work.MODE_LIVE, (-64_200, 0), "d"),
}
for _key in ("pull_on", "jerked", "slipped", "aged"):
    SCREENS["advice-" + _key.replace("_", "-")] = hinted("advice_" + _key)
SCREENS["advice-once-more"] = hinted("advice_once_more", STAGE)
for _reason in REASONS:
    SCREENS[f"reason-{_reason}"] = unfit(_reason)

STRIP = ("map", "probe", "pull", "summary")
