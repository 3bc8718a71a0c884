from itertools import pairwise

import pytest

from evenbolt.errors import OperationError
from evenbolt.sim import process

BUS = "bus = I2C(0, scl=Pin(SCL), sda=Pin(SDA), freq=400000)\n"
TIMED = """
def timed(function, *args):
    start = time.ticks_us()
    outcome = refusal(function, *args)
    print((time.ticks_diff(time.ticks_us(), start) / 1000, outcome))
"""


def causes(wrench):
    return [cause for _, cause in wrench.resets]


def test_it_refuses_what_the_port_refuses(board):
    refusals = {
        "Pin, 24": "ValueError: invalid pin",
        "Pin, 34, Pin.OUT": "ValueError: pin can only be input",
        "I2C, 2": "ValueError: I2C(2) doesn't exist",
        "SPI, 0": "ValueError: SPI(0) doesn't exist",
        "SPI, 1, mosi=Pin(35)": "OSError: invalid configuration",
        "SPI(1).write_readinto, b'ab', bytearray(1)": "ValueError: buffers must be the same length",
        "PWM, Pin(27), freq=0": "ValueError: frequency must be from 1Hz to 40MHz",
        "PWM(Pin(27)).duty_u16, 70000": "ValueError: duty_u16 must be from 0 to 65536",
        "machine.ADC, Pin(18)": "ValueError: invalid pin",
        "machine.WDT, timeout=0": "ValueError: WDT timeout too short",
        "machine.RTC().memory, bytes(2049)": "ValueError: buffer too long",
        "__import__('esp32').wake_on_ext0, Pin(18)": "ValueError: invalid pin",
        "time.ticks_add, 0, 1 << 29": "OverflowError: ticks interval overflow",
    }
    program = "\n".join(f"print(repr(refusal({call})))" for call in refusals)
    assert board(program, board="esp32").printed == list(refusals.values())


def test_touching_a_flash_pin_crashes_the_chip(board):
    assert causes(board("Pin(27, Pin.OUT)", 0.2)) == ["reset"]


def test_both_tick_counters_wrap_within_seconds(board):
    program = """
        for _ in range(26):
            print((time.ticks_us(), time.ticks_ms()))
            time.sleep_ms(500)
        print((time.ticks_diff(5, (1 << 30) - 5), time.ticks_add(3, -5), time.ticks_add(9, -5)))
    """
    *readings, arithmetic = board(program, 13.5).printed
    for ticks, half_second in zip(zip(*readings, strict=True), (500_000, 500), strict=True):
        steps = [later - earlier for earlier, later in pairwise(ticks)]
        assert sum(step < 0 for step in steps) == 1
        assert all(step % 2**30 == pytest.approx(half_second, rel=0.03) for step in steps)
    assert arithmetic == (10, 2**30 - 2, 4)


def test_the_epoch_is_2000(board):
    program = """
        import utime
        print(utime.gmtime()[:6])
        machine.RTC().datetime((2028, 2, 29, 0, 23, 59, 59, 0))
        time.sleep(1)
        print((time.time(), machine.RTC().datetime()[:7]))
    """
    march_1st_s = (28 * 365 + 7 + 60) * 86400
    assert board(program, 1.5).printed == [
        (2000, 1, 1, 0, 0, 0),
        (march_1st_s, (2028, 3, 1, 2, 0, 0, 0)),
    ]


def test_i2c_blocks_for_its_time_on_the_wire(board):
    program = "timed(bus.writeto, 0x3C, b'@' * 1025)\ntimed(bus.writeto, 0x3D, b'@')"
    (frame_ms, sent), (_, absent) = board(BUS + TIMED + program).printed
    assert 23 < frame_ms < 55
    assert (sent, absent) == (None, "OSError: [Errno 19] ENODEV")


def test_a_stuck_bus_costs_100_ms_a_byte(board):
    program = BUS + TIMED + "timed(bus.writeto, 0x3C, b'abc')\nprint(Pin(SDA).value())"
    (elapsed_ms, outcome), sda = board(program, faults=["i2c-stuck"]).printed
    assert 400 <= elapsed_ms < 420  # raising the error is charged too
    assert "ETIMEDOUT" in outcome
    assert sda == 0


@pytest.mark.parametrize(
    ("fault", "found"),
    [(None, [0x3C, 0x6A]), ("gyro-absent", [0x3C]), ("display-absent", [0x6A]), ("i2c-open", [])],
)
def test_a_scan_finds_what_is_fitted(board, fault, found):
    assert board(BUS + "print(bus.scan())", faults=[fault] if fault else []).printed == [found]


@pytest.mark.parametrize(("faults", "counts"), [((), [0, 2]), (("i2c-swapped",), [2, 0])])
def test_i2c_works_only_the_way_it_is_wired(board, faults, counts):
    program = """
        for scl, sda in (SDA, SCL), (SCL, SDA):
            print(len(I2C(0, scl=Pin(scl), sda=Pin(sda)).scan()))
    """
    assert board(program, faults=faults).printed == counts


