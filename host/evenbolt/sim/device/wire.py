"""What the PC and the stand-ins say to each other. Both sides import this file.

The PC sends one frame of integers per slice of virtual time. The stand-ins answer with events, the
last of which is END or HALT. Times are microseconds from the start of the slice.
"""

# The frame. Its three lists are in time order, and each ends with a time beyond the slice.
LENGTH_US = 0
FAULTS = 1
LOADED = 2
BATTERY_UV = 3
MESSAGES = 4  # how many follow the frame, each as a 32-bit length, a topic, a zero and a payload
CONVERSIONS = 5  # time, counts, whether under load
RATES = 29  # time, gyro rate in millidegrees a second
BUTTON_EDGES = 81  # time, bits of the buttons that are down
FRAME_INTS = 160
NEVER_US = 1 << 29
BUTTONS = ("up", "down", "ok")

# An event: kind, time, a number, and the length of the bytes that follow.
EVENT = "<BiiI"
EVENT_BYTES = 13
END = 0xE0  # bytes: the tally below
HALT = 0xE1  # number: one of HALT_CAUSES
DISPLAY = 0xE2  # bytes: one I2C write
TONE = 0xE3  # number: hertz; bytes: microseconds since the last conversion that was read
LED = 0xE4
MOTOR = 0xE5
LOST = 0xE6  # number: whether under load
FLASH = 0xE7  # number: 1 for an erase, 0 for a program
HEAP = 0xE8  # number: the firmware's live bytes
MESSAGE = 0xE9
REQUEST = 0xEA  # answered at once with a 32-bit length and bytes

HALT_CAUSES = ("power", "reset", "soft", "deepsleep")

# The tally of one slice.
READS = 0
PASSES = 1
LONGEST_PASS_US = 2
LONGEST_LOADED_PASS_US = 3
LONGEST_LOADED_PASS_INSTRUCTIONS = 4
LOADED_ALLOCATION_BYTES = 5
LOADED_FLASH_ACCESSES = 6
LOADED_COLLECTIONS = 7
INSTRUCTIONS = 8
FED_AT_US = 9  # plus one, so that zero means not fed
HALTED_US = 10
TALLY_INTS = 11

# Faults that act at the wire.
STRETCHED_CLOCK = 1 << 0
MISCOUNTED_PULSES = 1 << 1
DELAYED_READ = 1 << 2
HX711_MISSING = 1 << 3
HX711_DATA_OPEN = 1 << 4
HX711_CLOCK_OPEN = 1 << 5
HX711_SWAPPED = 1 << 6
I2C_OPEN = 1 << 7
I2C_STUCK = 1 << 8
GYRO_ABSENT = 1 << 9
GYRO_DEAD = 1 << 10
GYRO_WRONG = 1 << 11
DISPLAY_ABSENT = 1 << 12
HANG = 1 << 13
SLOW_FLASH = 1 << 14
I2C_SWAPPED = 1 << 15
ADC_UNCALIBRATED = 1 << 16
