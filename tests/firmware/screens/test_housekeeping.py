"""Notices, faults, reminders and sleep, on MicroPython."""

import pytest

LIVE = """
    from wrench.ui.live import Readout

    class Pull(Screen):
        live = True
        title = "Pull"

        def __init__(self, ui):
            super().__init__(ui)
            self.readout = Readout(ui.canvas, 3, 1)
            self.calls = []

        def draw(self):
            self.ui.canvas.text("Bolt 5", 0, 0)
            self.readout.draw()

        def on_sample(self, dt_us, torque_mnm, angle_mdeg):
            self.readout.set(self.ui.steps(torque_mnm))

        def on_button(self, button):
            self.calls.append(button)

        def on_fault(self):
            self.calls.append("fault")

    pull = Pull(ui)
    ui.show(pull)
    wait(ui, 20)
"""


def test_a_notice_waits_for_a_pause_and_gives_the_screen_back(on_rig):
    on_rig(
        LIVE,
        """
        before = bytes(device.display.buffer)
        device.battery.percent = 15
        load(ui, 50_000)
        wait(ui, 5000)
        load(ui, 0)
        wait(ui, 1900)
        assert not ui.notice
        wait(ui, 200)
        assert title(ui) == "Battery low" and device.pitch_hz == cues.FAULT[0]
        shown = bytes(device.display.buffer)
        load(ui, 900)
        assert device.display.buffer == shown
        press(ui, "o")
        assert ui.screen is pull and not pull.calls and device.display.buffer == before
        wait(ui, 5000)
        ui.home()
        wait(ui, 100)
        assert not ui.notice
        device.battery.percent = 5
        wait(ui, 20)
        assert title(ui) == "Battery empty"
        """,
    )


def test_a_pull_takes_a_notice_away_until_home(on_rig):
    on_rig(
        LIVE,
        """
        import micropython
        load(ui, 50_000)
        pulling = bytes(device.display.buffer)
        load(ui, 0)
        device.battery.percent = 10
        wait(ui, 2100)
        assert ui.notice
        device.gauge.loaded = True
        micropython.heap_lock()
        ui.on_sample(12_500, 50_000, 0)
        ui.on_tick(0)
        micropython.heap_unlock()
        assert not ui.notice and device.display.buffer == pulling
        load(ui, 0)
        wait(ui, 5000)
        assert not ui.notice
        ui.home()
        wait(ui, 20)
        assert title(ui) == "Battery low"
        """,
    )


@pytest.mark.parametrize("battery", ["None", "rig.Part(percent=0, millivolts=150)"])
def test_no_battery_is_no_flat_battery(on_rig, battery):
    on_rig(f"""
        device.battery = {battery}
        ui.home()
        wait(ui, 100)
        assert not ui.notice
    """)


def test_a_live_screen_gets_no_button_and_no_redraw_under_load(on_rig):
    on_rig(
        LIVE,
        """
        load(ui, 50_000)
        pulling = bytes(device.display.buffer)
        ui.refresh()
        press(ui, "udob")
        assert not pull.calls and device.display.buffer == pulling and not device.pitch_hz
        load(ui, 0)
        press(ui, "o")
        assert pull.calls == [3]
        """,
    )


def test_a_fault_covers_a_live_screen_for_as_long_as_it_lasts(on_rig):
    on_rig(
        LIVE,
        """
        before = bytes(device.display.buffer)
        device.display.ok = False
        device.gauge.fault = gauge.FAULT_SLOW_RATE
        wait(ui, 20)
        assert device.pitch_hz == cues.FAULT[0] and pull.calls == ["fault"]
        assert "15 (RATE)" in " ".join(ui.notice.lines)
        press(ui, "o")
        assert pull.calls == ["fault", 4] and title(ui) == "Gauge too slow"
        device.gauge.fault = 0
        wait(ui, 20)
        assert not ui.notice and device.display.buffer == before
        """,
    )


