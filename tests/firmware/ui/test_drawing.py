"""Wrapping, and the widgets that change during a pull, on MicroPython."""

import pytest

from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from evenbolt.sim.mechanic.screen_reader import read_screen

DUMP = """
    from binascii import hexlify
    from wrench.ui.live import Bar, Label, Readout

    device.display.frame.fill(0)

    def dump():
        print(hexlify(device.display.buffer).decode())
"""


def frames(printed):
    return [bytes.fromhex(line) for line in printed.split()]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        (0, ["0.0", "1500.0", "80.0", "-12.3", "0.1"]),
        (1, ["0.0", "1106.3", "59.0", "-9.1", "0.1"]),
        (2, ["0", "13276", "708", "-109", "1"]),
        (3, ["0.00", "152.96", "8.16", "-1.26", "0.01"]),
    ],
)
def test_the_readout_and_the_text_show_each_unit(on_rig, unit, expected):
    printed = on_rig(
        DUMP,
        f"""
        ui.settings.unit = {unit}
        readout = Readout(ui.canvas, 3, ui.decimals())
        readout.draw(88888)
        for torque_mnm, text in zip((0, 1_500_000, 80_000, -12_340, 100), {expected}):
            device.display.pending = 0
            readout.set(ui.steps(torque_mnm))
            dump()
            assert device.display.pending == 0b111000
            assert ui.torque_text(torque_mnm) == text + "\\xa0" + ui.unit_name()
        """,
    )
    assert [str(read_screen(frame)) for frame in frames(printed)] == expected


def test_the_bar_depends_on_its_value_alone(on_rig):
    on_rig(
        DUMP,
        """
        bar = Bar(ui.canvas, 48)
        bar.draw()
        frame = device.display.frame
        for value, length in ((40, 56), (80, 112), (500, 128), (85, 119), (20, 28), (-5, 0)):
            device.display.pending = 0
            bar.set(value, 80)
            row = [frame.pixel(x, 48) for x in range(128)]
            assert row == [(x < length) != (x == Bar.MARK) for x in range(128)]
            assert device.display.pending == 1 << 6
        """,
    )


def test_a_pull_allocates_nothing_with_31_bit_integers(on_rig):
    interpreter = find_interpreter_32()
    if not interpreter:
        pytest.skip(NO_32_BIT)
    on_rig(
        DUMP,
        """
        import micropython
        readout, bar = Readout(ui.canvas, 3, 1), Bar(ui.canvas, 48)
        label = Label(ui.canvas, "СТОП", 3, large=True)
        device.gauge.loaded = device.gauge.overloaded = True
        device.signals.set = lambda hz: None  # the rig's own keeps a list

        def pull():
            micropython.heap_lock()
            readout.draw()
            bar.draw()
            for unit in range(4):
                ui.settings.unit = unit
                for torque_mnm in range(-6_000_000, 6_000_000, 59_999):
                    device.gauge.torque_mnm = torque_mnm
                    w.app.on_sample(12_500, torque_mnm, 0)
                    w.app.on_tick(0)
                    readout.set(ui.steps(torque_mnm))
                    bar.set(torque_mnm, 1_000_000)
            label.show()
            micropython.heap_unlock()

        pull()
        """,
        interpreter=interpreter,
    )


def test_wrapping_loses_nothing_and_fills_its_lines(on_rig):
    on_rig("""
        import random
        from wrench.ui import layout
        random.seed(1)
        canvas, width = ui.canvas, ui.canvas.small.width
        for _ in range(60):
            lengths = [random.choice((1, 2, 3, 5, 8, 13, 50)) for _ in range(random.randint(1, 9))]
            words = ["".join(random.choice("iЩa1ї€") for _ in range(n)) for n in lengths]
            text = " ".join(words)
            lines = layout.wrap(canvas, text)
            assert "".join(lines).replace(" ", "") == "".join(words)
            assert all(0 < width(line) <= 128 for line in lines)
            for line, after in zip(lines, lines[1:]):
                assert width(line + " " + after.split(" ")[0]) > (128 if max(lengths) < 50 else 119)
            fitted = layout.fit(canvas, text, 100)
            assert width(fitted) <= 100 and (fitted == text) == (width(text) <= 100)
        assert layout.wrap(canvas, "a\\n\\nb") == ["a", "", "b"]
    """)


def test_an_unknown_text_is_an_error(on_rig):
    printed = on_rig("""
        for key in ("sey", "ye", "yes"):
            try:
                print(ui.text(key))
            except KeyError:
                print("unknown")
    """)
    assert printed.split() == ["unknown", "unknown", "Yes"]
