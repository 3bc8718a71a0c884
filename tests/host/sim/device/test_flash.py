import pytest

from evenbolt.sim.parts.flash import BLANK_IMAGE
from evenbolt.sim.wrench import VirtualWrench

REWRITE = """
    import os
    if "done" not in os.listdir():
        open("done", "w").close()
        time.sleep_ms(500)
        with open("note", "w") as file:
            file.write("new" * 100)
"""


def test_files_outlast_a_power_off_only_once_closed(board):
    program = """
        with open("closed", "w") as file:
            file.write("x" * 300)
        file = open("open", "w")
        file.write("x" * 300)
    """
    wrench = board(program)
    wrench.power_off()
    assert (wrench.read_file("/closed"), wrench.read_file("/open")) == (b"x" * 300, b"")


@pytest.mark.parametrize(("faults", "erase_ms"), [((), 45), (("slow-flash",), 400)])
def test_each_synced_append_costs_an_erase(board, faults, erase_ms):
    program = """
        for _ in range(4):
            start = time.ticks_ms()
            with open("log", "a") as file:
                file.write("x" * 200)
            print(time.ticks_diff(time.ticks_ms(), start))
    """
    wrench = board(program, 2.5, faults=faults)
    assert wrench.stats.flash_erases == 4
    assert erase_ms < min(wrench.printed) < erase_ms + 15


def test_some_erases_take_the_worst_case(board):
    program = """
        for _ in range(200):
            start = time.ticks_ms()
            with open("log", "w") as file:
                file.write("x" * 200)
            print(time.ticks_diff(time.ticks_ms(), start))
    """
    assert 1 <= sum(elapsed_ms > 400 for elapsed_ms in board(program, 18).printed) <= 12


def test_a_cut_at_any_operation_leaves_the_old_file_or_the_new(board):
    whole = board(REWRITE, 0.3)
    before = whole.stats.flash_operations
    whole.run(1)
    operations = whole.stats.flash_operations - before
    assert whole.read_file("/note") == b"new" * 100
    assert operations >= 4
    differing = 0
    for operation in range(1, operations + 1):
        images = []
        for torn in (False, True):
            wrench = board(REWRITE, 0.3)
            wrench.cut_power_at(operation, torn)
            wrench.run(1)
            assert wrench.state == "off"
            assert wrench.stats.flash_operations == before + operation
            assert wrench.list_files().get("/note", 0) in (0, 300)
            images.append(wrench.flash_image())
        assert images[0] != whole.flash_image()
        differing += images[0] != images[1]
    assert differing >= operations - 1  # a torn erase of a blank block changes nothing


def test_a_cut_counts_on_across_a_reset(board):
    program = "open(str(machine.reset_cause()), 'w').close(); time.sleep(1); machine.reset()"
    wrench = board(program, 3, before=lambda wrench: wrench.cut_power_at(2))
    assert [cause for _, cause in wrench.resets] == ["reset", "power"]
    assert set(wrench.list_files()) == {"/1", "/main.py"}


@pytest.mark.parametrize(
    ("image", "message"),
    [(BLANK_IMAGE, "initial setup"), (bytes(len(BLANK_IMAGE)), "corrupted")],
    ids=["blank", "corrupt"],
)
def test_only_blank_flash_is_formatted(image, message):
    with VirtualWrench(firmware=False, flash_image=image) as wrench:
        wrench.run(2)
        assert message in wrench.console
        assert (wrench.flash_image() == image) == (message == "corrupted")


@pytest.mark.parametrize("operation", ["erase", "program"])
def test_a_torn_operation_leaves_cells_between_old_and_new(board, operation):
    program = f"""
        import sys
        flash = sys.modules["device.flash"].partition
        flash.writeblocks(500, b"\\x0f" * 4096, 0)
        time.sleep(1)
        flash.ioctl(6, 500) if {operation == "erase"} else flash.writeblocks(500, b"<" * 4096, 0)
    """
    wrench = board(program, 0.5)
    wrench.cut_power_at(1, torn=True)
    wrench.run(1.5)
    cells = set(wrench.flash_image()[500 * 4096 : 501 * 4096])
    if operation == "erase":
        assert len(cells) > 8
        assert {cell & 0x0F for cell in cells} == {0x0F}
    else:
        assert {0x0C, 0x0F} <= cells <= {0x0C, 0x0D, 0x0E, 0x0F}
