"""Stands in for `machine.PWM` and `machine.ADC`: the buzzer and the battery."""

from array import array

from device import clock, costs, hx711, meter, pins, pipe, wire
from device.config import draw

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ESP32_ADC_PINS = (0, 2, 4, 12, 13, 14, 15, 25, 26, 27, 32, 33, 34, 35, 36, 37, 38, 39)
_ADC_PINS = tuple(range(1, 21)) if pins.IS_S3 else _ESP32_ADC_PINS
_ADC_TOP_UV = (950_000, 1_250_000, 1_750_000, 3_100_000 if pins.IS_S3 else 2_450_000)
_ADC_NOISE_UV = 15_000
_delay_us = array("i", [0])


class PWM:
    def __init__(self, pin: "Any", freq: int = 5000, **options: "Any") -> None:
        self._pin = pins.find(pin)
        if self._pin._input_only:
            raise ValueError("invalid pin")
        self._hz, self._duty, self._sounding_hz = 5000, 32768, 0
        self._active = False
        self.init(freq, **options)

    def init(self, freq: int = -1, *, duty: int = -1, duty_u16: int = -1) -> None:
        self._active = True
        self._pin._peripheral = self
        if duty != -1:
            self._duty = duty << 6
        self._set(self._hz if freq == -1 else freq, self._duty if duty_u16 == -1 else duty_u16)

    def _set(self, hz: int, duty: int) -> None:
        if not self._active:
            raise RuntimeError("PWM is inactive")
        if not 0 < hz | 0 <= 40_000_000:
            raise ValueError("frequency must be from 1Hz to 40MHz")
        if not 0 <= duty | 0 <= 65536:
            raise ValueError("duty_u16 must be from 0 to 65536")
        self._hz, self._duty = hz, duty
        meter.settle()
        clock.spend(costs.PWM_US)
        if self._pin._part != "buzzer":
            self._pin._drive(1 if duty else 0)
            return
        sounding_hz = hz if 0 < duty < 65535 and self._pin._peripheral is self else 0
        if sounding_hz != self._sounding_hz:
            self._sounding_hz = sounding_hz
            _delay_us[0] = clock.now_us - hx711.read_conversion_us
            pipe.emit(wire.TONE, clock.now_us, sounding_hz, 4)
            pipe.write(_delay_us, 4)

    def freq(self, hz: "int | None" = None) -> "int | None":
        if hz is None:
            return self._hz
        self._set(hz, self._duty)
        return None

    def duty_u16(self, duty: "int | None" = None) -> "int | None":
        if duty is None:
            return self._duty
        self._set(self._hz, duty)
        return None

    def duty(self, duty: "int | None" = None) -> "int | None":
        if duty is None:
            return self._duty >> 6
        return self.duty_u16(duty << 6)

    def deinit(self) -> None:
        if self._active:
            self._set(self._hz, 0)
        self._active = False


class ADC:
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = 0, 1, 2, 3

    def __init__(self, pin: "Any", *, atten: int = 3) -> None:
        self._pin = pins.find(pin)
        if self._pin._number not in _ADC_PINS:
            raise ValueError("invalid pin")
        self.atten(atten)

    def atten(self, attenuation: int) -> None:
        if attenuation not in (0, 1, 2, 3):
            raise ValueError("invalid attenuation")
        self._top_uv = _ADC_TOP_UV[attenuation]

    def read_uv(self) -> int:
        clock.spend(costs.ADC_US)
        if clock.faults & wire.ADC_UNCALIBRATED:
            raise OSError(-258, "ESP_ERR_INVALID_ARG")
        level_uv = pipe.frame[wire.BATTERY_UV] if self._pin._part == "battery" else 0
        level_uv += draw(2 * _ADC_NOISE_UV) - _ADC_NOISE_UV
        return max(0, min(level_uv, self._top_uv)) // 1000 * 1000

    def read_u16(self) -> int:
        return self.read_uv() // 1000 * 65535 // (self._top_uv // 1000)
