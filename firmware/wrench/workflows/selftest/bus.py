"""Tests the I2C wires, and the display and the gyro on them."""

from time import sleep_ms

from boltcore.compat import const
from wrench.drivers.bus import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.workflows.device import Device

_DISPLAY_ADDRESSES = (0x3C, 0x3D)
_GYRO_ADDRESSES = (0x6A, 0x6B)
_WHO_AM_I = const(0x0F)
_LSM6DSOX = const(0x6C)
# The low half of the status byte. No datasheet promises these, so any other value passes.
_CONTROLLERS = {0x3: "ssd1306", 0x6: "ssd1306", 0x8: "sh1106"}
_GYRO_POLLS = const(30)


def _answering(bus: Bus) -> "list[int]":
    return [address for address in _DISPLAY_ADDRESSES + _GYRO_ADDRESSES if bus.write(address, b"")]


def check_wires(device: "Device") -> str:
    bus, pins = device.bus, device.board["pins"]
    if bus.stuck():
        bus.restart()
    if bus.stuck():
        return "i2c_stuck"
    if _answering(bus):
        return ""
    swapped = _answering(Bus(pins["i2c_sda"], pins["i2c_scl"]))
    bus.restart()
    return "i2c_swapped" if swapped else "i2c_open"


def check_display(device: "Device") -> str:
    address, found, status = device.board["display_address"], _answering(device.bus), bytearray(1)
    if address not in found:
        return "display_address" if address ^ 1 in found else "display_absent"
    device.bus.read(address, 0, status)
    fitted = _CONTROLLERS.get(status[0] & 0x0F, device.board["display"])
    return "" if fitted == device.board["display"] else "display_" + fitted


def check_gyro(device: "Device") -> str:
    address, found, identity = device.board["gyro_address"], _answering(device.bus), bytearray(1)
    gyro, angle = device.gyro, device.angle
    if not (gyro and angle):
        return "not_fitted"
    if address not in found:
        return "gyro_address" if address ^ 1 in found else "gyro_absent"
    device.bus.read(address, _WHO_AM_I, identity)
    if identity[0] != _LSM6DSOX:
        return "gyro_wrong"
    gyro.restart()
    for _ in range(_GYRO_POLLS):
        sleep_ms(12)
        angle.poll(False)
    return "" if gyro.running else "gyro_dead"
