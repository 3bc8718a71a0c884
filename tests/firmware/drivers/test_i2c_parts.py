import pytest

from evenbolt.sim.wrench import Stats

DRAW = (
    "ui.on_sample = lambda *_: None\n"
    "device.display.frame.fill(0)\n"
    "device.display.frame.rect(0, 0, 128, 64, 1)\n"
    "device.display.frame.text('corner', 3, 5)\n"
    "device.display.touch()"
)


def shows_its_buffer(wrench):
    wrench.execute(DRAW)
    wrench.run(0.3)
    return wrench.frame() == wrench.evaluate("bytes(device.display.buffer)")


@pytest.mark.parametrize("display", ["ssd1306", "sh1106"])
def test_the_glass_shows_what_was_drawn(rig, display):
    assert shows_its_buffer(rig(changes={"display": display}))


def test_only_what_changed_goes_out(rig):
    wrench = rig()
    assert shows_its_buffer(wrench)
    wrench.execute("device.tend = lambda: None")  # which asks for the display once a second
    writes = wrench.display_version
    wrench.execute("device.display.frame.pixel(70, 30, 1); device.display.touch()")
    wrench.run(0.3)
    assert wrench.pixels()[30][70] == 1
    assert wrench.display_version - writes == 1


@pytest.mark.parametrize(
    "fault", ["i2c-stuck", "i2c-open", "display-absent", "gyro-absent", "gyro-dead"]
)
def test_a_failing_part_costs_no_sample_and_comes_back(rig, fault):
    wrench = rig(rate_hz=94)
    wrench.pull(60)
    wrench.stats = Stats()
    wrench.inject(fault)
    assert len(wrench.record(2)) >= 2 * 94 - 1
    assert wrench.stats.samples_lost_loaded == 0
    assert wrench.evaluate("device.has_angle()") == (fault == "display-absent")
    wrench.pull(0)
    wrench.run(2)
    wrench.clear(fault)
    wrench.run(2.5)
    assert wrench.evaluate("device.has_angle()")
    assert shows_its_buffer(wrench)
    assert [cause for _, cause in wrench.resets] == []


@pytest.mark.parametrize("fault", ["i2c-stuck", "i2c-swapped", "gyro-wrong", "gyro-dead"])
def test_it_measures_torque_with_a_part_bad_from_power_on(rig, fault):
    wrench = rig(faults=[fault])
    wrench.pull(60)
    assert wrench.reading_nm() == pytest.approx(60, rel=0.008)
    assert not wrench.evaluate("device.has_angle()")


@pytest.mark.parametrize(("seed", "sign", "turn_dps"), [(1, 1, 30), (2, -1, 30), (3, 1, -400)])
def test_the_gyro_follows_the_handle(rig, seed, sign, turn_dps):
    wrench = rig(seed=seed, changes={"gyro_sign": sign})
    wrench.pull(40)
    start_mdeg = wrench.evaluate("device.angle.angle_mdeg")
    wrench.handle.turn_dps = turn_dps
    wrench.run(3)
    wrench.handle.turn_dps = 0
    wrench.run(0.2)
    turned_deg = (wrench.evaluate("device.angle.angle_mdeg") - start_mdeg) / 1000
    # The part's own gain error is beyond the driver; its clock error is not.
    expected_deg = wrench.handle.angle_deg * abs(wrench.sensors.gyro.gain)
    assert turned_deg == pytest.approx(expected_deg, rel=0.002)


def test_the_gyros_offset_does_not_become_angle(rig):
    wrench = rig(seed=4)
    assert abs(wrench.sensors.gyro.offset_mdps) > 200
    wrench.pull(40)
    start_mdeg = wrench.evaluate("device.angle.angle_mdeg")
    wrench.run(10)
    assert abs(wrench.evaluate("device.angle.angle_mdeg") - start_mdeg) < 200


def test_a_turn_during_a_stall_is_not_lost(rig):
    wrench = rig()
    start_mdeg = wrench.evaluate("device.angle.angle_mdeg")
    wrench.handle.turn_dps = 50
    wrench.execute("import time; time.sleep_ms(900)")
    wrench.handle.turn_dps = 0
    wrench.run(0.5)
    turned_deg = (wrench.evaluate("device.angle.angle_mdeg") - start_mdeg) / 1000
    assert turned_deg == pytest.approx(wrench.handle.angle_deg, rel=0.015)


def test_a_display_replugged_under_a_still_picture_lights_again(rig):
    wrench = rig()
    assert shows_its_buffer(wrench)
    wrench.inject("display-absent")
    wrench.run(2)
    wrench.clear("display-absent")
    wrench.run(2)
    assert wrench.frame() == wrench.evaluate("bytes(device.display.buffer)")
