"""The instruments see the firmware, and do not see the stand-ins."""

import pytest

from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from evenbolt.sim.profile import profiled
from evenbolt.sim.wrench import Instruments, StillHandle, VirtualWrench

BUSY_LOOP = """
import micropython
bus = I2C(0, scl=Pin(SCL), sda=Pin(SDA))
buzzer, watchdog = PWM(Pin(BUZZER), duty_u16=0), machine.WDT()
data, frame = Pin(DATA, Pin.IN), bytearray(8)
bus.writeto(0x6A, b"\\x11\\x44")
def work(count):
    spi = SPI(1, 1000000, sck=None, mosi=CLOCK, miso=DATA)
    if not data.value():
        spi.write_readinto(b"\\xaa\\xaa\\xaa\\xaa\\xaa\\xaa\\x80\\x00", frame)
    bus.readfrom_mem_into(0x6A, 0x78, frame)
    bus.writeto(0x3C, b"@abc")
    buzzer.duty_u16(count & 1 and 999)
    watchdog.feed()
    time.ticks_add(time.ticks_us(), time.ticks_diff(time.ticks_ms(), 0) >> 2)
def loop():
    for count in range(1000000):
        work(count)
        {extra}
        time.sleep_ms(3)
loop()
"""
TIMED = (
    "start = time.ticks_us()\n{}\ntime.sleep_ms(1)\nprint(time.ticks_diff(time.ticks_us(), start))"
)


@pytest.fixture
def bits32():
    return find_interpreter_32() or pytest.skip(NO_32_BIT)


@pytest.fixture
def pulled(board, bits32):
    def run(extra, seconds=1, **instruments):
        wrench = board(
            BUSY_LOOP.format(extra=extra),
            0.5,
            interpreter=bits32,
            instruments=Instruments(**instruments),
        )
        wrench.handle = StillHandle(torque_nm=50)
        wrench.run(seconds)
        return wrench

    return run


@pytest.mark.parametrize("lock_heap", [False, True])
def test_the_standins_allocate_nothing_even_as_the_ticks_wrap(pulled, lock_heap):
    wrench = pulled("", 12, lock_heap=lock_heap)
    assert wrench.console == ""
    assert wrench.stats.samples_read > 900
    assert wrench.stats.loaded_allocation_bytes == 0


def test_firmware_may_lock_the_heap_itself(pulled):
    lock = "micropython.heap_lock(); {}; micropython.heap_unlock()"
    wrench = pulled(lock.format("work(count)"))
    assert (wrench.console, wrench.stats.loaded_allocation_bytes) == ("", 0)
    assert "MemoryError" in pulled(lock.format("[count]")).console


def test_one_big_integer_under_load_is_seen(pulled):
    assert pulled("(count + 1) << 30").stats.loaded_allocation_bytes > 1000
    assert "MemoryError" in pulled("(count + 1) << 30", lock_heap=True).console


def test_flash_and_collections_under_load_are_seen(pulled):
    stats = pulled("open('main.py').close(); __import__('gc').collect()").stats
    assert stats.loaded_flash_accesses > 0
    assert stats.loaded_collections > 0
    assert stats.longest_loaded_pass_us > 2000


def test_the_heap_counted_is_the_firmwares_own(board, bits32):
    small, large = (
        board(f"kept = bytearray({size})", interpreter=bits32).measure_heap() for size in (1, 20001)
    )
    assert 0 < small < 3000
    assert large - small == pytest.approx(20000, abs=300)


def test_interned_names_cost_what_they_do_without_the_standins(board, bits32):
    names = "".join(f"name_{number} = 1\n" for number in range(700))
    program = "import gc\ngc.collect(); before = gc.mem_alloc()\nimport many\ngc.collect()\n"
    program += "print(gc.mem_alloc() - before)"
    files = {"/main.py": program, "/many.py": names}
    with VirtualWrench(firmware=False, files=files, interpreter=bits32) as wrench:
        wrench.run(4)
        (wrench.chip.folder / "many.py").write_text(names)
        bare_bytes = int(bits32.run(program, paths=[wrench.chip.folder]))
        assert int(wrench.console) == pytest.approx(bare_bytes, rel=0.05)


def test_tracking_finds_a_passing_peak(board, bits32):
    program = "def work():\n big = bytearray(30000)\n time.sleep_ms(5)\nwork()"
    wrench = board(program, interpreter=bits32, instruments=Instruments(track_heap=True))
    assert 30000 < wrench.stats.peak_heap_bytes < 36000


def test_the_heap_can_be_made_small(board, bits32):
    program = "print([refusal(bytearray, kib * 1024) is None for kib in (60, 90)])"
    wrench = board(program, interpreter=bits32, instruments=Instruments(heap_kib=80))
    assert wrench.printed == [[True, False]]


def test_work_that_allocates_takes_time(board):
    [idle_us], [busy_us] = (
        board(TIMED.format(f"for n in range({count}): str(n)"), 3).printed for count in (0, 2000)
    )
    assert busy_us - idle_us > 20_000


def test_counting_branches_also_charges_work_that_does_not_allocate(board):
    program = TIMED.format("for n in range(10000): pass")
    [by_table_us] = board(program).printed
    [counted_us] = board(program, instruments=Instruments(count_branches=True)).printed
    assert counted_us - by_table_us > 50_000


def test_callgrind_counts_the_firmware_and_not_the_standins(bits32):
    program = (
        "import time\n"
        "def repeat(function):\n"
        "    for _ in range(200): function()\n"
        "    time.sleep_ms(1)\n"
        "for function in (int, int, time.ticks_us, lambda: sum(range(100))): repeat(function)\n"
    )
    with profiled(firmware=False, files={"/main.py": program}) as profile:
        profile.wrench.run(0.5)
        _, native, standin, working = (each.instructions for each in profile.passes()[:4])
    assert standin == pytest.approx(native, rel=0.3)
    assert working > 5 * native
