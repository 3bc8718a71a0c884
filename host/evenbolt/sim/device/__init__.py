"""What runs inside MicroPython beneath the firmware: stand-ins for the ESP32 and its parts."""
