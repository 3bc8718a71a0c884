"""Talking to a wrench: Bluetooth, cable, sync, flashing, self-test and calibration."""
