import pytest

from boltcore.formats.records import EVENT_ERROR, EVENT_WATCHDOG
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from evenbolt.sim.wrench import Instruments, Stats, VirtualWrench

UP, DOWN, OK, BACK = 1, 2, 3, 4


@pytest.mark.parametrize("clock", ["spi", "gpio"])
def test_no_sample_is_lost_with_display_buzzer_and_gyro_at_work(rig, clock):
    wrench = rig(clock=clock, rate_hz=94)
    wrench.execute("ui.beep_above_mnm = 80_000")
    wrench.stats = Stats()
    wrench.handle.turn_dps = 20
    for _ in range(4):  # long enough for both tick counters to wrap
        wrench.pull(120)
        wrench.pull(0)
    stats = wrench.stats
    assert stats.samples_lost_loaded == stats.loaded_flash_accesses == stats.loaded_collections == 0
    assert wrench.evaluate("device.gauge.converter.late_reads") <= 1
    assert [tone.hz for tone in wrench.tones] == [3000, 0] * 4
    assert max(stats.tone_delays_us) < 5000


@pytest.mark.parametrize(("rated_nm", "clock"), [(30, "spi"), (200, "gpio"), (1000, "spi")])
@pytest.mark.parametrize("lock_heap", [False, True])
def test_a_pull_allocates_nothing_on_32_bits(rig, rated_nm, clock, lock_heap):
    interpreter = find_interpreter_32() or pytest.skip(NO_32_BIT)
    instruments = Instruments(lock_heap=lock_heap)
    changes = {"rated_nm": rated_nm}
    wrench = rig(clock=clock, changes=changes, interpreter=interpreter, instruments=instruments)
    wrench.execute(f"ui.beep_above_mnm = {rated_nm * 500}")
    wrench.handle.turn_dps = 450
    for share in (1.5, -1.5, 0.5):
        wrench.pull(share * rated_nm, rated_nm)
    for fault in ("spikes", "delayed-read", "gyro-dead"):
        wrench.inject(fault)
        wrench.run(1.5)
    wrench.pull(0, rated_nm)
    assert wrench.console == ""
    assert wrench.stats.loaded_allocation_bytes == 0


def test_an_uncaught_error_is_logged_once_the_load_is_off(rig):
    wrench = rig()
    wrench.pull(60)
    wrench.execute("ui.failing = True")
    assert len(wrench.record(1)) > 60
    assert wrench.stats.loaded_flash_accesses == 0
    wrench.pull(0)
    wrench.run(1)
    [(code, text)] = wrench.logged_events()
    assert code == EVENT_ERROR
    assert "ValueError: planted" in text


def test_a_repeating_error_is_logged_only_once(rig):
    wrench = rig()
    for _ in range(3):
        wrench.execute("ui.failing = True")
        wrench.run(0.7)
    assert wrench.evaluate("ui.errors") == 3
    assert len(wrench.logged_events()) == 1


def test_the_watchdog_restarts_a_hung_wrench_and_that_is_logged():
    with VirtualWrench(linked=False) as wrench:
        wrench.wait_ready()
        wrench.run(1)
        home = wrench.frame()[128:]
        wrench.inject("hang")
        wrench.run_until(lambda: wrench.resets, timeout_s=10)
        assert wrench.resets[0][1] == "watchdog"
        wrench.wait_ready()
        wrench.run(1)
        assert wrench.frame()[128:] == home
        wrench.execute(
            "from boltcore.formats.packing import unpack\n"
            "from wrench.store.store import Store\n"
            "print([unpack(entry.payload)[0] for entry in Store().entries()])"
        )
        assert wrench.console.splitlines()[-1] == f"[{EVENT_WATCHDOG}]"


def test_each_bouncing_press_counts_once(rig):
    wrench = rig()
    for _ in range(5):
        for button in ("up", "down", "ok", "back"):
            wrench.press(button)
    assert wrench.evaluate("ui.buttons") == [UP, DOWN, OK, BACK] * 5


def test_a_held_arrow_repeats(rig):
    wrench = rig()
    wrench.press("up", hold_s=1.5)
    assert wrench.evaluate("ui.buttons") in ([UP] * 8, [UP] * 9, [UP] * 10)