def test_a_fault_is_shown_once_over_a_menu_and_also_when_it_counts_as_load(on_rig):
    on_rig("""
        ui.home()
        wait(ui, 20)
        before = bytes(device.display.buffer)
        device.gauge.fault, device.gauge.loaded = gauge.FAULT_SATURATED, True
        wait(ui, 20)
        assert title(ui) == "Gauge out of range" and device.display.buffer != before
        press(ui, "o")
        wait(ui, 1000)
        assert title(ui) == "Evenbolt" and device.display.buffer == before
    """)


def test_an_undisturbed_screen_is_left_alone(on_rig):
    on_rig("""
        ui.screen.undisturbed = True
        device.battery.percent, device.gauge.fault = 3, gauge.FAULT_UNCALIBRATED
        wait(ui, 3_600_000, 1000)
        assert not (ui.notice or device.asleep or device.pitch_hz)
    """)


@pytest.mark.parametrize(
    ("begin", "end"),
    [
        ("load(ui, 5000)", "load(ui, 0)"),
        ("ui.settings.sleep_minutes = 0", "ui.settings.sleep_minutes = 10; press(ui, 'd')"),
    ],
)
def test_sleep_comes_ten_idle_minutes_after_the_last_use(on_rig, begin, end):
    on_rig(f"""
        ui.home()
        {begin}
        wait(ui, 1_800_000, 1000)
        {end}
        wait(ui, 599_000, 1000)
        assert not device.asleep
        wait(ui, 2000)
        assert device.asleep
    """)


def test_a_sync_puts_sleep_off_but_is_no_use_of_the_wrench(on_rig):
    on_rig("""
        ui.home()
        device.link.busy = True
        wait(ui, 1_800_000, 1000)
        assert not device.asleep
        device.link.busy = False
        wait(ui, 2000)
        assert device.asleep
    """)


def test_an_overload_is_logged_at_rest_and_asks_for_a_check_until_one_is_made(on_rig):
    on_rig("""
        ui.home()
        for torque_mnm in (-251_000, -270_000, -90_000):
            load(ui, torque_mnm)
        assert device.pitch_hz == cues.TOO_FAR[0] and not events(ui)
        load(ui, 0)
        assert events(ui) == [(records.EVENT_OVERLOAD, 270_000, "")] and title(ui) == "Overload"
        for answer in ("o", "uo"):
            ui = new_ui("en", device)
            ui.home()
            wait(ui, 20)
            assert ui.notice.lines == ["Overloads: 1"]
            press(ui, answer)
            assert not ui.notice
        ui = new_ui("en", device)
        ui.home()
        wait(ui, 20)
        assert not ui.notice and len(events(ui)) == 1
    """)


def test_cycles_count_real_pulls_and_a_new_calibration_starts_again(on_rig):
    on_rig("""
        device.store.save("usage", pack([1, 1, 4998, 0, 0]))
        for torque_mnm, due in ((40_001, False), (40_000, False), (-50_000, True)):
            load(ui, torque_mnm)
            load(ui, 0)
            ui.housekeeping.sleep()
            ui = new_ui("en", device)
            ui.home()
            wait(ui, 20)
            assert bool(ui.notice) == due
        assert ui.notice.lines == ["Pulls: 5000"]
        device.calibration_id = 2
        ui = new_ui("en", device)
        ui.home()
        wait(ui, 20)
        assert not ui.notice
    """)


@pytest.mark.parametrize("dated", [True, False])
def test_a_calibration_ages_from_its_date_or_from_the_first_sync(on_rig, dated):
    on_rig(f"""
        start_s = 1_800_000_000
        if {dated}:
            device.gauge.calibration.unix_s = start_s
        else:
            device.store.set_clock(start_s)
        ui.home()
        for days in (364, 365):
            device.store.set_clock(start_s + days * 86400)
            ui.home()
            wait(ui, 20)
            assert bool(ui.notice) == (days == 365)
    """)


