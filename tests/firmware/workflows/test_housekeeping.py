"""Notices, faults, reminders and sleep, on MicroPython."""

import pytest

LIVE = """
    press("ddo o  o uuuuuuuuo o o")  # a plain torque of 80 N·m
    pull, before = w.page(), bytes(device.display.buffer)
    assert pull.live
"""


def test_a_notice_waits_for_a_pause_and_gives_the_page_back(on_rig):
    on_rig(
        LIVE,
        """
        device.battery.percent = 15
        wait(4900)
        assert w.page() is pull
        wait(100)
        assert title() == "Battery low" and pitch_hz() == cues.FAULT[0]
        shown = bytes(device.display.buffer)
        load(900)
        assert device.display.buffer == shown
        press("o")
        wait(9000)
        assert w.page() is pull and device.display.buffer == before
        device.battery.percent = 5
        wait(20)
        assert title() == "Battery empty"
        """,
    )


def test_a_pull_under_a_notice_is_still_stopped_and_the_notice_stays_due(on_rig):
    on_rig(
        LIVE,
        """
        from wrench.workflows.main import from_power_on
        device.battery.percent = 10
        wait(5100)
        for torque_mnm in range(0, 82_000, 500):
            load(torque_mnm)
        assert cues.STOP[0] in device.signals.pitches_hz
        for _ in range(30):
            load(0)
        w.run(from_power_on(w.wrench))
        wait(40)
        assert title() == "Battery low"
        """,
    )


def test_the_instruction_gives_way_while_a_pc_has_the_wrench(on_rig):
    on_rig(
        LIVE,
        """
        for pausing in (True, False):
            device.link.pausing = pausing
            wait(20)
            assert (device.display.buffer == before) != pausing
        """,
    )


@pytest.mark.parametrize("battery", ["None", "Part(percent=0, millivolts=150)"])
def test_no_battery_is_no_flat_battery(on_rig, battery):
    on_rig(f"""
        device.battery = {battery}
        wait(100)
        assert not w.app._cover
    """)


def test_an_undisturbed_screen_is_left_alone(on_rig):
    on_rig("""
        w.wrench.undisturbed = True
        device.battery.percent, device.gauge.fault = 3, gauge.FAULT_UNCALIBRATED
        wait(3_600_000, 10_000)
        assert not (w.app._cover or w.asleep or pitch_hz())
    """)


@pytest.mark.parametrize(
    ("begin", "end"),
    [
        ("load(5000)", "load(0)"),
        ("ui.settings.sleep_minutes = 0", "ui.settings.sleep_minutes = 10; press('d')"),
    ],
)
def test_sleep_comes_ten_idle_minutes_after_the_last_use(on_rig, begin, end):
    on_rig(f"""
        {begin}
        wait(1_800_000, 10_000)
        {end}
        wait(599_000, 1000)
        assert not w.asleep
        wait(2000)
        assert w.asleep
    """)


def test_a_sync_puts_sleep_off_but_is_no_use_of_the_wrench(on_rig):
    on_rig("""
        device.link.busy = True
        wait(1_800_000, 10_000)
        assert not w.asleep
        device.link.busy = False
        wait(2000)
        assert w.asleep
    """)


def test_an_overload_is_logged_at_rest_and_asks_for_a_check_until_one_is_made(on_rig):
    on_rig("""
        for torque_mnm in (-251_000, -270_000):
            load(torque_mnm)
        assert pitch_hz() == cues.TOO_FAR[0]
        load(-90_000)
        assert pitch_hz() == cues.FAULT[0] and not events()
        load(0)
        logged = [(records.EVENT_OVERLOAD, 270_000, ""), (records.EVENT_PAST_LIMIT, 270_000, "")]
        assert events() == logged and title() == "Overload"
        for answer in ("o", "uo"):
            restart(device)
            wait(20)
            assert w.page()._lines == ["Overloads: 1"]
            press(answer)
            assert title() == "Evenbolt"
        restart(device)
        assert title() == "Evenbolt" and events() == logged
    """)


def test_cycles_count_real_pulls_and_a_new_calibration_starts_again(on_rig):
    on_rig("""
        device.store.save("usage", pack([1, 1, 4998, 0, 0]))
        for torque_mnm, due in ((40_001, False), (40_000, False), (-50_000, True)):
            load(torque_mnm)
            load(0)
            w.choose("switch_off")
            restart(device)
            wait(20)
            assert (title() == "Check calibration") == due
        assert w.page()._lines == ["Pulls: 5000"]
        device.gauge.calibration.identifier = 2
        restart(device)
        assert title() == "Evenbolt"
    """)


@pytest.mark.parametrize(
    ("buttons", "discards"), [("oo", 0), ("ob", 0), ("bb", 0), ("odb", 0), ("odo", 1)]
)
def test_unsynced_records_go_only_by_consent_after_a_warning(on_rig, buttons, discards):
    on_rig(f"""
        calls = []
        device.store.discard_unsynced = lambda: calls.append(1)
        device.store.space = log.LOW
        wait(20)
        assert title() == "Log nearly full"
        device.store.space = log.FULL
        press("o")
        assert title() == "Log full"
        press({buttons!r})
        assert len(calls) == {discards} and not w.app._cover
    """)


