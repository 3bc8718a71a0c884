"""Talking to a PC, by Bluetooth or by cable."""