@pytest.mark.parametrize(
    ("buttons", "discards"), [("oo", 0), ("ob", 0), ("bb", 0), ("odb", 0), ("odo", 1)]
)
def test_unsynced_records_go_only_by_consent_after_a_warning(on_rig, buttons, discards):
    on_rig(f"""
        calls = []
        device.store.discard_unsynced = lambda: calls.append(1)
        ui.home()
        device.store.space = store.LOW
        wait(ui, 20)
        assert title(ui) == "Log nearly full"
        device.store.space = store.FULL
        press(ui, "o")
        assert title(ui) == "Log full"
        press(ui, {buttons!r})
        assert len(calls) == {discards} and not ui.notice
    """)


def test_damaged_settings_are_reported_and_logged_once(on_rig):
    on_rig("""
        with open("/data/settings", "wb") as file:
            file.write(b"not what was saved")
        for told in (True, False):
            device.store = store.Store()
            ui = new_ui("en", device)
            ui.home()
            wait(ui, 20)
            assert (title(ui) == "Damaged data") == told
            assert events(ui) == [(records.EVENT_DAMAGED, 0, "settings")]
    """)


def test_a_damaged_job_is_reported_and_the_others_stay(on_rig):
    on_rig("""
        from boltcore.formats.job import Job, Joint
        from wrench.store import jobs
        for name in ("First", "Second"):
            jobs.save_job(device.store, Job(name, Joint("M10", "8.8", 50_000), 4))
        with open("/data/jobs", "r+b") as file:
            file.seek(12)
            file.write(b"?")
        ui.home()
        press(ui, "do")
        assert "A saved job is lost" in ui.notice.lines[0]
        press(ui, "o")
        assert not ui.notice and ui.screen.items == ["First"]
    """)


def test_a_damaged_calibration_is_logged(on_rig):
    on_rig("""
        device.calibration_damaged = True
        assert events(new_ui("en", device)) == [(records.EVENT_DAMAGED, 0, "calibration")]
    """)


def test_an_error_stops_its_screen_and_leads_home(on_rig):
    on_rig(
        LIVE,
        """
        load(ui, 50_000)
        ui.on_error()
        assert device.pitch_hz == cues.FAULT[0]
        load(ui, 0)
        assert title(ui) == "Firmware error"
        press(ui, "o")
        assert title(ui) == "Evenbolt" and not pull.calls
        """,
    )


def test_the_most_urgent_notice_comes_first_and_each_overload_is_told(on_rig):
    on_rig("""
        ui.home()
        device.battery.percent = 10
        for _ in range(2):
            load(ui, 260_000)
            load(ui, 0)
            assert title(ui) == "Overload"
            press(ui, "oo" if device.battery.percent == 10 else "o")
            device.battery.percent = 80
    """)


def test_a_covered_screen_invites_no_pull_and_saturation_is_shown_over_it(on_rig):
    on_rig(
        LIVE,
        """
        from wrench.ui.live import Bar, Label
        label, bar = Label(ui.canvas, "STOP", 20), Bar(ui.canvas, 20)
        before = bytes(device.display.buffer)
        pull.on_rest = lambda: pull.calls.append("rest")
        device.gauge.fault, device.gauge.loaded = gauge.FAULT_SATURATED, True
        wait(ui, 20)
        shown = bytes(device.display.buffer)
        device.gauge.loaded = False
        wait(ui, 100)
        label.show()
        bar.set(1, 2)
        assert before != shown == device.display.buffer and pull.calls == ["fault"]
        """,
    )


def test_a_power_cut_loses_under_a_hundred_cycles(on_rig):
    on_rig("""
        for _ in range(199):
            load(ui, 50_000)
            load(ui, 0)
        assert unpack(device.store.load("usage")) == [1, 1, 100, 0, 0]
    """)


def test_a_check_gives_an_old_calibration_another_year(on_rig):
    on_rig("""
        device.gauge.calibration.unix_s = 1_700_000_000
        device.store.set_clock(1_800_000_000)
        ui.home()
        wait(ui, 20)
        press(ui, "uo")
        ui = new_ui("en", device)
        ui.home()
        wait(ui, 20)
        assert title(ui) == "Evenbolt"
    """)
