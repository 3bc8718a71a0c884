"""What can be broken on the simulated board."""

from dataclasses import dataclass

from evenbolt.errors import InputError
from evenbolt.sim.device import wire


@dataclass(frozen=True)
class Fault:
    description: str
    wire_bit: int = 0  # for those that the stand-ins act out; the PC's parts know theirs by name


FAULTS = {
    "stretched-clock": Fault(
        "Interrupts stretch HX711 clock pulses to 130 µs, unless they are masked",
        wire.STRETCHED_CLOCK,
    ),
    "miscounted-pulses": Fault(
        "The HX711 counts a pulse twice, then converts the wrong channel", wire.MISCOUNTED_PULSES
    ),
    "delayed-read": Fault(
        "Some HX711 reads are held up until the next conversion overwrites them", wire.DELAYED_READ
    ),
    "spikes": Fault("About one sample in a hundred is wild"),
    "hx711-missing": Fault(
        "The HX711 has no power, and its data line reads as zeros", wire.HX711_MISSING
    ),
    "slow-rate": Fault("The HX711's RATE pin is strapped for 10 samples a second"),
    "bridge-wire-broken": Fault("A signal wire of the bridge is open: the input drifts to a rail"),
    "bridge-unpowered": Fault("An excitation wire is open: torque no longer moves the reading"),
    "bridge-reversed": Fault("The bridge's signal wires are swapped"),
    "bridge-noisy": Fault("A bad joint in the bridge makes a hundred times the usual noise"),
    "saturation": Fault("The beam is bent, and its offset is beyond the HX711's range"),
    "hx711-data-open": Fault("The HX711's data wire is open", wire.HX711_DATA_OPEN),
    "hx711-clock-open": Fault("The HX711's clock wire is open", wire.HX711_CLOCK_OPEN),
    "hx711-swapped": Fault("The HX711's clock and data wires are swapped", wire.HX711_SWAPPED),
    "i2c-open": Fault("An I2C wire is open, so nothing answers", wire.I2C_OPEN),
    "i2c-swapped": Fault("SDA and SCL are swapped", wire.I2C_SWAPPED),
    "i2c-stuck": Fault("SDA is held low, and every transfer times out", wire.I2C_STUCK),
    "gyro-absent": Fault("The gyro does not answer", wire.GYRO_ABSENT),
    "gyro-dead": Fault("The gyro answers, but measures nothing", wire.GYRO_DEAD),
    "gyro-wrong": Fault("An LSM6DS3TR-C is fitted instead of the LSM6DSOX", wire.GYRO_WRONG),
    "display-absent": Fault("The display is unplugged", wire.DISPLAY_ABSENT),
    "display-sh1106": Fault("An SH1106 is fitted, whatever the board file says"),
    "button-up-stuck": Fault("UP stays down"),
    "button-down-stuck": Fault("DOWN stays down"),
    "button-ok-stuck": Fault("OK stays down"),
    "radio-dead": Fault("From the next boot on, Bluetooth does not start"),
    "ble-buffers-full": Fault("Bluetooth has one notification buffer, and it is often taken"),
    "ble-keys-bypassed": Fault(
        "The Bluetooth stack keeps pairing keys to itself: no bond is saved"
    ),
    "hang": Fault("The firmware blocks for ever, until the chip is reset", wire.HANG),
    "flat-battery": Fault("The cell is down to 3.3 V"),
    "adc-uncalibrated": Fault(
        "The chip lacks the ADC's calibration fuse, so it cannot read volts", wire.ADC_UNCALIBRATED
    ),
    "slow-flash": Fault("Every flash erase takes its worst case, 400 ms", wire.SLOW_FLASH),
}


def check_fault(name: str) -> str:
    if name not in FAULTS:
        raise InputError(f"no fault '{name}': name one of {', '.join(FAULTS)}")
    return name


def wire_bits(names: set[str]) -> int:
    return sum({FAULTS[name].wire_bit for name in names})