def test_damaged_settings_are_reported_and_logged_once(on_rig):
    on_rig("""
        with open("/data/settings", "wb") as file:
            file.write(b"not what was saved")
        for told in (True, False):
            device.store = type(device.store)()
            restart(device)
            wait(20)
            assert (title() == "Damaged data") == told
            assert events() == [(records.EVENT_DAMAGED, 0, "settings")]
    """)


def test_a_damaged_job_is_reported_and_the_others_stay(on_rig):
    on_rig("""
        for name in ("First", "Second"):
            jobs.save_job(device.store, Job(name, Joint("M10", "8.8", 50_000), 4))
        with open("/data/jobs", "r+b") as file:
            file.seek(12)
            file.write(b"?")
        press("do")
        assert "A saved job is lost" in words()
        press("o")
        assert not w.app._cover and w.page().items == ["First"]
    """)


def test_the_most_urgent_notice_comes_first_and_each_overload_is_told(on_rig):
    on_rig("""
        device.battery.percent = 10
        for _ in range(2):
            load(260_000)
            load(0)
            assert title() == "Overload"
            press("oo" if device.battery.percent == 10 else "o")
            device.battery.percent = 80
    """)


def test_a_fault_page_outlasts_a_change_of_the_page_beneath(on_rig):
    on_rig("""
        device.gauge.fault = gauge.FAULT_ZERO_SHIFTED
        wait(40)
        device.battery.percent = 50
        wait(100)
        assert title() == "Zero has shifted"
        w.app._page.finish(0)
        wait(100)
        assert title() == "Zero has shifted" and len(events()) == 1
        press("o")
        assert title() == "Thread"
    """)


def test_a_battery_reading_that_wavers_leaves_the_home_page_alone(on_rig):
    on_rig("""
        for percent, shown in ((77, 80), (78, 80), (75, 75), (78, 75), (100, 100)):
            device.battery.percent = percent
            wait(40)
            assert w.page().battery_pct == shown
    """)


def test_a_power_cut_loses_under_a_hundred_cycles(on_rig):
    on_rig("""
        for _ in range(199):
            load(50_000)
            load(0)
        assert unpack(device.store.load("usage")) == [1, 1, 100, 0, 0]
    """)


def test_a_check_gives_an_old_calibration_another_year(on_rig):
    on_rig("""
        device.gauge.calibration.unix_s = 1_700_000_000
        device.store.set_clock(1_800_000_000)
        restart(device)
        assert title() == "Check calibration"
        press("uo")
        restart(device)
        wait(20)
        assert title() == "Evenbolt"
    """)


def test_a_live_page_gets_no_button_and_no_redraw_under_load(on_rig):
    on_rig(
        LIVE,
        """
        for _ in range(9):
            load(20_000)
        pulling, ui.stale = bytes(device.display.buffer), True
        press("udob")
        assert w.page() is pull and device.display.buffer == pulling
        """,
    )


def test_a_fault_covers_a_live_page_for_as_long_as_it_lasts_and_offers_a_way_out(on_rig):
    on_rig(
        LIVE,
        """
        device.gauge.fault, device.gauge.converter.period_us = gauge.FAULT_SLOW_RATE, 100_000
        wait(60)
        assert pitch_hz() == cues.FAULT[0] and "15 (RATE)" in words()
        device.gauge.fault = 0
        wait(60)
        assert w.page() is pull
        device.gauge.fault = gauge.FAULT_MISSING
        wait(60)
        press("o")
        assert "Leave mode" in w.page().items
        """,
    )


def test_a_fault_is_shown_once_over_a_menu(on_rig):
    on_rig("""
        before = bytes(device.display.buffer)
        device.gauge.fault = gauge.FAULT_SATURATED
        wait(20)
        assert title() == "Gauge out of range"
        press("o")
        wait(1000)
        assert title() == "Evenbolt" and device.display.buffer == before
    """)


def test_an_error_stops_its_workflow_and_leads_home(on_rig):
    on_rig(
        LIVE,
        """
        load(50_000)
        w.app.on_error()
        load(50_000)
        assert pitch_hz() == cues.FAULT[0]
        load(0)
        assert title() == "Firmware error"
        press("o")
        assert title() == "Evenbolt"
        """,
    )


@pytest.mark.parametrize("dated", [True, False])
def test_a_calibration_ages_from_its_date_or_from_the_first_sync(on_rig, dated):
    on_rig(f"""
        start_s = 1_800_000_000
        if {dated}:
            device.gauge.calibration.unix_s = start_s
        else:
            device.store.set_clock(start_s)
        restart(device)
        for days in (364, 365):
            device.store.set_clock(start_s + days * 86400)
            restart(device)
            assert (title() == "Check calibration") == (days == 365)
    """)
