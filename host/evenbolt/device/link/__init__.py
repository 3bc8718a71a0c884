"""Talking to a wrench, by Bluetooth or by cable."""
