import pytest

from evenbolt.errors import InputError, OperationError
from evenbolt.sim.wrench import VirtualWrench


def story(seed):
    with VirtualWrench(seed=seed) as wrench:
        wrench.wait_ready()
        wrench.press("down")
        wrench.handle.torque_nm = 30
        wrench.run(0.5)
        return wrench.tones, wrench.stats, wrench.frame(), wrench.flash_image()


def test_a_seed_repeats_exactly():
    assert story(5) == story(5) != story(6)


def test_a_flash_image_carries_everything_over():
    with VirtualWrench(files={"/data/note": "kept"}) as first:
        first.wait_ready()
        image = first.flash_image()
    with VirtualWrench(flash_image=image, files={"/data/calibration": None}) as second:
        assert second.read_file("/data/note") == b"kept"
        with pytest.raises(FileNotFoundError):
            second.read_file("/data/calibration")


def test_the_wrong_display_controller_shows_a_shifted_picture():
    with VirtualWrench() as right, VirtualWrench(faults=["display-sh1106"]) as wrong:
        right.run(3.5)
        wrong.run(3.5)
        assert any(right.frame()[256:384])
        assert wrong.frame()[256:382] == right.frame()[258:384]


def test_the_glass_keeps_its_picture_through_a_reset_but_not_a_power_off():
    with VirtualWrench() as wrench:
        wrench.run(3.5)
        wrench.reset()
        assert any(wrench.frame())
        wrench.power_off()
        assert not any(wrench.frame())


def test_mistakes_are_named():
    with VirtualWrench(firmware=False) as wrench:
        with pytest.raises(InputError, match="no fault 'gremlins'"):
            wrench.inject("gremlins")
        with pytest.raises(InputError, match="no button 'left'"):
            wrench.press("left")
        with pytest.raises(OperationError, match="ZeroDivisionError"):
            wrench.evaluate("1 // 0")
        with pytest.raises(TimeoutError, match="initial setup"):
            wrench.wait_ready(1)
    assert not wrench.chip.folder.exists()
