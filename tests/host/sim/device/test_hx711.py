"""Careless drivers must fail here as they do on a board."""

import pytest

from evenbolt.sim.parts.bridge import COUNTS_PER_MV_V
from evenbolt.sim.wrench import StillHandle

NAIVE = """
clock, data = Pin(CLOCK, Pin.OUT, value=0), Pin(DATA, Pin.IN)
def wait(level=0):
    while data.value() != level:
        time.sleep_us(200)
def signed(bits):
    return bits - (bits & 0x800000) * 2
def shift(pulses=25, high_us=1):
    bits = 0
    for _ in range(pulses):
        clock.value(1)
        time.sleep_us(high_us)
        clock.value(0)
        bits = bits << 1 | data.value()
    return signed(bits >> pulses - 24)
def read(pulses=25):
    wait()
    return shift(pulses)
def spi_read(spi, pulses=b"\\xaa" * 6 + b"\\x80\\x00"):
    wait()
    frame = bytearray(len(pulses))
    spi.write_readinto(pulses, frame)
    bits = 0
    for byte in frame[:6]:
        bits = bits << 4 | byte >> 3 & 8 | byte >> 2 & 4 | byte >> 1 & 2 | byte & 1
    return signed(bits)
time.sleep_ms(1)  # compiling all this is charged here
"""
LEVEL = -1_234_567


@pytest.fixture
def naive(board):
    def level(wrench):
        wrench.sensors.bridge.zero_counts = LEVEL

    return lambda program, *args, **options: board(NAIVE + program, *args, before=level, **options)


def near(counts):
    return pytest.approx(counts, abs=400)


def wrong(readings):
    return sum(counts != near(LEVEL) for counts in readings)


def test_the_pulse_count_chooses_the_next_conversion(naive):
    program = "print([read(pulses) for pulses in (27, 26, 25, 25)])"
    [[first, gain_64, channel_b, again]] = naive(program).printed
    assert [first, gain_64, again] == [near(LEVEL), near(LEVEL / 2), near(LEVEL)]
    assert abs(channel_b) < 0.01 * COUNTS_PER_MV_V


def test_spi_reads_the_same_whole_or_bit_by_bit_and_as_gpio_does(naive):
    spi = "spi = SPI(1, 1000000, sck=None, mosi=clock, miso=data)\n"
    runs = [
        naive(program, 0.3).printed[0][1:]
        for program in (
            "print([read() for _ in range(9)])",
            spi + "print([spi_read(spi) for _ in range(9)])",
            spi + "print([spi_read(spi, b'\\xaa' * 6 + b'\\x80') for _ in range(9)])",
        )
    ]
    assert len(set(runs[0])) > 4
    assert all(len(set(runs[0]) & set(run)) >= 7 for run in runs[1:])


@pytest.mark.parametrize(("high_us", "gap_ms"), [(40, 12.5), (70, 62.5)])
def test_a_long_pulse_powers_it_down_and_it_then_settles(naive, high_us, gap_ms):
    [[counts, elapsed_ms]] = naive(
        f"read(); read(); wait(); start = time.ticks_us(); counts = shift(25, {high_us}); wait()\n"
        "print((counts, time.ticks_diff(time.ticks_us(), start) / 1000))"
    ).printed
    assert counts == (near(LEVEL) if high_us < 60 else -1)
    assert elapsed_ms == pytest.approx(gap_ms, abs=0.5)


@pytest.mark.parametrize(("chip", "ready"), [("esp32", False), ("esp32-s3", True)])
def test_spi_that_ends_high_powers_it_down_on_the_plain_esp32(board, chip, ready):
    pins = "CLOCK, DATA = 25, 26\n" if chip == "esp32" else ""
    program = (
        "spi_read(SPI(1, 1000000, sck=None, mosi=clock, miso=data), b'\\xaa' * 6 + b'\\x01')\n"
        "time.sleep_ms(30); print(not data.value())"
    )
    assert board(pins + NAIVE + program, board=chip).printed == [ready]


def test_late_reads_lose_samples_and_they_are_counted(naive):
    wrench = naive("read(); read(); read(); time.sleep_ms(105); read()\nwhile 1: read()")
    assert wrench.stats.samples_lost_at_rest == 7
    assert wrench.stats.samples_lost_loaded == 0


def test_a_read_across_an_update_is_garbage(naive):
    program = """
for us in (9000, 11_400, 11_600, 11_800, 12_000, 12_200):
    read(); read(); wait(); time.sleep_us(us); print(shift(25, 38))
"""
    early, *across = naive(program).printed
    assert not wrong([early]) and wrong(across)


@pytest.mark.parametrize(
    "fault", ["stretched-clock", "miscounted-pulses", "delayed-read", "spikes"]
)
def test_each_field_report_spoils_a_plain_driver(naive, fault):
    program = "while 1: print(read())"
    assert wrong(naive(program, 4, faults=[fault]).printed) >= 2


def test_without_a_fault_a_plain_driver_mostly_gets_by(naive):
    readings = naive("while 1: print(read())", 2).printed
    assert len(readings) == pytest.approx(160, abs=8)
    assert wrong(readings) <= 1


def test_a_missing_chip_reads_as_zeros(naive):
    assert naive("print(read(), ',', read())", faults=["hx711-missing"]).printed == [(0, 0)]


def test_the_rate_pin_gives_an_eighth_of_the_samples(naive):
    assert len(naive("while 1: print(read())", 2, faults=["slow-rate"]).printed) in (19, 20)


def test_with_its_wires_swapped_it_shows_ready_on_the_clock_pin(board):
    program = """
        seen = Pin(CLOCK, Pin.IN, Pin.PULL_UP)
        for pull in Pin.PULL_UP, Pin.PULL_DOWN:
            Pin(DATA, Pin.IN, pull)
            time.sleep_ms(100)
            print(seen.value())
    """
    assert board(program, faults=["hx711-swapped"]).printed == [1, 0]


def test_a_sample_lost_in_a_pull_is_told_from_one_lost_at_rest(naive):
    wrench = naive("while 1: read(); time.sleep_ms(30)", handle=StillHandle(torque_nm=50))
    assert wrench.stats.samples_lost_loaded > 30
    assert wrench.stats.samples_lost_at_rest == 0


def test_the_data_line_pulses_high_before_each_update(naive):
    program = """
read(); wait()
while not data.value():
    pass
start = time.ticks_us()
wait(0)
print(time.ticks_diff(time.ticks_us(), start) < 1000)
"""
    assert naive(program, 2).printed == [True]


def test_a_tone_is_timed_from_the_conversion_that_was_read(naive):
    program = "read(); read(); read(); time.sleep_ms(20); PWM(Pin(BUZZER))"
    [delay_us] = naive(program).stats.tone_delays_us
    assert 20_000 < delay_us < 25_000