@pytest.mark.parametrize("stuck", ["up", "ok"])
def test_a_button_stuck_from_power_on_is_no_press_and_blocks_no_other(rig, stuck):
    wrench = rig(faults=[f"button-{stuck}-stuck"])
    wrench.press("down")
    assert wrench.evaluate("ui.buttons") == [DOWN]


def test_led_and_motor_follow_the_buzzer(rig):
    wrench = rig()
    for hz in (2500, 0):
        wrench.execute(f"device.signals.set({hz})")
        assert (wrench.tone_hz, wrench.led, wrench.motor) == (hz, bool(hz), bool(hz))


@pytest.mark.parametrize("board", ["esp32", "esp32-s3"])
def test_the_battery_is_read_through_its_divider(rig, board):
    wrench = rig(board)
    assert wrench.evaluate("device.battery.millivolts") == pytest.approx(3950, abs=35)
    wrench.inject("flat-battery")
    wrench.run(15)
    assert wrench.evaluate("device.battery.percent") == 0


@pytest.mark.parametrize("clock", ["spi", "gpio"])
def test_only_ok_wakes_it_and_it_measures_again(rig, clock):
    wrench = rig(clock=clock)
    wrench.execute("ui.sleepy = True")
    wrench.run(12)
    assert wrench.state == "asleep"
    assert not wrench.display.lit
    wrench.press("up")
    assert wrench.state == "asleep"
    passes = wrench.stats.passes
    wrench.press("ok")
    wrench.run_until(lambda: wrench.stats.passes > passes)
    wrench.run(1.5)
    assert wrench.evaluate("ui.buttons") == []
    wrench.pull(60)
    assert wrench.reading_nm() == pytest.approx(60, rel=0.008)


@pytest.mark.parametrize("rate_hz", [80, 94])
def test_the_processor_halts_at_rest_and_loses_no_sample_by_it(rig, rate_hz):
    wrench = rig(rate_hz=rate_hz)
    wrench.stats = Stats()
    assert len(wrench.record(3)) >= 3 * rate_hz - 2
    assert wrench.stats.halted_us > 50_000  # the recording itself keeps it busy
    wrench.pull(60)
    wrench.stats = Stats()
    wrench.run(0.5)
    assert wrench.stats.halted_us == 0


@pytest.mark.parametrize("board", ["esp32", "esp32-s3"])
def test_no_output_floats_in_deep_sleep_and_each_works_after_it(rig, board):
    wrench = rig(board)
    wrench.execute("device.signals.set(2500); ui.sleepy = True")
    wrench.run_until(lambda: wrench.state == "asleep")
    pins = wrench.board.pins
    safe = {pins.buzzer: 0, pins.led: 0, pins.motor: 0, pins.hx711_clock: 1, pins.button_ok: 1}
    assert wrench.chip.held_levels == {pin: level for pin, level in safe.items() if pin}
    wrench.press("ok")
    passes = wrench.stats.passes
    wrench.run_until(lambda: wrench.stats.passes > passes + 100)
    wrench.execute("device.signals.set(2500)")
    assert (wrench.tone_hz, wrench.led) == (2500, True)


def test_a_battery_that_cannot_be_read_stops_nothing(rig):
    wrench = rig("esp32", faults=["adc-uncalibrated"])
    wrench.pull(60)
    assert wrench.reading_nm() == pytest.approx(60, rel=0.008)
    later = rig()
    later.inject("adc-uncalibrated")
    later.run(1.5)
    assert later.evaluate("ui.errors") == 0


@pytest.mark.parametrize(("rate_hz", "clock"), [(160, "spi"), (320, "spi"), (320, "gpio")])
def test_a_fast_converter_is_named_with_its_rate(rig, rate_hz, clock):
    wrench = rig(clock=clock, rate_hz=rate_hz)
    assert wrench.record(1) == []
    assert wrench.faults_seen() == {"slow rate"}
    period_us = wrench.evaluate("device.gauge.converter.period_us")
    assert period_us == pytest.approx(1e6 / rate_hz, rel=0.02)
