"""The buzzer, and the LED and vibration motor that follow it where a board has them."""

from machine import PWM, Pin


class Signals:
    def __init__(self, buzzer_pin: int, follower_pins: "list[int]") -> None:
        self._pins = [Pin(pin) for pin in [buzzer_pin] + follower_pins]
        self._drive_low(hold=False)
        self._buzzer = PWM(self._pins[0], freq=2000, duty_u16=0)
        self._followers = self._pins[1:]
        self._frequency_hz = 0

    def set(self, frequency_hz: int) -> None:
        """Sound this pitch; 0 is silence."""
        if frequency_hz == self._frequency_hz:
            return
        self._frequency_hz = frequency_hz
        if frequency_hz:
            self._buzzer.freq(frequency_hz)
        self._buzzer.duty_u16(0x8000 if frequency_hz else 0)
        for pin in self._followers:
            pin.value(1 if frequency_hz else 0)

    def power_down(self) -> None:
        """A pin that is not held floats in deep sleep, and a floating gate can run the motor."""
        self.set(0)
        self._buzzer.deinit()
        self._drive_low(hold=True)

    def _drive_low(self, hold: bool) -> None:
        for pin in self._pins:
            pin.init(Pin.OUT, value=0, hold=hold)  # type: ignore[call-arg]
