"""One lithium-ion cell, read through a divider."""

from machine import ADC, Pin

# Millivolts at 0, 10, ... 100%: a typical resting curve, assumed rather than measured.
_CURVE_MV = (3400, 3620, 3700, 3750, 3790, 3830, 3880, 3950, 4010, 4090, 4180)


class Battery:
    def __init__(self, pin: int, divider_ppm: int) -> None:
        self._adc = ADC(Pin(pin), atten=ADC.ATTN_11DB)
        self._divider_ppm = divider_ppm
        self.millivolts = self.percent = 0
        self.update()

    def update(self) -> None:
        millivolts = self._adc.read_uv() // (self._divider_ppm // 1000)
        # The converter is noisy, and the buzzer and the radio make the cell sag.
        if self.millivolts:
            millivolts = (millivolts + 3 * self.millivolts + 2) // 4
        self.millivolts = millivolts
        percent = 0
        for step in range(10):
            low_mv, high_mv = _CURVE_MV[step], _CURVE_MV[step + 1]
            percent += max(0, min(10, 10 * (millivolts - low_mv) // (high_mv - low_mv)))
        self.percent = percent
