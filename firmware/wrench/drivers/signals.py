"""The buzzer, and the LED and vibration motor that follow it where a board has them."""

from machine import PWM, Pin


class Signals:
    def __init__(self, buzzer_pin: int, follower_pins: "list[int]") -> None:
        self._buzzer = PWM(Pin(buzzer_pin), freq=2000, duty_u16=0)
        self._followers = [Pin(pin, Pin.OUT, value=0) for pin in follower_pins]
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