@pytest.mark.parametrize(("faults", "low_bits"), [((), 6), (("display-sh1106",), 8)])
def test_the_displays_status_names_its_controller(board, faults, low_bits):
    program = "for switch in b'\\xae\\xaf':\n bus.writeto(0x3C, bytes((0, switch)))\n"
    program += " print(bus.readfrom_mem(0x3C, 0, 1)[0])"
    assert board(BUS + program, faults=faults).printed == [0x40 | low_bits, low_bits]


def test_the_gyros_fifo_fills_at_its_own_rate_and_overruns(board):
    program = """
        def status():
            low, high = bus.readfrom_mem(0x6A, 0x3A, 2)
            print((low | (high & 3) << 8, bool(high & 0x40)))
        bus = I2C(0, scl=Pin(SCL), sda=Pin(SDA))
        bus.writeto(0x6A, b"\\x11\\x44")
        time.sleep(0.2); status()
        bus.writeto(0x6A, b"\\x09\\x40\\x06")
        time.sleep(4); status()
        time.sleep(2); status()
        word = bus.readfrom_mem(0x6A, 0x78, 14)
        print((word[0] >> 3, word[7] >> 3, word[5] | word[6] << 8)); status()
    """

    class Turning:
        torque_nm = angle_deg = 0.0

        def advance(self, dt_s):
            self.angle_deg += 100 * dt_s

    wrench = board(program, 6.5, handle=Turning(), seed=2)
    gyro = wrench.sensors.gyro
    bypassed, (words, overrun), full, (*tags, counts), (left, still_overrun) = wrench.printed
    assert bypassed == (0, False)
    assert words == pytest.approx(4 * 104.17 * (1 + 0.0015 * gyro.frequency_fine), abs=2)
    assert (overrun, full, tags) == (False, (512, True), [1, 1])
    assert counts * 17.5 == pytest.approx(100_000 * gyro.gain + gyro.offset_mdps, abs=200)
    assert (left, still_overrun) in ((510, False), (511, False))


def test_pwm_sounds_at_once_unless_its_duty_is_given(board):
    program = "buzzer = PWM(Pin(BUZZER), freq=900); time.sleep_ms(200); buzzer.duty_u16(0)"
    on, off = board(program).tones
    assert (on.hz, off.hz) == (900, 0)
    assert off.time_s - on.time_s == pytest.approx(0.2, abs=0.003)


def test_buttons_bounce_and_need_a_pull_up(board):
    program = """
        floating = Pin(15, Pin.IN)
        print({floating.value() for _ in range(30)})
        button, level, edges = Pin(OK, Pin.IN, Pin.PULL_UP), 1, 0
        for _ in range(12000):
            edges += button.value() != level
            level = button.value()
            time.sleep_us(20)
        print(edges)
    """
    levels, edges = board(program, before=lambda wrench: wrench.tap("ok", delay_s=0.5)).printed
    assert levels == {0, 1}
    assert edges > 2


def test_the_watchdog_bites_only_when_unfed(board):
    program = """
        print(machine.reset_cause())
        watchdog = machine.WDT(timeout=300)
        for _ in range(5):
            time.sleep_ms(200)
            watchdog.feed()
        time.sleep(9)
    """
    wrench = board(program, 2)
    [(time_s, cause)] = wrench.resets
    assert (time_s, cause) == (pytest.approx(1.72, abs=0.03), "watchdog")
    assert wrench.printed == [1, 3]


def test_rtc_outlasts_sleep_but_not_a_power_off(board):
    program = """
        import esp32
        rtc = machine.RTC()
        print((machine.reset_cause(), machine.wake_reason(), rtc.memory(), time.time() // 10))
        rtc.memory(b"kept")
        esp32.wake_on_ext0(Pin(OK), esp32.WAKEUP_ALL_LOW)
        machine.deepsleep(25000)
    """
    wrench = board(program, 27)
    wrench.press("ok")
    wrench.run(1)
    wrench.power_off()
    wrench.power_on()
    wrench.run(1)
    assert wrench.printed == [
        (1, 0, b"", 0),
        (4, 4, b"kept", 2),
        (4, 2, b"kept", 2),
        (1, 0, b"", 0),
    ]


def test_a_reset_runs_no_finally(board):
    wrench = board("try:\n machine.reset()\nfinally:\n print(1)", 0.2)
    assert (causes(wrench), wrench.printed) == (["reset"], [])


def test_a_loop_that_touches_nothing_is_reported(board, monkeypatch):
    monkeypatch.setattr(process, "SILENCE_LIMIT_S", 0.3)
    with pytest.raises(OperationError, match="loops without"):
        board("while 1: pass")


def test_the_rtc_drifts_in_deep_sleep(board):
    wrench = board("print(time.time()); machine.deepsleep(400000)", 420, rate_hz=10)
    woken_s = wrench.resets[1][0]
    assert wrench.printed[1] == pytest.approx(400, abs=1.5)
    assert 2 < abs(woken_s - 401) < 9


@pytest.mark.parametrize(("timeout_us", "found"), [(19_000, []), (20_000, [0x3C, 0x6A])])
def test_an_i2c_timeout_under_two_ticks_fails_every_transfer(board, timeout_us, found):
    program = f"print(I2C(0, scl=Pin(SCL), sda=Pin(SDA), timeout={timeout_us}).scan())"
    assert board(program).printed == [found]
